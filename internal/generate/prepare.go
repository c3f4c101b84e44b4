package generate

import (
	"maps"
	"slices"

	"github.com/getkin/kin-openapi/openapi3"
)

const skipPointer = "x-go-type-skip-optional-pointer"

// prepare says for the whole document what each line would otherwise have to tell oapi-codegen.
func prepare(doc *openapi3.T) {
	// Only a pointer tells unset from zero.
	for _, item := range doc.Paths.Map() {
		for _, op := range item.Operations() {
			for _, p := range slices.Concat(item.Parameters, op.Parameters) {
				if !p.Value.Required {
					extend(&p.Value.Extensions, map[string]any{skipPointer: false})
				}
			}
		}
	}
	for schema := range reachable(doc, requestSchemas) {
		for name, p := range schema.Properties {
			if !slices.Contains(schema.Required, name) && isBooleanOrNumber(p.Value) {
				own := &p.Value.Extensions
				if p.Ref != "" {
					own = &p.Extensions
				}
				extend(own, map[string]any{skipPointer: false, "x-omitempty": true})
			}
		}
	}

	// The types for email, uuid and the rest fail on null or "". The wrapper reads date-time itself.
	_ = doc.WalkSchemas(func(_ string, ref *openapi3.SchemaRef) error { // the callback never fails
		if ref.Value.Type.Is("string") && ref.Value.Format != "date-time" {
			ref.Value.Format = ""
		}
		return nil
	})
}

func isBooleanOrNumber(s *openapi3.Schema) bool {
	return s.Type.Is("boolean") || s.Type.Is("integer") || s.Type.Is("number") ||
		len(s.AllOf) == 1 && isBooleanOrNumber(s.AllOf[0].Value)
}

func extend(extensions *map[string]any, more map[string]any) {
	if *extensions == nil {
		*extensions = map[string]any{}
	}
	maps.Copy(*extensions, more)
}

// reachable returns every schema that an operation's roots lead to.
func reachable(doc *openapi3.T, roots func(*openapi3.Operation) []*openapi3.SchemaRef) map[*openapi3.Schema]bool {
	found := map[*openapi3.Schema]bool{}
	for _, item := range doc.Paths.Map() {
		for _, op := range item.Operations() {
			for _, root := range roots(op) {
				_ = root.WalkSubtree(func(_ string, ref *openapi3.SchemaRef) error { // the callback never fails
					found[ref.Value] = true
					return nil
				})
			}
		}
	}
	return found
}

func requestSchemas(op *openapi3.Operation) []*openapi3.SchemaRef {
	if op.RequestBody == nil {
		return nil
	}
	return schemasOf(op.RequestBody.Value.Content)
}

func replySchemas(op *openapi3.Operation) (all []*openapi3.SchemaRef) {
	for _, reply := range op.Responses.Map() {
		all = append(all, schemasOf(reply.Value.Content)...)
	}
	return all
}

func schemasOf(content openapi3.Content) (all []*openapi3.SchemaRef) {
	for _, media := range content {
		if media.Schema != nil {
			all = append(all, media.Schema)
		}
	}
	return all
}
