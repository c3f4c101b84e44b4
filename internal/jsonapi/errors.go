package jsonapi

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/go-faster/jx"
)

// valueError reports a value that is valid JSON but cannot be used, such as a number in place of a string.
type valueError string

func (e valueError) Error() string { return string(e) }

// pathError is an error with its path in the document, such as /data/attributes/created_at.
type pathError struct {
	path string
	err  error
}

func (e *pathError) Error() string { return e.path + ": " + e.err.Error() }
func (e *pathError) Unwrap() error { return e.err }

// PathOf returns the path in the reply that err is about, or "" if it has none.
func PathOf(err error) string {
	if e, ok := errors.AsType[*pathError](err); ok {
		return e.path
	}
	return ""
}

// prependPath puts name at the start of err's path.
func prependPath(name string, err error) error {
	if e, ok := errors.AsType[*pathError](err); ok {
		return &pathError{"/" + name + e.path, e.err}
	}
	return &pathError{"/" + name, err}
}

// explainSyntax rewords a syntax error and returns any other as it is.
// jx's syntax errors describe its internals, so encoding/json's are reported instead.
func explainSyntax(err error, body []byte) error {
	if err == nil || errors.Is(err, ErrTooLarge) || errors.As(err, new(valueError)) {
		return err
	}
	if CutShort(body) {
		return fmt.Errorf("it is cut short: %w", io.ErrUnexpectedEOF)
	}
	cause := cmp.Or(json.Unmarshal(body, new(struct{})), err)
	if e, ok := errors.AsType[*pathError](err); ok {
		return &pathError{e.path, cause}
	}
	return cause
}

// CutShort reports whether body ends in the middle of a JSON value.
func CutShort(body []byte) bool {
	d := jx.DecodeBytes(body)
	if d.Next() == jx.Invalid {
		return false
	}
	err := d.Skip()
	return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
}
