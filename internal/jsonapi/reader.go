package jsonapi

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/go-faster/jx"

	"github.com/ddauthn/ddauthn/internal/redact"
)

// reader reads JSON one value at a time. Its methods read null as an empty object, array or string.
type reader struct {
	jx.Decoder
	hide redact.Func // for the server's text in errors
}

// newReader reads a nil value, such as a member that an object lacks, as null.
func newReader(value []byte, hide redact.Func) *reader {
	if value == nil {
		value = []byte("null")
	}
	r := &reader{hide: hide}
	r.ResetBytes(value)
	return r
}

// expect returns true if the next value has that type. For null it consumes the value and returns false.
// Any other type is an error.
func (r *reader) expect(want jx.Type) (bool, error) {
	got := r.Next()
	if got == want {
		return true, nil
	}
	if err := r.Skip(); err != nil || got == jx.Null {
		return false, err
	}
	return false, valueError(fmt.Sprintf("found %s, want %s", got, want))
}

// A name that an object uses twice is an error: there is no telling which value is meant, and
// repeating a list would get round its limit.
const errRepeatedName valueError = "the name is used twice"

// object calls read for each member whose name is in names, with the same case. It skips the others.
func (r *reader) object(names []string, read func(nameIndex int) error) error {
	var seen uint64 // a bit for each name
	return r.members(func(key []byte) error {
		switch i := slices.IndexFunc(names, func(name string) bool { return name == string(key) }); {
		case i < 0:
			return r.Skip()
		case seen&(1<<i) != 0:
			return errRepeatedName
		default:
			seen |= 1 << i
			return read(i)
		}
	})
}

// members calls read for every member of an object.
func (r *reader) members(read func(name []byte) error) error {
	if ok, err := r.expect(jx.Object); !ok {
		return err
	}
	var readErr error // ObjBytes would add its own text to it
	err := r.ObjBytes(func(_ *jx.Decoder, name []byte) error {
		if readErr = read(name); readErr != nil {
			readErr = prependPath(r.shorten(string(name)), readErr)
		}
		return readErr
	})
	return cmp.Or(readErr, err)
}

// array calls read for each item. More than limit items are an error.
func (r *reader) array(limit int, read func(index int) error) error {
	if ok, err := r.expect(jx.Array); !ok {
		return err
	}
	items, err := r.ArrIter()
	if err != nil {
		return err
	}
	for i := 0; items.Next(); i++ {
		if i == limit {
			return tooManyItems(limit)
		}
		if err := read(i); err != nil {
			return prependPath(strconv.Itoa(i), err)
		}
	}
	return items.Err()
}

// text reads a string. The result may point into the reply.
func (r *reader) text() ([]byte, error) {
	if ok, err := r.expect(jx.String); !ok {
		return nil, err
	}
	quoted, err := r.Raw()
	switch {
	case err != nil:
		return nil, err
	case bytes.IndexByte(quoted, '\\') < 0:
		return quoted[1 : len(quoted)-1], nil // not copying saves a quarter of a Get
	case hasHalfSurrogate(quoted):
		return nil, errHalfSurrogate
	}
	return jx.DecodeBytes(quoted).StrAppend(make([]byte, 0, len(quoted)))
}

// end returns an error if any text follows the document.
func (r *reader) end() error {
	if r.Skip() != io.EOF { //nolint:errorlint // a wrapped EOF means that a second value had begun
		return errors.New("text follows the document")
	}
	return nil
}

// shorten prepares the server's text for an error message.
// It redacts first, because cutting first could leave half a credential.
func (r *reader) shorten(text string) string { return OneLine(r.hide(text), maxQuote) }
