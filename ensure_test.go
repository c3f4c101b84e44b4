package ddauthn_test

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	. "github.com/ddauthn/ddauthn/internal/testkit"
)

const listing, creating = "ListAuthNMappings", "CreateAuthNMapping"

// emptyList makes one list request show no mappings, whatever the fake holds.
var emptyList = ddauthntest.Failure{Operation: listing, Status: 200, Body: `{"data":[]}`}

func ensureError(t *testing.T, client *ddauthn.Client, in Input) error {
	t.Helper()
	m, created, err := client.Ensure(t.Context(), in)
	if m != nil || created {
		t.Errorf("Ensure = %+v, %t, %v; want nil, false and an error", m, created, err)
	}
	return err
}

func mustEnsure(t *testing.T, client *ddauthn.Client, in Input, wantCreated bool) *ddauthn.Mapping {
	t.Helper()
	m, created, err := client.Ensure(t.Context(), in)
	NoError(t, err)
	if created != wantCreated {
		t.Errorf("Ensure(%+v): created = %t, want %t", in, created, wantCreated)
	}
	return m
}

func TestEnsureCreatesOnce(t *testing.T) {
	for _, shape := range []ddauthntest.Shape{ddauthntest.ShapeUS1, ddauthntest.ShapeEU1} {
		InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
			srv.SetShape(shape)
			Fill(srv, 150)
			role, team := srv.AddRole("r"), srv.AddTeam("t", "t")
			for _, in := range []Input{ // each differs from an earlier mapping in one thing
				{AttributeKey: "k", AttributeValue: "1", RoleID: " " + strings.ToUpper(role)},
				{AttributeKey: "K", AttributeValue: "1", RoleID: role},
				{AttributeKey: "k", AttributeValue: "1 ", RoleID: role},
				{AttributeKey: "k", AttributeValue: "1", TeamID: strings.ToUpper(team)},
			} {
				before, asked := srv.Mappings(), srv.Requests()
				made := mustEnsure(t, srv.Client(), in, true)
				Equal(t, mustEnsure(t, srv.Client(), in, false), made)
				Equal(t, srv.Mappings(), append(before, *made))
				Equal(t, srv.Calls()[asked:], []string{listing, listing, creating, listing, listing}) // two pages, of one type
			}
		})
	}
}

func TestEnsureListsAgainOnlyAfterAChange(t *testing.T) {
	changed := ddauthntest.Failure{Status: 200, Body: `{"data":[],"meta":{"page":{"total_count":1}}}`}
	InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
		in := Input{AttributeKey: "k", AttributeValue: "v", RoleID: srv.AddRole("r")}
		srv.Fail(ddauthntest.Failure{Status: 403})
		WantIs(t, ensureError(t, srv.Client(), in), ddauthn.ErrForbidden)
		srv.Fail(changed, changed, changed)
		WantIs(t, ensureError(t, srv.Client(), in), ddauthn.ErrListChanged)
		Equal(t, srv.Calls(), []string{listing, listing, listing, listing})

		srv.Fail(changed, changed)
		mustEnsure(t, srv.Client(), in, true)
	})
}

func TestEnsureAfterAFailedCreate(t *testing.T) {
	type failure = ddauthntest.Failure
	lost := failure{Operation: creating, AfterApply: true}
	for name, tc := range map[string]struct {
		failures []failure
		want     []error // none is success
		looks    int
		took     time.Duration
	}{
		"applied":        {[]failure{lost}, nil, 1, 0},
		"slow to show":   {[]failure{lost, emptyList, emptyList, emptyList}, nil, 3, 1500 * time.Millisecond},
		"not applied":    {[]failure{{Operation: creating, Status: 503}}, []error{ddauthn.ErrOutcomeUnknown}, 4, 3500 * time.Millisecond},
		"the look fails": {[]failure{lost, emptyList, {Status: 403}}, []error{ddauthn.ErrOutcomeUnknown, ddauthn.ErrForbidden}, 1, 0},
		"refused":        {[]failure{{Operation: creating, Status: 404}}, []error{ddauthn.ErrNotFound}, 0, 0},
	} {
		t.Run(name, func(t *testing.T) {
			InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
				srv.Fail(tc.failures...)
				start := time.Now()
				m, created, err := srv.Client().Ensure(t.Context(), Input{AttributeKey: "k", AttributeValue: "v", TeamID: srv.AddTeam("t", "t")})
				if succeeds := tc.want == nil; (m != nil) != succeeds || created != succeeds || (err == nil) != succeeds {
					t.Errorf("Ensure = %+v, %t, %v; want the errors %v, or a created mapping if there are none", m, created, err, tc.want)
				}
				for _, target := range tc.want {
					WantIs(t, err, target)
				}
				WantLacks(t, fmt.Sprint(err), "use Ensure")
				Equal(t, strings.Join(srv.Calls(), " "), listing+" "+creating+strings.Repeat(" "+listing, tc.looks))
				Equal(t, time.Since(start), tc.took)
			})
		})
	}
}

func TestEnsureStopsLookingWithItsContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		none, start := Answer(200, `{"data":[]}`), time.Now()
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		_, _, err := Play(none, Answer(502, ""), none).Client(t).Ensure(ctx, RoleInput)
		WantIs(t, err, ddauthn.ErrOutcomeUnknown)
		WantIs(t, err, context.DeadlineExceeded)
		Equal(t, time.Since(start), time.Second)
	})
}
