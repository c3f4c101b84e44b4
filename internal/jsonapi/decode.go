package jsonapi

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"sync"
	"time"
	"unicode/utf8"

	"github.com/go-faster/jx"

	"github.com/ddauthn/ddauthn/gen"
)

// decode reads the next value into v. It uses reflection, so a new property in the spec needs no edit here.
//
// Only numbers, booleans and types that unmarshal themselves are left to encoding/json. That package matches
// names in any case, replaces half a surrogate pair, knows one format of time, and has no limit on a list.
func (r *reader) decode(v reflect.Value) error {
	switch t := v.Type(); {
	case r.Next() == jx.Null:
		return r.Null()
	case t.Kind() == reflect.String:
		return setString(v, r.text)
	case t == reflect.TypeFor[time.Time]():
		return r.readTime(v.Addr().Interface().(*time.Time))
	case t.Kind() == reflect.Pointer:
		v.Set(reflect.New(t.Elem()))
		return r.decode(v.Elem())
	case t.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(t, 0, 0))
		return r.array(maxListValues, func(i int) error {
			v.Grow(1)
			v.SetLen(i + 1)
			return r.decode(v.Index(i))
		})
	case t.Kind() == reflect.Map:
		return r.decodeMap(v)
	case t.Kind() == reflect.Interface && untyped[r.Next()] != nil:
		value := reflect.New(untyped[r.Next()]).Elem()
		err := r.decode(value)
		v.Set(value)
		return err
	case t.Kind() == reflect.Struct:
		if names := namesOf(t); names != nil {
			return r.object(names, func(i int) error {
				if holdsSAMLID(t, names[i]) {
					return setString(v.Field(i), r.samlID)
				}
				return r.decode(v.Field(i))
			})
		}
	}
	value, err := r.Raw()
	if err == nil && json.Unmarshal(value, v.Addr().Interface()) != nil {
		return valueError(fmt.Sprintf("found %s, want %s", r.shorten(string(value)), v.Type()))
	}
	return err
}

// untyped gives the Go type for a value whose schema names no type, as in a map of anything.
var untyped = map[jx.Type]reflect.Type{
	jx.String: reflect.TypeFor[string](),
	jx.Array:  reflect.TypeFor[[]any](),
	jx.Object: reflect.TypeFor[map[string]any](),
}

func (r *reader) decodeMap(v reflect.Value) error {
	v.Set(reflect.MakeMap(v.Type()))
	return r.members(func(name []byte) error {
		key, value := reflect.ValueOf(string(name)), reflect.New(v.Type().Elem()).Elem()
		switch {
		case bytes.ContainsRune(name, utf8.RuneError): // jx has already replaced half a pair with U+FFFD
			return errHalfSurrogate
		case v.MapIndex(key).IsValid():
			return errRepeatedName
		case v.Len() == maxListValues:
			return tooManyItems(maxListValues)
		}
		err := r.decode(value)
		v.SetMapIndex(key, value)
		return err
	})
}

func setString(v reflect.Value, read func() ([]byte, error)) error {
	text, err := read()
	v.SetString(string(text))
	return err
}

// namesCache maps a reflect.Type to its []string. It saves a third of a List over five roles.
var namesCache sync.Map

// namesOf returns the JSON name of each field of a struct, or nil if the struct unmarshals itself.
func namesOf(t reflect.Type) []string {
	if known, ok := namesCache.Load(t); ok {
		return known.([]string)
	}
	var names []string
	if !reflect.PointerTo(t).Implements(reflect.TypeFor[json.Unmarshaler]()) {
		for i := range t.NumField() {
			name, _, _ := strings.Cut(t.Field(i).Tag.Get("json"), ",")
			names = append(names, name)
		}
	}
	namesCache.Store(t, names)
	return names
}

// Datadog's older guide shows times with a space and no zone, and SAML IDs as numbers.
var timeLayouts = []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02 15:04:05", "2006-01-02 15:04:05Z07:00"}

// readTime converts to UTC, so that equal instants are equal under ==. An empty string gives the zero time.
func (r *reader) readTime(into *time.Time) error {
	text, err := r.text()
	if len(text) == 0 {
		return err
	}
	const longest = 100 // bounds memory: each failed Parse copies its input
	if len(text) <= longest {
		for _, layout := range timeLayouts {
			if parsed, err := time.Parse(layout, string(text)); err == nil {
				*into = parsed.UTC()
				return nil
			}
		}
	}
	return valueError(fmt.Sprintf("%q is not a time", r.shorten(string(text))))
}

func holdsSAMLID(t reflect.Type, name string) bool {
	return name == "saml_assertion_attribute_id" || name == "id" && t == reflect.TypeFor[gen.SAMLAttributeRef]()
}

// samlID reads an ID that is a string or a whole number.
func (r *reader) samlID() ([]byte, error) {
	if r.Next() != jx.Number {
		return r.text()
	}
	number, err := r.Raw()
	if bytes.ContainsAny(number, ".eE") {
		return nil, valueError("the ID is not a whole number")
	}
	return number, err
}
