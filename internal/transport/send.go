// Package transport sends one API call: credentials, rate limits, retries and a bounded read of the reply.
package transport

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"sync"
	"time"

	"github.com/ddauthn/ddauthn/internal/redact"
)

// Authorizer sets the credential headers of one attempt and returns the function that hides them.
type Authorizer func(context.Context, http.Header) (redact.Func, error)

// Sender sends calls. It is safe for concurrent use once its fields are set.
type Sender struct {
	Client     *http.Client
	Authorize  Authorizer
	UserAgent  string
	MaxRetries int
	Timeout    time.Duration
	Logger     *slog.Logger

	gates sync.Map // operation → *gate
}

// Outcome is how a call ended.
type Outcome struct {
	// Response is the last attempt's reply, or nil if it got none. Its content is in Body.
	Response *http.Response
	// Body is valid until Release.
	Body *bytes.Buffer
	// Limit is what Response says about the rate limit.
	Limit Limit
	// MayHaveApplied is false only if the server surely acted on no attempt.
	MayHaveApplied bool
	// Redact hides the credentials of every attempt.
	Redact redact.Func
}

// Status is the last reply's status code, or 0 without one.
func (o *Outcome) Status() int {
	if o.Response == nil {
		return 0
	}
	return o.Response.StatusCode
}

// Failed reports whether there is a reply and its status is not a success.
func (o *Outcome) Failed() bool {
	return o.Response != nil && o.Status()/100 != 2
}

// call is the state of one Send.
type call struct {
	Outcome
	sender    *Sender
	gate      *gate
	operation string
	request   *http.Request
	payload   []byte
}

// Send makes attempts until one is final. A failing status is not an error. The Outcome is never nil,
// since beside an error it tells what came before, and the caller must Release it.
func (s *Sender) Send(req *http.Request, operation string) (*Outcome, error) {
	ctx, cancel := context.WithTimeout(req.Context(), s.Timeout)
	defer cancel()

	c := &call{sender: s, gate: s.gateFor(operation), operation: operation, request: req}
	if req.Body != nil {
		defer req.Body.Close()
		var err error
		if c.payload, err = io.ReadAll(req.Body); err != nil {
			return &c.Outcome, fmt.Errorf("reading the request body: %w", err)
		}
	}
	err := c.run(ctx)
	return &c.Outcome, err
}

func (s *Sender) gateFor(operation string) *gate {
	g, ok := s.gates.Load(operation)
	if !ok {
		g, _ = s.gates.LoadOrStore(operation, new(gate))
	}
	return g.(*gate)
}

func (c *call) run(ctx context.Context) error {
	var failure error // of the last attempt
	for n := 1; ; n++ {
		if err := c.gate.enter(ctx, c.sleep); err != nil {
			return After(err, failure)
		}
		failure = c.attempt(ctx, n)
		if n > c.sender.MaxRetries || !c.worthRetrying(failure) {
			return failure
		}

		wait := max(backoff(n), time.Until(c.Limit.RetryAt))
		throttled := c.Status() == http.StatusTooManyRequests
		if (throttled || !c.Limit.RetryAt.IsZero()) && outlasts(ctx, wait) {
			return failure
		}
		reason := "retry"
		if throttled {
			reason = rateLimitReason
		}
		if err := c.sleep(ctx, wait, reason); err != nil {
			return After(err, failure)
		}
	}
}

// After adds to err the failure that came before it, if there was one.
func After(err, earlier error) error {
	if earlier == nil {
		return err
	}
	return fmt.Errorf("%w, after: %w", err, earlier)
}
