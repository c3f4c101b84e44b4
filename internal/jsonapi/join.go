package jsonapi

import (
	"errors"
	"fmt"
	"reflect"
	"strconv"

	"github.com/ddauthn/ddauthn/gen"
)

// Mapping is a mapping with its role, team and SAML attribute. Two Mappings share no slice or pointer.
// A resource that the reply names but does not include has only its ID.
type Mapping struct {
	ID            string
	Attributes    gen.AuthNMappingAttributes
	Role          *Role
	Team          *Team
	SAMLAttribute *SAMLAttribute
}

// ResourceType returns role or team, or "" if m gives neither or both.
func (m *Mapping) ResourceType() gen.ResourceType {
	switch {
	case m.Role != nil && m.Team == nil:
		return gen.ResourceTypeRole
	case m.Team != nil && m.Role == nil:
		return gen.ResourceTypeTeam
	}
	return ""
}

// Role has the same fields as ddauthn.Role, so that it converts to that type.
type Role struct {
	ID string
	gen.RoleAttributes
	PermissionIDs []string
}

// Team has the same fields as ddauthn.Team.
type Team struct {
	ID string
	gen.TeamAttributes
}

// SAMLAttribute has the same fields as ddauthn.SAMLAttribute.
type SAMLAttribute struct {
	ID string
	gen.SAMLAttributeAttributes
}

func (d *document) join(data *gen.AuthNMapping) (Mapping, error) {
	if data.ID == "" {
		return Mapping{}, errors.New(`the mapping has no "id"`)
	}
	if !data.Type.Valid() {
		return Mapping{}, fmt.Errorf(`the mapping's "type" is %q, not %q`, d.shorten(string(data.Type)), gen.AuthNMappingTypeAuthnMappings)
	}
	m := Mapping{ID: data.ID, Attributes: data.Attributes}

	var roleErr, teamErr, samlErr error
	if rel := data.Relationships.Role; rel != nil && rel.Data != nil && (rel.Data.ID != "" || rel.Data.Type != "") {
		m.Role = &Role{ID: rel.Data.ID}
		if found := d.included[resourceID{roleType, rel.Data.ID}]; found != nil {
			m.Role.PermissionIDs = found.permissionIDs
		}
		roleErr = d.resolve(roleType, resourceID{string(rel.Data.Type), rel.Data.ID}, reflect.ValueOf(m.Role), reflect.ValueOf(&m.Role.RoleAttributes))
	}
	if rel := data.Relationships.Team; rel != nil && rel.Data != nil && (rel.Data.ID != "" || rel.Data.Type != "") {
		m.Team = &Team{ID: rel.Data.ID}
		teamErr = d.resolve(teamType, resourceID{string(rel.Data.Type), rel.Data.ID}, reflect.ValueOf(m.Team), reflect.ValueOf(&m.Team.TeamAttributes))
	}
	if rel := data.Relationships.SAMLAssertionAttribute; rel != nil && (rel.Data.ID != "" || rel.Data.Type != "") {
		m.SAMLAttribute = &SAMLAttribute{ID: rel.Data.ID}
		samlErr = d.resolve(samlType, resourceID{string(rel.Data.Type), rel.Data.ID},
			reflect.ValueOf(m.SAMLAttribute), reflect.ValueOf(&m.SAMLAttribute.SAMLAttributeAttributes))
	}
	if err := errors.Join(roleErr, teamErr, samlErr); err != nil {
		return Mapping{}, err
	}
	return m, nil
}

// resolve fills a Role, Team or SAMLAttribute from the included resource that ref points to.
// target points to that struct, and attributes to the generated struct that it embeds.
//
// Only the first mapping decodes a resource. Later ones get a copy that shares its strings, which bounds
// memory when a thousand mappings point to one large role, and saves a seventh of a List over five roles.
func (d *document) resolve(wantType string, ref resourceID, target, attributes reflect.Value) error {
	switch found := d.included[resourceID{wantType, ref.id}]; {
	case ref.kind != "" && ref.kind != wantType:
		return fmt.Errorf(`a relationship's "type" is %q, not %q`, d.shorten(ref.kind), wantType)
	case ref.id == "":
		return fmt.Errorf(`the relationship to %s has no "id"`, wantType)
	case found == nil: // not included, so only the ID is known
	case found.decoded.IsValid():
		target.Elem().Set(found.decoded)
		detach(target.Elem())
	default:
		found.decoded = target.Elem()
		if err := newReader(found.attributes, d.hide).decode(attributes.Elem()); err != nil {
			return prependPath("included/"+strconv.Itoa(found.index)+"/attributes", err)
		}
	}
	return nil
}
