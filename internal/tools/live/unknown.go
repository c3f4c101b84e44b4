package main

import (
	"cmp"
	"encoding/json"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/ddauthn/ddauthn/internal/tools/generate"
)

// fieldName matches names that are safe to print: they have too few digits to be an ID or a key,
// and no character that could forge a line of the log.
var fieldName = regexp.MustCompile(`^[A-Za-z_][A-Za-z_-]{0,50}[0-9]{0,3}[A-Za-z_-]{0,50}$`)

// unknownFields returns the path of each field in a reply that its schema lacks.
// A name that may be data, and not a field's name, is shown as *.
func unknownFields(schema *openapi3.SchemaRef, e *exchange) (paths []string) {
	var document any
	if json.Unmarshal(e.body.Bytes(), &document) != nil {
		return nil // the validation reports it
	}
	values := map[string]bool{}
	collectStrings(document, values)
	isCredential := func(name string) bool {
		h := e.request.Header
		return slices.ContainsFunc([]string{h.Get("DD-API-KEY"), h.Get("DD-APPLICATION-KEY"), strings.TrimPrefix(h.Get("Authorization"), "Bearer ")},
			func(secret string) bool { return secret != "" && strings.Contains(name, secret) })
	}
	visitUnknown(schema, document, "", func(parent, name string) {
		if !fieldName.MatchString(name) || values[name] || isCredential(name) {
			name = "*"
		}
		paths = append(paths, parent+"/"+name)
	})
	return paths
}

// collectStrings gathers a document's string values, except those of "type": a type's name is also often
// the name of a relationship, which should be printed.
func collectStrings(value any, into map[string]bool) {
	switch value := value.(type) {
	case string:
		into[value] = true
	case []any:
		for _, item := range value {
			collectStrings(item, into)
		}
	case map[string]any:
		for name, member := range value {
			if name != "type" {
				collectStrings(member, into)
			}
		}
	}
}

// visitUnknown does not look inside an unknown field, whose own keys may be data.
func visitUnknown(ref *openapi3.SchemaRef, value any, path string, visit func(parent, name string)) {
	if ref == nil {
		return
	}
	properties := openapi3.Schemas{}
	var items, mapValues *openapi3.SchemaRef
	for _, part := range applicable(ref.Value, value) {
		maps.Copy(properties, part.Properties)
		items, mapValues = cmp.Or(items, part.Items), cmp.Or(mapValues, part.AdditionalProperties.Schema)
	}
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			visitUnknown(items, item, path+"/*", visit)
		}
	case map[string]any:
		for name, member := range value {
			switch {
			case properties[name] != nil:
				visitUnknown(properties[name], member, path+"/"+name, visit)
			case len(properties) > 0:
				visit(path, name)
			default: // a map
				visitUnknown(mapValues, member, path+"/*", visit)
			}
		}
	}
}

// applicable returns the parts of a schema that describe value: its allOf, and the choices that value matches.
func applicable(schema *openapi3.Schema, value any) (parts []*openapi3.Schema) {
	for _, part := range generate.Parts(schema) {
		parts = append(parts, part)
		for _, choice := range slices.Concat(part.OneOf, part.AnyOf) {
			if choice.Value.IsMatching(value) {
				parts = append(parts, applicable(choice.Value, value)...)
			}
		}
	}
	return parts
}
