package ddauthntest_test

import (
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	"github.com/ddauthn/ddauthn/internal/testkit"
	"github.com/ddauthn/ddauthn/internal/testkit/fixture"
	"github.com/ddauthn/ddauthn/internal/tools/contract"
)

const specPath = "../api/openapi.yaml"

func TestClientAndFakeConformToTheSpec(t *testing.T) {
	spec := must(contract.Load(specPath))
	for _, tc := range []struct {
		shape      ddauthntest.Shape
		credential ddauthn.Option // nil for the keys
	}{
		{shape: ddauthntest.ShapeUS1},
		{shape: ddauthntest.ShapeEU1, credential: ddauthn.WithToken(ddauthntest.Token)},
	} {
		seen := map[string]bool{}
		checked := ddauthn.WithHTTPClient(&http.Client{Transport: testkit.Step(func(req *http.Request) (*http.Response, error) {
			check(t, req.Method+" request", spec.CheckRequest(req), nil)
			resp, err := http.DefaultTransport.RoundTrip(req)
			if err == nil {
				check(t, req.Method+" "+resp.Status, spec.CheckResponse(req, resp), nil)
				seen[req.Method+resp.Status[:3]] = true
			}
			return resp, err
		})})
		srv := testkit.NewFake(t)
		srv.SetShape(tc.shape)
		role, team := srv.AddRole("r", "p"), srv.AddTeam("t", "t")
		id := srv.AddMapping(input{AttributeKey: "k", AttributeValue: "v", RoleID: role})
		// The transport above checks each exchange, so the calls' own results do not matter.
		exercise := func(client *ddauthn.Client) {
			for _, in := range []input{{RoleID: role}, {TeamID: team}, {RoleID: fixture.RoleID}} {
				_, _ = client.Update(t.Context(), id, in)
				in.AttributeKey, in.AttributeValue = "k", "v"
				_, _ = client.Create(t.Context(), in)
				_, _ = client.Get(t.Context(), id)
			}
			for _, filter := range []string{"k", "nothing"} {
				client.List(t.Context(), ddauthn.ListOptions{Filter: filter, Sort: "-role.name"})(func(*ddauthn.Mapping, error) bool { return true })
			}
			_ = client.Delete(t.Context(), id)
		}
		srv.SetRateLimit(100, time.Hour)
		exercise(srv.Client(checked, tc.credential))
		exercise(srv.Client(checked, tc.credential))
		exercise(srv.Client(checked, ddauthn.WithToken("wrong")))
		srv.SetRateLimit(0, time.Hour)
		exercise(srv.Client(checked, tc.credential))

		check(t, "exchanges", slices.Sorted(maps.Keys(seen)), strings.Fields(`DELETE204 DELETE403 DELETE404 DELETE429
			GET200 GET403 GET404 GET429 PATCH200 PATCH403 PATCH404 PATCH429 POST200 POST403 POST404 POST429`))
	}
}

func TestTheContractCanFail(t *testing.T) {
	spec := must(contract.Load(specPath))
	get := httptest.NewRequestWithContext(t.Context(), "GET", "/api/v2/authn_mappings/"+fixture.MappingID, nil)
	testkit.WantText(t, spec.CheckRequest(get), "no Authorization header")
	checkBody := func(body string) error { return spec.CheckResponse(get, testkit.Response(200, body)) }
	testkit.NoError(t, checkBody(fixture.RoleUS1))
	testkit.NoError(t, checkBody(fixture.TeamEU1))
	testkit.WantText(t, checkBody(strings.Replace(fixture.RoleUS1, `"Responders"`, "1", 1)), "must be a string")
	testkit.WantText(t, checkBody(strings.Replace(fixture.TeamEU1, `"team", "id"`, `"x", "id"`, 1)), "not one of the allowed values")
}
