package integration

import (
	"encoding/json"
	"maps"
	"path/filepath"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"go.yaml.in/yaml/v4"

	. "github.com/ddauthn/ddauthn/internal/testkit"
	"github.com/ddauthn/ddauthn/internal/tools/generate"
)

// specEditor changes the real spec by its structure, so that no test depends on how the file is written.
// The tests add only names that start with zz, which no maintainer would use.
type specEditor struct {
	*testing.T
	doc *openapi3.T
}

// editSpec loads the checkout's spec, lets edit change it, and writes it back as JSON, which is also YAML.
func (c checkout) editSpec(edit func(specEditor)) {
	c.Helper()
	spec, err := generate.Load(filepath.Join(c.dir, specPath))
	NoError(c.T, err)
	edit(specEditor{c.T, spec.Doc})
	text, err := json.MarshalIndent(spec.Doc, "", "  ")
	NoError(c.T, err)
	c.write(specPath, string(text))
}

// fromYAML reads a piece of a spec. kin-openapi's types unmarshal only from JSON.
func fromYAML[T any](t *testing.T, text string) *T {
	t.Helper()
	var value map[string]any
	NoError(t, yaml.Unmarshal([]byte(text), &value))
	asJSON, err := json.Marshal(value)
	NoError(t, err)
	piece := new(T)
	NoError(t, json.Unmarshal(asJSON, piece))
	return piece
}

func (e specEditor) schema(name string) *openapi3.Schema {
	e.Helper()
	ref := e.doc.Components.Schemas[name]
	if ref == nil {
		e.Fatalf("cannot edit the spec: it has no schema %s", name)
	}
	return ref.Value
}

func (e specEditor) operation(id string) *openapi3.Operation {
	e.Helper()
	for _, item := range e.doc.Paths.Map() {
		for _, op := range item.Operations() {
			if op.OperationID == id {
				return op
			}
		}
	}
	e.Fatalf("cannot edit the spec: it has no operation %s", id)
	return nil
}

func (e specEditor) addSchema(name, definition string) {
	e.doc.Components.Schemas[name] = fromYAML[openapi3.SchemaRef](e.T, definition)
}

// addProperties takes YAML with one key for each property.
func (e specEditor) addProperties(schema, properties string) {
	e.Helper()
	for _, part := range generate.Parts(e.schema(schema)) {
		if len(part.Properties) > 0 {
			maps.Copy(part.Properties, *fromYAML[openapi3.Schemas](e.T, properties))
			return
		}
	}
	e.Fatalf("cannot edit the spec: %s has no properties", schema)
}

// renameJSONKey gives a property another name, but keeps the name of its Go field.
func (e specEditor) renameJSONKey(schema, old, renamed, goName string) {
	e.Helper()
	for _, part := range generate.Parts(e.schema(schema)) {
		if property := part.Properties[old]; property != nil {
			property.Value.Extensions = map[string]any{"x-go-name": goName}
			part.Properties[renamed] = property
			delete(part.Properties, old)
			return
		}
	}
	e.Fatalf("cannot edit the spec: %s has no property %s", schema, old)
}

// splitWithAllOf makes a schema the allOf of its old definition, under a new name, and of an inline part.
func (e specEditor) splitWithAllOf(name, inlinePart string) {
	e.Helper()
	e.doc.Components.Schemas["Zz"+name] = e.schema(name).NewRef()
	e.addSchema(name, `allOf: [{$ref: "#/components/schemas/Zz`+name+`"}, `+inlinePart+`]`)
}

func (e specEditor) addParameter(operation, definition string) {
	e.Helper()
	op := e.operation(operation)
	op.Parameters = append(op.Parameters, fromYAML[openapi3.ParameterRef](e.T, definition))
}

// addPost adds an operation with the given extensions, on a path that ends in its ID.
func (e specEditor) addPost(id, extensions string) {
	e.doc.Paths.Set("/api/v2/authn_mappings/"+id, fromYAML[openapi3.PathItem](e.T,
		`post: {operationId: `+id+`, x-permission: p, `+extensions+`, responses: {"204": {description: Done.}}}`))
}

// prependEnum also names the value in Go, if the schema names its values.
func (e specEditor) prependEnum(schema, value, goName string) {
	e.Helper()
	s := e.schema(schema)
	s.Enum = append([]any{value}, s.Enum...)
	if names, ok := s.Extensions["x-enum-varnames"].([]any); ok {
		s.Extensions["x-enum-varnames"] = append([]any{goName}, names...)
	}
}
