package ddauthn

import (
	"github.com/ddauthn/ddauthn/gen"
	"github.com/ddauthn/ddauthn/internal/jsonapi"
)

// Mapping gives a role or a team to users whose identity provider sends AttributeKey with AttributeValue.
// What the reply leaves out or sends as null is zero, and zero values are left out of the JSON form.
type Mapping struct {
	ID string `json:"id"`
	gen.AuthNMappingAttributes

	// Role is nil unless the mapping gives a role. If the reply names the role but does not
	// describe it, only its ID is set. The same holds for Team and SAMLAttribute.
	Role *Role `json:"role,omitempty"`
	// Team is nil unless the mapping gives a team.
	Team *Team `json:"team,omitempty"`
	// SAMLAttribute is nil on sites that do not send it, such as US1.
	SAMLAttribute *SAMLAttribute `json:"saml_attribute,omitempty"`
}

// Role is a named set of permissions.
type Role struct {
	ID string `json:"id"`
	gen.RoleAttributes
	PermissionIDs []string `json:"permission_ids,omitempty"`
}

// Team is a group of users.
type Team struct {
	ID string `json:"id"`
	gen.TeamAttributes
}

// SAMLAttribute is Datadog's record of the key and value that a mapping matches.
type SAMLAttribute struct {
	ID string `json:"id"`
	gen.SAMLAttributeAttributes
}

func newMapping(read *jsonapi.Mapping) *Mapping {
	m := &Mapping{ID: read.ID, AuthNMappingAttributes: read.Attributes}
	if role := &read.Role; role.ID != "" {
		m.Role = &Role{role.ID, role.Attributes, role.PermissionIDs}
	}
	if team := &read.Team; team.ID != "" {
		m.Team = &Team{team.ID, team.Attributes}
	}
	if saml := &read.SAMLAttribute; saml.ID != "" {
		m.SAMLAttribute = &SAMLAttribute{saml.ID, saml.Attributes}
	}
	return m
}
