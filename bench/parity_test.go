package bench

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"testing"

	"github.com/DataDog/datadog-api-client-go/v2/api/datadogV2"
	"github.com/google/go-cmp/cmp"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	"github.com/ddauthn/ddauthn/internal/testkit"
	"github.com/ddauthn/ddauthn/internal/testkit/fixture"
)

func TestParityOnFixtures(t *testing.T) {
	const all = "/api/v2/authn_mappings"
	const one = all + "/" + fixture.MappingID
	const attributes = `"attributes": {"attribute_key": " <Key> ", "attribute_value": "Zürich & \"Co\""}`
	const role = `"relationships": {"role": {"data": {"id": "` + fixture.RoleID + `"}}}`
	const team = `"relationships": {"team": {"data": {"id": "` + fixture.TeamID + `"}}}`
	write := func(method, path, members, reply string) testkit.Exchange {
		return testkit.Exchange{Method: method, URL: path, RequestBody: `{"data": {` + members + `}}`, Body: reply}
	}
	for name, e := range map[string]testkit.Exchange{
		"get role":      {Method: "GET", URL: one, Body: fixture.RoleUS1},
		"get team":      {Method: "GET", URL: one, Body: fixture.TeamEU1},
		"get missing":   {Method: "GET", URL: one, Status: 404, Body: `{"errors": ["not found"]}`},
		"list roles":    {Method: "GET", URL: all, Body: asPage(t, fixture.RoleUS1)},
		"list teams":    {Method: "GET", URL: all + "?resource_type=team&sort=-role.name&filter=a+%26%2B%C3%BC", Body: asPage(t, fixture.TeamEU1)},
		"create role":   write("POST", all, attributes+","+role, fixture.RoleUS1),
		"create team":   write("POST", all, attributes+","+team, fixture.TeamEU1),
		"update all":    write("PATCH", one, attributes+","+role, fixture.RoleUS1),
		"update value":  write("PATCH", one, `"attributes": {"attribute_value": "v"}`, fixture.RoleUS1),
		"update target": write("PATCH", one, team, fixture.TeamEU1),
		"delete":        {Method: "DELETE", URL: one, Status: 204},
	} {
		e.Status, e.ContentType = max(e.Status, http.StatusOK), "application/json"
		t.Run(name+" with keys", func(t *testing.T) { compare(t, e, "") })
		t.Run(name+" with a token", func(t *testing.T) { compare(t, e, ddauthntest.Token) })
	}
}

func TestParityOnRecordings(t *testing.T) {
	for i, e := range testkit.Recordings(t) {
		t.Run(fmt.Sprintf("%d %s", i+1, e.Method), func(t *testing.T) { compare(t, e, "") })
	}
}

// request is what both clients must send alike.
type request struct {
	Method, Path                               string
	Query                                      url.Values
	APIKey, AppKey, Authorization, ContentType []string
	Body                                       map[string]any
}

// compare has both clients make the exchange's call to a server that gives its reply.
func compare(t *testing.T, e testkit.Exchange, token string) {
	requests := make(chan request, 16) // room for stray retries
	srv := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		sent := request{
			Method: r.Method, Path: r.URL.EscapedPath(), Query: r.URL.Query(),
			APIKey: r.Header.Values("DD-API-KEY"), AppKey: r.Header.Values("DD-APPLICATION-KEY"),
			Authorization: r.Header.Values("Authorization"), ContentType: r.Header.Values("Content-Type"),
		}
		if body, _ := io.ReadAll(r.Body); len(body) > 0 {
			if err := json.Unmarshal(body, &sent.Body); err != nil {
				t.Error(err)
			}
		}
		select {
		case requests <- sent:
		default:
		}
		e.Answer(w)
	}))
	defer srv.Close()

	p := newPeers(t, srv.URL, srv.Client(), token)
	ours, ourErr := e.Call(t, p.ours)
	theirs, theirErr := sdkCall(t, p, e)
	if len(requests) != 2 {
		t.Fatalf("%d requests, want one from each; ddauthn: %v; SDK: %v", len(requests), ourErr, theirErr)
	}
	if diff := cmp.Diff(<-requests, <-requests); diff != "" {
		t.Errorf("requests (-ddauthn +SDK):\n%s", diff)
	}
	if fails := e.Status >= 400; fails != (ourErr != nil) || fails != (theirErr != nil) {
		t.Fatalf("status %d; ddauthn: %v; SDK: %v", e.Status, ourErr, theirErr)
	}
	if diff := cmp.Diff(ours, theirs); ourErr == nil && diff != "" {
		t.Errorf("values (-ddauthn +SDK):\n%s", diff)
	}
}

func sdkCall(t *testing.T, p peers, e testkit.Exchange) ([]*ddauthn.Mapping, error) {
	var doc datadogV2.AuthNMappingResponse
	var err error
	switch {
	case e.Method == http.MethodDelete:
		return nil, p.sdkDelete(e.ID())
	case e.Method == http.MethodPost:
		doc, err = p.sdkCreate(e.Input(t))
	case e.Method == http.MethodPatch:
		doc, err = p.sdkUpdate(e.ID(), e.Input(t))
	case e.ID() != "":
		doc, err = p.sdkGet(e.ID())
	default:
		page, err := p.sdkPage(e.ListOptions(t), 0)
		return sdkMappings(page.Included, page.Data...), err
	}
	return sdkMappings(doc.Included, doc.GetData()), err
}

// asPage turns a single mapping's document into a list of one.
func asPage(t *testing.T, single string) string {
	var doc struct{ Data, Included json.RawMessage }
	if err := json.Unmarshal([]byte(single), &doc); err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf(`{"data": [%s], "included": %s, "meta": {"page": {"total_filtered_count": 1}}}`, doc.Data, doc.Included)
}
