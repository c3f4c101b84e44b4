package ddauthntest_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	"github.com/ddauthn/ddauthn/gen"
	"github.com/ddauthn/ddauthn/internal/testkit"
	"github.com/ddauthn/ddauthn/internal/testkit/fixture"
)

type input = ddauthn.MappingInput

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

// send makes a request with the token, and returns the status and the body.
func send(t *testing.T, srv *ddauthntest.Server, method, path, body string) (int, string) {
	req := must(http.NewRequestWithContext(t.Context(), method, srv.URL+"/api/v2/authn_mappings"+path, strings.NewReader(body)))
	req.Header.Set("Authorization", "Bearer "+ddauthntest.Token)
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		t.Fatal(err)
	}
	defer resp.Body.Close()
	return resp.StatusCode, string(must(io.ReadAll(resp.Body)))
}

func TestShapesReproduceTheFixtures(t *testing.T) {
	for shape, document := range map[ddauthntest.Shape]string{ddauthntest.ShapeUS1: fixture.RoleUS1, ddauthntest.ShapeEU1: fixture.TeamEU1} {
		srv := testkit.NewFake(t)
		srv.SetShape(shape)
		srv.Fail(ddauthntest.Failure{Status: 200, Body: document})
		m := must(srv.Client().Get(t.Context(), fixture.MappingID))
		srv.Put(*m)
		srv.Put(*m)
		check(t, "stored", srv.Mappings(), []ddauthn.Mapping{*m})
		m.AttributeKey = "the server keeps a copy"

		_, body := send(t, srv, "GET", "/"+fixture.MappingID, "")
		testkit.WantSameValues(t, []*ddauthn.Mapping{&srv.Mappings()[0]}, []byte(body))
		var got, want gen.AuthNMappingResponse
		check(t, "decoding", errors.Join(json.Unmarshal([]byte(body), &got), json.Unmarshal([]byte(document), &want)), nil)
		check(t, "data", got.Data, want.Data)
		if nullRole := `"role":{"data":null}`; shape == ddauthntest.ShapeEU1 {
			testkit.WantContains(t, body, nullRole)
		} else {
			testkit.WantLacks(t, body, nullRole)
		}
	}
}

func TestAConfiguredRoleOrTeamNeedsNoMapping(t *testing.T) {
	const id = "0A1B2C3D-0000-4000-8000-00000000ABCD" // in upper case, as a config file may have it
	srv := testkit.NewFake(t)
	role, team := ddauthn.Role{ID: id, PermissionIDs: []string{"p"}}, ddauthn.Team{ID: id}
	role.Name, team.Name, team.Handles = "Helpdesk", "Search", []string{"search"}
	srv.PutRole(role)
	srv.PutTeam(team)
	role.PermissionIDs[0], team.Handles[0] = "the server keeps a copy", "the server keeps a copy"
	check(t, "mappings", len(srv.Mappings()), 0)

	forRole, forTeam := input{AttributeKey: "k", AttributeValue: "v", RoleID: id}, input{AttributeKey: "k", AttributeValue: "v", TeamID: id}
	role.ID, role.PermissionIDs[0], team.ID, team.Handles[0] = strings.ToLower(id), "p", strings.ToLower(id), "search"
	check(t, "role", must(srv.Client().Create(t.Context(), forRole)).Role, &role)
	check(t, "team", must(srv.Client().Create(t.Context(), forTeam)).Team, &team)

	roleMapping, teamMapping := srv.AddMapping(forRole), srv.AddMapping(forTeam)
	role.Name, team.Name = "Support", "Discovery"
	srv.PutRole(role)
	srv.PutTeam(team)
	check(t, "replaced role", must(srv.Client().Get(t.Context(), roleMapping)).Role, &role)
	check(t, "replaced team", must(srv.Client().Get(t.Context(), teamMapping)).Team, &team)
}

