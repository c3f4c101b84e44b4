package jsonapi

import (
	"bytes"
	"math"
	"strconv"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/go-faster/jx"
)

// Both JSON libraries would pass such text on, or turn it into U+FFFD, without a word.
const (
	errInvalidUTF8   complaint = "invalid UTF-8"
	errHalfSurrogate complaint = "half of a surrogate pair"
)

// checkUTF8 walks the body only to name the place of a fault.
func (r *reader) checkUTF8(body []byte) error {
	if utf8.Valid(body) {
		return nil
	}
	const deepestPlace = 8
	if err := r.at(body).findInvalidUTF8(deepestPlace); err != nil {
		return explain(err, body)
	}
	return errInvalidUTF8
}

func (r *reader) findInvalidUTF8(depth int) error {
	switch next := r.Next(); {
	case depth > 0 && next == jx.Array:
		return r.array(math.MaxInt, func(int) error { return r.findInvalidUTF8(depth - 1) })
	case depth > 0 && next == jx.Object:
		members, err := r.ObjIter()
		if err != nil {
			return err
		}
		for members.Next() {
			if !utf8.Valid(members.Key()) {
				return errInvalidUTF8
			}
			if err := r.findInvalidUTF8(depth - 1); err != nil {
				return within(r.brief(string(members.Key())), err)
			}
		}
		return members.Err()
	}
	value, err := r.Raw()
	if err == nil && !utf8.Valid(value) {
		return errInvalidUTF8
	}
	return err
}

// hasHalfSurrogate looks through the escapes of valid JSON.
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
