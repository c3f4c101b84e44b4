package generate

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/getkin/kin-openapi/openapi3"
)

var strictFormats = openapi3.EnableSchemaFormatValidation()

// checkSchemas validates each schema, so that the error names the one that is wrong.
// The document's own Validate names the first schema that refers to it.
func checkSchemas(doc *openapi3.T) error {
	return doc.WalkSchemas(func(_ string, ref *openapi3.SchemaRef) error {
		culprit, err := ref, ref.Value.Validate(context.Background(), strictFormats)
		if err == nil {
			return withLine(ref.Value, checkDiscriminator(ref.Value))
		}
		// A schema is invalid if one inside it is, so look for the innermost. The callbacks never fail.
		_ = ref.WalkSubtree(func(_ string, inner *openapi3.SchemaRef) error {
			if innerErr := inner.Value.Validate(context.Background(), strictFormats); innerErr != nil && !contains(inner, culprit) {
				culprit, err = inner, innerErr
			}
			return nil
		})
		return withLine(culprit.Value, err)
	})
}

func contains(outer, inner *openapi3.SchemaRef) (found bool) {
	_ = outer.WalkSubtree(func(_ string, ref *openapi3.SchemaRef) error {
		found = found || ref.Value == inner.Value
		return nil
	})
	return found
}

// checkDiscriminator covers what kin-openapi does not: a mapping to a schema outside the oneOf.
func checkDiscriminator(schema *openapi3.Schema) error {
	if schema.Discriminator == nil {
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(schema.Discriminator.Mapping)) {
		target := schema.Discriminator.Mapping[name].Ref
		if !slices.ContainsFunc(schema.OneOf, func(member *openapi3.SchemaRef) bool { return member.Ref == target }) {
			return fmt.Errorf("the discriminator maps %s to %s, which is not in oneOf", name, target)
		}
	}
	return nil
}

func withLine(schema *openapi3.Schema, err error) error {
	if err == nil || schema.Origin == nil || schema.Origin.Key == nil {
		return err
	}
	return fmt.Errorf("line %d: %s: %w", schema.Origin.Key.Line, schema.Origin.Key.Name, err)
}
