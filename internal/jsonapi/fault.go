package jsonapi

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/go-faster/jx"
)

// complaint is about a value that is good JSON, but not what its place calls for.
type complaint string

func (c complaint) Error() string { return string(c) }

// fault is an error with its place in the document, such as /data/attributes/created_at.
type fault struct {
	place string
	cause error
}

func (f *fault) Error() string { return f.place + ": " + f.cause.Error() }
func (f *fault) Unwrap() error { return f.cause }

// PathOf returns the place in the reply that err is about, or "" if it names none.
func PathOf(err error) string {
	if f, ok := errors.AsType[*fault](err); ok {
		return f.place
	}
	return ""
}

// within puts one more name before err's place.
func within(name string, err error) error {
	if f, ok := errors.AsType[*fault](err); ok {
		return &fault{"/" + name + f.place, f.cause}
	}
	return &fault{"/" + name, err}
}

// explain replaces the error of a walk through broken JSON: jx's own tell of its insides.
func explain(err error, body []byte) error {
	if err == nil || errors.Is(err, ErrTooLarge) || errors.As(err, new(complaint)) {
		return err
	}
	if CutShort(body) {
		return fmt.Errorf("it is cut short: %w", io.ErrUnexpectedEOF)
	}
	cause := cmp.Or(json.Unmarshal(body, new(struct{})), err)
	if f, ok := errors.AsType[*fault](err); ok {
		return &fault{f.place, cause}
	}
	return cause
}

// CutShort reports whether body starts a JSON value and ends before it does.
func CutShort(body []byte) bool {
	d := jx.DecodeBytes(body)
	if d.Next() == jx.Invalid {
		return false
	}
	err := d.Skip()
	return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
}
