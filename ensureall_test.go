package ddauthn_test

import (
	"errors"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	"github.com/ddauthn/ddauthn/internal/specinfo"
	. "github.com/ddauthn/ddauthn/internal/testkit"
)

// lateWrites returns a client that gets a 504 for each Create. After the delay, the mapping is added all the same.
func lateWrites(srv *ddauthntest.Server, in Input, delay time.Duration) *ddauthn.Client {
	direct := srv.HTTPClient().Transport
	return srv.Client(ddauthn.WithHTTPClient(&http.Client{Transport: Step(func(req *http.Request) (*http.Response, error) {
		if req.Method != http.MethodPost {
			return direct.RoundTrip(req)
		}
		time.AfterFunc(delay, func() { srv.AddMapping(in) })
		return Response(504, ""), nil
	})}))
}

func TestTheExampleOfManyMakesNoDuplicateOfALateWrite(t *testing.T) {
	for delay, wantErr := range map[time.Duration]error{
		time.Second: nil, 2 * time.Second: nil, 3 * time.Second: nil, 10 * time.Second: ddauthn.ErrOutcomeUnknown,
	} {
		InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
			in := Input{AttributeKey: "k", AttributeValue: "v", RoleID: srv.AddRole("r")}
			client := lateWrites(srv, in, delay)
			for _, want := range []error{wantErr, nil} { // this run and the next
				err := ensureAll(t.Context(), client, []Input{in, in})
				time.Sleep(time.Minute)
				Equal(t, len(srv.Mappings()), 1)
				WantIs(t, err, want)
			}
		})
	}
}

func TestTheExampleOfManySkipsWhatItSawHoweverAnIDIsWritten(t *testing.T) {
	InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
		role, team := srv.AddRole("r"), srv.AddTeam("t", "t")
		wanted := []Input{
			{AttributeKey: "k", AttributeValue: "v", RoleID: " " + role},
			{AttributeKey: "k", AttributeValue: "v", RoleID: strings.ToUpper(role)},
			{AttributeKey: "k", AttributeValue: "v", TeamID: strings.ToUpper(team) + "\r"},
		}
		NoError(t, ensureAll(t.Context(), srv.Client(), wanted))
		asked := srv.Requests()
		NoError(t, ensureAll(t.Context(), srv.Client(), wanted))
		Equal(t, len(srv.Mappings()), 2)
		Equal(t, srv.Calls()[asked:], slices.Repeat([]string{listing}, len(specinfo.ResourceTypes)))
	})
}

func TestTheExampleOfManyMakesNoDuplicateOfWhatItsListMissed(t *testing.T) {
	InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
		in := Input{AttributeKey: "k", AttributeValue: "v", RoleID: srv.AddRole("r")}
		srv.AddMapping(in)
		for range specinfo.ResourceTypes {
			srv.Fail(emptyList)
		}
		NoError(t, ensureAll(t.Context(), srv.Client(), []Input{in}))
		Equal(t, len(srv.Mappings()), 1)
	})
}

func TestTheExampleOfManyMakesNoDuplicateOfARowRepeatedUntidily(t *testing.T) {
	InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
		var wanted []Input
		for _, id := range untidy(srv.AddRole("r")) {
			wanted = append(wanted, Input{AttributeKey: "k", AttributeValue: "v", RoleID: id})
		}
		srv.Fail(slices.Repeat([]ddauthntest.Failure{emptyList}, len(specinfo.ResourceTypes)+len(wanted))...)
		NoError(t, ensureAll(t.Context(), srv.Client(), wanted))
		Equal(t, len(srv.Mappings()), 1)
	})
}

func TestTheExampleOfManyTakesNoBlankIDForUnset(t *testing.T) {
	InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
		in := Input{AttributeKey: "k", AttributeValue: "v", RoleID: srv.AddRole("r")}
		srv.AddMapping(in)
		for _, blank := range untidy("") {
			in.TeamID = blank
			WantIs(t, ensureAll(t.Context(), srv.Client(), []Input{in}), ddauthn.ErrInvalidInput)
		}
	})
}

func storedValues(srv *ddauthntest.Server) (values []string) {
	for _, m := range srv.Mappings() {
		values = append(values, m.AttributeValue)
	}
	return values
}

func TestTheExampleOfManyGoesOnPastABadRow(t *testing.T) {
	InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
		role, deletedRole := srv.AddRole("r"), ID
		srv.AddMapping(Input{AttributeKey: "k", AttributeValue: "unwanted", RoleID: role})
		wanted := []Input{
			{AttributeKey: "k", AttributeValue: "a", RoleID: role},
			{AttributeKey: "k", AttributeValue: "b", RoleID: deletedRole},
			{AttributeKey: "k", AttributeValue: "c", RoleID: "Admin"},
			{},
			{AttributeKey: "k", AttributeValue: "b", RoleID: deletedRole},
			{AttributeKey: "k", AttributeValue: "b", RoleID: role},
		}
		for range 2 { // this run and the next
			err := ensureAll(t.Context(), srv.Client(), wanted)
			Equal(t, storedValues(srv), []string{"unwanted", "a", "b"})
			WantIs(t, err, ddauthn.ErrNotFound)
			WantIs(t, err, ddauthn.ErrInvalidID)
			WantText(t, err, "row 2, k = b: ", "\nrow 3, k = c: ", "\nrow 4, ", "\nrow 5, k = b: ")
			WantLacks(t, err.Error(), "row 1", "row 6")
		}
	})
}

