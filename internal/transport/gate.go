package transport

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"sync"
	"time"
)

// HeldBackError reports an attempt that was not sent, because the limit resets after the deadline.
type HeldBackError struct{ Limit Limit }

// Error implements the error interface.
func (*HeldBackError) Error() string { return "the rate limit is used up" }

// gate holds back the attempts of one operation that would only get a 429.
type gate struct {
	mu       sync.Mutex
	inFlight int
	changed  chan struct{} // leave closes it to wake the waiting calls; nil if there are none

	limit                    Limit // from the newest reply that had a count
	periodEnd, nextPeriodEnd time.Time
}

// capacity returns how many attempts may be in flight now, and until when that holds.
// That is the remaining count until the reset, and the full limit for one period more. After that there is no cap.
func (g *gate) capacity(now time.Time) (attempts int, until time.Time) {
	switch {
	case now.Before(g.periodEnd) && g.limit.usedUp:
		return 0, g.periodEnd
	case now.Before(g.periodEnd):
		return max(g.limit.Remaining, 1), g.periodEnd
	case now.Before(g.nextPeriodEnd) && g.limit.Limit > 0:
		return g.limit.Limit, g.nextPeriodEnd
	default:
		return math.MaxInt, time.Time{}
	}
}

// enter returns nil when an attempt may be sent. The caller must then call leave.
// enter calls onWait before it waits for the limit to reset.
func (g *gate) enter(ctx context.Context, onWait func(time.Duration)) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	for ctx.Err() == nil {
		g.mu.Lock()
		attempts, until := g.capacity(time.Now())
		if g.inFlight < attempts {
			g.inFlight++
			g.mu.Unlock()
			return nil
		}
		if g.changed == nil {
			g.changed = make(chan struct{})
		}
		limit, changed := g.limit, g.changed
		g.mu.Unlock()

		wait := time.Until(until)
		if attempts == 0 {
			if exceedsDeadline(ctx, wait) {
				return &HeldBackError{limit}
			}
			onWait(wait)
			changed = nil // no reply can end this wait early
		}
		select {
		case <-changed:
		case <-time.After(wait):
		case <-ctx.Done():
		}
	}
	return fmt.Errorf("held back to stay inside the rate limit: %w", ctx.Err())
}

// leave ends an attempt. l is what its reply said about the limit.
func (g *gate) leave(l Limit) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.inFlight--
	if now := time.Now(); g.isNewer(l, now) {
		// If the reply does not give the period's length, it is at least the time until the reset.
		period := max(l.Period, l.Reset.Sub(now), time.Second)
		g.limit, g.periodEnd = l, cmp.Or(l.Reset, now.Add(period))
		g.nextPeriodEnd = g.periodEnd.Add(period)
	}
	if g.changed != nil {
		close(g.changed)
		g.changed = nil
	}
}

// isNewer reports whether l should replace the gate's limit. Replies can arrive out of order,
// so within a period the lower count is the newer one.
func (g *gate) isNewer(l Limit, now time.Time) bool {
	switch {
	case l.usedUp:
		return !g.limit.usedUp || l.Reset.After(g.periodEnd)
	case l.hasRemaining:
		return !now.Before(g.periodEnd) || !g.limit.usedUp && l.Remaining < g.limit.Remaining
	default:
		return false
	}
}
