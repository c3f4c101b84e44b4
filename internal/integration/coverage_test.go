package integration

import (
	"encoding/json"
	"fmt"
	"path"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/ddauthn/ddauthn"
	. "github.com/ddauthn/ddauthn/internal/testkit"
	"github.com/ddauthn/ddauthn/internal/testkit/fixture"
	"github.com/ddauthn/ddauthn/internal/tools/generate"
)

// carried lists what the wrapper's own code handles: for each operation the parameters,
// and for each schema the properties or oneOf members.
var carried = map[string]string{
	"GetAuthNMapping":    "authn_mapping_id",
	"UpdateAuthNMapping": "authn_mapping_id",
	"DeleteAuthNMapping": "authn_mapping_id",
	"CreateAuthNMapping": "",
	"ListAuthNMappings":  "page[size] page[number] sort filter resource_type",

	"AuthNMappingCreateRequest":    "data",
	"AuthNMappingCreateData":       "type attributes relationships",
	"AuthNMappingCreateAttributes": "attribute_key attribute_value",
	"AuthNMappingUpdateRequest":    "data",
	"AuthNMappingUpdateData":       "id type attributes relationships",
	"AuthNMappingUpdateAttributes": "attribute_key attribute_value",
	"AuthNMappingTarget":           "role team",
	"RoleTarget":                   "data",
	"TeamTarget":                   "data",

	"AuthNMappingResponse":      "data included",
	"AuthNMappingsResponse":     "data included meta",
	"ListMeta":                  "page",
	"PageTotals":                "total_count total_filtered_count",
	"AuthNMapping":              "id type attributes relationships",
	"AuthNMappingRelationships": "role team saml_assertion_attribute",
	"RoleRelationship":          "data",
	"TeamRelationship":          "data",
	"SAMLAttributeRelationship": "data",
	"RoleRef":                   "id type",
	"TeamRef":                   "id type",
	"SAMLAttributeRef":          "id type",
	"AuthNMappingIncluded":      "Role Team SAMLAttribute",
	"Role":                      "id type attributes relationships",
	"RoleRelationships":         "permissions",
	"PermissionsRelationship":   "data",
	"PermissionRef":             "id type",
	"Team":                      "id type attributes",
	"SAMLAttribute":             "id type attributes",
}

// embedders are the wrapper's structs that embed a generated one. Users get all its fields,
// unless a field of the outer struct hides one.
var embedders = map[string]reflect.Type{
	"AuthNMappingAttributes":  reflect.TypeFor[ddauthn.Mapping](),
	"RoleAttributes":          reflect.TypeFor[ddauthn.Role](),
	"TeamAttributes":          reflect.TypeFor[ddauthn.Team](),
	"SAMLAttributeAttributes": reflect.TypeFor[ddauthn.SAMLAttribute](),
}

const rawOnly = "x-raw-only"

func TestTheWrapperCarriesTheSpec(t *testing.T) {
	spec, err := generate.Load(moduleRoot + "/" + specPath)
	NoError(t, err)
	c := coverage{t, map[*openapi3.Schema]bool{}}
	for _, row := range spec.Operations {
		item := spec.Doc.Paths.Value(row.Path)
		op := item.GetOperation(row.Method)
		if _, ok := carried[row.ID]; !ok {
			c.missing(op.Origin.Key.Line, "the operation "+row.ID, "a method of Client", op.Extensions[rawOnly] == true, false)
			continue
		}
		options := "the method's options"
		if row.ID == "ListAuthNMappings" {
			options = "ListOptions (a filter also to Filtered in list.go and to the fake in ddauthntest/list.go)"
		}
		for _, p := range slices.Concat(item.Parameters, op.Parameters) {
			if p := p.Value; !carries(row.ID, p.Name) {
				c.missing(p.Origin.Key.Line, row.ID+"'s parameter "+p.Name, options, p.Extensions[rawOnly] == true, p.Required)
			}
		}
		if op.RequestBody != nil {
			c.content(op.RequestBody.Value.Content, true)
		}
		for status, reply := range op.Responses.Map() {
			if status[0] == '2' {
				c.content(reply.Value.Content, false)
			}
		}
	}
}

