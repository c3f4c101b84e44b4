package generate

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/getkin/kin-openapi/openapi3"
)

// property is one property of a schema.
type property struct {
	*openapi3.SchemaRef
	optional, inReply bool
}

// rules refuse valid OpenAPI that would give wrong or fragile Go.
var rules = []struct {
	broken    func(property) bool
	complaint string
}{
	{
		func(p property) bool { return isInlineObject(p.SchemaRef) },
		"an inline object becomes an anonymous struct, whose next property breaks importers; " +
			"name it under components/schemas and use a $ref",
	},
	{
		func(p property) bool {
			return p.inReply && p.optional && !isZero(p.Value.Default) && !isPointer(p.SchemaRef)
		},
		"left out of a reply it would read as the zero value, not as its default; " +
			"add " + skipPointer + ": false, so that it reads as nil",
	},
}

func checkRules(doc *openapi3.T) error {
	inReply := reachable(doc, replySchemas)
	var faults []error
	_ = doc.WalkSchemas(func(_ string, ref *openapi3.SchemaRef) error { // the callback never fails
		schema := ref.Value
		if names, ok := schema.Extensions["x-enum-varnames"].([]any); ok && len(names) != len(schema.Enum) {
			faults = append(faults, located(schema, fmt.Errorf("%d enum values have %d x-enum-varnames; give each a name, in the same order",
				len(schema.Enum), len(names))))
		}
		for _, name := range slices.Sorted(maps.Keys(schema.Properties)) {
			p := property{schema.Properties[name], !slices.Contains(schema.Required, name), inReply[schema]}
			for _, rule := range rules {
				if rule.broken(p) {
					faults = append(faults, fmt.Errorf("line %d: %s.%s: %s", LineOf(p.SchemaRef), nameOf(schema), name, rule.complaint))
				}
			}
		}
		return nil
	})
	return errors.Join(faults...)
}

func nameOf(schema *openapi3.Schema) string {
	if schema.Origin == nil || schema.Origin.Key == nil {
		return "a schema"
	}
	return schema.Origin.Key.Name
}

func isInlineObject(ref *openapi3.SchemaRef) bool {
	if ref == nil || ref.Ref != "" {
		return false
	}
	s := ref.Value
	if len(s.AllOf) == 1 && len(s.Properties) == 0 {
		return isInlineObject(s.AllOf[0])
	}
	return s.Type.Is("object") || len(s.Properties)+len(s.AllOf)+len(s.OneOf)+len(s.AnyOf) > 0 || isInlineObject(s.Items)
}

func isZero(value any) bool {
	list, isList := value.([]any)
	return value == nil || isList && len(list) == 0 || reflect.ValueOf(value).IsZero()
}

func isPointer(ref *openapi3.SchemaRef) bool { return Extension(ref, skipPointer) == false }

// Extension returns the value of an extension that stands beside a $ref, or else in the schema.
func Extension(ref *openapi3.SchemaRef, name string) any {
	if value, ok := ref.Extensions[name]; ok {
		return value
	}
	return ref.Value.Extensions[name]
}

// LineOf returns the line where a schema is used.
func LineOf(ref *openapi3.SchemaRef) int {
	for _, origin := range []*openapi3.Origin{ref.Origin, ref.Value.Origin} {
		if origin != nil && origin.Key != nil {
			return origin.Key.Line
		}
	}
	return 0
}
