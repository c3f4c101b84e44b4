package integration

import (
	"context"
	"net/http"
	"sync"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	. "github.com/ddauthn/ddauthn/internal/testkit"
	"github.com/ddauthn/ddauthn/internal/testkit/fixture"
)

func TestWaitAfterAThrottledReply(t *testing.T) {
	const reset, retryAfter = "X-RateLimit-Reset", "Retry-After"
	const ahead, behind = "Sat, 01 Jan 2000 00:02:00 GMT", "Fri, 31 Dec 1999 23:58:00 GMT" // two minutes off the fake clock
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
		{429, []string{reset, "946684806"}, 6 * time.Second}, // a Unix time
		{429, []string{reset, "946684806.5"}, 6500 * time.Millisecond},
		{429, []string{"Date", ahead, retryAfter, "Sat, 01 Jan 2000 00:02:10 GMT"}, 10 * time.Second},
		{503, []string{"Date", behind, retryAfter, "Fri, 31 Dec 1999 23:58:10 GMT"}, 10 * time.Second},
		{429, []string{"Date", ahead, reset, "946684930"}, 10 * time.Second},
		{429, []string{"Date", behind, reset, "946684690"}, 10 * time.Second},
		{429, []string{"Date", ahead, reset, "946684860"}, 0}, // past, on the server's clock
		{429, []string{"Date", ahead, reset, "7"}, 7 * time.Second},
		{429, []string{"Date", "today", reset, "946684806"}, 6 * time.Second},
		{429, []string{reset, "946684799"}, 0},
		{429, []string{reset, "946771201"}, 0}, // over a day ahead
		{429, []string{reset, "Inf"}, 0},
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
			NoError(t, ErrorOf(Play(Answer(tc.status, "", tc.header...), OK).Client(t).Get(t.Context(), ID)))
			took := time.Since(start)
			if tc.want > 0 && took != tc.want || tc.want == 0 && (took == 0 || took > 250*time.Millisecond) {
				t.Errorf("%d %v: waited %s, want %s", tc.status, tc.header, took, tc.want)
			}
		})
	}
}

func TestAWaitPastTheDeadlineFailsAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := Play(Answer(429, `{"errors":["slow down"]}`, "X-RateLimit-Reset", "20", "X-RateLimit-Limit", "100",
			"X-RateLimit-Period", "60", "X-RateLimit-Remaining", "0", "X-RateLimit-Name", "authn"))
		client, start := s.Client(t), time.Now()
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
		defer cancel()
		for _, says := range []string{"slow down", "not sent"} {
			_, err := client.Get(ctx, ID)
			WantIs(t, err, ddauthn.ErrRateLimited)
			WantText(t, err, says, "2000-01-01T00:00:20Z")
			Equal(t, WantAPIError(t, err, 429).RateLimit,
				ddauthn.RateLimit{Name: "authn", Limit: 100, Period: time.Minute, Reset: start.Add(20 * time.Second)})
		}
		WantIs(t, ErrorOf(client.Raw().GetAuthNMappingWithResponse(ctx, ID)), ddauthn.ErrRateLimited)
		Equal(t, time.Since(start), 0)
		s.WantRequests(t, 1)
	})
}

func TestAUsedUpLimitHoldsBackOnlyItsOperation(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := Play(Answer(200, fixture.RoleUS1, "X-RateLimit-Remaining", "0", "X-RateLimit-Reset", "12"), OK)
		client, start := s.Client(t), time.Now()
		NoError(t, ErrorOf(client.Get(t.Context(), ID)))
		var others sync.WaitGroup
		for range 5 {
			others.Go(func() { Equal(t, ErrorOf(client.Get(t.Context(), ID)), nil) })
		}
		NoError(t, ErrorOf(client.Update(t.Context(), ID, RoleInput)))
		synctest.Wait()
		s.WantRequests(t, 2)
		Equal(t, time.Since(start), 0)
		others.Wait()
		s.WantRequests(t, 7)
		Equal(t, s.Sent[2].At.Sub(start), 12*time.Second)
	})
}

func TestManyCallersStayInsideASmallLimit(t *testing.T) {
	InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
		mappingID := srv.AddMapping(ddauthn.MappingInput{AttributeKey: "k", AttributeValue: "v", RoleID: srv.AddRole("r")})
		srv.SetRateLimit(10, time.Second)
		client := srv.Client(ddauthn.WithHTTPClient(&http.Client{Transport: Step(func(req *http.Request) (*http.Response, error) {
			time.Sleep(time.Millisecond) // so that concurrent requests overlap
			return srv.HTTPClient().Transport.RoundTrip(req)
		})}))
		NoError(t, ErrorOf(client.Get(t.Context(), mappingID)))
		var callers sync.WaitGroup
		for range 199 {
			callers.Go(func() { Equal(t, ErrorOf(client.Get(t.Context(), mappingID)), nil) })
		}
		callers.Wait()
		// Without a cap on attempts in flight, each period would draw a 429 for every waiting caller.
		Equal(t, srv.Requests(), 200)
	})
}

