package suite

import (
	"errors"
	"strings"
	"testing"

	. "github.com/ddauthn/ddauthn/internal/testkit"
)

// insert adds YAML to the spec, before each line that starts with anchor and at its indentation.
func (c checkout) insert(anchor string, lines ...string) {
	c.Helper()
	indent := anchor[:len(anchor)-len(strings.TrimLeft(anchor, " "))]
	c.edit(specPath, "\n"+anchor, "\n"+indent+strings.Join(lines, "\n"+indent)+"\n"+anchor)
}

// Places in the spec.
const (
	teamAttributes  = "        handle: {type: string"
	roleAttributes  = "        receives_permissions_from:"
	writeAttributes = "        attribute_key: {type: string, minLength: 1}"
	listParameters  = "        - name: resource_type"
	relationships   = "        saml_assertion_attribute: {$ref"
	schemas         = "    ResourceType:"
	paths           = "  /api/v2/authn_mappings:"
)

func postOperation(id, more string) string {
	return `/api/v2/authn_mappings/` + strings.ToLower(id) + `: {post: {operationId: ` + id + `, x-permission: p, ` + more +
		`, responses: {"403": {$ref: "#/components/responses/Forbidden"}, "204": {description: d}}}}`
}

func TestSpecEditsThatReachUsers(t *testing.T) {
	c := copyModule(t)
	c.edit(specPath, "enum: [role, team", "enum: [zone, role, team",
		"        - created_at\n", "        - zoneName\n        - created_at\n", "        - CreatedAt\n", "        - ZoneName\n        - CreatedAt\n")
	c.insert(teamAttributes, "mail: {type: string, format: email, nullable: true}", "since: {type: string, format: date}",
		"lead: {type: string, format: uuid}", "until: {type: string, format: date-time}", `desk: {$ref: "#/components/schemas/Desk"}`)
	c.insert("        attribute_key: {type: string, description", "spellings: {type: array, items: {type: string}}")
	c.insert(writeAttributes, "muted: {type: boolean, nullable: true, x-raw-only: true}", `rank: {$ref: "#/components/schemas/Rank", x-raw-only: true}`)
	c.insert(listParameters, "- {name: deep, in: query, schema: {type: boolean}, x-raw-only: true}")
	c.insert(schemas, "Rank: {type: integer}", "Desk: {type: object, properties: {floor: {type: integer}}}")
	c.insert(paths, postOperation("Peek", "x-idempotent: true, x-raw-only: true"), postOperation("Poke", "x-idempotent: false, x-raw-only: true"))
	c.goCommand(true, "generate", "./...")
	c.goCommand(true, "test", "-run", "TestTheWrapperCarriesTheSpec", "./internal/suite")

	c.write("probe/probe_test.go", `package probe

import ("encoding/json"; "errors"; "io"; "testing"; "testing/synctest"
	"github.com/ddauthn/ddauthn"; "github.com/ddauthn/ddauthn/gen"; "github.com/ddauthn/ddauthn/internal/fixture"
	. "github.com/ddauthn/ddauthn/internal/testkit")

func Test(t *testing.T) { synctest.Test(t, func(t *testing.T) {
	reply := Edit(t, fixture.TeamEU1, "\"banner\"", `+"`"+`"mail":null,"since":"","lead":"","until":"","desk":{"floor":3},"banner"`+"`"+`)
	m, err := Play(Answer(200, reply)).Client(t).Get(t.Context(), ID)
	NoError(t, err)
	Equal(t, []any{m.Team.Mail + m.Team.Since + m.Team.Lead, m.Team.Until.IsZero(), m.Team.Desk.Floor}, []any{"", true, 3})

	s := Play(Answer(200, "{\"data\":[]}"))
	NoError(t, ErrorOf(Collect(t.Context(), s.Client(t), ddauthn.ListOptions{})))
	Equal(t, s.Sent[0].URL.Query().Encode(), "page%5Bnumber%5D=0&page%5Bsize%5D=100&resource_type=zone")

	bodies, _ := json.Marshal([]gen.AuthNMappingUpdateAttributes{{}, {Muted: new(false), Rank: new(0)}})
	Equal(t, string(bodies), "[{},{\"muted\":false,\"rank\":0}]")

	s = Play(FailWith(io.EOF))
	_, _ = s.Client(t).Raw().Peek(t.Context())
	s.WantRequests(t, 4)
	_, err = s.Client(t).Raw().Poke(t.Context())
	s.WantRequests(t, 5)
	Equal(t, errors.Is(err, ddauthn.ErrOutcomeUnknown), false)
}) }`)
	c.goCommand(true, "test", "./probe")
	Equal(t, c.goCommand(true, "run", "./cmd/ddauthn", "list", "--demo", "--type", "zone", "-o", "json"),
		"ddauthn: demo mode: this is sample data, not from Datadog\n[]\n")
	WantText(t, errors.New(c.goCommand(true, "run", "./cmd/ddauthn", "__complete", "list", "--sort", "")), "zoneName\n")

	WantText(t, errors.New(c.goCommand(false, "test", "-run", "TestTheFakeFollowsTheSpec", "./ddauthntest")),
		"Sort zoneName: add it to orders in ddauthntest/list.go", "Peek (POST /api/v2/authn_mappings/peek): implement it")
}

