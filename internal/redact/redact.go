// Package redact keeps credentials out of text that a server or a transport wrote.
package redact

import (
	"errors"
	"net/url"
	"slices"
	"strings"
)

// No real credential is shorter. Hiding a test's "app" would garble every "Mapping".
const shortestSecret = 6

// Func returns text with its secrets hidden. It is a closure because no fmt verb can look into one.
type Func func(text string) string

// New returns a Func that hides secrets, also in their URL and JSON spellings.
func New(secrets ...string) Func {
	var spellings []string
	for _, s := range secrets {
		if len(s) >= shortestSecret {
			spellings = append(spellings, s, url.QueryEscape(s), strings.ReplaceAll(s, "/", `\/`))
		}
	}
	// Longest first, or a secret that contains another would keep its tail.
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

// Error returns err itself unless its text shows a secret. Then the result still serves
// [errors.Is] but does not unwrap, since the errors inside show the secret too. f may be nil.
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
