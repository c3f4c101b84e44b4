package ddauthn_test

import (
	"context"
	"net/http"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	"github.com/ddauthn/ddauthn/internal/fixture"
	"github.com/ddauthn/ddauthn/internal/testkit"
)

func TestWaitAfterAThrottledReply(t *testing.T) {
	const reset, retryAfter = "X-RateLimit-Reset", "Retry-After"
	for _, tc := range []struct {
		status int
		header []string
		want   time.Duration // 0 is the ordinary backoff
	}{
		{429, []string{reset, "7"}, 7 * time.Second},
		{429, []string{retryAfter, "8"}, 8 * time.Second},
		{429, []string{retryAfter, "Sat, 01 Jan 2000 00:00:09 GMT"}, 9 * time.Second}, // the fake clock starts at that midnight
		{429, []string{reset, "2", retryAfter, "5"}, 5 * time.Second},
		{429, []string{reset, "1766318400", retryAfter, "3"}, 3 * time.Second},
		{503, []string{retryAfter, "4"}, 4 * time.Second},
		{503, []string{reset, "50", "X-RateLimit-Remaining", "3"}, 0},
		{429, []string{reset, "0"}, 0},
		{429, []string{reset, "-5", retryAfter, "soon"}, 0},
		{429, []string{reset, "NaN", retryAfter, "99999999999999999999"}, 0},
		{429, []string{retryAfter, "Fri, 31 Dec 1999 00:00:00 GMT"}, 0},
		{429, []string{retryAfter, "Fri, 01 Jan 2100 00:00:00 GMT"}, 0},
	} {
		synctest.Test(t, func(t *testing.T) {
			start := time.Now()
			noError(t, errorOf(play(answer(tc.status, "", tc.header...), ok).client(t).Get(t.Context(), id)))
			took := time.Since(start)
			if tc.want > 0 && took != tc.want || tc.want == 0 && (took == 0 || took > 250*time.Millisecond) {
				t.Errorf("%d %v: waited %s, want %s", tc.status, tc.header, took, tc.want)
			}
		})
	}
}

func TestAWaitPastTheDeadlineFailsAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := play(answer(429, `{"errors":["slow down"]}`, "X-RateLimit-Reset", "20", "X-RateLimit-Limit", "100",
			"X-RateLimit-Period", "60", "X-RateLimit-Remaining", "0", "X-RateLimit-Name", "authn"))
		client, start := s.client(t), time.Now()
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
		defer cancel()
		for _, says := range []string{"slow down", "not sent"} {
			_, err := client.Get(ctx, id)
			wantIs(t, err, ddauthn.ErrRateLimited)
			wantText(t, err, says, "2000-01-01T00:00:20Z")
			equal(t, wantAPIError(t, err, 429).RateLimit,
				ddauthn.RateLimit{Name: "authn", Limit: 100, Period: time.Minute, Reset: start.Add(20 * time.Second)})
		}
		wantIs(t, errorOf(client.Raw().GetAuthNMappingWithResponse(ctx, id)), ddauthn.ErrRateLimited)
		equal(t, time.Since(start), 0)
		s.wantRequests(t, 1)
	})
}

func TestAUsedUpLimitHoldsBackOnlyItsOperation(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := play(answer(200, fixture.RoleUS1, "X-RateLimit-Remaining", "0", "X-RateLimit-Reset", "12"), ok)
		client, start := s.client(t), time.Now()
		noError(t, errorOf(client.Get(t.Context(), id)))
		var others sync.WaitGroup
		for range 5 {
			others.Go(func() { equal(t, errorOf(client.Get(t.Context(), id)), nil) })
		}
		noError(t, errorOf(client.Update(t.Context(), id, roleInput)))
		synctest.Wait()
		s.wantRequests(t, 2)
		equal(t, time.Since(start), 0)
		others.Wait()
		s.wantRequests(t, 7)
		equal(t, s.sent[2].at.Sub(start), 12*time.Second)
	})
}

func TestManyCallersStayInsideASmallLimit(t *testing.T) {
	srv := newFake(t)
	mappingID := srv.AddMapping(ddauthn.MappingInput{AttributeKey: "k", AttributeValue: "v", RoleID: srv.AddRole("r")})
	srv.SetRateLimit(10, time.Second)
	inBubble(t, srv, func(t *testing.T, client *ddauthn.Client) {
		noError(t, errorOf(client.Get(t.Context(), mappingID)))
		var callers sync.WaitGroup
		for range 199 {
			callers.Go(func() { equal(t, errorOf(client.Get(t.Context(), mappingID)), nil) })
		}
		callers.Wait()
	})
	// Without a cap on attempts in flight, each period would draw a 429 for every waiting caller.
	equal(t, srv.Requests(), 200)
}

// inBubble runs test on a fake clock, with a client that reaches srv by real HTTP over in-memory pipes.
func inBubble(t *testing.T, srv *ddauthntest.Server, test func(*testing.T, *ddauthn.Client)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		test(t, srv.Client(ddauthn.WithHTTPClient(testkit.PipeClient(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			time.Sleep(time.Millisecond) // so that concurrent requests overlap
			srv.ServeHTTP(w, r)
		})))))
	})
}
