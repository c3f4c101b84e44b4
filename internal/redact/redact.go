// Package redact keeps credentials out of text that a server or a transport wrote.
package redact

import (
	"errors"
	"net/url"
	"slices"
	"strings"
)

// Shorter secrets are not hidden. No real credential is that short, and hiding a test's key "app"
// would garble the word "Mapping" in every error.
const shortestSecret = 6

// Func returns text with its secrets hidden. It is a closure so that fmt cannot print the secrets.
type Func func(text string) string

// New returns a Func that hides secrets, also in their URL and JSON spellings.
func New(secrets ...string) Func {
	var spellings []string
	for _, s := range secrets {
		if len(s) >= shortestSecret {
			spellings = append(spellings, s, url.QueryEscape(s), strings.ReplaceAll(s, "/", `\/`))
		}
	}
	// Longest first: if one secret contains another, hiding the shorter would leave the rest of the longer visible.
	slices.SortFunc(spellings, func(a, b string) int { return len(b) - len(a) })
	return func(text string) string {
		for _, s := range spellings {
			text = strings.ReplaceAll(text, s, "[redacted]")
		}
		return text
	}
}

// And returns a Func that hides the secrets of both. f may be nil.
func (f Func) And(g Func) Func {
	if f == nil {
		return g
	}
	return func(text string) string { return g(f(text)) }
}

// Error returns err itself unless its text shows a secret. In that case the result hides it and still works with
// [errors.Is], but has no Unwrap, since the wrapped errors show the secret too. f may be nil.
func (f Func) Error(err error) error {
	if err == nil || f == nil {
		return err
	}
	text := f(err.Error())
	if text == err.Error() {
		return err
	}
	return &hiddenError{text, func(target error) bool { return errors.Is(err, target) }}
}

type hiddenError struct {
	text string
	is   func(error) bool
}

func (e *hiddenError) Error() string        { return e.text }
func (e *hiddenError) Is(target error) bool { return e.is(target) }
