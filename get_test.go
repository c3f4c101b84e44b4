package ddauthn_test

import (
	"compress/gzip"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/gen"
	"github.com/ddauthn/ddauthn/internal/fixture"
)

var (
	created  = time.Date(2025, 2, 3, 4, 5, 6, 123456000, time.UTC)
	modified = time.Date(2025, 3, 4, 5, 6, 7, 1000, time.UTC)
)

func get(t *testing.T, body string) (*ddauthn.Mapping, error) {
	t.Helper()
	return play(answer(200, body)).client(t).Get(t.Context(), id)
}

func mustGet(t *testing.T, body string) *ddauthn.Mapping {
	t.Helper()
	m, err := get(t, body)
	noError(t, err)
	return m
}

// edit replaces text in a fixture, and fails if the fixture lacks it.
func edit(t *testing.T, body string, oldAndNew ...string) string {
	t.Helper()
	for i := 0; i < len(oldAndNew); i += 2 {
		if !strings.Contains(body, oldAndNew[i]) {
			t.Fatalf("the fixture has no %s", oldAndNew[i])
		}
		body = strings.ReplaceAll(body, oldAndNew[i], oldAndNew[i+1])
	}
	return body
}

func TestGetJoinsARole(t *testing.T) {
	equal(t, mustGet(t, fixture.RoleUS1), &ddauthn.Mapping{
		ID: id,
		AuthNMappingAttributes: gen.AuthNMappingAttributes{
			AttributeKey: "groups", AttributeValue: "On Call", CreatedAt: created, ModifiedAt: modified,
		},
		Role: &ddauthn.Role{
			ID: fixture.RoleID,
			RoleAttributes: gen.RoleAttributes{
				Name: "Responders", Managed: true, UserCount: 7, ReceivesPermissionsFrom: []string{"Datadog Standard Role"},
				CreatedAt: time.Date(2024, 1, 2, 3, 4, 5, 5e8, time.UTC), ModifiedAt: time.Date(2024, 6, 7, 8, 9, 10, 25e7, time.UTC),
			},
			PermissionIDs: []string{"dddddddd-4444-4444-8444-000000000001", "dddddddd-4444-4444-8444-000000000002"},
		},
	})
}

func TestTeamMappingAsFlatJSON(t *testing.T) {
	text, err := json.Marshal(mustGet(t, fixture.TeamEU1))
	noError(t, err)
	equalJSON(t, string(text), `{
		"id": "`+id+`", "attribute_key": "department", "attribute_value": "Zürich Ops",
		"created_at": "2025-02-03T04:05:06.123456Z", "modified_at": "2025-03-04T05:06:07.000001Z",
		"saml_assertion_attribute_id": "9007199254740993",
		"saml_attribute": {"id": "9007199254740993", "attribute_key": "department", "attribute_value": "Zürich Ops"},
		"team": {"id": "`+fixture.TeamID+`", "name": "Operations", "handle": "ops", "summary": "Keeps things running",
			"avatar": "🔧", "banner": 5, "user_count": 11, "link_count": 2, "is_open_membership": true, "handles": ["ops", "operations"]}}`)
}

func equalJSON(t *testing.T, got, want string) {
	t.Helper()
	var gotValue, wantValue any
	noError(t, json.Unmarshal([]byte(got), &gotValue))
	noError(t, json.Unmarshal([]byte(want), &wantValue))
	equal(t, gotValue, wantValue)
}

func TestIDs(t *testing.T) {
	s := play(ok)
	client := s.client(t)
	for _, bad := range []string{"", " ", "..", "42", id + "/x", id + "?a", "{" + id + "}", "urn:uuid:" + id, strings.ReplaceAll(id, "-", ""), "g" + id[1:]} {
		wantIs(t, errorOf(client.Get(t.Context(), bad)), ddauthn.ErrInvalidID)
		wantIs(t, errorOf(client.Update(t.Context(), bad, roleInput)), ddauthn.ErrInvalidID)
		wantIs(t, client.Delete(t.Context(), bad), ddauthn.ErrInvalidID)
	}
	s.wantRequests(t, 0)
	noError(t, errorOf(client.Get(t.Context(), " "+strings.ToUpper(id)+"\n")))
	equal(t, s.sent[0].URL.Path, "/api/v2/authn_mappings/"+id)
}

func TestVariantsReadLikeTheCleanForm(t *testing.T) {
	const strangers = `"included": [null, 7, "x", [], {"type": 3}, {"type": "users", "id": {}, "attributes": [], "relationships": {"permissions": 1}},`
	role, team := fixture.RoleUS1, fixture.TeamEU1
	for name, tc := range map[string]struct{ clean, variant string }{
		"unknown fields":        {role, edit(t, role, `"type":`, `"new": {"a": [1e999]}, "meta": 1, "type":`, `"included"`, `"meta": "x", "included"`)},
		"unknown attributes":    {team, edit(t, team, `"attributes": {`, `"attributes": {"NAME": 1, "id": [],`)},
		"unknown relationships": {role, edit(t, role, `"relationships": {`, `"relationships": {"org": [1], "x": {"data": 2},`)},
		"relationships of team": {team, edit(t, team, `"type": "team",`+"\n", `"type": "team", "relationships": {"permissions": "x"},`)},
		"unknown included":      {role, edit(t, role, `"included": [`, strangers)},
		"same ID, other type":   {role, edit(t, role, "\n  ]", `, {"type": "team", "id": "`+fixture.RoleID+`", "attributes": {"name": "no"}}]`)},
		"same type, other ID":   {role, edit(t, role, "\n  ]", `, {"type": "roles", "id": "`+id+`", "attributes": {"name": "no"}}]`)},
		"null relationships":    {role, edit(t, role, `"role": {`, `"team": null, "saml_assertion_attribute": {"data": null}, "role": {`)},
		"null attributes":       {edit(t, team, `"banner": 5,`, ``, `"avatar": "🔧",`, ``), edit(t, team, `5,`, `null,`, `"🔧"`, `null`)},
		"null time":             {edit(t, role, `"created_at": "2024-01-02T03:04:05.500000+00:00",`, ``), edit(t, role, `"2024-01-02T03:04:05.500000+00:00"`, `null`)},
		"numeric SAML IDs":      {team, edit(t, team, `"9007199254740993"`, `9007199254740993`)},
		"times without a zone":  {role, edit(t, role, `+00:00`, ``)},
		"times with a space":    {role, edit(t, role, `+00:00`, ``, `03T04`, `03 04`, `02T03`, `02 03`)},
		"times in another zone": {role, edit(t, role, `T04:05:06.123456+00:00`, `T06:05:06.123456+02:00`)},
	} {
		t.Run(name, func(t *testing.T) {
			got := mustGet(t, tc.variant)
			equal(t, got, mustGet(t, tc.clean))
			equal(t, got.CreatedAt == created, true) //nolint:staticcheck // the location must be equal too
		})
	}
}

