package ddauthn_test

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"strings"
	"unicode"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
)

// Each Ensure lists again. For many mappings, list once and call Ensure only for those that the list lacks.
func ExampleClient_Ensure_many() {
	srv := ddauthntest.NewServer()
	defer srv.Close()
	role := srv.AddRole("Developers")
	srv.AddMapping(ddauthn.MappingInput{AttributeKey: "member-of", AttributeValue: "Web", RoleID: role})
	// The reply to the first Create is lost.
	srv.Fail(ddauthntest.Failure{Operation: "CreateAuthNMapping", Status: 502, AfterApply: true})

	err := ensureAll(context.Background(), srv.Client(), []ddauthn.MappingInput{
		{AttributeKey: "member-of", AttributeValue: "Web", RoleID: role},
		{AttributeKey: "member-of", AttributeValue: "Mobile", RoleID: role},
		{AttributeKey: "member-of", AttributeValue: "Data", RoleID: role},
	})
	if err != nil {
		log.Panic(err)
	}
	for _, m := range srv.Mappings() {
		fmt.Println(m.AttributeValue, "gives", m.Role.Name)
	}
	// Output:
	// Web gives Developers
	// Mobile gives Developers
	// Data gives Developers
}

// ensureAll stops at the first error and leaves the rest to the next run. After ErrOutcomeUnknown,
// do not start that run for a few seconds: the mapping may still be on its way.
func ensureAll(ctx context.Context, client *ddauthn.Client, wanted []ddauthn.MappingInput) error {
	type identity struct{ key, value, roleID, teamID string } // the parts that Ensure compares

	seen := map[identity]bool{} // only a shortcut: Ensure looks again before it creates
	for m, err := range client.List(ctx, ddauthn.ListOptions{}) {
		if err != nil {
			return err
		}
		id := identity{key: m.AttributeKey, value: m.AttributeValue}
		if m.Role != nil {
			id.roleID = tidy(m.Role.ID)
		} else if m.Team != nil {
			id.teamID = tidy(m.Team.ID)
		}
		seen[id] = true
	}
	for _, in := range wanted {
		id := identity{in.AttributeKey, in.AttributeValue, tidy(in.RoleID), tidy(in.TeamID)}
		if seen[id] {
			continue
		}
		if _, _, err := client.Ensure(ctx, in); err != nil {
			return fmt.Errorf("%s = %s: %w", in.AttributeKey, in.AttributeValue, err)
		}
		seen[id] = true
	}
	return nil
}

// tidy trims an ID and lowers its case, as Ensure does. A blank ID stays as it is: it is invalid, not unset.
func tidy(id string) string {
	extra := func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("\"'`“”‘’\ufeff", r) }
	return strings.ToLower(cmp.Or(strings.TrimFunc(id, extra), id))
}
