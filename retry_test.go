package ddauthn_test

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
	"github.com/ddauthn/ddauthn/internal/fixture"
)

var (
	refused = failWith(&net.OpError{Op: "dial", Err: syscall.ECONNREFUSED})

	// unapplied and doubtful are the transient failures, by whether the server may have acted.
	unapplied = map[string]step{
		"429":        answer(429, ""),
		"429 cut":    cutShort(429),
		"refused":    refused,
		"proxy down": failWith(&net.OpError{Op: "proxyconnect", Err: &net.OpError{Op: "dial", Err: syscall.ECONNREFUSED}}),
		"DNS down":   failWith(&net.OpError{Op: "dial", Err: &net.DNSError{IsTemporary: true}}),
	}
	doubtful = map[string]step{
		"500": answer(500, ""), "502": answer(502, "<html>"), "503": answer(503, ""), "504": answer(504, ""),
		"EOF":     failWith(io.EOF),
		"reset":   failWith(&net.OpError{Op: "read", Err: syscall.ECONNRESET}),
		"cut":     cutShort(200),
		"stalled": hang,
		"stalled body": streaming(200, func(req *http.Request) io.Reader {
			return readerFunc(func([]byte) (int, error) { return 0, errorOf(hang(req)) })
		}),
	}
)

// each runs a test for every step, on a fake clock.
func each(t *testing.T, steps map[string]step, test func(*testing.T, step)) {
	t.Helper()
	for name, s := range steps {
		t.Run(name, func(t *testing.T) { synctest.Test(t, func(t *testing.T) { test(t, s) }) })
	}
}

func TestTransientFailuresAreRetried(t *testing.T) {
	for _, failures := range []map[string]step{unapplied, doubtful} {
		each(t, failures, func(t *testing.T, failure step) {
			for operation, success := range map[string]step{
				"GetAuthNMapping": ok, "UpdateAuthNMapping": ok, "DeleteAuthNMapping": answer(204, ""),
				"ListAuthNMappings": answer(200, `{"data":[]}`),
			} {
				s := play(failure, failure, success)
				noError(t, calls[operation](t.Context(), s.client(t)))
				equal(t, s.sent[2].URL.String()+s.sent[2].body, s.sent[0].URL.String()+s.sent[0].body)
			}
		})
	}
}

func TestPermanentFailuresAreNot(t *testing.T) {
	each(t, map[string]step{
		"400": answer(400, ""), "403": answer(403, ""), "501": answer(501, ""), "HTML 200": answer(200, "<p>"),
		"certificate":  failWith(&tls.CertificateVerificationError{Err: errors.New("expired")}),
		"TLS alert":    failWith(&net.OpError{Op: "remote error", Err: tls.AlertError(40)}),
		"no such host": failWith(&net.OpError{Op: "dial", Err: &net.DNSError{IsNotFound: true}}),
		"other":        failWith(errors.New("blocked by policy")),
	}, func(t *testing.T, failure step) {
		s := play(failure, ok)
		wantText(t, errorOf(s.client(t).Get(t.Context(), id)), "GetAuthNMapping")
		s.wantRequests(t, 1)
	})
}

func TestBackoffDoublesWithJitter(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := play(answer(503, ""))
		_ = wantAPIError(t, errorOf(s.client(t, ddauthn.WithMaxRetries(9)).Get(t.Context(), id)), 503)
		s.wantRequests(t, 10)
		pauses := map[time.Duration]bool{}
		for i := range 9 {
			pause, ceiling := s.sent[i+1].at.Sub(s.sent[i].at), min(250*time.Millisecond<<i, 8*time.Second)
			if pause < ceiling/2 || pause > ceiling {
				t.Errorf("pause %d is %s, want half to all of %s", i, pause, ceiling)
			}
			pauses[pause] = true
		}
		equal(t, len(pauses) > 6, true) // without jitter the last four are equal

		for want, opt := range map[int]ddauthn.Option{4: nil, 1: ddauthn.WithMaxRetries(0)} {
			s := play(refused)
			wantIs(t, errorOf(s.client(t, opt).Get(t.Context(), id)), syscall.ECONNREFUSED)
			s.wantRequests(t, want)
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
			{nil, 90 * time.Second, "deadline exceeded"},
		} {
			start := time.Now()
			wantText(t, errorOf(play(hang).client(t, tc.opt).Get(t.Context(), id)), tc.want)
			equal(t, time.Since(start), tc.took)
		}

		slow := play(streaming(200, func(req *http.Request) io.Reader {
			body := strings.NewReader(fixture.RoleUS1)
			return readerFunc(func(p []byte) (int, error) {
				time.Sleep(10 * time.Second)
				if err := req.Context().Err(); err != nil {
					return 0, err
				}
				return body.Read(p[:min(len(p), 300)])
			})
		}))
		noError(t, errorOf(slow.client(t, ddauthn.WithMaxRetries(0)).Get(t.Context(), id)))
	})
}

func TestEveryWaitObeysTheContext(t *testing.T) {
	each(t, map[string]step{
		"backoff": answer(503, ""), "reset": answer(429, "", "X-RateLimit-Reset", "60"), "reply": hang,
	}, func(t *testing.T, failure step) {
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(time.Millisecond, cancel)
		s, start := play(failure), time.Now()
		client := s.client(t)
		wantIs(t, errorOf(client.Get(ctx, id)), context.Canceled)
		wantIs(t, errorOf(client.Get(ctx, id)), context.Canceled)
		equal(t, time.Since(start), time.Millisecond)
		s.wantRequests(t, 1)
	})
}

func TestAnInterruptedWaitKeepsTheLastFailure(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, err := play(answer(503, "")).client(t, ddauthn.WithTimeout(time.Millisecond)).Get(t.Context(), id)
		wantIs(t, err, context.DeadlineExceeded)
		_ = wantAPIError(t, err, 503)
		wantIs(t, errorOf(play(refused).client(t, ddauthn.WithTimeout(time.Millisecond)).Get(t.Context(), id)), syscall.ECONNREFUSED)
	})
}

func TestEachAttemptIsOneDebugRecord(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out bytes.Buffer
		logger := slog.New(slog.NewTextHandler(&out, &slog.HandlerOptions{Level: slog.LevelDebug}))
		s := play(failWith(io.EOF), answer(429, "", "X-RateLimit-Limit", "9", "X-RateLimit-Remaining", "0", "X-RateLimit-Reset", "5"), ok)
		noError(t, errorOf(s.client(t, ddauthn.WithLogger(logger)).Get(t.Context(), id)))
		lines := strings.Split(strings.TrimSpace(out.String()), "\n")
		want := []string{
			"DEBUG operation=GetAuthNMapping attempt=1 status=0 EOF",
			"DEBUG attempt=2 status=429 duration= ratelimit_limit=9 ratelimit_remaining=0 ratelimit_reset=",
			"INFO wait=5s", "DEBUG attempt=3 status=200",
		}
		equal(t, len(lines), len(want))
		for i, line := range lines {
			wantText(t, errors.New(line), strings.Fields(want[i])...)
		}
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
			_, err := newClient(t, ddauthn.WithBaseURL(srv.URL), ddauthn.WithHTTPClient(srv.Client())).Get(t.Context(), id)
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
	_, err := newClient(t, ddauthn.WithBaseURL(srv.URL)).Create(t.Context(), roleInput)
	wantText(t, err, "certificate")
	equal(t, errors.Is(err, ddauthn.ErrOutcomeUnknown), false)
	equal(t, connections.Load(), 1)
}
