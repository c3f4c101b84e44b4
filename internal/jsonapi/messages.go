package jsonapi

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"unicode/utf8"

	"github.com/go-faster/jx"

	"github.com/ddauthn/ddauthn/internal/redact"
)

// Messages reads the server's first words from any of Datadog's error bodies. Of another body it gives an excerpt.
func Messages(body []byte, hide redact.Func) []string {
	if utf8.Valid(body) && json.Valid(body) {
		body = respell(body)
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
	var doc struct {
		Errors [1]json.RawMessage // the first item is enough
		Error  struct{ Code, Message json.RawMessage }
	}
	if json.Unmarshal(body, &doc) != nil {
		return false
	}
	first := jx.DecodeBytes(doc.Errors[0]).Next()
	return first == jx.String || first == jx.Object || doc.Error.Code != nil && doc.Error.Message != nil
}

// respell drops valid JSON's spaces and needless escapes, behind which a credential would slip past the redactor.
func respell(document []byte) []byte {
	out := jx.Writer{Buf: make([]byte, 0, len(document))}
	text := make([]byte, 0, len(document))
	var d jx.Decoder
	for len(document) > 0 {
		token := document[:1]
		if token[0] == '"' {
			d.ResetBytes(document)
			token, _ = d.Raw() // the JSON is valid
			d.ResetBytes(token)
			text, _ = d.StrAppend(text[:0])
			out.ByteStr(text)
		} else {
			out.Raw(bytes.TrimSpace(token))
		}
		document = document[len(token):]
	}
	return out.Buf
}

// listedMessages reports whether the document has a list in "errors", or an "error".
func listedMessages(document []byte, hide redact.Func) (messages []string, ok bool) {
	r := (&reader{hide: hide}).at(document)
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
		if text := r.message(item); text != "" && len(messages) < maxMessages {
			messages = append(messages, hide(text))
		}
	}
	return messages, (ok || single != nil) && (err == nil || errors.Is(err, ErrTooLarge))
}

// message reads one error, a string or an object. Any other shape stays JSON, so that nothing is lost.
func (r *reader) message(item jx.Raw) string {
	if text, err := r.at(item).text(); err == nil {
		return string(text)
	}
	var texts [3]string
	err := r.at(item).object([]string{"title", "detail", "message"}, func(i int) error {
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
