package jsonapi

import (
	"github.com/go-faster/jx"

	"github.com/ddauthn/ddauthn/gen"
)

const (
	roleType = string(gen.RoleTypeRoles)
	teamType = string(gen.TeamTypeTeam)
	samlType = string(gen.SAMLAttributeTypeSAMLAssertionAttributes)
)

// included holds a reply's resources of the types that we know.
type included struct {
	roles shelf[gen.RoleAttributes]
	teams shelf[gen.TeamAttributes]
	saml  shelf[gen.SAMLAttributeAttributes]
}

// shelf holds the resources of one type by ID.
type shelf[A any] map[string]*shelved[A]

type shelved[A any] struct {
	Resource[A]
	index      int
	attributes jx.Raw // decoded when a mapping first points here
	taken      bool
}

// item is an entry of `included`. Its type may come last, and an unknown type may have any shape,
// so what the other members hold is judged afterwards.
type item struct {
	index                int
	kind, id, attributes jx.Raw
	permissionIDs        []string
	permissionsFault     error
}

func (r *reader) readIncluded() error {
	return r.array(maxIncluded, func(index int) error {
		if r.Next() != jx.Object {
			return r.Skip()
		}
		it := item{index: index}
		if err := r.readItem(&it); err != nil {
			return err
		}
		next := r.Decoder
		defer func() { r.Decoder = next }()
		return r.shelve(&it)
	})
}

func (r *reader) shelve(it *item) error {
	switch kind, _ := r.at(it.kind).text(); string(kind) { // what is no string names no type of ours
	case roleType:
		if it.permissionsFault != nil {
			return within("relationships", it.permissionsFault)
		}
		return r.included.roles.add(it, r.at(it.id).text)
	case teamType:
		return r.included.teams.add(it, r.at(it.id).text)
	case samlType:
		return r.included.saml.add(it, r.at(it.id).samlID)
	}
	return nil
}

func (r *reader) readItem(it *item) error {
	names := []string{"type", "id", "attributes", "relationships"}
	return r.object(names, func(i int) (err error) {
		switch names[i] {
		case "type":
			it.kind, err = r.Raw()
		case "id":
			it.id, err = r.Raw()
		case "attributes":
			it.attributes, err = r.Raw()
		case "relationships":
			start := r.Decoder
			if it.permissionIDs, it.permissionsFault = r.readPermissionIDs(); it.permissionsFault != nil {
				r.Decoder = start
				err = r.Skip()
			}
		}
		return err
	})
}

func (s *shelf[A]) add(it *item, readID func() ([]byte, error)) error {
	id, err := readID()
	if err != nil {
		return within("id", err)
	}
	if *s == nil {
		*s = shelf[A]{}
	}
	resource := Resource[A]{ID: string(id), PermissionIDs: it.permissionIDs}
	(*s)[resource.ID] = &shelved[A]{Resource: resource, index: it.index, attributes: it.attributes}
	return nil
}

// readPermissionIDs reads permissions.data[].id, which is most of a reply.
func (r *reader) readPermissionIDs() ([]string, error) {
	r.ids.reset()
	names := []string{"id", "type"}
	readRef := func(i int) error {
		text, err := r.text()
		if names[i] == "id" && len(text) > 0 {
			r.ids.add(text)
		}
		return err
	}
	err := r.object([]string{"permissions"}, func(int) error {
		return r.object([]string{"data"}, func(int) error {
			return r.array(maxPermissions, func(int) error { return r.object(names, readRef) })
		})
	})
	return r.ids.strings(), err
}

// packedStrings makes many strings with one allocation for all their bytes.
type packedStrings struct {
	text []byte
	ends []int
}

func (p *packedStrings) reset() { p.text, p.ends = p.text[:0], p.ends[:0] }

func (p *packedStrings) add(text []byte) {
	p.text = append(p.text, text...)
	p.ends = append(p.ends, len(p.text))
}

func (p *packedStrings) strings() []string {
	if len(p.ends) == 0 {
		return nil
	}
	all, texts, start := string(p.text), make([]string, len(p.ends)), 0
	for i, end := range p.ends {
		texts[i], start = all[start:end], end
	}
	return texts
}
