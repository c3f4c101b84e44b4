package transport

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ddauthn/ddauthn/internal/jsonapi"
	"github.com/ddauthn/ddauthn/internal/redact"
	"github.com/ddauthn/ddauthn/internal/specinfo"
)

const (
	baseURL = "https://example.com/prefix/" // the name in httptest's certificate; no test dials it
	secret  = "the-secret"
)

type roundTripper func(*http.Request) (*http.Response, error)

func (f roundTripper) RoundTrip(req *http.Request) (*http.Response, error) { return f(req) }

func answering(status int, body string) roundTripper {
	return func(*http.Request) (*http.Response, error) {
		return &http.Response{StatusCode: status, Body: io.NopCloser(strings.NewReader(body)), ContentLength: -1}, nil
	}
}

func newSender(way http.RoundTripper) *Sender {
	return &Sender{
		BaseURL: baseURL, Client: &http.Client{Transport: way}, MaxRetries: 3, Timeout: 90 * time.Second,
		Logger: slog.New(slog.DiscardHandler),
		Authorize: func(_ context.Context, h http.Header) (redact.Func, error) {
			h.Set("Authorization", secret)
			return redact.New(secret), nil
		},
	}
}

func newRequest(t *testing.T, method, url string) *http.Request {
	t.Helper()
	var body io.Reader
	if method == http.MethodPost {
		body = strings.NewReader("{}")
	}
	req, err := http.NewRequestWithContext(t.Context(), method, url, body)
	if err != nil {
		t.Fatal(err)
	}
	return req
}

func send(t *testing.T, s *Sender, op *specinfo.Operation) *Reply {
	t.Helper()
	return s.Send(t.Context(), op, newRequest(t, op.Method, baseURL))
}

func TestTheOperationDecidesOnRepeatsNotTheMethod(t *testing.T) {
	for want, op := range map[int]*specinfo.Operation{4: {Method: "POST", Idempotent: true}, 1: {Method: "PATCH"}} {
		synctest.Test(t, func(t *testing.T) {
			var attempts int
			reply := send(t, newSender(roundTripper(func(req *http.Request) (*http.Response, error) {
				attempts++
				return answering(503, "")(req)
			})), op)
			if attempts != want || reply.Err != nil || reply.Status() != 503 || !reply.MayHaveApplied {
				t.Errorf("%s: %d attempts, want %d; reply %+v", op.Method, attempts, want, reply)
			}
		})
	}
}

func TestAReplyHoldsTheLastAttemptAndNoCredential(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		answers := []roundTripper{answering(503, "an earlier and longer body"), answering(403, "bad "+secret)}
		reply := send(t, newSender(roundTripper(func(req *http.Request) (*http.Response, error) {
			defer func() { answers = answers[1:] }()
			return answers[0](req)
		})), specinfo.GetAuthNMapping)
		if string(reply.Body) != "bad [redacted]" || !reply.Failed() || len(reply.Response.Request.Header) != 0 {
			t.Errorf("body %q, request header %v", reply.Body, reply.Response.Request.Header)
		}
	})
}

func TestTheBodyIsBounded(t *testing.T) {
	for extra, want := range []error{nil, jsonapi.ErrTooLarge} {
		reply := send(t, newSender(answering(200, strings.Repeat(" ", jsonapi.MaxBytes+extra))), specinfo.GetAuthNMapping)
		if !errors.Is(reply.Err, want) || (len(reply.Body) == jsonapi.MaxBytes) != (want == nil) {
			t.Errorf("%d bytes, error %v", len(reply.Body), reply.Err)
		}
	}
}

func TestRoute(t *testing.T) {
	const all = baseURL + "api/v2/authn_mappings"
	for request, want := range map[string]*specinfo.Operation{
		"GET " + all + "?a=/b":  specinfo.ListAuthNMappings,
		"POST " + all:           specinfo.CreateAuthNMapping,
		"GET " + all + "/a%2Fb": specinfo.GetAuthNMapping,
		"DELETE " + all + "/x":  specinfo.DeleteAuthNMapping,
		"DELETE " + all:         nil,
		"GET " + all + "/":      nil,
		"GET " + all + "/x/y/z": nil,
		"GET https://example.com/prefixed/api/v2/authn_mappings": nil,
		"GET http://example.com/prefix/api/v2/authn_mappings":    nil,
	} {
		method, url, _ := strings.Cut(request, " ")
		if got, err := newSender(nil).Route(newRequest(t, method, url)); got != want || (err == nil) != (want != nil) {
			t.Errorf("%s: %v, %v", request, got, err)
		}
	}
}
