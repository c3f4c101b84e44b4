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

func newMapping(m *jsonapi.Mapping) *Mapping {
	return &Mapping{
		ID: m.ID, AuthNMappingAttributes: m.Attributes,
		Role: (*Role)(m.Role), Team: (*Team)(m.Team), SAMLAttribute: (*SAMLAttribute)(m.SAMLAttribute),
	}
}
