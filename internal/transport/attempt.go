package transport

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"os"
	"slices"
	"time"

	"github.com/ddauthn/ddauthn/internal/jsonapi"
)

var errStalled = errors.New("the server stalled")

// noResponse describes an attempt that got no response. It is zero for one that did.
type noResponse struct {
	unsent        bool // the server surely did not act on it
	oldConnection bool // it used a pooled connection that is older than the call
	timedOut      bool // it stalled, or ran into a time limit
}

// stallLimit is how long an attempt may go without progress.
func (s *Sender) stallLimit() time.Duration { return max(s.Timeout/3, 30*time.Second) }

// attempt sends the request once and stores the response in c. The caller has entered the gate; attempt leaves it.
func (c *call) attempt(ctx context.Context) error {
	c.attempts++
	c.Response, c.Body, c.Limit, c.last = nil, nil, Limit{}, noResponse{}
	defer func() { c.gate.leave(c.Limit) }()

	header := c.request.Header.Clone()
	setDefault(header, "Accept", "application/json")
	setDefault(header, "User-Agent", c.sender.UserAgent)
	hide, err := c.sender.Authorize(ctx, header)
	if err != nil {
		return err
	}
	c.Redact = c.Redact.And(hide)
	// A token source may return after ctx has ended. Stop here, where it is certain that this attempt sent nothing.
	if err := ctx.Err(); err != nil {
		return err
	}

	start := time.Now()
	err = c.exchange(ctx, header)
	if c.Failed() {
		c.Body = []byte(c.Redact(string(c.Body))) // Raw hands this body to callers, who may print it
	}
	c.log(ctx, time.Since(start), err)
	return err
}

func setDefault(h http.Header, name, value string) {
	if h.Get(name) == "" {
		h.Set(name, value)
	}
}

func (c *call) exchange(ctx context.Context, header http.Header) error {
	attemptCtx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	stall := time.AfterFunc(c.sender.stallLimit(), func() { cancel(errStalled) })
	defer stall.Stop()

	var connection connectionWatch
	resp, err := c.sender.Client.Do(c.newRequest(connection.watch(attemptCtx, c.start), header))
	if err != nil {
		unsent, err := connection.inspect(ctx, err)
		c.MayHaveApplied = c.MayHaveApplied || !unsent
		c.last = noResponse{
			unsent:        unsent,
			oldConnection: connection.idleBeforeCall.Load(),
			timedOut:      attemptCtx.Err() != nil || os.IsTimeout(rootCause(err)),
		}
		return c.classify(ctx, attemptCtx, err, isTransient(err))
	}
	defer resp.Body.Close()

	resp.Request = c.request // the request that was sent has the credentials in its header
	c.Response = resp
	c.MayHaveApplied = c.MayHaveApplied || mayHaveActed(resp.StatusCode)
	c.Limit = parseLimit(resp, time.Now())
	c.Limit.Name = c.Redact(c.Limit.Name)

	c.Body, err = readBody(resp, func() { stall.Reset(c.sender.stallLimit()) })
	switch {
	case err != nil && ctx.Err() != nil, endedWith(ctx, io.EOF):
		// net/http can fail the read with the context's cause. That may be another call's error, so do not return it.
		// A cause of io.EOF looks like the end of the body, so err is nil even if only part of it came.
		return ctx.Err()
	case err == nil || errors.Is(err, jsonapi.ErrTooLarge):
		return err
	case c.statusIsEnough():
		return nil
	case isCorrupt(err):
		return fmt.Errorf("decompressing the reply: %w", err)
	default:
		return c.classify(ctx, attemptCtx, fmt.Errorf("the reply was cut short: %w", err), true)
	}
}

// statusIsEnough reports whether a response whose body was cut short is still usable. One with a failing
// status is, except a 404 after an attempt that may have been applied: Delete needs that body.
func (c *call) statusIsEnough() bool {
	return c.Failed() && (c.Status() != http.StatusNotFound || !c.MayHaveApplied)
}

func (c *call) newRequest(ctx context.Context, header http.Header) *http.Request {
	req := c.request.WithContext(ctx)
	req.Header = header
	req.Body, req.GetBody, req.ContentLength = nil, nil, int64(len(c.payload))
	if len(c.payload) == 0 {
		return req
	}
	body := func() io.ReadCloser { return io.NopCloser(bytes.NewReader(c.payload)) }
	req.Body = body()
	// With GetBody, net/http itself replays a request after some HTTP/2 errors.
	if c.Operation.Idempotent {
		req.GetBody = func() (io.ReadCloser, error) { return body(), nil }
	}
	return req
}

// classify replaces err with the timeout or stall that caused it, if any,
// and wraps it in a transientError if a retry could succeed.
func (c *call) classify(ctx, attemptCtx context.Context, err error, transient bool) error {
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case endedWith(attemptCtx, errStalled):
		return transientError{fmt.Errorf("%w for %s while %s", errStalled, c.sender.stallLimit().Round(time.Second), c.activity())}
	case transient:
		return transientError{c.Redact.Error(err)}
	default:
		return c.Redact.Error(err)
	}
}

func (c *call) log(ctx context.Context, took time.Duration, err error) {
	attrs := append([]slog.Attr{
		slog.String("operation", c.Operation.ID),
		slog.String("host", c.Host),
		slog.Int("attempt", c.attempts),
		slog.Int("status", c.Status()),
		slog.Duration("duration", took),
	}, c.Limit.attrs()...)
	if c.Response == nil { // Datadog's log intake would read a status of 0 as "emergency"
		attrs = slices.DeleteFunc(attrs, func(a slog.Attr) bool { return a.Key == "status" })
	}
	if err != nil {
		attrs = append(attrs, slog.String("error", err.Error()))
	}
	c.sender.Logger.LogAttrs(ctx, slog.LevelDebug, "ddauthn attempt", attrs...)
}
