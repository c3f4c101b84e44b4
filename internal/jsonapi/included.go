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

// resourceID is the type and ID by which a mapping points to a resource.
type resourceID struct{ kind, id string }

// resource is an item of "included". Its type may be its last member, and an unknown type may have
// any shape, so the members stay raw JSON until the type is known.
type resource struct {
	index                int
	kind, id, attributes jx.Raw

	permissionIDs  []string
	permissionsErr error // counts only if the item turns out to be a role

	decoded reflect.Value // the Role, Team or SAMLAttribute of the first mapping that points here
}

// readIncluded adds the roles, teams and SAML attributes to the document, and ignores other items.
func (d *document) readIncluded() error {
	return d.array(maxIncluded, func(index int) error {
		if d.Next() != jx.Object {
			return d.Skip()
		}
		item := &resource{index: index}
		if err := d.readResource(item); err != nil {
			return err
		}
		return d.include(item)
	})
}

func (r *reader) readResource(item *resource) error {
	names := []string{"type", "id", "attributes", "relationships"}
	return r.object(names, func(i int) (err error) {
		switch names[i] {
		case "type":
			item.kind, err = r.Raw()
		case "id":
			item.id, err = r.Raw()
		case "attributes":
			item.attributes, err = r.Raw()
		case "relationships":
			// Assume a role, and go back and skip the value if it has another shape. Keeping it raw
			// would read the permissions twice; this saves a sixth of a Get.
			start := r.Decoder
			if item.permissionIDs, item.permissionsErr = r.readPermissionIDs(); item.permissionsErr != nil {
				r.Decoder = start
				err = r.Skip()
			}
		}
		return err
	})
}

// include stores an item under its type and ID, if the type is one of the three that we know.
func (d *document) include(item *resource) error {
	kind, _ := newReader(item.kind, d.hide).text() // a type that is not a string counts as unknown
	var id []byte
	var err error
	switch string(kind) {
	case roleType, teamType:
		id, err = newReader(item.id, d.hide).text()
	case samlType:
		id, err = newReader(item.id, d.hide).samlID()
	default:
		return nil
	}
	if string(kind) == roleType && item.permissionsErr != nil {
		return prependPath("relationships", item.permissionsErr)
	}
	if err != nil {
		return prependPath("id", err)
	}
	d.included[resourceID{string(kind), string(id)}] = item
	return nil
}
