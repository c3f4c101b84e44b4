// Package jsonapi decodes a reply into the generated types. Code written by hand reads the top level,
// "included" and the permission IDs; the rest is decoded by reflection on the generated structs.
// No result shares memory with the reply.
package jsonapi

import (
	"bytes"
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/go-faster/jx"

	"github.com/ddauthn/ddauthn/gen"
	"github.com/ddauthn/ddauthn/internal/redact"
)

// Page is one reply to a list request.
type Page struct {
	Mappings []Mapping
	Totals   gen.PageTotals
}

// document reads a whole reply, and keeps its included resources so that mappings can look them up.
type document struct {
	*reader
	included map[resourceID]*resource
}

var errNoData = errors.New(`it has no "data"`)

// ReadMapping reads a document with one mapping, which must have the given ID unless that is empty.
func ReadMapping(body []byte, id string, hide redact.Func) (Mapping, error) {
	var data *gen.AuthNMapping
	doc, err := readDocument(body, hide, []string{"data", "included"}, func(d *document, name string) error {
		if name == "included" {
			return d.readIncluded()
		}
		return d.decode(reflect.ValueOf(&data).Elem())
	})
	if err != nil {
		return Mapping{}, err
	}
	if data == nil {
		return Mapping{}, errNoData
	}
	m, err := doc.join(data)
	if err == nil && id != "" && !strings.EqualFold(m.ID, id) {
		return Mapping{}, fmt.Errorf("it is about mapping %q, not %s", doc.shorten(m.ID), id)
	}
	return m, err
}

// ReadPage reads a document with a list of mappings.
func ReadPage(body []byte, hide redact.Func) (Page, error) {
	var data []*gen.AuthNMapping
	var meta gen.ListMeta
	var hasData bool
	doc, err := readDocument(body, hide, []string{"data", "included", "meta"}, func(d *document, name string) error {
		switch name {
		case "included":
			return d.readIncluded()
		case "meta":
			return d.decode(reflect.ValueOf(&meta).Elem())
		}
		hasData = d.Next() != jx.Null
		return d.array(maxMappings, func(i int) error {
			data = append(data, new(gen.AuthNMapping))
			return d.decode(reflect.ValueOf(data[i]).Elem())
		})
	})
	if err != nil {
		return Page{}, err
	}
	if !hasData {
		return Page{}, errNoData
	}
	page := Page{make([]Mapping, len(data)), meta.Page}
	for i := range data {
		if page.Mappings[i], err = doc.join(data[i]); err != nil {
			return Page{}, fmt.Errorf("data[%d]: %w", i, err)
		}
	}
	return page, nil
}

// readDocument checks that body is one JSON object and nothing else, and calls read for each named member.
func readDocument(body []byte, hide redact.Func, names []string, read func(d *document, name string) error) (*document, error) {
	switch body = bytes.TrimSpace(body); {
	case len(body) == 0:
		return nil, errors.New("it is empty")
	case IsHTML(body):
		return nil, fmt.Errorf("it is HTML, not JSON: %s", Excerpt(body, hide))
	}
	if err := checkUTF8(body, hide); err != nil {
		return nil, err
	}
	d := &document{newReader(body, hide), map[resourceID]*resource{}}
	err := d.object(names, func(i int) error { return read(d, names[i]) })
	if err == nil {
		err = d.end()
	}
	return d, explainSyntax(err, body)
}