func TestA429FollowedByRefusedConnectionsIsNoRateLimit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, err := Play(Answer(429, ""), refused).Client(t).Get(t.Context(), ID)
		WantIs(t, err, syscall.ECONNREFUSED)
		WantIsNot(t, err, ddauthn.ErrRateLimited)
	})
}

// slowOK answers after a second, without rate-limit headers.
func slowOK(req *http.Request) (*http.Response, error) {
	time.Sleep(time.Second)
	return OK(req)
}

// getInParallel makes n Gets at once, and returns how many requests were sent in each second from then on.
func getInParallel(t *testing.T, client *ddauthn.Client, s *Script, n int) (bySecond map[int]int) {
	start, before := time.Now(), len(s.Sent)
	var callers sync.WaitGroup
	for range n {
		callers.Go(func() { Equal(t, ErrorOf(client.Get(t.Context(), ID)), nil) })
	}
	callers.Wait()
	bySecond = map[int]int{}
	for _, req := range s.Sent[before:] {
		bySecond[int(req.At.Sub(start).Seconds())]++
	}
	return bySecond
}

func TestACountEndsWithItsPeriod(t *testing.T) {
	const remaining, reset, limit, period = "X-RateLimit-Remaining", "X-RateLimit-Reset", "X-RateLimit-Limit", "X-RateLimit-Period"
	Each(t, map[string]Step{
		"one left":     Answer(200, fixture.RoleUS1, remaining, "1", reset, "5"),
		"with a limit": Answer(200, fixture.RoleUS1, remaining, "1", reset, "5", limit, "2", period, "60"),
		"used up":      Answer(200, fixture.RoleUS1, remaining, "0", reset, "5", limit, "1"),
		"no reset":     Answer(200, fixture.RoleUS1, remaining, "1"),
	}, func(t *testing.T, first Step) {
		s := Play(first, slowOK)
		client := s.Client(t)
		NoError(t, ErrorOf(client.Get(t.Context(), ID)))
		time.Sleep(24 * time.Hour)
		Equal(t, getInParallel(t, client, s, 50), map[int]int{0: 50})
	})
}

func TestACountEndsForCallsThatAlreadyWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := Play(Answer(200, fixture.RoleUS1, "X-RateLimit-Remaining", "1", "X-RateLimit-Reset", "5"), Hang, slowOK)
		client := s.Client(t)
		NoError(t, ErrorOf(client.Get(t.Context(), ID)))
		Equal(t, getInParallel(t, client, s, 50), map[int]int{0: 1, 5: 49, 30: 1}) // the last is the stalled one's retry
	})
}

func TestAfterAResetCallsGoInParallelUpToTheLimit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := Play(
			Answer(200, fixture.RoleUS1, "X-RateLimit-Remaining", "1", "X-RateLimit-Reset", "5", "X-RateLimit-Limit", "10"),
			Answer(200, fixture.RoleUS1, "X-RateLimit-Remaining", "0", "X-RateLimit-Reset", "5", "X-RateLimit-Limit", "10"),
			slowOK)
		client := s.Client(t)
		for range 2 {
			NoError(t, ErrorOf(client.Get(t.Context(), ID)))
		}
		Equal(t, getInParallel(t, client, s, 25), map[int]int{5: 10, 6: 10, 7: 5})
	})
}

func TestADeadlineThatPassesWhileHeldBackSaysSo(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := Play(Answer(200, fixture.RoleUS1, "X-RateLimit-Remaining", "1", "X-RateLimit-Reset", "60"), Hang)
		client := s.Client(t)
		NoError(t, ErrorOf(client.Get(t.Context(), ID)))
		go func() { _, _ = client.Get(t.Context(), ID) }() // takes the one request that is left, and hangs
		synctest.Wait()

		ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
		defer cancel()
		_, err := client.Get(ctx, ID)
		WantIs(t, err, context.DeadlineExceeded)
		WantText(t, err, "held back", "rate limit")
		s.WantRequests(t, 2)

		_, err = client.Get(ctx, ID) // its deadline has already passed
		WantIs(t, err, context.DeadlineExceeded)
		WantLacks(t, err.Error(), "held back")
	})
}
