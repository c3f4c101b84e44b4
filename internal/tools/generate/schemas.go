package generate

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/getkin/kin-openapi/openapi3"
)

var strictFormats = openapi3.EnableSchemaFormatValidation()

// checkSchemas names the schema that is at fault. The document's own Validate
// blames the first one that refers to it.
func checkSchemas(doc *openapi3.T) error {
	return doc.WalkSchemas(func(_ string, ref *openapi3.SchemaRef) error {
		culprit, err := ref, ref.Value.Validate(context.Background(), strictFormats)
		if err == nil {
			return located(ref.Value, checkDiscriminator(ref.Value))
		}
		// A schema fails with any that it holds, so look for the innermost. The callbacks never fail.
		_ = ref.WalkSubtree(func(_ string, inner *openapi3.SchemaRef) error {
			if innerErr := inner.Value.Validate(context.Background(), strictFormats); innerErr != nil && !holds(inner, culprit) {
				culprit, err = inner, innerErr
			}
			return nil
		})
		return located(culprit.Value, err)
	})
}

func holds(outer, inner *openapi3.SchemaRef) (found bool) {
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

func located(schema *openapi3.Schema, err error) error {
	if err == nil || schema.Origin == nil || schema.Origin.Key == nil {
		return err
	}
	return fmt.Errorf("line %d: %s: %w", schema.Origin.Key.Line, schema.Origin.Key.Name, err)
}
