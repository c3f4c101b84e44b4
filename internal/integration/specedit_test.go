package integration

import (
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	. "github.com/ddauthn/ddauthn/internal/testkit"
)

const coverageTests = "TestTheWrapperCarriesTheSpec|TestTheSpecKeepsItsAttributes"

func TestSpecEditsThatReachUsers(t *testing.T) {
	t.Parallel()
	c := copyModule(t)
	c.editSpec(func(spec specEditor) {
		spec.doc.AddServer(&openapi3.Server{Description: "ZZ9-LAB", URL: "https://api.zz9.example"})
		spec.prependEnum("ResourceType", "zz_zone", "ZzZone")
		spec.prependEnum("Sort", "zzName", "ZzName")
		spec.addSchema("ZzRank", "type: integer")
		spec.addSchema("ZzDesk", "{type: object, properties: {floor: {type: integer}}}")
		spec.addSchema("ZzTimes", "{type: object, additionalProperties: {type: string, format: date-time}}")
		spec.addProperties("TeamAttributes", `
zz_zone:   {type: string}
zz_mail:   {type: string, format: email, nullable: true}
zz_since:  {type: string, format: date}
zz_lead:   {type: string, format: uuid}
zz_until:  {type: string, format: date-time}
zz_score:  {type: number}
zz_ratio:  {type: number, format: float}
zz_view:   {type: string, nullable: true, enum: [open, closed, null]}
zz_tone:   {type: string, nullable: true, enum: [lo, null, hi], x-enum-varnames: [Low, Unset, High]}
zz_desk:   {$ref: "#/components/schemas/ZzDesk"}
zz_named:  {$ref: "#/components/schemas/ZzTimes"}
zz_inline: {type: object, additionalProperties: {type: string, format: date-time}}
zz_lists:  {type: object, additionalProperties: {type: array, items: {type: string}}}`)
		spec.addProperties("SAMLAttributeAttributes", "zz_spellings: {type: array, items: {type: string}}")
		for _, schema := range []string{"AuthNMappingCreateAttributes", "AuthNMappingUpdateAttributes"} {
			spec.addProperties(schema, `
zz_muted: {type: boolean, nullable: true, x-raw-only: true}
zz_rank:  {$ref: "#/components/schemas/ZzRank", x-raw-only: true}`)
		}
		spec.splitWithAllOf("RoleAttributes", "{properties: {zz_tier: {type: string}}}")
		spec.splitWithAllOf("AuthNMappingUpdateAttributes", "{properties: {zz_pinned: {type: boolean, x-raw-only: true}}}")
		spec.addParameter("ListAuthNMappings", "{name: zz_deep, in: query, schema: {type: boolean}, x-raw-only: true}")
		spec.addPost("ZzPeek", "x-idempotent: true, x-raw-only: true")
		spec.addPost("ZzPoke", "x-idempotent: false, x-raw-only: true")
	})
	// The wrapper's structs may also gain a field, anywhere.
	for _, path := range []string{"mapping.go", "internal/jsonapi/join.go"} {
		c.edit(path, "\tgen.TeamAttributes\n", "\tZzOwn string\n\tgen.TeamAttributes\n")
	}
	c.goSucceeds("generate", "./...")
	c.goSucceeds("test", "-run", coverageTests, "./internal/integration")
	c.goSucceeds("test", "./internal/integration/testdata/grownspec")
	WantLacks(t, c.goSucceeds("doc", "-all", "./gen"), "<nil>", "ZzToneUnset")
	c.goSucceeds("test", "-run", "^Example", ".", "./ddauthntest")

	Equal(t, c.goSucceeds("run", "./cmd/ddauthn", "list", "--demo", "--type", "zz_zone", "-o", "json"),
		"ddauthn: demo mode: this is sample data, not from Datadog\n[]\n")
	WantContains(t, c.goSucceeds("run", "./cmd/ddauthn", "__complete", "list", "--sort", ""), "zzName\n")

	WantContains(t, c.goFails("test", "-run", "TestTheFakeFollowsTheSpec", "./ddauthntest"),
		"Sort zzName: add it to orders in ddauthntest/list.go", "ZzPeek (POST /api/v2/authn_mappings/ZzPeek): implement it")
}

