package ddauthn

import (
	"errors"
	"fmt"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/ddauthn/ddauthn/gen"
)

// resource is an item of `included`. The generated union would parse a role's long permission list
// three times; here it is parsed once, and only the short attributes wait for the type.
type resource struct {
	resourceKey
	Attributes    jsontext.Value        `json:"attributes"`
	Relationships gen.RoleRelationships `json:"relationships"`
}

type resourceKey struct {
	Type string `json:"type"`
	ID   string `json:"id"`
}

const (
	roleType = string(gen.RoleTypeRoles)
	teamType = string(gen.TeamTypeTeam)
	samlType = string(gen.SAMLAttributeTypeSAMLAssertionAttributes)
)

type page struct {
	mappings []*Mapping
	totals   gen.PageTotals
}

var errNoData = errors.New(`it has no "data"`)

func decodeMapping(body []byte) (*Mapping, error) {
	doc, err := unmarshal[struct {
		Data     *gen.AuthNMapping `json:"data"`
		Included []resource        `json:"included"`
	}](body)
	if err != nil {
		return nil, err
	}
	if doc.Data == nil {
		return nil, errNoData
	}
	return indexOf(doc.Included).join(doc.Data)
}

// mappingDecoder is decodeMapping for a reply that must be about the mapping id.
func mappingDecoder(id string) func([]byte) (*Mapping, error) {
	return func(body []byte) (*Mapping, error) {
		m, err := decodeMapping(body)
		if err == nil && !strings.EqualFold(m.ID, id) {
			return nil, fmt.Errorf("it is about mapping %q, not %s", m.ID, id)
		}
		return m, err
	}
}

func decodePage(body []byte) (*page, error) {
	doc, err := unmarshal[struct {
		Data     []gen.AuthNMapping `json:"data"`
		Included []resource         `json:"included"`
		Meta     gen.ListMeta       `json:"meta"`
	}](body)
	if err != nil {
		return nil, err
	}
	if doc.Data == nil {
		return nil, errNoData
	}
	included := indexOf(doc.Included)
	p := &page{mappings: make([]*Mapping, len(doc.Data)), totals: doc.Meta.Page}
	for i := range doc.Data {
		if p.mappings[i], err = included.join(&doc.Data[i]); err != nil {
			return nil, fmt.Errorf("data[%d]: %w", i, err)
		}
	}
	return p, nil
}
