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
	. "github.com/ddauthn/ddauthn/internal/testkit"
	"github.com/ddauthn/ddauthn/internal/testkit/fixture"
)

var (
	created  = time.Date(2025, 2, 3, 4, 5, 6, 123456000, time.UTC)
	modified = time.Date(2025, 3, 4, 5, 6, 7, 1000, time.UTC)
)

func get(t *testing.T, body string) (*ddauthn.Mapping, error) {
	t.Helper()
	return Play(Answer(200, body)).Client(t).Get(t.Context(), ID)
}

func mustGet(t *testing.T, body string) *ddauthn.Mapping {
	t.Helper()
	m, err := get(t, body)
	NoError(t, err)
	return m
}

func TestGetJoinsARole(t *testing.T) {
	Equal(t, mustGet(t, fixture.RoleUS1), &ddauthn.Mapping{
		ID: ID,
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
	NoError(t, err)
	EqualJSON(t, string(text), `{
		"id": "`+ID+`", "attribute_key": "department", "attribute_value": "Zürich Ops",
		"created_at": "2025-02-03T04:05:06.123456Z", "modified_at": "2025-03-04T05:06:07.000001Z",
		"saml_assertion_attribute_id": "9007199254740993",
		"saml_attribute": {"id": "9007199254740993", "attribute_key": "department", "attribute_value": "Zürich Ops"},
		"team": {"id": "`+fixture.TeamID+`", "name": "Operations", "handle": "ops", "summary": "Keeps things running",
			"avatar": "🔧", "banner": 5, "user_count": 11, "link_count": 2, "is_open_membership": true, "handles": ["ops", "operations"]}}`)
}

func TestVariantsReadLikeTheCleanForm(t *testing.T) {
	const strangers = `"included": [null, 7, "x", [], {"type": 3}, {"type": "zz_things", "id": {}, "attributes": [], "relationships": {"permissions": 1}},`
	role, team := fixture.RoleUS1, fixture.TeamEU1
	for name, tc := range map[string]struct{ clean, variant string }{
		"unknown fields":          {role, Edit(t, role, `"type":`, `"zz_new": {"a": [1e999]}, "zz_meta": 1, "type":`, `"included"`, `"meta": "x", "included"`)},
		"unknown attributes":      {team, Edit(t, team, `"attributes": {`, `"attributes": {"NAME": 1, "id": [],`)},
		"unknown relationships":   {role, Edit(t, role, `"relationships": {`, `"relationships": {"zz_org": [1], "zz_x": {"data": 2},`)},
		"relationships of team":   {team, Edit(t, team, `"type": "team",`+"\n", `"type": "team", "relationships": {"permissions": "x"},`)},
		"unknown included":        {role, Edit(t, role, `"included": [`, strangers)},
		"same ID, other type":     {role, Edit(t, role, "\n  ]", `, {"type": "team", "id": "`+fixture.RoleID+`", "attributes": {"name": "no"}}]`)},
		"same type, other ID":     {role, Edit(t, role, "\n  ]", `, {"type": "roles", "id": "`+ID+`", "attributes": {"name": "no"}}]`)},
		"null relationships":      {role, Edit(t, role, `"role": {`, `"team": null, "saml_assertion_attribute": {"data": null}, "role": {`)},
		"null attributes":         {Edit(t, team, `"banner": 5,`, ``, `"avatar": "🔧",`, ``), Edit(t, team, `5,`, `null,`, `"🔧"`, `null`)},
		"null time":               {Edit(t, role, `"created_at": "2024-01-02T03:04:05.500000+00:00",`, ``), Edit(t, role, `"2024-01-02T03:04:05.500000+00:00"`, `null`)},
		"empty time":              {Edit(t, role, `"created_at": "2024-01-02T03:04:05.500000+00:00",`, ``), Edit(t, role, `"2024-01-02T03:04:05.500000+00:00"`, `""`)},
		"half a surrogate pair":   {role, Edit(t, role, `"type":`, `"\udc00": ["\ud83d"], "type":`, `"attributes": {`, `"attributes": {"no_such_field": "\ud83d",`)},
		"escapes":                 {team, Edit(t, team, `"🔧"`, `"\ud83d\udd27"`, `"id"`, `"\u0069d"`, `"team"`, `"te\u0061m"`, `cccccccc-`, `\u0063ccccccc-`, `T04`, `\u005404`)},
		"names in another case":   {role, Edit(t, role, `"managed"`, `"Name": "no", "managed"`, `"included"`, `"DATA": 1, "included"`, `"relationships"`, `"Id": "no", "relationships"`)},
		"type after an odd shape": {role, Edit(t, role, `"included": [`, `"included": [{"relationships": {"permissions": {"data": [{"id": 1}]}}, "id": 2, "type": "zz_things"},`)},
		"numeric SAML IDs":        {team, Edit(t, team, `"9007199254740993"`, `9007199254740993`)},
		"times without a zone":    {role, Edit(t, role, `+00:00`, ``)},
		"times with a space":      {role, Edit(t, role, `+00:00`, ``, `03T04`, `03 04`, `02T03`, `02 03`)},
		"times in another zone":   {role, Edit(t, role, `T04:05:06.123456+00:00`, `T06:05:06.123456+02:00`)},
	} {
		t.Run(name, func(t *testing.T) {
			got := mustGet(t, tc.variant)
			Equal(t, got, mustGet(t, tc.clean))
			if got.CreatedAt != created { // not Equal: the location must be equal too
				t.Errorf("CreatedAt = %#v, want %#v", got.CreatedAt, created)
			}
		})
	}
}

func TestRelationshipsThatAreNotIncludedKeepTheirIDs(t *testing.T) {
	Equal(t, mustGet(t, Edit(t, fixture.RoleUS1, `"included"`, `"other"`)).Role, &ddauthn.Role{ID: fixture.RoleID})
	m := mustGet(t, Edit(t, fixture.TeamEU1, `"included"`, `"included": null, "other"`))
	Equal(t, m.Team, &ddauthn.Team{ID: fixture.TeamID})
	Equal(t, m.SAMLAttribute, &ddauthn.SAMLAttribute{ID: "9007199254740993"})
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
		{Edit(t, role, `"authn_mappings"`, `"users"`), `"users"`},
		{Edit(t, role, ID, fixture.TeamID), "about mapping"},
		{Edit(t, role, `"groups"`, `5`), "attribute_key"},
		{Edit(t, role, `"groups"`, "\"\xff\""), "/data/attributes/attribute_key: invalid UTF-8"},
		{Edit(t, role, `"managed"`, "\"zz_other\": [\"\xff\"], \"managed\""), "/included/0/attributes/zz_other/0: invalid UTF-8"},
		{Edit(t, role, `"managed"`, "\"\xff\""), "/included/0/attributes: invalid UTF-8"},
		{Edit(t, role, `"groups"`, `"\\\ud83d"`), "attribute_key: half of a surrogate pair"},
		{Edit(t, role, `"Datadog Standard Role"`, `"\udd27\ud83d"`), "receives_permissions_from/0: half"},
		{Edit(t, role, `000000000002"`, `\ud83d\n"`), "permissions/data/1/id: half"},
		{Edit(t, role, `"groups"`, `"groups", "attribute_key": "other"`), "attribute_key: the name is used twice"},
		{Edit(t, role, `"groups"`, `groups`), "attribute_key: invalid character 'g'"},
		{Edit(t, role, `"permissions", "id"`, `1, "id"`), "permissions/data/0/type"},
		{role + `{"a":`, "after top-level value"},
		{Edit(t, role, `"2025-02-03T04:05:06.123456+00:00"`, `"yesterday"`), "created_at"},
		{Edit(t, role, `"2025-02-03T04:05:06.123456+00:00"`, `1700000000`), "created_at"},
		{Edit(t, role, `"Responders"`, `false`), "name"},
		{Edit(t, role, `"user_count": 7`, `"user_count": "7"`), "user_count"},
		{Edit(t, role, `"dddddddd-4444-4444-8444-000000000002"`, `2`), "permissions/data/1/id"},
		{Edit(t, role, `"`+fixture.RoleID+`"}`, `7}`), "role/data/id"},
		{Edit(t, role, `"`+fixture.RoleID+`"}`, `null}`), `no "id"`},
		{Edit(t, role, `{"type": "roles"`, `{"type": "team"`), `"team", not "roles"`},
		{Edit(t, role, `"included": [`, `"included": {}, "x": [`), "included"},
		{Edit(t, team, `"link_count": 2`, `"link_count": 3000000000`), "link_count"},
		{Edit(t, team, `"9007199254740993"`, `1.5`), "whole number"},
		{Edit(t, team, `"9007199254740993"`, `true`), "saml_assertion_attribute_id"},
	} {
		m, err := get(t, tc.body)
		WantText(t, err, "GetAuthNMapping", "unreadable 200", tc.want)
		Equal(t, m, nil)
	}
}

func TestSizeLimitCountsDecompressedBytes(t *testing.T) {
	for _, tc := range []struct {
		size int
		want error
	}{
		{size: 32 << 20},
		{size: 32<<20 + 1, want: ddauthn.ErrResponseTooLarge},
	} {
		var requests atomic.Int32
		url := Serve(t, func(w http.ResponseWriter, _ *http.Request) {
			requests.Add(1)
			w.Header().Set("Content-Encoding", "gzip")
			zip, _ := gzip.NewWriterLevel(w, gzip.BestSpeed)
			_, _ = io.WriteString(zip, fixture.RoleUS1+strings.Repeat(" ", tc.size-len(fixture.RoleUS1)))
			_ = zip.Close()
		})
		WantIs(t, ErrorOf(NewClient(t, ddauthn.WithBaseURL(url)).Get(t.Context(), ID)), tc.want)
		Equal(t, requests.Load(), 1)
	}
}

func TestTooLargeIsNeverRetried(t *testing.T) {
	s := Play(Answer(502, strings.Repeat("x", 32<<20+1)))
	client := s.Client(t)
	_, err := client.Get(t.Context(), ID)
	WantIs(t, err, ddauthn.ErrResponseTooLarge)
	Equal(t, WantAPIError(t, err, 502).Messages, nil)
	WantIs(t, ErrorOf(client.Raw().GetAuthNMappingWithResponse(t.Context(), ID)), ddauthn.ErrResponseTooLarge)
	s.WantRequests(t, 2)
}
