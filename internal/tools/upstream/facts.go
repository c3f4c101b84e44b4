package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/ddauthn/ddauthn/internal/tools/generate"
)

const pathPrefix = "/api/v2/authn_mappings"

// facts is what a document says, by place: "GetAuthNMapping 200 application/json.data.id".
// A place is a path in the JSON, not a schema's name, since the two documents name and nest their schemas differently.
type facts map[string]fact

type fact struct {
	parent string
	traits map[string]string
}

func factsOf(doc *openapi3.T) facts {
	f := facts{}
	for _, server := range doc.Servers {
		if sites := server.Variables["site"]; sites != nil {
			for _, site := range sites.Enum {
				f["site "+site] = fact{}
			}
		} else if site, ok := strings.CutPrefix(server.URL, "https://api."); ok {
			f["site "+site] = fact{}
		}
	}
	for path, item := range doc.Paths.Map() {
		if strings.HasPrefix(path, pathPrefix) {
			for method, op := range item.Operations() {
				f.addOperation(method+" "+path, op, slices.Concat(item.Parameters, op.Parameters))
			}
		}
	}
	return f
}

func (f facts) addOperation(route string, op *openapi3.Operation, parameters openapi3.Parameters) {
	id := cmp.Or(op.OperationID, route)
	f[id] = fact{"", map[string]string{"route": route, "permission": permission(op.Extensions["x-permission"])}}
	for _, p := range parameters {
		f.addSchema(id, id+" "+p.Value.In+" "+p.Value.Name, p.Value.Schema, p.Value.Required, nil)
	}
	if op.RequestBody != nil {
		for media, content := range op.RequestBody.Value.Content {
			f.addSchema(id, id+" request "+media, content.Schema, op.RequestBody.Value.Required, nil)
		}
	}
	for status, reply := range op.Responses.Map() {
		place := id + " " + status
		f[place] = fact{parent: id}
		for media, content := range reply.Value.Content {
			f.addSchema(place, place+" "+media, content.Schema, false, nil)
		}
	}
}

// permission reads x-permission. In our spec it is a name; in Datadog's it is {operator: OR, permissions: [name, …]}.
func permission(extension any) string {
	if name, ok := extension.(string); ok {
		return name
	}
	rule, _ := extension.(map[string]any)
	names, _ := rule["permissions"].([]any)
	var all []string
	for _, name := range names {
		all = append(all, fmt.Sprint(name))
	}
	return strings.Join(all, fmt.Sprint(" ", rule["operator"], " "))
}

func (f facts) addSchema(parent, place string, ref *openapi3.SchemaRef, required bool, outer []*openapi3.Schema) {
	f[place] = fact{parent, map[string]string{"required": strconv.FormatBool(required), "nullable": "false"}}
	if ref != nil {
		f.merge(place, ref.Value, true, outer)
	}
}

// merge adds a schema to a place. certain is false if the schema is one choice of a oneOf or anyOf.
// Its required properties then count as optional, because another choice may lack them.
func (f facts) merge(place string, s *openapi3.Schema, certain bool, outer []*openapi3.Schema) {
	if slices.Contains(outer, s) {
		return
	}
	outer = append(slices.Clip(outer), s)
	for name, property := range generate.Properties(s) {
		f.addSchema(place, place+"."+name, property, certain && generate.Requires(s, name), outer)
	}
	traits := f[place].traits
	for _, part := range generate.Parts(s) {
		traits["type"] = cmp.Or(strings.Join(part.Type.Slice(), ","), traits["type"])
		traits["format"] = cmp.Or(part.Format, traits["format"])
		if part.Nullable {
			traits["nullable"] = "true"
		}
		for _, value := range part.Enum {
			f[fmt.Sprint(place, " = ", value)] = fact{parent: place}
		}
		if part.Items != nil {
			f.addSchema(place, place+"[]", part.Items, false, outer)
		}
		// Beside properties, additionalProperties only allows unknown fields. It does not make a map.
		if values := part.AdditionalProperties.Schema; values != nil && len(generate.Properties(s)) == 0 {
			f.addSchema(place, place+"{}", values, false, outer)
		}
		for _, choice := range slices.Concat(part.OneOf, part.AnyOf) {
			// Keep each resource type separate, or a role's user_count would hide that a team's is missing.
			if kind := generate.Properties(choice.Value)["type"]; kind != nil && len(kind.Value.Enum) > 0 {
				f.addSchema(place, fmt.Sprintf("%s(%v)", place, kind.Value.Enum[0]), choice, false, outer)
			} else {
				f.merge(place, choice.Value, false, outer)
			}
		}
	}
}