func TestCredentials(t *testing.T) {
	srv := testkit.NewFake(t)
	for _, tc := range []struct {
		opt  ddauthn.Option
		want error
	}{
		{nil, ddauthn.ErrNotFound},
		{ddauthn.WithToken(ddauthntest.Token), ddauthn.ErrNotFound},
		{ddauthn.WithToken("wrong"), ddauthn.ErrForbidden},
		{ddauthn.WithKeys(ddauthntest.APIKey, "wrong"), ddauthn.ErrForbidden},
		{ddauthn.WithKeys("wrong", ddauthntest.AppKey), ddauthn.ErrForbidden},
	} {
		if _, err := srv.Client(tc.opt).Get(t.Context(), fixture.MappingID); !errors.Is(err, tc.want) {
			t.Errorf("error = %v, want %v", err, tc.want)
		}
	}
	anonymous := must(must(gen.NewClientWithResponses(srv.URL)).GetAuthNMappingWithResponse(t.Context(), fixture.MappingID))
	check(t, "no credentials", anonymous.JSON401.Errors, []string{"Unauthorized"})
}

func TestPagingFilterAndSort(t *testing.T) {
	srv := testkit.NewFake(t)
	for i, value := range strings.Split("b a d c e f g h i j k l", " ") {
		m := ddauthn.Mapping{ID: fmt.Sprintf("%032d", i), Role: &ddauthn.Role{ID: fmt.Sprintf("%032d", 20-i)}}
		m.AttributeKey, m.AttributeValue, m.CreatedAt = fmt.Sprint(i%2), value, time.Unix(int64(i), 0)
		m.Role.Name = fmt.Sprint("X", i%3)
		srv.Put(m)
	}
	srv.AddMapping(input{AttributeKey: "k", AttributeValue: "T", TeamID: srv.AddTeam("t", "t")})
	for query, want := range map[string]string{
		"":                                 "badcefghij 12/12",
		"page[number]=1":                   "kl 12/12",
		"page[number]=9223372036854775807": " 12/12",
		"resource_type=team":               "T 1/1",
		"filter=x1":                        "aehk 4/12",
		"filter=D":                         "d 1/12",
		"page[size]=3&sort=-created_at":    "lkj 12/12",
		"page[size]=3&sort=role_id":        "lkj 12/12",
		"page[size]=3&sort=-role.name":     "dfi 12/12",
		"page[size]=3&sort=-saml_assertion_attribute_id":             "lkj 12/12",
		"page[size]=3&sort=saml_assertion_attribute.attribute_key":   "bde 12/12",
		"page[size]=3&sort=saml_assertion_attribute.attribute_value": "abc 12/12",
	} {
		_, body := send(t, srv, "GET", "?"+query, "")
		var page gen.AuthNMappingsResponse
		check(t, "decoding", json.Unmarshal([]byte(body), &page), nil)
		var values strings.Builder
		for _, m := range page.Data {
			values.WriteString(m.Attributes.AttributeValue)
		}
		check(t, query, fmt.Sprintf("%s %d/%d", &values, *page.Meta.Page.TotalFilteredCount, *page.Meta.Page.TotalCount), want)
		if len(page.Data) > 0 {
			testkit.WantContains(t, body, "included")
		} else {
			testkit.WantLacks(t, body, "included")
		}
	}
}

func TestBadRequestsChangeNothing(t *testing.T) {
	srv := testkit.NewFake(t)
	id := srv.AddMapping(input{AttributeKey: "k", AttributeValue: "v", RoleID: srv.AddRole("r")})
	before := srv.Mappings()
	const typed = `{"data":{"type":"authn_mappings"`
	for _, tc := range []struct {
		method, path, body string
		want               int
	}{
		{"GET", "?page[size]=101", "", 400}, {"GET", "?page[size]=x", "", 400}, {"GET", "?page[number]=-1", "", 400},
		{"GET", "?sort=x", "", 400}, {"GET", "?resource_type=x", "", 400},
		{"POST", "", "{", 400}, {"POST", "", "{}", 400}, {"POST", "", typed + "}}", 400},
		{"PATCH", "/" + id, "{}", 400}, {"PATCH", "/" + id, typed + `,"id":"x"}}`, 422},
		{"PATCH", "/" + id, typed + `,"id":"` + id + `","relationships":{"team":{"data":{"id":"x"}}}}}`, 404},
	} {
		status, body := send(t, srv, tc.method, tc.path, tc.body)
		check(t, tc.method+tc.path+tc.body, fmt.Sprint(status, body[:11]), fmt.Sprint(tc.want, `{"errors":[`))
	}
	check(t, "stored", srv.Mappings(), before)
}