func TestSpecEditsThatTheWrapperCannotFollow(t *testing.T) {
	t.Parallel()
	c := copyModule(t)
	c.editSpec(func(spec specEditor) {
		// id and permission_ids have no zz, because they must collide with the wrapper's own JSON keys.
		spec.addProperties("TeamAttributes", "id: {type: string, x-go-name: ZzID}")
		spec.addProperties("RoleAttributes", "zz_grants: {type: string, x-go-name: PermissionIDs}")
		spec.splitWithAllOf("RoleAttributes", "{properties: {permission_ids: {type: string, x-go-name: ZzPermissionIDs}}}")
		spec.renameJSONKey("TeamAttributes", "summary", "zz_synopsis", "Summary")

		spec.addProperties("AuthNMappingUpdateAttributes", "zz_weight: {type: number}")
		spec.addProperties("AuthNMappingCreateAttributes", "zz_realm: {type: string, x-raw-only: true}")
		spec.splitWithAllOf("AuthNMappingCreateAttributes", "{required: [zz_realm]}")
		for _, media := range spec.operation("CreateAuthNMapping").RequestBody.Value.Content {
			media.Example, media.Examples = nil, nil // they lack zz_realm
		}

		spec.addParameter("ListAuthNMappings", "{name: zz_since, in: query, schema: {type: string}}")
		spec.addProperties("AuthNMappingRelationships", `zz_approver: {$ref: "#/components/schemas/RoleRelationship"}`)
		spec.addSchema("ZzZone", "{type: object, required: [type], properties: {type: {type: string, enum: [zz_zones]}}}")
		included, zone := spec.schema("AuthNMappingIncluded"), openapi3.SchemaRef{Ref: "#/components/schemas/ZzZone"}
		included.OneOf = append(included.OneOf, &zone)
		included.Discriminator.Mapping["zz_zones"] = openapi3.MappingRef(zone)
		spec.addPost("ZzPoke", "x-idempotent: false")
	})
	c.goSucceeds("generate", "./...")
	WantContains(t, c.goFails("test", "-run", coverageTests, "./internal/integration"),
		specPath+":",
		"TeamAttributes has lost summary",
		"Team.ID hides TeamAttributes.id: copy it",
		"Role.PermissionIDs hides RoleAttributes.zz_grants: give it another x-go-name",
		"Role.PermissionIDs hides RoleAttributes.permission_ids: copy it",
		"only Raw() has AuthNMappingUpdateAttributes.zz_weight: add it to MappingInput",
		"AuthNMappingCreateAttributes.zz_realm is required",
		"only Raw() has ListAuthNMappings's parameter zz_since: add it to ListOptions",
		"Filtered in list.go", "ddauthntest/list.go",
		"only Raw() has AuthNMappingRelationships.zz_approver",
		"only Raw() has AuthNMappingIncluded.ZzZone",
		"only Raw() has the operation ZzPoke")
}

func TestALostWritableAttributeFailsByName(t *testing.T) {
	t.Parallel()
	c := copyModule(t)
	c.editSpec(func(spec specEditor) {
		for _, schema := range []string{"AuthNMappingAttributes", "AuthNMappingCreateAttributes", "AuthNMappingUpdateAttributes"} {
			spec.addProperties(schema, "zz_note: {type: string}")
		}
	})
	// Create sends the note, which the fake drops, and Update never sends it.
	c.edit("write.go", "type MappingInput struct {", "type MappingInput struct {\nZzNote, ZzStray string",
		"gen.AuthNMappingCreateAttributes{", "gen.AuthNMappingCreateAttributes{ZzNote: in.ZzNote, ")
	c.goSucceeds("generate", "./...")
	WantContains(t, c.goFails("test", "-run", "TestEveryInputFieldComesBack", "./internal/integration"),
		"MappingInput.ZzNote is lost in Create", "MappingInput.ZzNote is lost in Update", "write.go", "ddauthntest/store.go",
		"MappingInput.ZzStray cannot come back")
}

