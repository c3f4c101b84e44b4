package jsonapi

import (
	"bytes"
	"math"
	"strconv"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/go-faster/jx"

	"github.com/ddauthn/ddauthn/internal/redact"
)

// jx and encoding/json would pass such text on, or replace it with U+FFFD, and report no error.
const (
	errInvalidUTF8   valueError = "invalid UTF-8"
	errHalfSurrogate valueError = "half of a surrogate pair"
)

// checkUTF8 returns an error, with a path if it finds one, unless body is valid UTF-8.
func checkUTF8(body []byte, hide redact.Func) error {
	if utf8.Valid(body) {
		return nil
	}
	const maxPathDepth = 8
	if err := newReader(body, hide).findInvalidUTF8(maxPathDepth); err != nil {
		return explainSyntax(err, body)
	}
	return errInvalidUTF8
}

func (r *reader) findInvalidUTF8(depth int) error {
	switch next := r.Next(); {
	case depth > 0 && next == jx.Array:
		return r.array(math.MaxInt, func(int) error { return r.findInvalidUTF8(depth - 1) })
	case depth > 0 && next == jx.Object:
		var inName bool
		err := r.members(func(name []byte) error {
			if inName = !utf8.Valid(name); inName {
				return errInvalidUTF8
			}
			return r.findInvalidUTF8(depth - 1)
		})
		if inName {
			return errInvalidUTF8 // err's path would end in the invalid name
		}
		return err
	}
	value, err := r.Raw()
	if err == nil && !utf8.Valid(value) {
		return errInvalidUTF8
	}
	return err
}

// hasHalfSurrogate reports whether a valid JSON string has a \u escape for only one half of a UTF-16 pair.
func hasHalfSurrogate(value []byte) bool {
	const width = len(`\u0000`)
	for {
		start := bytes.IndexByte(value, '\\')
		if start < 0 {
			return false
		}
		switch value = value[start:]; {
		case !utf16.IsSurrogate(escapedRune(value)):
			value = value[len(`\n`):]
		case utf16.DecodeRune(escapedRune(value), escapedRune(value[width:])) == unicode.ReplacementChar:
			return true
		default:
			value = value[2*width:]
		}
	}
}

// escapedRune reads the \uXXXX that text starts with, or gives 0.
func escapedRune(text []byte) rune {
	digits, ok := bytes.CutPrefix(text, []byte(`\u`))
	if !ok {
		return 0
	}
	code, _ := strconv.ParseUint(string(digits[:4]), 16, 16) // jx has checked the digits
	return rune(code)
}
