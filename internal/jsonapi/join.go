package jsonapi

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"github.com/ddauthn/ddauthn/gen"
)

// Mapping is a mapping joined with what it points to. It shares no slice or pointer with another.
// A resource that the reply names but does not include has only its ID.
type Mapping struct {
	ID            string
	Attributes    gen.AuthNMappingAttributes
	Role          *Role
	Team          *Team
	SAMLAttribute *SAMLAttribute
}

// Role converts to the wrapper's type of that name.
type Role struct {
	ID string
	gen.RoleAttributes
	PermissionIDs []string
}

// Team converts to the wrapper's type of that name.
type Team struct {
	ID string
	gen.TeamAttributes
}

// SAMLAttribute converts to the wrapper's type of that name.
type SAMLAttribute struct {
	ID string
	gen.SAMLAttributeAttributes
}

func (r *reader) join(data *gen.AuthNMapping) (Mapping, error) {
	if data.ID == "" {
		return Mapping{}, errors.New(`the mapping has no "id"`)
	}
	if !data.Type.Valid() {
		return Mapping{}, fmt.Errorf(`the mapping's "type" is %q, not %q`, r.brief(string(data.Type)), gen.AuthNMappingTypeAuthnMappings)
	}
	m := Mapping{ID: data.ID, Attributes: data.Attributes}

	var roleErr, teamErr, samlErr error
	if rel := data.Relationships.Role; rel != nil && rel.Data != nil && (rel.Data.ID != "" || rel.Data.Type != "") {
		m.Role = &Role{ID: rel.Data.ID, PermissionIDs: r.permissionIDs(rel.Data.ID)}
		roleErr = r.follow(roleType, key{string(rel.Data.Type), rel.Data.ID}, reflect.ValueOf(&m.Role.RoleAttributes).Elem())
	}
	if rel := data.Relationships.Team; rel != nil && rel.Data != nil && (rel.Data.ID != "" || rel.Data.Type != "") {
		m.Team = &Team{ID: rel.Data.ID}
		teamErr = r.follow(teamType, key{string(rel.Data.Type), rel.Data.ID}, reflect.ValueOf(&m.Team.TeamAttributes).Elem())
	}
	if rel := data.Relationships.SAMLAssertionAttribute; rel != nil && (rel.Data.ID != "" || rel.Data.Type != "") {
		m.SAMLAttribute = &SAMLAttribute{ID: rel.Data.ID}
		samlErr = r.follow(samlType, key{string(rel.Data.Type), rel.Data.ID}, reflect.ValueOf(&m.SAMLAttribute.SAMLAttributeAttributes).Elem())
	}
	if err := errors.Join(roleErr, teamErr, samlErr); err != nil {
		return Mapping{}, err
	}
	return m, nil
}

// follow sets a relationship's attributes. The first mapping that points to a resource decodes them;
// later ones get a copy.
func (r *reader) follow(wantType string, ref key, attributes reflect.Value) error {
	switch found := r.included[key{wantType, ref.id}]; {
	case ref.kind != "" && ref.kind != wantType:
		return fmt.Errorf(`a relationship's "type" is %q, not %q`, r.brief(ref.kind), wantType)
	case ref.id == "":
		return fmt.Errorf(`the relationship to %s has no "id"`, wantType)
	case found == nil:
	case found.decoded.IsValid():
		attributes.Set(found.decoded)
		detach(attributes)
	default:
		found.decoded = attributes
		if err := r.at(found.attributes).fill(attributes); err != nil {
			return within("included/"+strconv.Itoa(found.index)+"/attributes", err)
		}
	}
	return nil
}

func (r *reader) permissionIDs(roleID string) []string {
	switch role := r.included[key{roleType, roleID}]; {
	case role == nil:
		return nil
	case role.decoded.IsValid(): // an earlier mapping has the original
		return slices.Clone(role.permissionIDs)
	default:
		return role.permissionIDs
	}
}
