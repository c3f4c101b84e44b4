package generate

import (
	"os"
	"strings"
	"testing"
)

func TestABrokenSpecSaysWhere(t *testing.T) {
	text, err := os.ReadFile("../../api/openapi.yaml")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := parse(text); err != nil {
		t.Fatal(err)
	}
	for _, tc := range []struct{ old, broken, where string }{
		{"  version:", " version:", "line "},
		{"    Sort:", "    Role: {type: string}\n    Sort:", "Role"},
		{`schemas/RoleAttributes"`, `schemas/RoleAtributes"`, "RoleAtributes"},
		{"banner: {type: integer", "banner: {type: intger", "banner"},
		{"handle: {type: string", "handle: {tpye: string", "handle"},
		{"format: date-time, description: is when the role was", "format: datetime, description: is when the role was", "datetime"},
		{"banner: 3", "banner: three", "teamOnEU1"},
		{`created_at: "2025-03-04T08:15:30.250000+00:00"`, "created_at: yesterday", "created_at"},
		{"{attribute_value: Platform}", "{attribute_value: 1}", "attribute_value"},
		{`roles: "#/components/schemas/Role"`, `roles: "#/components/schemas/Rol"`, "Rol"},
		{"description: AP2", "description: AP1", "servers[5]"},
		{"description: AP2", "description: Sydney", "servers[5]"},
		{"https://api.ap2.", "http://api.ap2.", "servers[5]"},
		{"x-permission: user_access_read", "", "GET /api/v2/authn_mappings/"},
		{"x-idempotent: false", "", "POST /api/v2/authn_mappings: CreateAuthNMapping needs x-idempotent"},
		{"x-creates: true", "x-creates: yes please", "authn_mappings/post: x-creates has a value of the wrong type"},
		{"x-creates: true", "x-create: true", "authn_mappings/post: unknown extension x-create;"},
		{"handle: {type: string", "handle: {x-goname: H, type: string", "TeamAttributes/properties/handle: unknown extension x-goname"},
		{`schemas/TeamAttributes"`, `schemas/TeamAtributes"`, "/components/schemas/Team/properties/attributes: $ref"},
		{`responses/MappingPage"`, `responses/Page"`, "authn_mappings/get/responses/200: $ref"},
		{"handle: {type: string", "badge: {type: object}\n        handle: {type: string", "TeamAttributes.badge: an inline object"},
		{"handle: {type: string", "links: {type: array, items: {properties: {url: {type: string}}}}\n        handle: {type: string", "TeamAttributes.links: an inline object"},
		{"link_count: {", "link_count: {default: 1, ", "TeamAttributes.link_count: left out of a reply"},
		{"        - -role.name\n", "        - -role.name\n        - zz.name\n", "x-enum-varnames; give each a name"},
	} {
		_, err := parse([]byte(strings.Replace(string(text), tc.old, tc.broken, 1)))
		if err == nil || !strings.Contains(err.Error(), tc.where) {
			t.Errorf("with %q: error = %v, want one that names %q", tc.broken, err, tc.where)
		}
	}
}

func TestTheRulesLetHarmlessEditsPass(t *testing.T) {
	text, err := os.ReadFile("../../api/openapi.yaml")
	if err != nil {
		t.Fatal(err)
	}
	const before = "handle: {type: string"
	for _, property := range []string{
		"hidden: {type: boolean, default: false}",
		"open: {type: boolean, default: true, x-go-type-skip-optional-pointer: false}",
		"x-ray: {type: string}",
		`lead: {allOf: [{$ref: "#/components/schemas/RoleRef"}], nullable: true, example: {x-note: 1}}`,
	} {
		if _, err := parse([]byte(strings.Replace(string(text), before, property+"\n        "+before, 1))); err != nil {
			t.Errorf("with %s: %v", property, err)
		}
	}
}