func TestAnAttributeThatCannotBeSwitchedOffFailsByName(t *testing.T) {
	t.Parallel()
	c := copyModule(t)
	c.editSpec(func(spec specEditor) {
		for _, schema := range []string{"AuthNMappingAttributes", "AuthNMappingUpdateAttributes"} {
			spec.addProperties(schema, `
zz_on:      {type: boolean}
zz_rank:    {type: integer}
zz_dropped: {type: boolean}
zz_good:    {type: boolean}`)
		}
	})
	// The first two are sent only if they are not zero, and the fake drops a false ZzDropped.
	c.edit("write.go", "type MappingInput struct {", "type MappingInput struct {\nZzOn bool\nZzRank int\nZzDropped, ZzGood *bool",
		"gen.AuthNMappingUpdateAttributes{",
		"gen.AuthNMappingUpdateAttributes{ZzOn: ifSet(in.ZzOn), ZzRank: ifSet(in.ZzRank), ZzDropped: in.ZzDropped, ZzGood: in.ZzGood, ")
	c.write("ifset.go", "package ddauthn\nfunc ifSet[T comparable](v T) *T { if v == *new(T) { return nil }; return &v }")
	c.edit("ddauthntest/operations.go", "o.mappings[i] = m", `
		if p := data.Attributes.ZzOn; p != nil { m.ZzOn = *p }
		if p := data.Attributes.ZzRank; p != nil { m.ZzRank = *p }
		if p := data.Attributes.ZzDropped; p != nil && *p { m.ZzDropped = true }
		if p := data.Attributes.ZzGood; p != nil { m.ZzGood = *p }
		o.mappings[i] = m`)
	c.goSucceeds("generate", "./...")
	out := c.goFails("test", "-short", "-run", "TestZeroCanReplaceAStoredValue", "./internal/integration")
	WantContains(t, out, "MappingInput.ZzOn: false cannot replace true", "MappingInput.ZzRank: 0 cannot replace 7",
		"MappingInput.ZzDropped: false cannot replace true", "Use a pointer")
	WantLacks(t, out, "ZzGood")
}

func TestARenameFailsTheSurfaceCheckAndAnAdditionDoesNot(t *testing.T) {
	t.Parallel()
	baseline, c := copyModule(t), copyModule(t)
	c.editSpec(func(spec specEditor) { spec.addProperties("TeamAttributes", "zz_motto: {type: string}") })
	c.edit("cmd/ddauthn/export.go", `"}}`, `", "zz_motto"}}`)
	c.edit("cmd/ddauthn/list.go", "	cmd.RunE =", "	cmd.Flags().Bool(\"zz-motto\", false, \"\")\n	cmd.RunE =")
	c.goSucceeds("generate", "./...")
	c.succeeds("sh", "scripts/check-surface", baseline.dir)

	c.editSpec(func(spec specEditor) { spec.renameJSONKey("TeamAttributes", "summary", "zz_synopsis", "Summary") })
	c.edit("cmd/ddauthn/export.go", `"target_name"`, `"zz_name"`)
	c.edit("cmd/ddauthn/list.go", `"filter"`, `"zz-match"`, `"output", "o"`, `"output", "Z"`)
	c.edit("cmd/ddauthn/get.go", `"json", "raw"`, `"json"`)
	c.goSucceeds("generate", "./...")
	_, lost, _ := strings.Cut(c.fails("sh", "scripts/check-surface", baseline.dir), ":\n")
	Equal(t, lost, "CSV column 6: target_name\nJSON key: team.summary\n"+
		"command: ddauthn get --output raw\ncommand: ddauthn list --filter\ncommand: ddauthn list -o\n")
}
