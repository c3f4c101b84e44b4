package integration

import (
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"io"
	"log"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ddauthn/ddauthn"
	. "github.com/ddauthn/ddauthn/internal/testkit"
	"github.com/ddauthn/ddauthn/internal/testkit/fixture"
)

var (
	refused = FailWith(&net.OpError{Op: "dial", Err: syscall.ECONNREFUSED})

	// unapplied and doubtful are the transient failures, by whether the server may have acted.
	unapplied = map[string]Step{
		"429":        Answer(429, ""),
		"429 cut":    CutShort(429),
		"refused":    refused,
		"no route":   FailWith(&net.OpError{Op: "dial", Err: syscall.ENETUNREACH}),
		"proxy down": FailWith(&net.OpError{Op: "proxyconnect", Err: &net.OpError{Op: "dial", Err: syscall.ECONNREFUSED}}),
		"DNS down":   FailWith(&net.OpError{Op: "dial", Err: &net.DNSError{IsTemporary: true}}),
	}
	doubtful = map[string]Step{
		"500": Answer(500, ""), "502": Answer(502, "<html>"), "503": Answer(503, ""), "504": Answer(504, ""),
		"408":          Answer(408, ""),
		"EOF":          FailWith(io.EOF),
		"reset":        FailWith(&net.OpError{Op: "read", Err: syscall.ECONNRESET}),
		"unreachable":  FailWith(&net.OpError{Op: "read", Err: syscall.ENETUNREACH}),
		"write failed": FailWith(&net.OpError{Op: "write", Err: syscall.ENETUNREACH}),
		"cut":          CutShort(200),
		"stalled":      Hang,
		"stalled body": hangInBody(200),
	}
)

func TestTransientFailuresAreRetried(t *testing.T) {
	for _, failures := range []map[string]Step{unapplied, doubtful} {
		Each(t, failures, func(t *testing.T, failure Step) {
			for operation, success := range map[string]Step{
				"GetAuthNMapping": OK, "UpdateAuthNMapping": OK, "DeleteAuthNMapping": Answer(204, ""),
				"ListAuthNMappings": Answer(200, `{"data":[]}`),
			} {
				s := Play(failure, failure, success)
				NoError(t, Calls[operation](t.Context(), s.Client(t)))
				Equal(t, s.Sent[2].URL.String()+s.Sent[2].Payload, s.Sent[0].URL.String()+s.Sent[0].Payload)
			}
		})
	}
}

func TestPermanentFailuresAreNotRetried(t *testing.T) {
	Each(t, map[string]Step{
		"400": Answer(400, ""), "403": Answer(403, ""), "501": Answer(501, ""), "HTML 200": Answer(200, "<p>"),
		"certificate":  FailWith(&tls.CertificateVerificationError{Err: errors.New("expired")}),
		"TLS alert":    FailWith(&net.OpError{Op: "remote error", Err: tls.AlertError(40)}),
		"no such host": FailWith(&net.OpError{Op: "dial", Err: &net.DNSError{IsNotFound: true}}),
		"other":        FailWith(errors.New("blocked by policy")),
	}, func(t *testing.T, failure Step) {
		s := Play(failure, OK)
		WantText(t, ErrorOf(s.Client(t).Get(t.Context(), ID)), "GetAuthNMapping")
		s.WantRequests(t, 1)
	})
}

func TestBackoffDoublesWithJitter(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := Play(Answer(503, ""))
		_ = WantAPIError(t, ErrorOf(s.Client(t, ddauthn.WithMaxRetries(9)).Get(t.Context(), ID)), 503)
		s.WantRequests(t, 10)
		pauses := map[time.Duration]bool{}
		for i := range 9 {
			pause, ceiling := s.Sent[i+1].At.Sub(s.Sent[i].At), min(250*time.Millisecond<<i, 8*time.Second)
			if pause < ceiling/2 || pause > ceiling {
				t.Errorf("pause %d is %s, want half to all of %s", i, pause, ceiling)
			}
			pauses[pause] = true
		}
		if len(pauses) <= 6 { // without jitter the last four are equal
			t.Errorf("the 9 pauses have only %d different lengths, want jitter: %v", len(pauses), pauses)
		}
	})
}

