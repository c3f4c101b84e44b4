package transport

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"math/rand/v2"
	"net"
	"net/http"
	"net/http/httptrace"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"time"
)

const (
	firstBackoff = 250 * time.Millisecond
	maxDoublings = 5 // so the longest backoff is 8 s
	longWait     = time.Second

	rateLimitReason = "rate limit"
)

// transientError marks a failure that another attempt may not meet.
type transientError struct{ error }

func (e transientError) Unwrap() error { return e.error }

func (c *call) worthRetrying(failure error) bool {
	if !c.Operation.Idempotent && c.MayHaveApplied {
		return false
	}
	if failure != nil {
		return errors.As(failure, new(transientError))
	}
	switch c.Status() {
	case http.StatusTooManyRequests, http.StatusInternalServerError, http.StatusBadGateway,
		http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		return true
	}
	return false
}

// mayHaveActed is false for the statuses that refuse a request. 303 means "done, look there".
func mayHaveActed(status int) bool {
	return status < 300 || status >= 500 || status == http.StatusSeeOther
}

// isTransient recognises timeouts and refused or dropped connections. The rest, TLS included, is permanent.
func isTransient(err error) bool {
	if dns, ok := errors.AsType[*net.DNSError](err); ok {
		return !dns.IsNotFound
	}
	if netErr, ok := errors.AsType[net.Error](err); ok && netErr.Timeout() {
		return true
	}
	if op := socketOp(err); op == "dial" || op == "read" || op == "write" {
		return true
	}
	dropped := []error{io.EOF, io.ErrUnexpectedEOF, syscall.ECONNRESET, syscall.ECONNREFUSED, syscall.EPIPE}
	// net/http exports no value or type for these.
	phrases := []string{"server closed idle connection", "connection broken", "stream error", "GOAWAY", "http2: client conn"}
	return slices.ContainsFunc(dropped, func(e error) bool { return errors.Is(err, e) }) ||
		slices.ContainsFunc(phrases, func(p string) bool { return strings.Contains(err.Error(), p) })
}

// socketOp names the innermost socket operation in err. A proxy's failure wraps one in another.
func socketOp(err error) string {
	var name string
	for {
		op, ok := errors.AsType[*net.OpError](err)
		if !ok {
			return name
		}
		name, err = op.Op, op.Err
	}
}

// connectionWatch learns whether a failed request ever had a connection to travel on.
type connectionWatch struct{ sought, made atomic.Bool }

func (w *connectionWatch) watch(req *http.Request) *http.Request {
	return req.WithContext(httptrace.WithClientTrace(req.Context(), &httptrace.ClientTrace{
		GetConn: func(string) { w.sought.Store(true) },
		GotConn: func(httptrace.GotConnInfo) { w.made.Store(true) },
	}))
}

// neverMade needs proof, since a custom RoundTripper may send without reporting either event.
func (w *connectionWatch) neverMade(err error) bool {
	return !w.made.Load() && (w.sought.Load() || socketOp(err) == "dial")
}

// backoff is the pause after attempt n: between half and all of a ceiling that doubles.
func backoff(n int) time.Duration {
	half := firstBackoff << min(n-1, maxDoublings) / 2
	return half + rand.N(half)
}

func outlasts(ctx context.Context, wait time.Duration) bool {
	deadline, ok := ctx.Deadline()
	return ok && wait >= time.Until(deadline)
}

func (c *call) sleep(ctx context.Context, wait time.Duration, reason string) error {
	if wait > longWait {
		c.sender.Logger.LogAttrs(ctx, slog.LevelInfo, "ddauthn waiting",
			slog.String("operation", c.Operation.ID), slog.String("reason", reason), slog.Duration("wait", wait))
	}
	select {
	case <-time.After(wait):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
