package generate

import (
	"context"
	"fmt"
	"os"

	"github.com/getkin/kin-openapi/openapi3"
)

// Spec is a valid document, with the lists that the wrapper takes from it.
type Spec struct {
	Doc        *openapi3.T
	Sites      []Site
	Operations []Operation
}

// Load reads the document at path and validates it and its examples.
func Load(path string) (*Spec, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	s, err := parse(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

func parse(text []byte) (*Spec, error) {
	if err := checkSource(text); err != nil {
		return nil, err
	}
	loader := openapi3.NewLoader()
	loader.IncludeOrigin = true
	doc, err := loader.LoadFromData(text)
	if err != nil {
		return nil, err
	}
	if err := checkSchemas(doc); err != nil {
		return nil, err
	}
	if err := doc.Validate(context.Background(), strictFormats); err != nil {
		return nil, err
	}
	s := &Spec{Doc: doc}
	if s.Sites, err = sites(doc); err != nil {
		return nil, err
	}
	if s.Operations, err = operations(doc); err != nil {
		return nil, err
	}
	if err := checkRules(doc); err != nil {
		return nil, err
	}
	return s, nil
}
