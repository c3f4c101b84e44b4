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

func newSender(transport http.RoundTripper) *Sender {
	return &Sender{
		BaseURL: baseURL, Client: &http.Client{Transport: transport}, MaxRetries: 3, Timeout: 90 * time.Second,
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
	if method == http.MethodPost || method == http.MethodPatch {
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
	for _, tc := range []struct {
		op       specinfo.Operation
		attempts int
	}{
		{op: specinfo.Operation{Method: "POST", Idempotent: true}, attempts: 4},
		{op: specinfo.Operation{Method: "PATCH"}, attempts: 1},
	} {
		synctest.Test(t, func(t *testing.T) {
			var attempts int
			reply := send(t, newSender(roundTripper(func(req *http.Request) (*http.Response, error) {
				attempts++
				return answering(503, "")(req)
			})), &tc.op)
			if attempts != tc.attempts || reply.Err != nil || reply.Status() != 503 || !reply.MayHaveApplied {
				t.Errorf("%s: %d attempts, want %d; reply %+v", tc.op.Method, attempts, tc.attempts, reply)
			}
		})
	}
}

func TestWhichRequestsHaveBodyAndGetBody(t *testing.T) {
	for _, tc := range []struct {
		op            *specinfo.Operation
		body, getBody bool
	}{
		{op: specinfo.GetAuthNMapping},
		{op: specinfo.DeleteAuthNMapping},
		{op: specinfo.CreateAuthNMapping, body: true},
		{op: specinfo.UpdateAuthNMapping, body: true, getBody: true},
	} {
		var sent *http.Request
		send(t, newSender(roundTripper(func(req *http.Request) (*http.Response, error) {
			sent = req
			return answering(200, "")(req)
		})), tc.op)
		if body, getBody := sent.Body != nil, sent.GetBody != nil; body != tc.body || getBody != tc.getBody {
			t.Errorf("%s has Body: %t and GetBody: %t, want %t and %t", tc.op.ID, body, getBody, tc.body, tc.getBody)
		}
	}
}

func TestAReplyHoldsTheLastAttemptAndNoCredential(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		answers := []roundTripper{answering(503, "an earlier and longer body"), answering(403, "bad "+secret)}
		reply := send(t, newSender(roundTripper(func(req *http.Request) (*http.Response, error) {
			defer func() { answers = answers[1:] }()
			return answers[0](req)
		})), specinfo.GetAuthNMapping)
		if want := "bad [redacted]"; string(reply.Body) != want || !reply.Failed() {
			t.Errorf("got %d with the body %q, want a failure with %q", reply.Status(), reply.Body, want)
		}
		if header := reply.Response.Request.Header; len(header) != 0 {
			t.Errorf("the response's request has the header %v, want none", header)
		}
	})
}

func TestTheBodyIsBounded(t *testing.T) {
	for _, tc := range []struct {
		sent, kept int
		err        error
	}{
		{sent: jsonapi.MaxBytes, kept: jsonapi.MaxBytes},
		{sent: jsonapi.MaxBytes + 1, kept: 0, err: jsonapi.ErrTooLarge},
	} {
		reply := send(t, newSender(answering(200, strings.Repeat(" ", tc.sent))), specinfo.GetAuthNMapping)
		if !errors.Is(reply.Err, tc.err) || len(reply.Body) != tc.kept {
			t.Errorf("of %d bytes, got %d and the error %v; want %d and %v", tc.sent, len(reply.Body), reply.Err, tc.kept, tc.err)
		}
	}
}

func TestAFalseContentLengthReservesLittleMemory(t *testing.T) {
	body, err := readBody(&http.Response{ContentLength: jsonapi.MaxBytes, Body: io.NopCloser(strings.NewReader("{}"))}, func() {})
	if string(body) != "{}" || err != nil || cap(body) > 2<<20 {
		t.Errorf("got %q in %d bytes and the error %v, want {} in at most 2 MiB", body, cap(body), err)
	}
}

func TestRoute(t *testing.T) {
	const all = baseURL + "api/v2/authn_mappings"
	for _, tc := range []struct {
		method, url string
		want        *specinfo.Operation // nil if the request must be refused
	}{
		{method: "GET", url: all + "?a=/b", want: specinfo.ListAuthNMappings},
		{method: "POST", url: all, want: specinfo.CreateAuthNMapping},
		{method: "GET", url: all + "/a%2Fb", want: specinfo.GetAuthNMapping},
		{method: "DELETE", url: all + "/x", want: specinfo.DeleteAuthNMapping},
		{method: "DELETE", url: all},
		{method: "GET", url: all + "/"},
		{method: "GET", url: all + "/x/y/z"},
		{method: "GET", url: "https://example.com/prefixed/api/v2/authn_mappings"},
		{method: "GET", url: "http://example.com/prefix/api/v2/authn_mappings"},
	} {
		if got, err := newSender(nil).Route(newRequest(t, tc.method, tc.url)); got != tc.want || (err == nil) != (tc.want != nil) {
			t.Errorf("Route(%s %s) = %v, %v; want %v", tc.method, tc.url, got, err, tc.want)
		}
	}
}