func TestTheNumberOfRetries(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for _, tc := range []struct {
			opt      ddauthn.Option
			requests int
		}{
			{opt: nil, requests: 4},
			{opt: ddauthn.WithMaxRetries(0), requests: 1},
		} {
			s := Play(refused)
			WantIs(t, ErrorOf(s.Client(t, tc.opt).Get(t.Context(), ID)), syscall.ECONNREFUSED)
			s.WantRequests(t, tc.requests)
		}
	})
}

func TestStallsAndTimeouts(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for _, tc := range []struct {
			opt  ddauthn.Option
			took time.Duration
			want string
		}{
			{ddauthn.WithMaxRetries(0), 30 * time.Second, "stalled for 30s"},
			{ddauthn.WithTimeout(time.Second), time.Second, "deadline exceeded"},
			{ddauthn.WithTimeout(10 * time.Minute), 10 * time.Minute, "deadline exceeded"},
			{nil, 90 * time.Second, "deadline exceeded"},
		} {
			start := time.Now()
			WantText(t, ErrorOf(Play(Hang).Client(t, tc.opt).Get(t.Context(), ID)), tc.want)
			Equal(t, time.Since(start), tc.took)
		}

		slow := Play(Streaming(200, func(req *http.Request) io.Reader {
			body := strings.NewReader(fixture.RoleUS1)
			return readerFunc(func(p []byte) (int, error) {
				time.Sleep(10 * time.Second)
				if err := req.Context().Err(); err != nil {
					return 0, err
				}
				return body.Read(p[:min(len(p), 300)])
			})
		}))
		NoError(t, ErrorOf(slow.Client(t, ddauthn.WithMaxRetries(0)).Get(t.Context(), ID)))
	})
}

func TestStallLimitIsAThirdOfALongTimeout(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		late := Play(func(req *http.Request) (*http.Response, error) {
			select {
			case <-time.After(40 * time.Second):
				return OK(req)
			case <-req.Context().Done():
				return Hang(req)
			}
		})
		NoError(t, ErrorOf(late.Client(t, ddauthn.WithTimeout(10*time.Minute)).Get(t.Context(), ID)))
		late.WantRequests(t, 1)

		for _, tc := range []struct{ timeout, stallLimit time.Duration }{
			{timeout: 10 * time.Minute, stallLimit: 200 * time.Second},
			{timeout: time.Minute, stallLimit: 30 * time.Second},
		} {
			start := time.Now()
			_, err := Play(Hang).Client(t, ddauthn.WithTimeout(tc.timeout), ddauthn.WithMaxRetries(0)).Get(t.Context(), ID)
			WantText(t, err, "stalled for "+tc.stallLimit.String())
			Equal(t, time.Since(start), tc.stallLimit)
		}
	})
}

func TestEveryWaitObeysTheContext(t *testing.T) {
	Each(t, map[string]Step{
		"backoff": Answer(503, ""), "reset": Answer(429, "", "X-RateLimit-Reset", "60"), "reply": Hang,
	}, func(t *testing.T, failure Step) {
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(time.Millisecond, cancel)
		s, start := Play(failure), time.Now()
		client := s.Client(t)
		WantIs(t, ErrorOf(client.Get(ctx, ID)), context.Canceled)
		WantIs(t, ErrorOf(client.Get(ctx, ID)), context.Canceled)
		Equal(t, time.Since(start), time.Millisecond)
		s.WantRequests(t, 1)
	})
}

