package generate

import (
	_ "embed"
	"testing"

	. "github.com/ddauthn/ddauthn/internal/testkit"
)

//go:embed testdata/spec.yaml
var smallSpec string

func parseEdited(t *testing.T, oldAndNew ...string) (*Spec, error) {
	t.Helper()
	return parse([]byte(Edit(t, smallSpec, oldAndNew...)))
}

// handle is a property of TeamAttributes, beside which the tests add others.
const handle = "handle: {type: string}"

func besideHandle(property string) string { return property + "\n        " + handle }

func TestABrokenSpecSaysWhere(t *testing.T) {
	NoError(t, ErrorOf(parseEdited(t)))
	for _, tc := range []struct{ old, broken, where string }{
		{"  version:", " version:", "line "},
		{"    Sort:", "    Role: {type: string}\n    Sort:", "Role"},
		{`schemas/NewTeam"`, `schemas/NewTaem"`, "NewTaem"},
		{"banner: {type: integer", "banner: {type: intger", "banner"},
		{"handle: {type: string", "handle: {tpye: string", "handle"},
		{"format: date-time", "format: datetime", "datetime"},
		{"banner: 3", "banner: three", "oneTeam"},
		{`"2025-03-04T08:15:30Z"`, "yesterday", "created_at"},
		{"{title: Platform}", "{title: 1}", "title"},
		{`roles: "#/components/schemas/Role"`, `roles: "#/components/schemas/Rol"`, "Rol"},
		{"description: AP2", "description: US1", "servers[1]"},
		{"description: AP2", "description: Sydney", "servers[1]"},
		{"https://api.two.", "http://api.two.", "servers[1]"},
		{"x-permission: read", "", "GET /teams"},
		{"x-idempotent: false", "", "POST /teams: CreateTeam needs x-idempotent"},
		{"x-creates: true", "x-creates: yes please", "teams/post: x-creates has a value of the wrong type"},
		{"x-creates: true", "x-create: true", "teams/post: unknown extension x-create;"},
		{"handle: {", "handle: {x-goname: H, ", "TeamAttributes/properties/handle: unknown extension x-goname"},
		{`schemas/TeamAttributes"`, `schemas/TeamAtributes"`, "/components/schemas/Team/properties/attributes: $ref"},
		{`responses/Page"`, `responses/Pgae"`, "teams/get/responses/200: $ref"},
		{handle, besideHandle("badge: {type: object}"), "TeamAttributes.badge: an inline object"},
		{handle, besideHandle("links: {type: array, items: {properties: {url: {type: string}}}}"), "TeamAttributes.links: an inline object"},
		{handle, besideHandle("links: {additionalProperties: {properties: {url: {type: string}}}}"), "TeamAttributes.links: an inline object"},
		{"    Sort:", "    Links: {additionalProperties: {properties: {url: {type: string}}}}\n    Sort:", "Links: an inline object"},
		{"    TeamAttributes:\n", "    TeamAttributes:\n      additionalProperties: true\n", "TeamAttributes: with both properties and additionalProperties"},
		{"- required: [type]", "- additionalProperties: true", "Role: with both properties and additionalProperties"},
		{"link_count: {", "link_count: {default: 1, ", "TeamAttributes.link_count: left out of a reply"},
		{"name: {type: string", "name: {default: a, type: string", "Role.name: left out of a reply"},
		{"[name, -name]", "[name, -name, size]", "x-enum-varnames; give each a name"},
	} {
		t.Run(tc.broken, func(t *testing.T) { WantText(t, ErrorOf(parseEdited(t, tc.old, tc.broken)), tc.where) })
	}
}

func TestTheRulesLetHarmlessEditsPass(t *testing.T) {
	for _, property := range []string{
		"hidden: {type: boolean, default: false}",
		"open: {type: boolean, default: true, x-go-type-skip-optional-pointer: false}",
		"x-ray: {type: string}",
		`lead: {allOf: [{$ref: "#/components/schemas/Role"}], nullable: true, example: {type: roles, x-note: 1}}`,
		"labels: {type: object, additionalProperties: {type: string}}",
		"extras: {type: object, additionalProperties: true}",
		`leads: {type: array, items: {type: object, additionalProperties: {$ref: "#/components/schemas/Role"}}}`,
	} {
		t.Run(property, func(t *testing.T) { NoError(t, ErrorOf(parseEdited(t, handle, besideHandle(property)))) })
	}
	// Another part of the allOf requires this property, so its default is never lost.
	NoError(t, ErrorOf(parseEdited(t, "enum: [roles]", "enum: [roles], default: roles")))
}

func TestPrepare(t *testing.T) {
	spec, err := parseEdited(t, "required: [title]", "required: [title, open]", "{title: Platform}", "{title: Platform, open: true}")
	NoError(t, err)
	prepare(spec.Doc)
	properties := Properties(spec.Doc.Components.Schemas["NewTeam"].Value)
	Equal(t, properties["size"].Value.Format, "double")
	Equal(t, properties["weight"].Value.Format, "float")
	Equal(t, properties["size"].Value.Extensions, map[string]any{skipPointer: false, "x-omitempty": true})
	Equal(t, len(properties["open"].Value.Extensions), 0) // it is required, so false must be sent
}
