package main

import (
	"fmt"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/gen"
	"github.com/ddauthn/ddauthn/internal/jsonapi"
	"github.com/ddauthn/ddauthn/internal/redact"
	"github.com/ddauthn/ddauthn/internal/specinfo"
)

// checkComplete notes what a mapping from the list of that kind lacks. The spec lets these parts be absent,
// and the wrapper reads them as zero, so nothing else would notice if Datadog renamed one.
func (c *checker) checkComplete(op *specinfo.Operation, kind gen.ResourceType, m *ddauthn.Mapping) {
	for _, part := range missingParts(kind, m) {
		c.noteMissing(op, kind, part)
	}
}

// checkTypes notes the mappings of another type in the recorded pages, since List does not yield them.
func (c *checker) checkTypes(kind gen.ResourceType) {
	for _, e := range c.recorder.exchanges {
		page, _ := jsonapi.ReadPage(e.body.Bytes(), redact.New()) // checkCall reports an unreadable page
		for _, m := range page.Mappings {
			if got := m.ResourceType(); got != "" && got != kind {
				c.noteMissing(specinfo.ListAuthNMappings, kind, string(kind))
			}
		}
	}
}

func (c *checker) noteMissing(op *specinfo.Operation, kind gen.ResourceType, part string) {
	c.failures[fmt.Sprintf("%s: a mapping from the %s list has no %s", op.ID, kind, part)]++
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
