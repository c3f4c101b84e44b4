// Package jsonapi turns a reply's bytes into generated types. The envelope and the permission IDs
// are walked by hand; the rest follows the generated structs. No result points into the bytes.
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

var errNoData = errors.New(`it has no "data"`)

// ReadMapping reads a document with one mapping, which must have the given ID unless that is empty.
func ReadMapping(body []byte, id string, hide redact.Func) (Mapping, error) {
	r := newReader(hide)
	defer r.release()
	var data *gen.AuthNMapping
	err := r.document(body, []string{"data", "included"}, func(name string) error {
		if name == "included" {
			return r.readIncluded()
		}
		return r.fill(reflect.ValueOf(&data).Elem())
	})
	if err != nil {
		return Mapping{}, err
	}
	if data == nil {
		return Mapping{}, errNoData
	}
	m, err := r.join(data)
	if err == nil && id != "" && !strings.EqualFold(m.ID, id) {
		return Mapping{}, fmt.Errorf("it is about mapping %q, not %s", r.brief(m.ID), id)
	}
	return m, err
}

// ReadPage reads a document with a list of mappings.
func ReadPage(body []byte, hide redact.Func) (Page, error) {
	r := newReader(hide)
	defer r.release()
	var meta gen.ListMeta
	var hasData bool
	err := r.document(body, []string{"data", "included", "meta"}, func(name string) error {
		switch name {
		case "included":
			return r.readIncluded()
		case "meta":
			return r.fill(reflect.ValueOf(&meta).Elem())
		}
		hasData = r.Next() != jx.Null
		return r.array(maxRows, func(i int) error {
			r.rows = append(r.rows, gen.AuthNMapping{})
			return r.fill(reflect.ValueOf(&r.rows[i]).Elem())
		})
	})
	if err != nil {
		return Page{}, err
	}
	if !hasData {
		return Page{}, errNoData
	}
	page := Page{make([]Mapping, len(r.rows)), meta.Page}
	for i := range r.rows {
		if page.Mappings[i], err = r.join(&r.rows[i]); err != nil {
			return Page{}, fmt.Errorf("data[%d]: %w", i, err)
		}
	}
	return page, nil
}

// document calls read for the named members of a body that holds one JSON object and nothing else.
func (r *reader) document(body []byte, names []string, read func(name string) error) error {
	switch body = bytes.TrimSpace(body); {
	case len(body) == 0:
		return errors.New("it is empty")
	case IsHTML(body):
		return fmt.Errorf("it is HTML, not JSON: %s", Excerpt(body, r.hide))
	}
	if err := r.checkUTF8(body); err != nil {
		return err
	}
	err := r.at(body).object(names, func(i int) error { return read(names[i]) })
	if err == nil {
		err = r.end()
	}
	return explain(err, body)
}