func TestFailuresComeInOrderAndApplyOnlyWhenAsked(t *testing.T) {
	everyKindOfFailure(t, testkit.NewFake(t))
	testkit.InBubble(t, everyKindOfFailure)
}

func everyKindOfFailure(t *testing.T, srv *ddauthntest.Server) {
	client := srv.Client(ddauthn.WithMaxRetries(0))
	in := input{AttributeKey: "k", AttributeValue: "v", RoleID: srv.AddRole("r")}
	srv.Fail(
		ddauthntest.Failure{Status: 429, Header: http.Header{"retry-after": {"0"}}},
		ddauthntest.Failure{Status: 502, Body: "<b>edge</b>", AfterApply: true},
		ddauthntest.Failure{},
		ddauthntest.Failure{CutBody: true},
	)
	for _, want := range []struct {
		says   string
		stored int
	}{
		{says: "resets at", stored: 0},
		{says: "502 Bad Gateway: edge", stored: 1},
		{says: "Post", stored: 1},
		{says: "cut short", stored: 2},
		{says: "<nil>", stored: 3},
	} {
		_, err := client.Create(t.Context(), in)
		testkit.WantContains(t, fmt.Sprint(err), want.says)
		check(t, "mappings after "+want.says, len(srv.Mappings()), want.stored)
	}
	check(t, "requests", srv.Requests(), 5)
}

func TestAFailureWaitsForItsOperation(t *testing.T) {
	srv := testkit.NewFake(t)
	srv.Fail(
		ddauthntest.Failure{Operation: "DeleteAuthNMapping", Status: 409},
		ddauthntest.Failure{Status: 400},
		ddauthntest.Failure{Operation: "GetAuthNMapping", Status: 422},
	)
	var statuses []int
	for _, method := range []string{"GET", "GET", "GET", "PUT", "DELETE", "DELETE"} {
		status, _ := send(t, srv, method, "/"+fixture.MappingID, "")
		statuses = append(statuses, status)
	}
	check(t, "statuses", statuses, []int{400, 422, 404, 405, 409, 404})

	_, _ = testkit.Collect(t.Context(), srv.Client(ddauthn.WithToken("wrong")), ddauthn.ListOptions{})
	srv.Calls()[0] = "a copy"
	check(t, "calls", strings.Join(srv.Calls(), ","),
		"GetAuthNMapping,GetAuthNMapping,GetAuthNMapping,,DeleteAuthNMapping,DeleteAuthNMapping,ListAuthNMappings")
}

func TestBadSetupPanics(t *testing.T) {
	srv := testkit.NewFake(t)
	for _, tc := range []struct {
		says  string
		setup func()
	}{
		{says: "not found", setup: func() { srv.AddMapping(input{AttributeKey: "k", AttributeValue: "v", RoleID: "x"}) }},
		{says: "needs", setup: func() { srv.AddMapping(input{}) }},
		{says: "not both", setup: func() { srv.AddMapping(input{RoleID: "x", TeamID: "y"}) }},
		{says: "not a UUID", setup: func() { srv.Put(ddauthn.Mapping{ID: "x"}) }},
		{says: `PutRole: the ID "x" is not a UUID`, setup: func() { srv.PutRole(ddauthn.Role{ID: "x"}) }},
		{says: `PutTeam: the ID "" is not a UUID`, setup: func() { srv.PutTeam(ddauthn.Team{}) }},
		{says: "CreateAuthNMapping", setup: func() { srv.Fail(ddauthntest.Failure{Operation: "Create"}) }},
		{says: "WithTimeout", setup: func() { srv.Client(ddauthn.WithTimeout(-1)) }},
	} {
		func() {
			defer func() { testkit.WantContains(t, fmt.Sprint(recover()), tc.says) }()
			tc.setup()
		}()
	}
}
