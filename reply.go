package ddauthn

import (
	"bytes"
	"errors"
	"fmt"
	"net/http"

	"github.com/ddauthn/ddauthn/internal/tables"
	"github.com/ddauthn/ddauthn/internal/transport"
)

// reply is a call's outcome. It travels through the generated client as the response's Body,
// so the wrapper can decode the bytes in place and ask what happened on the way.
type reply struct {
	*transport.Outcome
	op   *tables.Operation
	host string
}

// Read implements [io.Reader].
func (r *reply) Read(p []byte) (int, error) {
	if r.Body == nil {
		return 0, http.ErrBodyReadAfterClose
	}
	return r.Body.Read(p)
}

// Close implements [io.Closer].
func (r *reply) Close() error {
	r.Release()
	return nil
}

// read turns what a generated method returned into a decoded value or an error.
func read[T any](resp *http.Response, err error, decode func(body []byte) (*T, error)) (*T, error) {
	if err != nil {
		return nil, err
	}
	r := resp.Body.(*reply)
	defer r.Close()

	var value *T
	switch body := bytes.TrimSpace(r.Body.Bytes()); {
	case r.Failed():
		return nil, r.fail(nil)
	case len(body) == 0:
		err = errors.New("it is empty")
	case body[0] == '<':
		err = fmt.Errorf("it is HTML, not JSON: %s", r.excerpt(body))
	default:
		value, err = decode(body)
	}
	if err != nil {
		return nil, r.fail(fmt.Errorf("unreadable %d reply from %s: %w", r.Status(), r.host, r.Redact.Error(err)))
	}
	return value, nil
}

// fail builds the error of a call from its cause, its failing status, or both.
func (r *reply) fail(cause error) error {
	var status error
	if r.Failed() {
		status = r.apiError(r.Status(), r.messages(), r.Limit)
	}
	err := status
	if held, ok := errors.AsType[*transport.HeldBackError](cause); ok {
		notSent := r.apiError(http.StatusTooManyRequests, nil, held.Limit)
		notSent.heldBack = true
		err = transport.After(notSent, status)
	} else if cause != nil {
		err = transport.After(fmt.Errorf("ddauthn: %s: %w", r.op.ID, r.Redact.Error(cause)), status)
	}
	if r.op.Creates && r.MayHaveApplied {
		return fmt.Errorf("%w; %w", err, ErrOutcomeUnknown)
	}
	return err
}

func (r *reply) apiError(status int, messages []string, l transport.Limit) *APIError {
	return &APIError{
		StatusCode: status,
		Messages:   messages,
		RateLimit:  RateLimit{Name: l.Name, Limit: l.Limit, Period: l.Period, Remaining: l.Remaining, Reset: l.Reset},
		Operation:  r.op.ID,
		Host:       r.host,
		permission: r.op.Permission,
	}
}
