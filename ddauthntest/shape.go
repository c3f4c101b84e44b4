package ddauthntest

import (
	"errors"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/gen"
)

// Shape is one of the two forms in which Datadog's sites reply.
type Shape int

const (
	// ShapeUS1 is the default. It has only the relationship in use and no SAML attribute.
	ShapeUS1 Shape = iota
	// ShapeEU1 is also seen on US5. It has the SAML attribute, and null data in the unused relationship.
	ShapeEU1
)

// SetShape chooses the form of later replies.
func (s *Server) SetShape(shape Shape) {
	defer s.store.lock()()
	s.store.shape = shape
}

// trim clears the fields that a site with this shape does not send.
func (shape Shape) trim(m ddauthn.Mapping) ddauthn.Mapping {
	if shape == ShapeUS1 {
		m.SAMLAssertionAttributeID, m.SAMLAttribute = "", nil
	}
	return m
}

// render splits mappings into a reply's data and included.
func (shape Shape) render(mappings ...ddauthn.Mapping) ([]gen.AuthNMapping, []gen.AuthNMappingIncluded, error) {
	data := make([]gen.AuthNMapping, len(mappings))
	in := inclusions{seen: map[[2]string]bool{}}
	for i, m := range mappings {
		m = shape.trim(m)
		data[i] = gen.AuthNMapping{ID: m.ID, Type: gen.AuthNMappingTypeAuthnMappings, Attributes: m.AuthNMappingAttributes}
		rel := &data[i].Relationships
		if shape == ShapeEU1 {
			rel.Role, rel.Team = &gen.RoleRelationship{}, &gen.TeamRelationship{}
		}
		if m.SAMLAttribute != nil {
			rel.SAMLAssertionAttribute = &gen.SAMLAttributeRelationship{Data: in.saml(m.SAMLAttribute)}
		}
		if m.Role != nil {
			rel.Role = &gen.RoleRelationship{Data: in.role(m.Role)}
		}
		if m.Team != nil {
			rel.Team = &gen.TeamRelationship{Data: in.team(m.Team)}
		}
	}
	return data, in.items, in.err
}

// inclusions collects each resource once. Its methods return the reference to the resource.
type inclusions struct {
	seen  map[[2]string]bool
	items []gen.AuthNMappingIncluded
	err   error
}

func (in *inclusions) add(kind, id string, fill func(*gen.AuthNMappingIncluded) error) {
	if key := [2]string{kind, id}; !in.seen[key] {
		in.seen[key] = true
		var item gen.AuthNMappingIncluded
		in.err = errors.Join(in.err, fill(&item))
		in.items = append(in.items, item)
	}
}

func (in *inclusions) role(r *ddauthn.Role) *gen.RoleRef {
	in.add("role", r.ID, func(item *gen.AuthNMappingIncluded) error {
		role := gen.Role{ID: r.ID, Attributes: r.RoleAttributes}
		for _, id := range r.PermissionIDs {
			refs := &role.Relationships.Permissions.Data
			*refs = append(*refs, gen.PermissionRef{ID: id, Type: gen.PermissionTypePermissions})
		}
		return item.FromRole(role)
	})
	return &gen.RoleRef{ID: r.ID, Type: gen.RoleTypeRoles}
}

func (in *inclusions) team(t *ddauthn.Team) *gen.TeamRef {
	in.add("team", t.ID, func(item *gen.AuthNMappingIncluded) error {
		return item.FromTeam(gen.Team{ID: t.ID, Attributes: t.TeamAttributes})
	})
	return &gen.TeamRef{ID: t.ID, Type: gen.TeamTypeTeam}
}

func (in *inclusions) saml(a *ddauthn.SAMLAttribute) gen.SAMLAttributeRef {
	in.add("saml", a.ID, func(item *gen.AuthNMappingIncluded) error {
		return item.FromSAMLAttribute(gen.SAMLAttribute{ID: a.ID, Attributes: a.SAMLAttributeAttributes})
	})
	return gen.SAMLAttributeRef{ID: a.ID, Type: gen.SAMLAttributeTypeSAMLAssertionAttributes}
}
