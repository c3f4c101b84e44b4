package generate

import (
	"maps"
	"slices"

	"github.com/getkin/kin-openapi/openapi3"
)

// Parts returns a schema and, recursively, the schemas in its allOf. oapi-codegen merges them into one struct.
func Parts(schema *openapi3.Schema) []*openapi3.Schema {
	parts := []*openapi3.Schema{schema}
	for i := 0; i < len(parts); i++ {
		for _, part := range parts[i].AllOf {
			if !slices.Contains(parts, part.Value) {
				parts = append(parts, part.Value)
			}
		}
	}
	return parts
}

// Properties returns the properties of all of a schema's [Parts].
func Properties(schema *openapi3.Schema) openapi3.Schemas {
	all := openapi3.Schemas{}
	for _, part := range Parts(schema) {
		maps.Copy(all, part.Properties)
	}
	return all
}

// Requires reports whether any of a schema's [Parts] requires the property.
func Requires(schema *openapi3.Schema, property string) bool {
	return slices.ContainsFunc(Parts(schema), func(part *openapi3.Schema) bool { return slices.Contains(part.Required, property) })
}

// optionalProperties returns the properties, at any depth, that the given bodies may leave out.
func optionalProperties(bodies []*openapi3.SchemaRef) map[*openapi3.SchemaRef]bool {
	optional, seen := map[*openapi3.SchemaRef]bool{}, map[*openapi3.Schema]bool{}
	var visit func(*openapi3.SchemaRef)
	visit = func(ref *openapi3.SchemaRef) {
		if ref == nil || seen[ref.Value] {
			return
		}
		seen[ref.Value] = true
		for name, property := range Properties(ref.Value) {
			if !Requires(ref.Value, name) {
				optional[property] = true
			}
			visit(property)
		}
		for _, part := range Parts(ref.Value) {
			for _, inner := range slices.Concat(part.OneOf, part.AnyOf, openapi3.SchemaRefs{part.Items, part.AdditionalProperties.Schema}) {
				visit(inner)
			}
		}
	}
	for _, body := range bodies {
		visit(body)
	}
	return optional
}

// bodySchemas returns the schemas of every operation's request and replies.
func bodySchemas(doc *openapi3.T) (requests, replies []*openapi3.SchemaRef) {
	for _, item := range doc.Paths.Map() {
		for _, op := range item.Operations() {
			if op.RequestBody != nil {
				for _, media := range op.RequestBody.Value.Content {
					requests = append(requests, media.Schema)
				}
			}
			for _, reply := range op.Responses.Map() {
				for _, media := range reply.Value.Content {
					replies = append(replies, media.Schema)
				}
			}
		}
	}
	return requests, replies
}
