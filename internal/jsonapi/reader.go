package jsonapi

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"sync"

	"github.com/go-faster/jx"

	"github.com/ddauthn/ddauthn/gen"
	"github.com/ddauthn/ddauthn/internal/redact"
)

// reader walks one reply. Each of its methods takes null for an empty value.
type reader struct {
	jx.Decoder
	hide redact.Func
	scratch
}

// scratch is the memory that serves reply after reply.
type scratch struct {
	rows     []gen.AuthNMapping
	included map[key]*resource
	ids      packedStrings
}

var readers = sync.Pool{New: func() any { return &reader{scratch: scratch{included: map[key]*resource{}}} }}

func newReader(hide redact.Func) *reader {
	r := readers.Get().(*reader)
	r.hide = hide
	return r
}

// release keeps the scratch memory, unless an unusual reply has bloated it.
func (r *reader) release() {
	if cap(r.ids.text) > 64<<10 || len(r.included) > maxRows {
		return
	}
	clear(r.included)
	clear(r.rows)
	r.rows = r.rows[:0]
	*r = reader{scratch: r.scratch}
	readers.Put(r)
}

// at aims the reader at a value that the walk has passed. A missing one reads as null.
func (r *reader) at(value jx.Raw) *reader {
	if value == nil {
		value = null
	}
	r.ResetBytes(value)
	return r
}

var null = jx.Raw("null")

// present reports whether the next value is of that type. It consumes a null and refuses any other.
func (r *reader) present(want jx.Type) (bool, error) {
	got := r.Next()
	if got == want {
		return true, nil
	}
	if err := r.Skip(); err != nil || got == jx.Null {
		return false, err
	}
	return false, complaint(fmt.Sprintf("found %s, want %s", got, want))
}

// A repeated name is refused: neither value is surely the one meant, and repeats would get round the limits.
const errRepeatedName complaint = "the name is used twice"

// object calls read for each member that has exactly one of the names, and skips the others.
func (r *reader) object(names []string, read func(nameIndex int) error) error {
	var seen uint64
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
	if ok, err := r.present(jx.Object); !ok {
		return err
	}
	members, err := r.ObjIter()
	if err != nil {
		return err
	}
	for members.Next() {
		if err := read(members.Key()); err != nil {
			return within(r.brief(string(members.Key())), err)
		}
	}
	return members.Err()
}

// array calls read for each item, up to the limit.
func (r *reader) array(limit int, read func(index int) error) error {
	if ok, err := r.present(jx.Array); !ok {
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
			return within(strconv.Itoa(i), err)
		}
	}
	return items.Err()
}

// text reads a string. The result may point into the reply.
func (r *reader) text() ([]byte, error) {
	if ok, err := r.present(jx.String); !ok {
		return nil, err
	}
	quoted, err := r.Raw()
	switch {
	case err != nil:
		return nil, err
	case bytes.IndexByte(quoted, '\\') < 0:
		return quoted[1 : len(quoted)-1], nil
	case hasHalfSurrogate(quoted):
		return nil, errHalfSurrogate
	}
	return jx.DecodeBytes(quoted).StrAppend(make([]byte, 0, len(quoted)))
}

// end refuses text after the document.
func (r *reader) end() error {
	if r.Skip() != io.EOF { //nolint:errorlint // a wrapped EOF is from inside a second value
		return errors.New("text follows the document")
	}
	return nil
}

// brief makes a server's text fit for an error. It redacts first, or the cut could leave half a credential.
func (r *reader) brief(text string) string { return OneLine(r.hide(text), maxQuote) }
