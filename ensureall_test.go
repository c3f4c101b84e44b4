package ddauthn_test

import (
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
			srv.Fail(ddauthntest.Failure{Status: 200, Body: `{"data":[]}`})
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
		notListedYet := ddauthntest.Failure{Operation: listing, Status: 200, Body: `{"data":[]}`}
		srv.Fail(slices.Repeat([]ddauthntest.Failure{notListedYet}, len(specinfo.ResourceTypes)+len(wanted))...)
		NoError(t, ensureAll(t.Context(), srv.Client(), wanted))
		Equal(t, len(srv.Mappings()), 1)
	})
}

func TestTheExampleOfManyTakesNoBlankIDForUnset(t *testing.T) {
	InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
		in := Input{AttributeKey: "k", AttributeValue: "v", RoleID: srv.AddRole("r")}
		srv.AddMapping(in)
		for _, in.TeamID = range untidy("") {
			WantIs(t, ensureAll(t.Context(), srv.Client(), []Input{in}), ddauthn.ErrInvalidInput)
		}
	})
}
