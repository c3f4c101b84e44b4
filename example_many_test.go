package ddauthn_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log"
	"net/http"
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

// ensureAll adds the wanted mappings that are missing. It never removes one.
//
// It goes on past a row that is invalid or that Datadog cannot accept, such as one with a deleted role.
// Any other error stops the run. The errors of the rows are joined, and each names its row, counted from 1.
//
// ErrOutcomeUnknown always stops the run: the mapping may still be on its way, so a repeat of that row
// could create a duplicate. Wait a few seconds before the next run.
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
	var errs []error
	for i, in := range wanted {
		id := identity{in.AttributeKey, in.AttributeValue, tidy(in.RoleID), tidy(in.TeamID)}
		if seen[id] {
			continue
		}
		_, _, err := client.Ensure(ctx, in)
		if err == nil {
			seen[id] = true
			continue
		}
		errs = append(errs, fmt.Errorf("row %d, %s = %s: %w", i+1, in.AttributeKey, in.AttributeValue, err))
		if !isBadRow(err) {
			break
		}
	}
	return errors.Join(errs...)
}

// isBadRow reports whether an error from Ensure is only about that row, so that the next row is safe to try.
func isBadRow(err error) bool {
	if errors.Is(err, ddauthn.ErrOutcomeUnknown) {
		return false
	}
	// Ensure also lists, and a failed list says nothing about the row.
	if apiErr, ok := errors.AsType[*ddauthn.APIError](err); ok && apiErr.Operation == "CreateAuthNMapping" {
		// ErrNotFound, unlike a check for 404, leaves out a proxy's HTML page.
		return apiErr.StatusCode == http.StatusBadRequest || errors.Is(apiErr, ddauthn.ErrNotFound)
	}
	return errors.Is(err, ddauthn.ErrInvalidInput)
}

// tidy trims an ID and lowers its case, as Ensure does. An ID of only space or quotes is left as it is,
// because an empty ID means unset, and the row could then pass for a valid one.
func tidy(id string) string {
	extra := func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("\"'`“”‘’\ufeff", r) }
	return strings.ToLower(cmp.Or(strings.TrimFunc(id, extra), id))
}