func TestSpecEditsThatTheWrapperCannotFollow(t *testing.T) {
	c := copyModule(t)
	c.insert(teamAttributes, "id: {type: string, x-go-name: TeamID}")
	c.insert(roleAttributes, "grants: {type: string, x-go-name: PermissionIDs}")
	c.insert(writeAttributes, "weight: {type: number}", "realm: {type: string, x-raw-only: true}")
	c.edit(specPath, "required: [attribute_key, ", "required: [realm, attribute_key, ", "{attribute_key: member-of, attribute_value: Development}", "{realm: r, attribute_key: k, attribute_value: v}")
	c.insert(listParameters, "- {name: since, in: query, schema: {type: string}}")
	c.insert(relationships, `approver: {$ref: "#/components/schemas/RoleRelationship"}`)
	c.insert(`        - $ref: "#/components/schemas/Team"`, `- $ref: "#/components/schemas/Zone"`)
	c.insert(`          team: "#/components/schemas/Team"`, `zones: "#/components/schemas/Zone"`)
	c.insert(schemas, "Zone: {type: object, required: [type], properties: {type: {type: string, enum: [zones]}}}")
	c.insert(paths, postOperation("Poke", "x-idempotent: false"))
	c.edit(specPath, "summary: {type: string,", "synopsis: {x-go-name: Summary, type: string,")
	c.goCommand(true, "generate", "./...")
	WantText(t, errors.New(c.goCommand(false, "test", "-run", "TestTheWrapperCarriesTheSpec|TestTheSpecKeeps", "./internal/suite")),
		specPath+":",
		"TeamAttributes has lost summary",
		"Team.ID hides TeamAttributes.id: copy it",
		"Role.PermissionIDs hides RoleAttributes.grants: give it another x-go-name",
		"only Raw() has AuthNMappingUpdateAttributes.weight: add it to MappingInput",
		"AuthNMappingCreateAttributes.realm is required",
		"only Raw() has ListAuthNMappings's parameter since",
		"only Raw() has AuthNMappingRelationships.approver",
		"only Raw() has AuthNMappingIncluded.Zone",
		"only Raw() has the operation Poke")
}

func TestARenameFailsTheSurfaceCheckAndAnAdditionDoesNot(t *testing.T) {
	baseline, c := copyModule(t), copyModule(t)
	c.insert(teamAttributes, "motto: {type: string}")
	c.edit("cmd/ddauthn/export.go", `"modified_at"}}`, `"modified_at", "motto"}}`)
	c.edit("cmd/ddauthn/list.go", "	cmd.RunE =", "	cmd.Flags().Bool(\"motto\", false, \"\")\n	cmd.RunE =")
	c.goCommand(true, "generate", "./...")
	c.run(true, "sh", "scripts/check-surface", baseline.dir)

	c.edit(specPath, "summary: {type: string,", "synopsis: {x-go-name: Summary, type: string,")
	c.edit("cmd/ddauthn/export.go", `"target_name"`, `"name"`)
	c.edit("cmd/ddauthn/list.go", `String("filter"`, `String("match"`, `"output", "o"`, `"output", "f"`)
	c.edit("cmd/ddauthn/get.go", `"json", "raw")`, `"json")`)
	c.goCommand(true, "generate", "./...")
	_, lost, _ := strings.Cut(c.run(false, "sh", "scripts/check-surface", baseline.dir), ":\n")
	Equal(t, lost, "CSV column 6: target_name\nJSON key: team.summary\n"+
		"command: ddauthn get --output raw\ncommand: ddauthn list --filter\ncommand: ddauthn list -o\n")
}
