package jsonapi

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/ddauthn/ddauthn/gen"
)

// Mapping is a mapping joined with what it points to. It shares no slice or pointer with another.
type Mapping struct {
	ID            string
	Attributes    gen.AuthNMappingAttributes
	Role          Resource[gen.RoleAttributes]
	Team          Resource[gen.TeamAttributes]
	SAMLAttribute Resource[gen.SAMLAttributeAttributes]
}

// Resource is the far end of a relationship. It is zero if there is no such relationship,
// and has only an ID if the reply does not include it.
type Resource[A any] struct {
	ID            string
	Attributes    A
	PermissionIDs []string // of a role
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
	if rel := data.Relationships.Role; rel != nil && rel.Data != nil {
		m.Role, roleErr = r.included.roles.follow(r, roleType, string(rel.Data.Type), rel.Data.ID)
	}
	if rel := data.Relationships.Team; rel != nil && rel.Data != nil {
		m.Team, teamErr = r.included.teams.follow(r, teamType, string(rel.Data.Type), rel.Data.ID)
	}
	if rel := data.Relationships.SAMLAssertionAttribute; rel != nil {
		m.SAMLAttribute, samlErr = r.included.saml.follow(r, samlType, string(rel.Data.Type), rel.Data.ID)
	}
	if err := errors.Join(roleErr, teamErr, samlErr); err != nil {
		return Mapping{}, err
	}
	return m, nil
}

// follow decodes a resource for the first mapping that points to it. Later ones get a copy.
func (s shelf[A]) follow(r *reader, wantType, refType, id string) (none Resource[A], err error) {
	switch found := s[id]; {
	case refType == "" && id == "":
		return none, nil
	case refType != "" && refType != wantType:
		return none, fmt.Errorf(`a relationship's "type" is %q, not %q`, r.brief(refType), wantType)
	case id == "":
		return none, fmt.Errorf(`the relationship to %s has no "id"`, wantType)
	case found == nil:
		return Resource[A]{ID: id}, nil
	case found.taken:
		return clone(found.Resource), nil
	default:
		if err := decode(r.at(found.attributes), &found.Attributes); err != nil {
			return none, within("included/"+strconv.Itoa(found.index)+"/attributes", err)
		}
		found.taken = true
		return found.Resource, nil
	}
}