func TestTheExampleOfManyGoesOnPastARowThatDatadogRefuses(t *testing.T) {
	for _, status := range []int{400, 404} {
		InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
			role := srv.AddRole("r")
			wanted := []Input{
				{AttributeKey: "k", AttributeValue: "a", RoleID: role},
				{AttributeKey: "k", AttributeValue: "b", RoleID: role},
				{AttributeKey: "k", AttributeValue: "c", RoleID: role},
			}
			for range 2 { // this run and the next
				srv.Fail(ddauthntest.Failure{Operation: creating, Status: status, Body: `{"errors":["no such role"]}`})
				err := ensureAll(t.Context(), srv.Client(), wanted)
				Equal(t, storedValues(srv), []string{"b", "c"})
				Equal(t, WantAPIError(t, err, status).Messages, []string{"no such role"})
				WantText(t, err, "row 1, k = a: ", "no such role")
				WantLacks(t, err.Error(), "row 2", "row 3")
			}
		})
	}
}

func TestTheExampleOfManyTakesNoUnknownOutcomeForABadRow(t *testing.T) {
	for _, err := range []error{
		ddauthn.ErrInvalidInput,
		&ddauthn.APIError{Operation: creating, StatusCode: 400},
		&ddauthn.APIError{Operation: creating, StatusCode: 404},
	} {
		Equal(t, isBadRow(err), true)
		Equal(t, isBadRow(errors.Join(err, ddauthn.ErrOutcomeUnknown)), false)
	}
}

func TestTheExampleOfManyStopsAtAnyOtherError(t *testing.T) {
	type failure = ddauthntest.Failure
	pastTheDeadline := http.Header{"Retry-After": {"3600"}}
	// The Create is applied but its reply is lost, and Ensure's look for the mapping then fails.
	lostThenFailedLook := func(createStatus, lookStatus int) []failure {
		return []failure{emptyList, {Operation: creating, Status: createStatus, AfterApply: true}, {Operation: listing, Status: lookStatus}, emptyList}
	}
	for name, tc := range map[string]struct {
		failures []failure
		want     []error
		stored   []string
	}{
		"forbidden":      {[]failure{{Operation: creating, Status: 403}}, []error{ddauthn.ErrForbidden}, nil},
		"a proxy's 404":  {[]failure{{Operation: creating, Status: 404, Body: "<html>"}}, nil, nil},
		"unknown result": {[]failure{{Operation: creating, Status: 504}}, []error{ddauthn.ErrOutcomeUnknown}, nil},
		"rate limited":   {[]failure{{Operation: creating, Status: 429, Header: pastTheDeadline}}, []error{ddauthn.ErrRateLimited}, nil},
		"server error":   {[]failure{{Operation: creating, Status: 500}}, []error{ddauthn.ErrOutcomeUnknown}, nil},
		"a list's 400":   {[]failure{{Operation: listing, Status: 400}}, nil, nil},
		"a list's 404":   {[]failure{{Operation: listing, Status: 404}}, []error{ddauthn.ErrNotFound}, nil},
		"a list's 503":   {slices.Repeat([]failure{{Operation: listing, Status: 503}}, 4), nil, nil},
		"a dropped connection, then a 400 to the look": { // the error's only status is the 400
			lostThenFailedLook(0, 400), []error{ddauthn.ErrOutcomeUnknown}, []string{"v"},
		},
		"a 504, then a 400 to the look": {
			lostThenFailedLook(504, 400), []error{ddauthn.ErrOutcomeUnknown}, []string{"v"},
		},
		"unknown result that also matches ErrNotFound": {
			lostThenFailedLook(504, 404), []error{ddauthn.ErrOutcomeUnknown, ddauthn.ErrNotFound}, []string{"v"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
				in := Input{AttributeKey: "k", AttributeValue: "v", RoleID: srv.AddRole("r")}
				srv.Fail(slices.Repeat([]failure{emptyList}, len(specinfo.ResourceTypes))...) // the example's own list
				srv.Fail(tc.failures...)
				err := ensureAll(t.Context(), srv.Client(), []Input{{}, in, in})
				Equal(t, storedValues(srv), tc.stored)
				WantText(t, err, "row 1, ", "\nrow 2, k = v: ")
				WantLacks(t, err.Error(), "row 3")
				for _, target := range append(tc.want, ddauthn.ErrInvalidInput) {
					WantIs(t, err, target)
				}
			})
		})
	}
}
