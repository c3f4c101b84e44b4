package ddauthn

import (
	"errors"
	"fmt"

	"github.com/ddauthn/ddauthn/gen"
)

// index holds a reply's included resources by type and ID.
type index map[resourceKey]*resource

func indexOf(included []resource) index {
	ix := make(index, len(included))
	for i := range included {
		ix[included[i].resourceKey] = &included[i]
	}
	return ix
}

// join builds a Mapping that shares no memory with another, even one of the same role.
func (ix index) join(data *gen.AuthNMapping) (*Mapping, error) {
	if data.ID == "" {
		return nil, errors.New(`the mapping has no "id"`)
	}
	if !data.Type.Valid() {
		return nil, fmt.Errorf(`the mapping's "type" is %q, not %q`, data.Type, gen.AuthNMappingTypeAuthnMappings)
	}
	m := &Mapping{ID: data.ID, AuthNMappingAttributes: data.Attributes}

	var roleErr, teamErr, samlErr error
	if rel := data.Relationships.Role; rel != nil && rel.Data != nil && *rel.Data != (gen.RoleRef{}) {
		m.Role = &Role{ID: rel.Data.ID, PermissionIDs: ix.permissionIDs(rel.Data.ID)}
		m.Role.RoleAttributes, roleErr = attributes[gen.RoleAttributes](ix, roleType, string(rel.Data.Type), rel.Data.ID)
	}
	if rel := data.Relationships.Team; rel != nil && rel.Data != nil && *rel.Data != (gen.TeamRef{}) {
		m.Team = &Team{ID: rel.Data.ID}
		m.Team.TeamAttributes, teamErr = attributes[gen.TeamAttributes](ix, teamType, string(rel.Data.Type), rel.Data.ID)
	}
	if rel := data.Relationships.SAMLAssertionAttribute; rel != nil && rel.Data != (gen.SAMLAttributeRef{}) {
		m.SAMLAttribute = &SAMLAttribute{ID: rel.Data.ID}
		m.SAMLAttribute.SAMLAttributeAttributes, samlErr =
			attributes[gen.SAMLAttributeAttributes](ix, samlType, string(rel.Data.Type), rel.Data.ID)
	}
	if err := errors.Join(roleErr, teamErr, samlErr); err != nil {
		return nil, err
	}
	return m, nil
}

// attributes follows a relationship. They are zero if the reply does not include its resource.
func attributes[T any](ix index, wantType, refType, id string) (T, error) {
	var none T
	switch {
	case refType != "" && refType != wantType:
		return none, fmt.Errorf(`a relationship's "type" is %q, not %q`, refType, wantType)
	case id == "":
		return none, fmt.Errorf(`the relationship to %s has no "id"`, wantType)
	}
	found := ix[resourceKey{wantType, id}]
	if found == nil || found.Attributes == nil {
		return none, nil
	}
	value, err := unmarshal[T](found.Attributes)
	if err != nil {
		return none, fmt.Errorf("attributes of included %s %q: %w", wantType, id, err)
	}
	return *value, nil
}

func (ix index) permissionIDs(roleID string) []string {
	role := ix[resourceKey{roleType, roleID}]
	if role == nil || len(role.Relationships.Permissions.Data) == 0 {
		return nil
	}
	ids := make([]string, 0, len(role.Relationships.Permissions.Data))
	for _, permission := range role.Relationships.Permissions.Data {
		if permission.ID != "" {
			ids = append(ids, permission.ID)
		}
	}
	return ids
}
