package generate

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/getkin/kin-openapi/openapi3"
)

// The rules refuse valid OpenAPI that would give wrong or fragile Go.
var (
	errInlineObject = errors.New("an inline object has no Go type of its own, so its next property would break importers; " +
		"name it under components/schemas and use a $ref, or give it additionalProperties if it is a map")
	errLostDefault = errors.New("left out of a reply it would read as the zero value, not as its default; " +
		"add " + skipPointer + ": false, so that it reads as nil")
	errStructAndMap = errors.New("with both properties and additionalProperties its Go type gets JSON methods, which skip " +
		"the wrapper's rules and hide the fields of a struct that embeds it; move the map into a property of its own")
)

func checkRules(doc *openapi3.T) error {
	_, replies := bodySchemas(doc)
	optionalInReply := optionalProperties(replies)
	var errs []error
	_ = doc.WalkSchemas(func(_ string, ref *openapi3.SchemaRef) error { // the callback never fails
		schema := ref.Value
		errs = append(errs, withLine(schema, checkSchemaRules(doc, schema)))
		for _, name := range slices.Sorted(maps.Keys(schema.Properties)) {
			p := schema.Properties[name]
			if err := checkPropertyRules(p, optionalInReply[p]); err != nil {
				errs = append(errs, fmt.Errorf("line %d: %s.%s: %w", LineOf(p), cmp.Or(componentName(doc, schema), "a schema"), name, err))
			}
		}
		return nil
	})
	return errors.Join(errs...)
}

func checkSchemaRules(doc *openapi3.T, schema *openapi3.Schema) error {
	switch names, hasNames := schema.Extensions[enumNames].([]any); {
	case hasNames && len(names) != len(schema.Enum):
		return fmt.Errorf("%d enum values have %d x-enum-varnames; give each a name, even null, in the same order", len(schema.Enum), len(names))
	case len(Properties(schema)) > 0 && slices.ContainsFunc(Parts(schema), isMap):
		return errStructAndMap
	case componentName(doc, schema) != "" && holdsInlineObjects(schema):
		return errInlineObject
	}
	return nil
}

func checkPropertyRules(p *openapi3.SchemaRef, optionalInReply bool) error {
	switch {
	case isInlineObject(p):
		return errInlineObject
	case optionalInReply && !isZero(p.Value.Default) && !isPointer(p):
		return errLostDefault
	}
	return nil
}

// componentName returns the name under components/schemas whose definition holds schema, as a whole or
// as an inline part of its allOf. It returns "" if there is none.
func componentName(doc *openapi3.T, schema *openapi3.Schema) string {
	for name, ref := range doc.Components.Schemas {
		isPart := func(part *openapi3.SchemaRef) bool { return part.Ref == "" && part.Value == schema }
		if isPart(ref) || slices.ContainsFunc(ref.Value.AllOf, isPart) {
			return name
		}
	}
	return ""
}

func isMap(s *openapi3.Schema) bool {
	return s.AdditionalProperties.Schema != nil || s.AdditionalProperties.Has != nil && *s.AdditionalProperties.Has
}

func isInlineObject(ref *openapi3.SchemaRef) bool {
	if ref == nil || ref.Ref != "" {
		return false
	}
	s := ref.Value
	if len(s.AllOf) == 1 && len(s.Properties) == 0 {
		return isInlineObject(s.AllOf[0])
	}
	return s.Type.Is("object") && !isMap(s) || len(s.Properties)+len(s.AllOf)+len(s.OneOf)+len(s.AnyOf) > 0 || holdsInlineObjects(s)
}

// holdsInlineObjects looks at the items of an array and the values of a map.
func holdsInlineObjects(s *openapi3.Schema) bool {
	return isInlineObject(s.Items) || isInlineObject(s.AdditionalProperties.Schema)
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
