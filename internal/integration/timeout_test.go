package integration

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ddauthn/ddauthn"
	. "github.com/ddauthn/ddauthn/internal/testkit"
)

// hangInBody sends a status and no body. Like net/http over HTTP/1.1, it then fails with the context's cause.
func hangInBody(status int) Step {
	return Streaming(status, func(req *http.Request) io.Reader {
		return readerFunc(func([]byte) (int, error) {
			<-req.Context().Done()
			return 0, context.Cause(req.Context())
		})
	})
}

func TestATimeoutNamesTheHostAndEarlierFailures(t *testing.T) {
	const host = "api.datadoghq.eu"
	for name, tc := range map[string]struct {
		steps   []Step
		timeout time.Duration
		earlier string
	}{
		"no reply":       {[]Step{Hang}, time.Second, ""},
		"no body":        {[]Step{hangInBody(200)}, time.Second, ""},
		"503":            {[]Step{Answer(503, ""), Hang}, time.Second, "; earlier: " + host + " answered 503"},
		"429":            {[]Step{Answer(429, ""), Hang}, time.Second, "; earlier: " + host + " answered 429"},
		"cut short":      {[]Step{CutShort(200), Hang}, time.Second, "; earlier: the reply was cut short: unexpected EOF"},
		"stalls":         {[]Step{Hang}, 90 * time.Second, "; earlier: the server stalled for 30s while calling " + host},
		"503 and stalls": {[]Step{Answer(503, ""), Hang}, 90 * time.Second, "; earlier: " + host + " answered 503, then the server stalled for 30s while calling " + host},
		"many": {
			[]Step{Answer(500, ""), Answer(502, ""), Answer(503, ""), Hang}, 9 * time.Second,
			"; earlier: " + host + " answered 502, then " + host + " answered 503",
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				_, err := Play(tc.steps...).Client(t, ddauthn.WithSite("eu"), ddauthn.WithTimeout(tc.timeout)).Get(t.Context(), ID)
				Equal(t, fmt.Sprint(err), "ddauthn: GetAuthNMapping: context deadline exceeded (calling "+host+tc.earlier+")")
				Equal(t, errors.Unwrap(err) == context.DeadlineExceeded, true) //nolint:errorlint // nothing else may be wrapped
			})
		})
	}
}

func TestAnEarlierFailureIsQuotedNotWrapped(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		reset := FailWith(fmt.Errorf("%s: %w", APIKey, syscall.ECONNRESET))
		_, err := Play(reset, Hang).Client(t, ddauthn.WithTimeout(time.Second)).Get(t.Context(), ID)
		WantText(t, err, "deadline exceeded", "[redacted]: connection reset")
		WantIsNot(t, err, syscall.ECONNRESET)
		WantHidden(t, err, APIKey)
	})
}

func TestATimeoutSaysThatNoConnectionWasMade(t *testing.T) {
	for name, tc := range map[string]struct {
		dial func(ctx context.Context, network, address string) (net.Conn, error)
		want string
	}{
		"firewall": {
			func(ctx context.Context, _, _ string) (net.Conn, error) { <-ctx.Done(); return nil, ctx.Err() },
			"earlier: the server stalled for 30s while connecting to api.datadoghq.com",
		},
		"silent TLS": {
			func(context.Context, string, string) (net.Conn, error) { conn, _ := net.Pipe(); return conn, nil },
			"TLS handshake timeout",
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				inMemory := &http.Transport{DialContext: tc.dial, TLSHandshakeTimeout: 25 * time.Second}
				defer time.Sleep(time.Minute) // a dial outlives its request, and a bubble must end with none left
				defer inMemory.CloseIdleConnections()
				_, err := NewClient(t, ddauthn.WithHTTPClient(&http.Client{Transport: inMemory})).Create(t.Context(), RoleInput)
				WantText(t, err, "deadline exceeded (connecting to api.datadoghq.com;", tc.want)
				WantIsNot(t, err, ddauthn.ErrOutcomeUnknown)
			})
		})
	}
}

func TestTheContextsCauseIsQuotedNotWrapped(t *testing.T) {
	sibling := fmt.Errorf("a sibling with %s: %w, %w, %w", AppKey, ddauthn.ErrNotFound, ddauthn.ErrResponseTooLarge, io.EOF)
	Each(t, map[string]Step{
		"reply": Hang, "body": hangInBody(200), "body of a 500": hangInBody(500),
		"pause": refused, "reset": Answer(429, "", "X-RateLimit-Reset", "60"),
	}, func(t *testing.T, step Step) {
		for operation, call := range Calls {
			ctx, cancel := context.WithCancelCause(t.Context())
			time.AfterFunc(time.Millisecond, func() { cancel(sibling) })
			client := Play(step).Client(t)
			during := call(ctx, client)
			afterwards := call(ctx, client)
			raw := ErrorOf(client.Raw().GetAuthNMappingWithResponse(ctx, ID))
			WantText(t, during, operation)
			for _, err := range []error{during, afterwards, raw} {
				WantText(t, err, "context canceled", "api.datadoghq.com; the context's cause: a sibling with [redacted]")
				WantHidden(t, err, AppKey)
				WantIs(t, err, context.Canceled)
				for _, other := range []error{sibling, ddauthn.ErrNotFound, ddauthn.ErrResponseTooLarge, io.EOF} {
					WantIsNot(t, err, other)
				}
			}
		}
	})
}

func TestADeadlinesCauseHidesARotatingToken(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const token = "rotating-token-0123"
		ctx, cancel := context.WithTimeoutCause(t.Context(), time.Second, errors.New("too slow for "+token))
		defer cancel()
		source := ddauthn.WithTokenSource(func(context.Context) (string, error) { return token, nil })
		_, err := Play(Hang).Client(t, source).Get(ctx, ID)
		WantText(t, err, "deadline exceeded (calling api.datadoghq.com; the context's cause: too slow for [redacted])")
		WantIs(t, err, context.DeadlineExceeded)
	})
}

func TestATimeoutInTheTokenSourceKeepsTheEarlierFailure(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := Play(Answer(503, ""))
		source := ddauthn.WithTokenSource(func(ctx context.Context) (string, error) {
			if len(s.Sent) > 0 {
				<-ctx.Done()
			}
			return "a-token", ctx.Err()
		})
		WantText(t, ErrorOf(s.Client(t, source).Get(t.Context(), ID)), "WithTokenSource: context deadline exceeded", "answered 503")
	})
}
