package generate

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"
)

// extensions lists the x- keys that the spec may use, with the YAML type of each. kin-openapi and oapi-codegen
// would silently ignore a misspelt key, and some values of the wrong type.
var extensions = map[string]string{
	"x-permission": "str",
	"x-idempotent": "bool",
	"x-creates":    "bool",
	"x-raw-only":   "bool",

	"x-go-name":           "str",
	enumNames:             "seq",
	"x-deprecated-reason": "str",
	"x-omitempty":         "bool",
	"x-omitzero":          "bool",
	skipPointer:           "bool",
}

// checkSource checks $refs and extensions in the YAML itself, which still has their line numbers.
func checkSource(text []byte) error {
	var file yaml.Node
	if err := yaml.Unmarshal(text, &file); err != nil || len(file.Content) == 0 {
		return err
	}
	root := file.Content[0]
	var errs []error
	walkKeywords(root, "", false, func(place string, key, value *yaml.Node) {
		if problem := checkKeyword(root, key.Value, value); problem != "" {
			errs = append(errs, fmt.Errorf("line %d: %s: %s", key.Line, place, problem))
		}
	})
	return errors.Join(errs...)
}

func checkKeyword(root *yaml.Node, key string, value *yaml.Node) string {
	switch want, known := extensions[key]; {
	case key == "$ref" && !resolves(root, value.Value):
		return fmt.Sprintf("$ref %s points to nothing in this file; correct the name, or add what it names", value.Value)
	case strings.HasPrefix(key, "x-") && !known:
		return fmt.Sprintf("unknown extension %s; use one of %s, or add it to internal/tools/generate/source.go",
			key, strings.Join(slices.Sorted(maps.Keys(extensions)), ", "))
	case known && value.ShortTag() != "!!"+want:
		return fmt.Sprintf("%s has a value of the wrong type; give it a YAML %s", key, want)
	}
	return ""
}

// walkKeywords visits each OpenAPI keyword. It skips examples, and the names of properties and headers.
func walkKeywords(node *yaml.Node, place string, keysAreNames bool, visit func(place string, key, value *yaml.Node)) {
	for i, child := range node.Content {
		if node.Kind == yaml.SequenceNode {
			walkKeywords(child, fmt.Sprintf("%s/%d", place, i), false, visit)
		} else if i%2 == 1 {
			key, keyword := node.Content[i-1], ""
			if !keysAreNames {
				keyword = key.Value
				visit(place, key, child)
			}
			if keyword != "example" && keyword != "value" {
				walkKeywords(child, place+"/"+key.Value, keyword == "properties" || keyword == "headers", visit)
			}
		}
	}
}

func resolves(node *yaml.Node, ref string) bool {
	path, ok := strings.CutPrefix(ref, "#/")
	for name := range strings.SplitSeq(path, "/") {
		if node = member(node, name); node == nil {
			return false
		}
	}
	return ok
}

func member(mapping *yaml.Node, name string) *yaml.Node {
	for i := 1; i < len(mapping.Content); i += 2 {
		if mapping.Content[i-1].Value == name {
			return mapping.Content[i]
		}
	}
	return nil
}
