package main

import (
	_ "embed"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	. "github.com/ddauthn/ddauthn/internal/testkit"
)

//go:embed testdata/spec.yaml
var smallSpec string

// differencesAfter compares the small spec with an edited copy.
func differencesAfter(t *testing.T, oldAndNew ...string) []string {
	t.Helper()
	ours, err := openapi3.NewLoader().LoadFromData([]byte(smallSpec))
	NoError(t, err)
	theirs, err := openapi3.NewLoader().LoadFromData([]byte(Edit(t, smallSpec, oldAndNew...)))
	NoError(t, err)
	return differences(factsOf(ours), factsOf(theirs))
}

func TestEachKindOfChangeTripsTheCheck(t *testing.T) {
	allowances := []allowance{{"an entry that must hide none of these", []string{"* 401: only in ours"}}}
	const team = "List 200 application/json.included[](team).attributes."
	for _, tc := range []struct{ old, changed, want string }{
		{"link_count:", "# link_count:", team + "link_count: only in ours"},
		{"user_count: {type: integer, format: int32", "# ", team + "user_count: only in ours"},
		{"link_count:", "zz: {type: string}\n        link_count:", team + "zz: only in Datadog's"},
		{"link_count: {type: integer", "link_count: {type: string", team + "link_count: type is integer in ours, string in Datadog's"},
		{"format: int64, nullable", "format: int32, nullable", team + "banner: format is int64 in ours, int32 in Datadog's"},
		{"link_count: {", "link_count: {nullable: true, ", team + "link_count: nullable is false in ours, true in Datadog's"},
		{"additionalProperties: {type: string", "additionalProperties: {type: integer", team + "labels{}: type is string in ours, integer in Datadog's"},
		{"required: [type]", "required: [type, id]", "(roles).id: required is false in ours, true in Datadog's"},
		{"enum: [role, team", "enum: [zz, role, team", "List query resource_type = zz: only in Datadog's"},
		{"name: filter", "name: search", "List query search: only in Datadog's"},
		{`"409":`, `"410":`, "Update 409: only in ours"},
		{"x-permission: read", "x-permission: {operator: OR, permissions: [a, b]}", "permission is read in ours, a OR b in Datadog's"},
		{"patch:", "put:", "Update: route is PATCH"},
		{"operationId: Update", "operationId: Other", "Other: only in Datadog's"},
		{"servers:\n", "servers:\n  - {url: 'https://{site}', variables: {site: {default: zz.example, enum: [zz.example]}}}\n", "site zz.example: only in Datadog's"},
	} {
		WantText(t, checkDifferences(differencesAfter(t, tc.old, tc.changed), allowances), tc.want)
	}
}

func TestOnlyTheTopOfAMissingPartIsNamed(t *testing.T) {
	Equal(t, differencesAfter(t, `"409":`, `# "409":`), []string{"Update 409: only in ours"})
}

func TestWordsAndSchemaNamesAreNoDifference(t *testing.T) {
	Equal(t, differencesAfter(t, "TeamAttributes", "Other", "counts the", "tells the",
		"x-permission: read", "x-permission: {operator: OR, permissions: [read]}"), nil)
}

func TestASplitWithAllOfIsNoDifference(t *testing.T) {
	Equal(t, differencesAfter(t, "Role: {required: [type], properties:", "Role: {allOf: [{required: [type]}, {properties:",
		`RoleAttributes"}}}`, `RoleAttributes"}}}]}`), nil)
}

func TestTheDifferencesFileReads(t *testing.T) {
	NoError(t, ErrorOf(readAllowances("../../../"+allowancesPath)))
}

func TestAllowances(t *testing.T) {
	found := []string{"Get 401: only in ours", "List 401: only in ours"}
	NoError(t, checkDifferences(found, []allowance{{"why", []string{"* 401: only in ours"}}}))
	WantText(t, checkDifferences(found, []allowance{{"why", found[:1]}}), "follow these", found[1])
	WantText(t, checkDifferences(found, []allowance{{"why", []string{"* 401: only in ours", "* 402: only in ours"}}}), "stale", "402")
	WantText(t, checkDifferences(found, []allowance{{"", found}}), "no reason")
}
