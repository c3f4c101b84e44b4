package testkit

import (
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"time"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/internal/testkit/fixture"
)

// Step answers one request, in memory.
type Step func(*http.Request) (*http.Response, error)

// RoundTrip implements [http.RoundTripper].
func (s Step) RoundTrip(req *http.Request) (*http.Response, error) { return s(req) }

// Response builds a JSON reply. header holds names and values in turn.
func Response(status int, body string, header ...string) *http.Response {
	resp := &http.Response{
		StatusCode:    status,
		Header:        http.Header{"Content-Type": {"application/json"}},
		Body:          io.NopCloser(strings.NewReader(body)),
		ContentLength: int64(len(body)),
	}
	for i := 0; i < len(header); i += 2 {
		resp.Header.Set(header[i], header[i+1])
	}
	return resp
}

// Answer gives a [Response].
func Answer(status int, body string, header ...string) Step {
	return func(*http.Request) (*http.Response, error) { return Response(status, body, header...), nil }
}

// OK answers with a role mapping.
var OK = Answer(200, fixture.RoleUS1)

// FailWith gives no reply.
func FailWith(err error) Step {
	return func(*http.Request) (*http.Response, error) { return nil, err }
}

// Streaming answers with a body of unknown length.
func Streaming(status int, body func(*http.Request) io.Reader) Step {
	return func(req *http.Request) (*http.Response, error) {
		resp := Response(status, "")
		resp.Body, resp.ContentLength = io.NopCloser(body(req)), -1
		return resp, nil
	}
}

// CutShort answers with the start of a body.
func CutShort(status int) Step {
	return Streaming(status, func(*http.Request) io.Reader {
		return io.MultiReader(strings.NewReader(`{"da`), iotest.ErrReader(io.ErrUnexpectedEOF))
	})
}

// Hang waits until the client gives up.
func Hang(req *http.Request) (*http.Response, error) {
	<-req.Context().Done()
	return nil, req.Context().Err()
}

// Each runs a test for every step, on a fake clock.
func Each(t *testing.T, steps map[string]Step, test func(*testing.T, Step)) {
	t.Helper()
	for name, s := range steps {
		t.Run(name, func(t *testing.T) { synctest.Test(t, func(t *testing.T) { test(t, s) }) })
	}
}

// Script is an in-memory server that plays its steps in order and then repeats the last.
type Script struct {
	Sent []SentRequest

	steps []Step
	mu    sync.Mutex
}

// SentRequest is a request that reached a [Script].
type SentRequest struct {
	*http.Request
	Payload string
	At      time.Time
}

// Play returns a script of steps.
func Play(steps ...Step) *Script { return &Script{steps: steps} }

// RoundTrip implements [http.RoundTripper].
func (s *Script) RoundTrip(req *http.Request) (*http.Response, error) {
	var body []byte
	if req.Body != nil {
		body, _ = io.ReadAll(req.Body)
	}
	s.mu.Lock()
	next := s.steps[min(len(s.Sent), len(s.steps)-1)]
	s.Sent = append(s.Sent, SentRequest{req, string(body), time.Now()})
	s.mu.Unlock()
	return next(req)
}

// Option aims a client at the script.
func (s *Script) Option() ddauthn.Option { return ddauthn.WithHTTPClient(&http.Client{Transport: s}) }

// Client is [NewClient] aimed at the script.
func (s *Script) Client(t *testing.T, opts ...ddauthn.Option) *ddauthn.Client {
	t.Helper()
	return NewClient(t, append(opts, s.Option())...)
}

// WantRequests stops the test unless exactly that many requests arrived.
func (s *Script) WantRequests(t *testing.T, want int) {
	t.Helper()
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.Sent) != want {
		t.Fatalf("%d requests were sent, want %d", len(s.Sent), want)
	}
}
