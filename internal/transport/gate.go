package transport

import (
	"context"
	"sync"
	"time"
)

// HeldBackError reports an attempt that was not sent, because the limit resets after the deadline.
type HeldBackError struct{ Limit Limit }

// Error implements the error interface.
func (*HeldBackError) Error() string { return "the rate limit is used up" }

// gate holds back the attempts of one operation that would only draw a 429: all of them while the
// limit is used up, and otherwise those beyond the number that the server last said it would take.
type gate struct {
	mu        sync.Mutex
	usedUp    Limit     // closes the gate until its Reset
	room      int       // how many attempts may be in flight; 0 is any number
	roomUntil time.Time // the end of the period that room was counted in
	inFlight  int
	freed     chan struct{} // closed by the next leave; nil while nobody waits
}

// enter returns nil when an attempt may go. That attempt must leave.
func (g *gate) enter(ctx context.Context, sleep func(context.Context, time.Duration, string) error) error {
	for ctx.Err() == nil {
		g.mu.Lock()
		usedUp := g.usedUp
		switch wait := time.Until(usedUp.Reset); {
		case wait > 0:
			g.mu.Unlock()
			if outlasts(ctx, wait) {
				return &HeldBackError{usedUp}
			}
			if err := sleep(ctx, wait, rateLimitReason); err != nil {
				return err
			}
		case g.room > 0 && g.inFlight >= g.room:
			if g.freed == nil {
				g.freed = make(chan struct{})
			}
			freed := g.freed
			g.mu.Unlock()
			select {
			case <-freed:
			case <-ctx.Done():
			}
		default:
			g.inFlight++
			g.mu.Unlock()
			return nil
		}
	}
	return ctx.Err()
}

// leave ends an attempt, with what its reply said.
func (g *gate) leave(l Limit) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.inFlight--
	switch {
	case l.usedUp:
		g.room = l.Limit // for the next period
		if l.Reset.After(g.usedUp.Reset) {
			g.usedUp = l
		}
	case l.hasRemaining:
		// Replies overtake each other, so within a period the lowest count is the newest.
		if room := max(l.Remaining, 1); room < g.room || !time.Now().Before(g.roomUntil) {
			g.room, g.roomUntil = room, l.Reset
		}
	}
	if g.freed != nil {
		close(g.freed)
		g.freed = nil
	}
}
