package transport

import (
	"context"
	"errors"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"time"
)

const (
	firstBackoff = 250 * time.Millisecond
	maxDoublings = 5           // so the longest backoff is 8 s
	longWait     = time.Second // a longer wait is logged

	rateLimitReason = "rate limit"
)

// transientError marks a failure that a retry could get past.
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
	case http.StatusRequestTimeout, http.StatusTooManyRequests, http.StatusInternalServerError,
		http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		return true
	}
	return false
}

// mayHaveActed reports whether a status leaves it possible that the server carried out the request.
func mayHaveActed(status int) bool {
	switch {
	case status == http.StatusSeeOther: // a server can send it after a successful POST
		return true
	case status == http.StatusRequestTimeout, http.StatusText(status) == "":
		// A gateway can send 408, or a status of its own such as 499, after it passed the request on.
		return true
	default:
		return status < 300 || status >= 500
	}
}

// backoff returns the pause before retry n: a random time between half and all of a maximum that doubles.
func backoff(n int) time.Duration {
	half := firstBackoff << min(n-1, maxDoublings) / 2
	return half + rand.N(half)
}

func exceedsDeadline(ctx context.Context, wait time.Duration) bool {
	deadline, ok := ctx.Deadline()
	return ok && wait >= time.Until(deadline)
}

func (c *call) logWait(ctx context.Context, wait time.Duration, reason string) {
	if wait > longWait {
		c.sender.Logger.LogAttrs(ctx, slog.LevelInfo, "ddauthn waiting",
			slog.String("operation", c.Operation.ID), slog.String("reason", reason), slog.Duration("wait", wait))
	}
}

func (c *call) sleep(ctx context.Context, wait time.Duration, reason string) error {
	c.logWait(ctx, wait, reason)
	select {
	case <-time.After(wait):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
