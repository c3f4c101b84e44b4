package main

import (
	"os"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	. "github.com/ddauthn/ddauthn/internal/testkit"
)

// ourFacts reads the spec after edits. Such a copy stands in for Datadog's document, which is not in this repository.
func ourFacts(t *testing.T, oldAndNew ...string) facts {
	t.Helper()
	text, err := os.ReadFile("../../api/openapi.yaml")
	NoError(t, err)
	doc, err := openapi3.NewLoader().LoadFromData([]byte(Edit(t, string(text), oldAndNew...)))
	NoError(t, err)
	return factsOf(doc)
}

func TestEachKindOfChangeTripsTheCheck(t *testing.T) {
	intentions, err := readIntentions("../../" + intentionsPath)
	NoError(t, err)
	const team = "GetAuthNMapping 200 application/json.included[](team).attributes."
	for _, tc := range []struct{ old, changed, want string }{
		{"        link_count:", "        # link_count:", team + "link_count: only in ours"},
		{"        user_count: {type: integer, format: int32", "        # ", team + "user_count: only in ours"},
		{"        link_count:", "        zz: {type: string}\n        link_count:", team + "zz: only in Datadog's"},
		{"link_count: {type: integer", "link_count: {type: string", team + "link_count: type is integer in ours, string in Datadog's"},
		{"format: int64, nullable", "format: int32, nullable", team + "banner: format is int64 in ours, int32 in Datadog's"},
		{"link_count: {", "link_count: {nullable: true, ", team + "link_count: nullable is false in ours, true in Datadog's"},
		{"required: [type]", "required: [type, id]", "(roles).id: required is false in ours, true in Datadog's"},
		{"enum: [role, team", "enum: [zz, role, team", "ListAuthNMappings query resource_type = zz: only in Datadog's"},
		{"name: filter\n", "name: search\n", "ListAuthNMappings query search: only in Datadog's"},
		{`"409":`, `"410":`, "UpdateAuthNMapping 409: only in ours"},
		{"x-permission: user_access_read", "x-permission: {operator: OR, permissions: [a, b]}", "permission is user_access_read in ours, a OR b in Datadog's"},
		{"    patch:", "    put:", "UpdateAuthNMapping: route is PATCH"},
		{"operationId: DeleteAuthNMapping", "operationId: Other", "Other: only in Datadog's"},
		{"servers:\n", "servers:\n  - {url: 'https://{site}', variables: {site: {default: zz.example, enum: [zz.example]}}}\n", "site zz.example: only in Datadog's"},
	} {
		WantText(t, judge(differences(ourFacts(t), ourFacts(t, tc.old, tc.changed)), intentions), tc.want)
	}
}

func TestOnlyTheTopOfAMissingPartIsNamed(t *testing.T) {
	Equal(t, differences(ourFacts(t), ourFacts(t, `"409":`, `# "409":`)), []string{"UpdateAuthNMapping 409: only in ours"})
}

func TestWordsAndSchemaNamesAreNoDifference(t *testing.T) {
	Equal(t, differences(ourFacts(t), ourFacts(t, "TeamAttributes", "Other", "counts the", "tells the",
		"x-permission: user_access_read", "x-permission: {operator: OR, permissions: [user_access_read]}")), nil)
}

func TestIntentions(t *testing.T) {
	found := []string{"Get 401: only in ours", "List 401: only in ours"}
	NoError(t, judge(found, []intention{{"why", []string{"* 401: only in ours"}}}))
	WantText(t, judge(found, []intention{{"why", found[:1]}}), "follow these", found[1])
	WantText(t, judge(found, []intention{{"why", []string{"* 401: only in ours", "* 402: only in ours"}}}), "stale", "402")
	WantText(t, judge(found, []intention{{"", found}}), "no reason")
}