func TestRelationshipsThatAreNotIncludedKeepTheirIDs(t *testing.T) {
	equal(t, mustGet(t, edit(t, fixture.RoleUS1, `"included"`, `"other"`)).Role, &ddauthn.Role{ID: fixture.RoleID})
	m := mustGet(t, edit(t, fixture.TeamEU1, `"included"`, `"included": null, "other"`))
	equal(t, m.Team, &ddauthn.Team{ID: fixture.TeamID})
	equal(t, m.SAMLAttribute, &ddauthn.SAMLAttribute{ID: "9007199254740993"})
}

func TestUnreadableRepliesNameTheCause(t *testing.T) {
	role, team := fixture.RoleUS1, fixture.TeamEU1
	for _, tc := range []struct{ body, want string }{
		{" \n", "empty"},
		{"<html><title>Sign in</title></html>", "HTML, not JSON: Sign in"},
		{role[:len(role)/2], "cut short"},
		{role + "{}", "after top-level value"},
		{"OK", "invalid character"},
		{"null", `no "data"`},
		{`{"errors":["x"]}`, `no "data"`},
		{`{"data":null}`, `no "data"`},
		{`{"data":{}}`, `no "id"`},
		{`{"data":[]}`, "/data"},
		{edit(t, role, `"authn_mappings"`, `"users"`), `"users"`},
		{edit(t, role, id, fixture.TeamID), "about mapping"},
		{edit(t, role, `"groups"`, `5`), "attribute_key"},
		{edit(t, role, `"groups"`, "\"\xff\""), "UTF-8"},
		{edit(t, role, `"2025-02-03T04:05:06.123456+00:00"`, `"yesterday"`), "created_at"},
		{edit(t, role, `"2025-02-03T04:05:06.123456+00:00"`, `1700000000`), "created_at"},
		{edit(t, role, `"Responders"`, `false`), "name"},
		{edit(t, role, `"user_count": 7`, `"user_count": "7"`), "user_count"},
		{edit(t, role, `"dddddddd-4444-4444-8444-000000000002"`, `2`), "permissions/data/1/id"},
		{edit(t, role, `"`+fixture.RoleID+`"}`, `7}`), "role/data/id"},
		{edit(t, role, `"`+fixture.RoleID+`"}`, `null}`), `no "id"`},
		{edit(t, role, `{"type": "roles"`, `{"type": "team"`), `"team", not "roles"`},
		{edit(t, role, `"included": [`, `"included": {}, "x": [`), "included"},
		{edit(t, team, `"link_count": 2`, `"link_count": 3000000000`), "link_count"},
		{edit(t, team, `"9007199254740993"`, `1.5`), "whole number"},
		{edit(t, team, `"9007199254740993"`, `true`), "saml_assertion_attribute_id"},
	} {
		m, err := get(t, tc.body)
		wantText(t, err, "GetAuthNMapping", "unreadable 200", tc.want)
		equal(t, m, nil)
	}
}

func TestSizeLimitCountsDecompressedBytes(t *testing.T) {
	for extra, want := range []error{nil, ddauthn.ErrResponseTooLarge} {
		var requests atomic.Int32
		url := serve(t, func(w http.ResponseWriter, _ *http.Request) {
			requests.Add(1)
			w.Header().Set("Content-Encoding", "gzip")
			zip, _ := gzip.NewWriterLevel(w, gzip.BestSpeed)
			_, _ = io.WriteString(zip, fixture.RoleUS1+strings.Repeat(" ", 32<<20-len(fixture.RoleUS1)+extra))
			_ = zip.Close()
		})
		wantIs(t, errorOf(newClient(t, ddauthn.WithBaseURL(url)).Get(t.Context(), id)), want)
		equal(t, requests.Load(), 1)
	}
}

func TestTooLargeIsNeverRetried(t *testing.T) {
	s := play(answer(502, strings.Repeat("x", 32<<20+1)))
	client := s.client(t)
	_, err := client.Get(t.Context(), id)
	wantIs(t, err, ddauthn.ErrResponseTooLarge)
	equal(t, wantAPIError(t, err, 502).Messages, nil)
	wantIs(t, errorOf(client.Raw().GetAuthNMappingWithResponse(t.Context(), id)), ddauthn.ErrResponseTooLarge)
	s.wantRequests(t, 2)
}
