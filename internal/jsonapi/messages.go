package jsonapi

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"math"
	"unicode/utf8"

	"github.com/go-faster/jx"

	"github.com/ddauthn/ddauthn/internal/redact"
)

// Messages returns the first messages in one of Datadog's JSON errors. For any other body it returns an excerpt.
func Messages(body []byte, hide redact.Func) []string {
	if utf8.Valid(body) && json.Valid(body) {
		body = normalizeJSON(body)
		if messages, ok := listedMessages(body, hide); ok {
			return messages
		}
	}
	if text := Excerpt(body, hide); text != "" {
		return []string{text}
	}
	return nil
}

// IsDatadogError reports whether body is one of Datadog's JSON errors: {"errors":[…]} with at least one
// string or object, or {"error":{"code":…,"message":…}}. Gateways send other JSON, such as {"message":…}.
func IsDatadogError(body []byte) bool {
	var firstItem jx.Type
	var found int // how many of "code" and "message" there are
	r := newReader(body, redact.New())
	names := []string{"errors", "error"}
	err := r.object(names, func(i int) error {
		if names[i] == "error" {
			return r.object([]string{"code", "message"}, func(int) error {
				found++
				return r.Skip()
			})
		}
		return r.array(math.MaxInt, func(index int) error {
			if index == 0 {
				firstItem = r.Next()
			}
			return r.Skip()
		})
	})
	return err == nil && r.end() == nil && (firstItem == jx.String || firstItem == jx.Object || found == 2)
}

// normalizeJSON rewrites valid JSON without spaces or needless escapes.
// The redactor would not recognise a credential that has \u0064 in place of d.
func normalizeJSON(body []byte) []byte {
	out := jx.Writer{Buf: make([]byte, 0, len(body))}
	text := make([]byte, 0, len(body))
	var d jx.Decoder
	for len(body) > 0 {
		token := body[:1]
		if token[0] == '"' {
			d.ResetBytes(body)
			token, _ = d.Raw() // the JSON is valid
			d.ResetBytes(token)
			text, _ = d.StrAppend(text[:0])
			out.ByteStr(text)
		} else {
			out.Raw(bytes.TrimSpace(token))
		}
		body = body[len(token):]
	}
	return out.Buf
}

// listedMessages reads the list in "errors" and the value of "error". ok is false if body has neither.
func listedMessages(body []byte, hide redact.Func) (messages []string, ok bool) {
	r := newReader(body, hide)
	var items []jx.Raw
	var single jx.Raw
	names := []string{"errors", "error"}
	err := r.object(names, func(i int) (err error) {
		if names[i] == "error" {
			single, err = r.Raw()
			return err
		}
		ok = r.Next() == jx.Array
		return r.array(maxMessages, func(int) error {
			item, err := r.Raw()
			items = append(items, item)
			return err
		})
	})
	for _, item := range append(items, single) {
		if text := message(item, hide); text != "" && len(messages) < maxMessages {
			messages = append(messages, hide(text))
		}
	}
	return messages, (ok || single != nil) && (err == nil || errors.Is(err, ErrTooLarge))
}

// message reads one error, a string or an object. It returns any other shape as JSON, so that nothing is lost.
func message(item jx.Raw, hide redact.Func) string {
	if text, err := newReader(item, hide).text(); err == nil {
		return string(text)
	}
	var texts [3]string
	r := newReader(item, hide)
	err := r.object([]string{"title", "detail", "message"}, func(i int) error {
		text, err := r.text()
		texts[i] = string(text)
		return err
	})
	switch title, detail := texts[0], cmp.Or(texts[1], texts[2]); {
	case err != nil || title == "" && detail == "":
		return string(item)
	case title != "" && detail != "" && detail != title:
		return title + ": " + detail
	default:
		return cmp.Or(detail, title)
	}
}
