package ddauthn

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/ddauthn/ddauthn/internal/jsonapi"
)

// With [errors.Is], an [*APIError] matches the error for its status.
var (
	ErrUnauthorized = errors.New("unauthorized") // 401
	ErrForbidden    = errors.New("forbidden")    // 403
	ErrNotFound     = errors.New("not found")    // 404, unless its body is HTML
	ErrConflict     = errors.New("conflict")     // 409
	ErrRateLimited  = errors.New("rate limited") // 429
)

var (
	// ErrInvalidInput means that a [MappingInput], [ListOptions] or an ID was refused. Nothing was sent.
	ErrInvalidInput = errors.New("invalid input")
	// ErrInvalidID means that an ID is not a UUID. It also matches [ErrInvalidInput].
	ErrInvalidID = invalidInput("invalid ID")
	// ErrResponseTooLarge means that a reply was over 32 MiB after decompression, or had over 1,000 mappings,
	// 10,000 included resources, 10,000 permissions in a role or 1,000 values in another list.
	// For [Client.Raw], a limit of 250,000 JSON values replaces those four counts.
	ErrResponseTooLarge = jsonapi.ErrTooLarge
	// ErrListChanged means that [Client.List] saw the mappings change between its pages. Listing again may succeed.
	ErrListChanged = jsonapi.ErrListChanged
	// ErrOutcomeUnknown means that a failed [Client.Create] may still have created the mapping.
	ErrOutcomeUnknown = errors.New("the mapping may have been created")
)

// invalidInput returns an error with only that text, which matches [ErrInvalidInput].
func invalidInput(text string) error { return &inputError{text} }

type inputError struct{ text string }

func (e *inputError) Error() string      { return e.text }
func (*inputError) Is(target error) bool { return target == ErrInvalidInput }

const maxErrorText = 1000 // characters

var sentinels = map[int]error{
	http.StatusUnauthorized:    ErrUnauthorized,
	http.StatusForbidden:       ErrForbidden,
	http.StatusNotFound:        ErrNotFound,
	http.StatusConflict:        ErrConflict,
	http.StatusTooManyRequests: ErrRateLimited,
}

// APIError is a reply with a failing status. A call also returns one, with status 429, if it was
// not sent because the rate limit is used up until after its deadline.
type APIError struct {
	StatusCode int
	// Messages holds the server's error messages, up to 20.
	// If the body is not one of Datadog's JSON errors, it holds an excerpt of the body.
	Messages  []string
	RateLimit RateLimit
	// Operation is the spec's name for the call, such as "GetAuthNMapping".
	Operation string
	// Host is the host that the request was for.
	Host string

	authAdvice string // what to check after a 401 or 403
	heldBack   bool   // the call was not sent
	html404    bool   // a 404 with an HTML body, which says nothing about the mapping
}

// RateLimit is what a reply's headers say about the rate limit. A missing header leaves its field zero.
type RateLimit struct {
	// Name tells which of Datadog's limits this is.
	Name string
	// Limit requests are allowed in each Period, and Remaining are left in this one.
	Limit     int
	Period    time.Duration
	Remaining int
	// Reset is when the next period starts.
	Reset time.Time
}

// Error says what failed where, and what to check.
func (e *APIError) Error() string {
	status := strings.TrimSpace(fmt.Sprintf("%d %s", e.StatusCode, http.StatusText(e.StatusCode)))
	text := fmt.Sprintf("ddauthn: %s: %s answered %s", e.Operation, e.Host, status)
	if e.heldBack {
		text = fmt.Sprintf("ddauthn: %s: not sent: the rate limit on %s is used up", e.Operation, e.Host)
	}
	if said := strings.Join(e.Messages, "; "); said != "" && said != http.StatusText(e.StatusCode) {
		text += ": " + jsonapi.OneLine(said, maxErrorText)
	}
	switch {
	case e.StatusCode == http.StatusUnauthorized || e.StatusCode == http.StatusForbidden:
		text += e.authAdvice
	case e.StatusCode == http.StatusTooManyRequests && !e.RateLimit.Reset.IsZero():
		text += fmt.Sprintf(" (the limit resets at %s)", e.RateLimit.Reset.UTC().Format(time.RFC3339))
	case e.html404:
		text += " (this is an HTML page, not Datadog's error: a proxy or a wrong base URL may have answered)"
	case e.StatusCode/100 == 3:
		text += " (redirects are not followed, to protect the credentials)"
	}
	return text
}

// Is reports whether target is the error for e's status, such as [ErrNotFound]. A 404 whose body is HTML matches none.
func (e *APIError) Is(target error) bool {
	sentinel, ok := sentinels[e.StatusCode]
	return ok && target == sentinel && !e.html404
}
