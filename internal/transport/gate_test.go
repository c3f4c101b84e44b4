package transport

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"
)

func TestGateLetsInOnlyWhatTheServerHasRoomFor(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var g gate
		enter := func() error {
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			defer cancel()
			return g.enter(ctx, nil)
		}
		want := func(what string, got, want error) {
			t.Helper()
			if !errors.Is(got, want) {
				t.Fatalf("%s: error = %v, want %v", what, got, want)
			}
		}
		reset := time.Now().Add(time.Minute)
		want("first", enter(), nil)
		want("second", enter(), nil)
		g.leave(Limit{Remaining: 2, hasRemaining: true, Reset: reset})
		g.leave(Limit{Remaining: 9, hasRemaining: true, Reset: reset}) // an older reply that came later
		want("one of two", enter(), nil)
		want("two of two", enter(), nil)
		want("three of two", enter(), context.DeadlineExceeded)

		g.leave(Limit{usedUp: true, Reset: reset})
		if held, ok := errors.AsType[*HeldBackError](enter()); !ok || !held.Limit.Reset.Equal(reset) {
			t.Fatalf("used up: error = %+v, want a HeldBackError with the reset %s", held, reset)
		}
		time.Sleep(time.Minute)
		want("next period", enter(), nil)
	})
}
