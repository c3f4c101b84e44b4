// Package transport sends one API call: credentials, rate limits, retries and a bounded read of the reply.
package transport

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"sync"
	"time"

	"github.com/ddauthn/ddauthn/internal/redact"
	"github.com/ddauthn/ddauthn/internal/specinfo"
)

// Authorizer sets the credential headers of one attempt and returns the function that hides them.
type Authorizer func(context.Context, http.Header) (redact.Func, error)

// Sender sends calls. It is safe for concurrent use once its fields are set.
type Sender struct {
	// BaseURL is what the spec's paths are added to. It ends in a slash.
	BaseURL    string
	Client     *http.Client
	Authorize  Authorizer
	UserAgent  string
	MaxRetries int
	Timeout    time.Duration
	Logger     *slog.Logger

	mu    sync.Mutex
	gates map[*specinfo.Operation]*gate
}

// Reply is the result of a call.
type Reply struct {
	Operation *specinfo.Operation
	Host      string
	// Err is set if no complete response arrived. A 4xx or 5xx status does not set it.
	// The other fields still describe the last attempt.
	Err error
	// Explanation goes after the text of Err if the context ended the call. It is not an error, because
	// errors.Is must not match what it quotes: under errgroup, the context's cause is another call's error.
	Explanation string
	// Response is the last attempt's response, or nil if it got none. Its own Body is already closed.
	Response *http.Response
	// Body is the content of Response, or the part of it that arrived.
	Body []byte
	// Limit is what Response says about the rate limit.
	Limit Limit
	// MayHaveApplied is false only if the server surely acted on no attempt.
	MayHaveApplied bool
	// Redact hides the credentials of every attempt.
	Redact redact.Func
}

// Status is the last reply's status code, or 0 without one.
func (r *Reply) Status() int {
	if r.Response == nil {
		return 0
	}
	return r.Response.StatusCode
}

// Failed reports whether there is a reply and its status is not a success.
func (r *Reply) Failed() bool {
	return r.Response != nil && r.Status()/100 != 2
}

// call is the state of one Send.
type call struct {
	Reply
	sender  *Sender
	gate    *gate
	request *http.Request
	payload []byte
	start   time.Time

	attempts int
	earlier  []string // why each attempt before the last one failed
	last     noResponse
}

// Send sends req, with retries and waits for the rate limit. Its error is in [Reply.Err].
func (s *Sender) Send(ctx context.Context, op *specinfo.Operation, req *http.Request) *Reply {
	ctx, cancel := context.WithTimeout(ctx, s.Timeout)
	defer cancel()

	c := &call{sender: s, gate: s.gateFor(op), request: req, start: time.Now()}
	c.Reply = Reply{Operation: op, Host: req.URL.Host}
	if c.Err = c.readPayload(ctx); c.Err == nil {
		c.Err = c.run(ctx)
	}
	if c.Err != nil && ctx.Err() != nil {
		c.Explanation = c.explain(ctx)
	}
	return &c.Reply
}

func (s *Sender) gateFor(op *specinfo.Operation) *gate {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.gates == nil {
		s.gates = map[*specinfo.Operation]*gate{}
	}
	if s.gates[op] == nil {
		s.gates[op] = new(gate)
	}
	return s.gates[op]
}

// readPayload reads the request's body into memory, so that each attempt can send it.
func (c *call) readPayload(ctx context.Context) (err error) {
	if c.request.Body == nil {
		return nil
	}
	defer c.request.Body.Close()
	if c.payload, err = io.ReadAll(c.request.Body); err != nil {
		return fmt.Errorf("reading the request body: %w", WithoutCause(ctx, err))
	}
	return nil
}

func (c *call) run(ctx context.Context) error {
	var failure error // of the last attempt
	for retries := 0; ; {
		if err := c.gate.enter(ctx, func(wait time.Duration) { c.logWait(ctx, wait, rateLimitReason) }); err != nil {
			return After(err, failure)
		}
		if c.attempts > 0 {
			c.earlier = append(c.earlier, c.describe(failure))
		}
		if c.last.oldConnection {
			c.sender.Client.CloseIdleConnections() // the others have probably died too
		}
		failure = c.attempt(ctx)
		switch {
		case !c.worthRetrying(failure):
			return failure
		case c.last.oldConnection && !c.last.timedOut && retries > 0:
			// A wrapped transport, such as otelhttp's, ignores CloseIdleConnections, so a retry can get
			// another dead connection. Such an attempt does not count as a retry; the pool soon runs out of them.
			// A timeout does count, because the server may only be slow.
			continue
		case retries == c.sender.MaxRetries:
			return failure
		}
		retries++

		wait := max(backoff(retries), time.Until(c.Limit.RetryAt))
		throttled := c.Status() == http.StatusTooManyRequests
		if (throttled || !c.Limit.RetryAt.IsZero()) && exceedsDeadline(ctx, wait) {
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

// After wraps err together with an earlier error, which may be nil.
func After(err, earlier error) error {
	if earlier == nil {
		return err
	}
	return fmt.Errorf("%w, after: %w", err, earlier)
}
