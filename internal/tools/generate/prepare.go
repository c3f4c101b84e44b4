package generate

import (
	"maps"
	"slices"

	"github.com/getkin/kin-openapi/openapi3"
)

const (
	skipPointer = "x-go-type-skip-optional-pointer"
	enumNames   = "x-enum-varnames"
)

// prepare sets the pointers, formats and enum values that give the right Go types, so that whoever edits the spec
// need not repeat them on each property. It changes only the copy that oapi-codegen reads.
func prepare(doc *openapi3.T) {
	// Optional parts of a request need pointers. Without one, an unset parameter would be sent as zero,
	// and a false or 0 in a body would be left out.
	for _, item := range doc.Paths.Map() {
		for _, op := range item.Operations() {
			for _, p := range slices.Concat(item.Parameters, op.Parameters) {
				if !p.Value.Required {
					extend(&p.Value.Extensions, map[string]any{skipPointer: false})
				}
			}
		}
	}
	requests, _ := bodySchemas(doc)
	for p := range optionalProperties(requests) {
		if isBooleanOrNumber(p.Value) {
			own := &p.Value.Extensions
			if p.Ref != "" {
				own = &p.Extensions
			}
			extend(own, map[string]any{skipPointer: false, "x-omitempty": true})
		}
	}

	_ = doc.WalkSchemas(func(_ string, ref *openapi3.SchemaRef) error { // the callback never fails
		dropNull(ref.Value)
		switch s := ref.Value; {
		case s.Type.Is("string") && s.Format != "date-time":
			s.Format = "" // the Go types for email, uuid and the rest fail on null or ""
		case s.Type.Is("number") && s.Format != "float":
			s.Format = "double" // the default, float32, would read 16777217 as 16777216
		}
		return nil
	})
}

// dropNull takes null out of an enum, together with its name. oapi-codegen would make it the constant "<nil>".
func dropNull(s *openapi3.Schema) {
	for i := len(s.Enum) - 1; i >= 0; i-- {
		if s.Enum[i] == nil {
			s.Enum = slices.Delete(s.Enum, i, i+1)
			if names, ok := s.Extensions[enumNames].([]any); ok {
				s.Extensions[enumNames] = slices.Delete(names, i, i+1)
			}
		}
	}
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