func TestAnInterruptedWaitKeepsTheLastFailure(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, err := Play(Answer(503, "")).Client(t, ddauthn.WithTimeout(time.Millisecond)).Get(t.Context(), ID)
		WantIs(t, err, context.DeadlineExceeded)
		_ = WantAPIError(t, err, 503)
		WantIs(t, ErrorOf(Play(refused).Client(t, ddauthn.WithTimeout(time.Millisecond)).Get(t.Context(), ID)), syscall.ECONNREFUSED)
	})
}

func TestEachAttemptIsOneDebugRecord(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out bytes.Buffer
		logger := slog.New(slog.NewTextHandler(&out, &slog.HandlerOptions{Level: slog.LevelDebug}))
		limited := Answer(429, "", "X-RateLimit-Name", "authn", "X-RateLimit-Limit", "9", "X-RateLimit-Remaining", "0", "X-RateLimit-Reset", "5")
		s := Play(FailWith(io.EOF), limited, OK)
		NoError(t, ErrorOf(s.Client(t, ddauthn.WithLogger(logger)).Get(t.Context(), ID)))
		lines := strings.Split(strings.TrimSpace(out.String()), "\n")
		want := []string{
			"DEBUG operation=GetAuthNMapping host=api.datadoghq.com attempt=1 duration= EOF",
			"DEBUG attempt=2 status=429 duration= ratelimit_name=authn ratelimit_limit=9 ratelimit_remaining=0 ratelimit_reset=",
			"INFO wait=5s", "DEBUG attempt=3 status=200",
		}
		Equal(t, len(lines), len(want))
		for i, line := range lines {
			WantContains(t, line, strings.Fields(want[i])...)
		}
		WantLacks(t, lines[0], "status")
	})
}

// The errors above are built by hand; these are the ones that net/http really gives.
func TestRealConnectionFailures(t *testing.T) {
	write := func(reply string) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) {
			conn, _, _ := http.NewResponseController(w).Hijack()
			_, _ = io.WriteString(conn, reply)
			_ = conn.Close()
		}
	}
	for name, tc := range map[string]struct {
		first    http.HandlerFunc
		http2    bool
		requests int32
	}{
		"dropped":          {write(""), false, 2},
		"cut header":       {write("HTTP/1.1 200 OK\r\nContent-Ty"), false, 2},
		"cut status":       {write("HTTP/1.1 2"), false, 2},
		"cut unframed":     {write("HTTP/1.0 200 OK\r\n\r\n{\"data\":"), false, 2},
		"HTTP/2 reset":     {func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }, true, 2},
		"corrupt encoding": {write("HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\n\r\nthis is not gzip"), false, 1},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var requests atomic.Int32
			srv := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if requests.Add(1) == 1 {
					tc.first(w, r)
				}
				_, _ = io.WriteString(w, fixture.RoleUS1)
			}))
			srv.EnableHTTP2, srv.Config.ErrorLog = tc.http2, log.New(io.Discard, "", 0)
			srv.StartTLS()
			defer srv.Close()
			_, err := NewClient(t, ddauthn.WithBaseURL(srv.URL), ddauthn.WithHTTPClient(srv.Client())).Get(t.Context(), ID)
			if requests.Load() != tc.requests || (err == nil) != (tc.requests == 2) {
				t.Errorf("%d requests, want %d; error = %v", requests.Load(), tc.requests, err)
			}
		})
	}
}

func TestUntrustedCertificateIsFinalAndSurelyUnsent(t *testing.T) {
	var connections atomic.Int32
	srv := httptest.NewUnstartedServer(http.NotFoundHandler())
	srv.Config.ErrorLog = log.New(io.Discard, "", 0)
	srv.Config.ConnContext = func(ctx context.Context, _ net.Conn) context.Context { connections.Add(1); return ctx }
	srv.StartTLS()
	defer srv.Close()
	_, err := NewClient(t, ddauthn.WithBaseURL(srv.URL)).Create(t.Context(), RoleInput)
	WantText(t, err, "certificate")
	WantIsNot(t, err, ddauthn.ErrOutcomeUnknown)
	Equal(t, connections.Load(), 1)
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }
