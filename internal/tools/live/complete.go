package main

import (
	"fmt"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/gen"
	"github.com/ddauthn/ddauthn/internal/specinfo"
)

// checkComplete notes what a mapping from the list of that kind lacks. The spec lets these parts be absent,
// and the wrapper reads them as zero, so nothing else would notice if Datadog renamed one.
func (c *checker) checkComplete(op *specinfo.Operation, kind gen.ResourceType, m *ddauthn.Mapping) {
	for _, part := range missingParts(kind, m) {
		c.failures[fmt.Sprintf("%s: a mapping from the %s list has no %s", op.ID, kind, part)]++
	}
}

func missingParts(kind gen.ResourceType, m *ddauthn.Mapping) (parts []string) {
	if m.AttributeKey == "" {
		parts = append(parts, "attribute_key")
	}
	if m.AttributeValue == "" {
		parts = append(parts, "attribute_value")
	}
	switch role, team := kind == gen.ResourceTypeRole, kind == gen.ResourceTypeTeam; {
	case role && m.Role == nil, team && m.Team == nil:
		parts = append(parts, string(kind))
	case role && m.Role.Name == "", team && m.Team.Name == "":
		parts = append(parts, "name for its "+string(kind))
	}
	return parts
}
