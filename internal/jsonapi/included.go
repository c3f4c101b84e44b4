package jsonapi

import (
	"reflect"

	"github.com/go-faster/jx"

	"github.com/ddauthn/ddauthn/gen"
)

const (
	roleType = string(gen.RoleTypeRoles)
	teamType = string(gen.TeamTypeTeam)
	samlType = string(gen.SAMLAttributeTypeSAMLAssertionAttributes)
)

type key struct{ kind, id string }

// resource is an included item of a type that we know.
type resource struct {
	index         int
	attributes    jx.Raw
	permissionIDs []string
	decoded       reflect.Value // the attributes, once a mapping has pointed here
}

// item is an entry of `included`. Its type may come last, and an unknown type may have any shape,
// so what the other members hold is judged afterwards.
type item struct {
	resource
	kind, id         jx.Raw
	permissionsFault error
}

func (r *reader) readIncluded() error {
	return r.array(maxIncluded, func(index int) error {
		if r.Next() != jx.Object {
			return r.Skip()
		}
		it := item{resource: resource{index: index}}
		if err := r.readItem(&it); err != nil {
			return err
		}
		next := r.Decoder
		defer func() { r.Decoder = next }()
		return r.keep(&it)
	})
}

// keep files an item under its type and ID, if we know the type.
func (r *reader) keep(it *item) error {
	var kind string
	readID := r.text
	switch name, _ := r.at(it.kind).text(); string(name) { // what is no string names no type of ours
	case roleType:
		if it.permissionsFault != nil {
			return within("relationships", it.permissionsFault)
		}
		kind = roleType
	case teamType:
		kind = teamType
	case samlType:
		kind, readID = samlType, r.samlID
	default:
		return nil
	}
	r.at(it.id)
	id, err := readID()
	if err != nil {
		return within("id", err)
	}
	r.included[key{kind, string(id)}] = new(it.resource)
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
