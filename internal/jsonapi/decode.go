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

// fill reads the next value into a generated type, so a property that the spec gains needs no edit here.
// What encoding/json would get wrong is read here: it matches names in any case, replaces half a
// surrogate pair, knows one spelling of times, and takes a list of any length. It gets the rest.
func (r *reader) fill(v reflect.Value) error {
	switch t := v.Type(); {
	case r.Next() == jx.Null:
		return r.Null()
	case t.Kind() == reflect.String:
		return setString(v, r.text)
	case t == reflect.TypeFor[time.Time]():
		return r.readTime(v.Addr().Interface().(*time.Time))
	case t.Kind() == reflect.Pointer:
		v.Set(reflect.New(t.Elem()))
		return r.fill(v.Elem())
	case t.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(t, 0, 0))
		return r.array(maxListValues, func(i int) error {
			v.Grow(1)
			v.SetLen(i + 1)
			return r.fill(v.Index(i))
		})
	case t.Kind() == reflect.Map:
		return r.fillMap(v)
	case t.Kind() == reflect.Interface && untyped[r.Next()] != nil:
		value := reflect.New(untyped[r.Next()]).Elem()
		err := r.fill(value)
		v.Set(value)
		return err
	case t.Kind() == reflect.Struct:
		if names := namesOf(t); names != nil {
			return r.object(names, func(i int) error {
				if holdsSAMLID(t, names[i]) {
					return setString(v.Field(i), r.samlID)
				}
				return r.fill(v.Field(i))
			})
		}
	}
	value, err := r.Raw()
	if err == nil && json.Unmarshal(value, v.Addr().Interface()) != nil {
		return complaint(fmt.Sprintf("found %s, want %s", r.brief(string(value)), v.Type()))
	}
	return err
}

// untyped gives the Go type for a value whose schema names no type, as in a map of anything.
var untyped = map[jx.Type]reflect.Type{
	jx.String: reflect.TypeFor[string](),
	jx.Array:  reflect.TypeFor[[]any](),
	jx.Object: reflect.TypeFor[map[string]any](),
}

func (r *reader) fillMap(v reflect.Value) error {
	v.Set(reflect.MakeMap(v.Type()))
	return r.members(func(name []byte) error {
		key, value := reflect.ValueOf(string(name)), reflect.New(v.Type().Elem()).Elem()
		switch {
		case bytes.ContainsRune(name, utf8.RuneError): // what jx makes of half a pair in a name
			return errHalfSurrogate
		case v.MapIndex(key).IsValid():
			return errRepeatedName
		case v.Len() == maxListValues:
			return tooManyItems(maxListValues)
		}
		err := r.fill(value)
		v.SetMapIndex(key, value)
		return err
	})
}

func setString(v reflect.Value, read func() ([]byte, error)) error {
	text, err := read()
	v.SetString(string(text))
	return err
}

var knownNames sync.Map // reflect.Type → []string

// namesOf returns the JSON name of each field of a struct, or nil if the struct unmarshals itself.
func namesOf(t reflect.Type) []string {
	if known, ok := knownNames.Load(t); ok {
		return known.([]string)
	}
	var names []string
	if !reflect.PointerTo(t).Implements(reflect.TypeFor[json.Unmarshaler]()) {
		for i := range t.NumField() {
			name, _, _ := strings.Cut(t.Field(i).Tag.Get("json"), ",")
			names = append(names, name)
		}
	}
	knownNames.Store(t, names)
	return names
}

// Datadog's older guide shows times with a space and no zone, and SAML IDs as numbers.
var timeLayouts = []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02 15:04:05", "2006-01-02 15:04:05Z07:00"}

// readTime gives every time in UTC, so that equal instants are equal values. An empty one stays zero.
func (r *reader) readTime(into *time.Time) error {
	text, err := r.text()
	if len(text) == 0 {
		return err
	}
	const longest = 100 // each failed Parse copies its input
	if len(text) <= longest {
		for _, layout := range timeLayouts {
			if parsed, err := time.Parse(layout, string(text)); err == nil {
				*into = parsed.UTC()
				return nil
			}
		}
	}
	return complaint(fmt.Sprintf("%q is not a time", r.brief(string(text))))
}

func holdsSAMLID(t reflect.Type, name string) bool {
	return name == "saml_assertion_attribute_id" || name == "id" && t == reflect.TypeFor[gen.SAMLAttributeRef]()
}

func (r *reader) samlID() ([]byte, error) {
	if r.Next() != jx.Number {
		return r.text()
	}
	number, err := r.Raw()
	if bytes.ContainsAny(number, ".eE") {
		return nil, complaint("the ID is not a whole number")
	}
	return number, err
}