// The fixtures have every released attribute.
func TestTheSpecKeepsItsAttributes(t *testing.T) {
	spec, err := generate.Load(moduleRoot + "/" + specPath)
	NoError(t, err)
	type resource struct {
		Type       string
		Attributes map[string]json.RawMessage
	}
	schemas := map[string]string{
		"authn_mappings": "AuthNMappingAttributes", "roles": "RoleAttributes", "team": "TeamAttributes",
		"saml_assertion_attributes": "SAMLAttributeAttributes",
	}
	for _, reply := range []string{fixture.RoleUS1, fixture.TeamEU1} {
		var doc struct {
			Data     resource
			Included []resource
		}
		NoError(t, json.Unmarshal([]byte(reply), &doc))
		for _, r := range append(doc.Included, doc.Data) {
			schema := spec.Doc.Components.Schemas[schemas[r.Type]]
			for name := range r.Attributes {
				if generate.Properties(schema.Value)[name] == nil {
					t.Errorf("%s:%d: %s has lost %s, a key in users' JSON: keep it, marked deprecated, and add any new name beside it",
						specPath, generate.LineOf(schema), schemas[r.Type], name)
				}
			}
		}
	}
}

func carries(owner, name string) bool { return slices.Contains(strings.Fields(carried[owner]), name) }

type coverage struct {
	*testing.T
	seen map[*openapi3.Schema]bool
}

func (c coverage) missing(line int, what, where string, marked, mustBeSent bool) {
	advice := fmt.Sprintf("add it to %s, then to carried in internal/integration/coverage_test.go", where)
	switch {
	case mustBeSent:
		c.Errorf("%s:%d: %s is required, and the wrapper would send it empty: %s", specPath, line, what, advice)
	case !marked:
		c.Errorf("%s:%d: only Raw() has %s: %s; or mark it %s: true", specPath, line, what, advice, rawOnly)
	}
}

func (c coverage) content(content openapi3.Content, sent bool) {
	for _, media := range content {
		c.schema(media.Schema, sent)
	}
}

func (c coverage) schema(ref *openapi3.SchemaRef, sent bool) {
	if ref == nil || c.seen[ref.Value] {
		return
	}
	c.seen[ref.Value] = true
	owner, schema := path.Base(ref.Ref), ref.Value
	if ref.Ref == "" && len(schema.AllOf) == 1 && len(schema.Properties) == 0 { // a $ref with keywords beside it
		c.schema(schema.AllOf[0], sent)
		return
	}
	if embedder, ok := embedders[owner]; ok && !sent {
		c.checkNothingHidden(embedder, owner, schema)
		return
	}
	member := func(name string, member *openapi3.SchemaRef) {
		if carries(owner, name) {
			c.schema(member, sent)
			return
		}
		where := "Mapping and internal/jsonapi"
		if sent {
			where = "MappingInput and write.go, and to the fake in ddauthntest/operations.go and store.go"
		}
		c.missing(generate.LineOf(member), owner+"."+name, where, generate.Extension(member, rawOnly) == true, sent && generate.Requires(schema, name))
	}
	for name, property := range generate.Properties(schema) {
		member(name, property)
	}
	for _, part := range generate.Parts(schema) {
		for _, choice := range slices.Concat(part.OneOf, part.AnyOf) {
			member(path.Base(choice.Ref), choice)
		}
		c.schema(part.Items, sent)
	}
}

func (c coverage) checkNothingHidden(embedder reflect.Type, owner string, schema *openapi3.Schema) {
	jsonName := func(f reflect.StructField) string { return strings.Split(f.Tag.Get("json"), ",")[0] }
	embedded, _ := embedder.FieldByName(owner)
	for attribute := range embedded.Type.Fields() {
		property := generate.Properties(schema)[jsonName(attribute)]
		for own := range embedder.Fields() {
			advice := "give it another x-go-name"
			if jsonName(own) == jsonName(attribute) {
				advice = "copy it to a new field in mapping.go and internal/jsonapi/join.go, or leave it to Raw(); then mark it " + rawOnly + ": true"
			} else if own.Name != attribute.Name {
				continue
			}
			if property != nil && generate.Extension(property, rawOnly) != true {
				c.Errorf("%s:%d: %s.%s hides %s.%s: %s", specPath, generate.LineOf(property), embedder.Name(), own.Name, owner, jsonName(attribute), advice)
			}
		}
	}
}
