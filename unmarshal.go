package ddauthn

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/ddauthn/ddauthn/gen"
)

var (
	quick = json.WithUnmarshalers(json.JoinUnmarshalers(
		json.UnmarshalFromFunc(readTime),
		json.UnmarshalFromFunc(reservePermissions),
	))
	tolerant = json.WithUnmarshalers(json.JoinUnmarshalers(
		json.UnmarshalFromFunc(readTime),
		json.UnmarshalFromFunc(readNumericSAMLID),
		json.UnmarshalFromFunc(readResource),
	))
)

// unmarshal reads the usual reply in one pass. Only a reply that fails it pays for the
// tolerant rules, which accept all that the quick ones do and have the last word.
func unmarshal[T any](body []byte) (*T, error) {
	value := new(T)
	if json.Unmarshal(body, value, quick) == nil {
		return value, nil
	}
	value = new(T)
	err := json.Unmarshal(body, value, tolerant)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, fmt.Errorf("it is cut short: %w", err)
	}
	return value, err
}

// reservePermissions only guesses a list's length, so that the default rule need not grow it step by step.
func reservePermissions(dec *jsontext.Decoder, refs *[]gen.PermissionRef) error {
	const mostReserved = 4096
	if dec.PeekKind() == '[' {
		list, _, _ := bytes.Cut(dec.UnreadBuffer(), []byte("]"))
		*refs = make([]gen.PermissionRef, 0, min(bytes.Count(list, []byte("{")), mostReserved))
	}
	return errors.ErrUnsupported
}

// Datadog's older guide shows times with a space and no zone.
var timeLayouts = []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02 15:04:05", "2006-01-02 15:04:05Z07:00"}

// readTime gives every time in UTC, so that equal instants are equal values.
func readTime(dec *jsontext.Decoder, t *time.Time) error {
	if dec.PeekKind() != '"' {
		return errors.ErrUnsupported // the default rule takes null and refuses the rest
	}
	token, err := dec.ReadToken()
	if err != nil {
		return err
	}
	text := token.String()
	for _, layout := range timeLayouts {
		if parsed, err := time.Parse(layout, text); err == nil {
			*t = parsed.UTC()
			return nil
		}
	}
	return fmt.Errorf("%q is not a time", text)
}

// samlID is a SAML attribute's ID, which Datadog's older guide shows as a number.
type samlID string

// UnmarshalJSONFrom implements [json.UnmarshalerFrom].
func (id *samlID) UnmarshalJSONFrom(dec *jsontext.Decoder) error {
	if dec.PeekKind() != '0' {
		return json.UnmarshalDecode(dec, (*string)(id))
	}
	number, err := dec.ReadValue()
	if err != nil {
		return err
	}
	*id = samlID(number)
	return require(!strings.ContainsAny(string(*id), ".eE"), "the ID is not a whole number")
}

// readNumericSAMLID lets the two generated string fields that hold a SAML ID take a number.
func readNumericSAMLID(dec *jsontext.Decoder, s *string) error {
	if dec.PeekKind() != '0' {
		return errors.ErrUnsupported
	}
	field := string(dec.StackPointer())
	if !strings.HasSuffix(field, "/saml_assertion_attribute_id") && !strings.HasSuffix(field, "/saml_assertion_attribute/data/id") {
		return errors.ErrUnsupported
	}
	return (*samlID)(s).UnmarshalJSONFrom(dec)
}

// readResource looks at an included item's type first, so that what it does not know may have any shape.
func readResource(dec *jsontext.Decoder, r *resource) error {
	item, err := dec.ReadValue()
	if err != nil {
		return err
	}
	var head struct {
		Type       string         `json:"type"`
		Attributes jsontext.Value `json:"attributes"`
	}
	if json.Unmarshal(item, &head) != nil {
		return nil //nolint:nilerr // no object with a type name, so nothing that we know
	}
	r.Type, r.Attributes = head.Type, head.Attributes
	switch head.Type {
	case roleType:
		return json.Unmarshal(item, r)
	case teamType:
		return json.Unmarshal(item, &r.resourceKey)
	case samlType:
		return json.Unmarshal(item, &struct {
			ID *samlID `json:"id"`
		}{(*samlID)(&r.ID)})
	}
	return nil
}
