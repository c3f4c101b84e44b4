package ddauthn_test

import (
	"context"
	"errors"
	"flag"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"go.uber.org/goleak"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	"github.com/ddauthn/ddauthn/internal/fixture"
	"github.com/ddauthn/ddauthn/internal/testkit"
)

const (
	apiKey = "0123456789abcdef0123456789abcdef"
	appKey = "fedcba9876543210fedcba9876543210fedcba98"
	id     = fixture.MappingID
)

var roleInput = ddauthn.MappingInput{AttributeKey: "k", AttributeValue: "v", RoleID: fixture.RoleID}

func TestMain(m *testing.M) {
	// Property tests repeat exactly, unless -rapid.seed or RAPID_SEED asks for another run.
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		if err := seed.Set("1"); err != nil {
			panic(err)
		}
	}
	goleak.VerifyTestMain(m)
}

// step answers one request.
type step = testkit.Transport

func answer(status int, body string, header ...string) step {
	return func(*http.Request) (*http.Response, error) { return testkit.Response(status, body, header...), nil }
}

func failWith(err error) step {
	return func(*http.Request) (*http.Response, error) { return nil, err }
}

func streaming(status int, body func(*http.Request) io.Reader) step {
	return func(req *http.Request) (*http.Response, error) {
		resp := testkit.Response(status, "")
		resp.Body, resp.ContentLength = io.NopCloser(body(req)), -1
		return resp, nil
	}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func cutShort(status int) step {
	return streaming(status, func(*http.Request) io.Reader {
		return io.MultiReader(strings.NewReader(`{"da`), readerFunc(func([]byte) (int, error) { return 0, io.ErrUnexpectedEOF }))
	})
}

func hang(req *http.Request) (*http.Response, error) {
	<-req.Context().Done()
	return nil, req.Context().Err()
}

var ok = answer(200, fixture.RoleUS1)

// script is an in-memory server that plays its steps in order and then repeats the last.
type script struct {
	steps []step
	mu    sync.Mutex
	sent  []sentRequest
}

type sentRequest struct {
	*http.Request
	body string
	at   time.Time
}

func play(steps ...step) *script { return &script{steps: steps} }

func (s *script) RoundTrip(req *http.Request) (*http.Response, error) {
	var body []byte
	if req.Body != nil {
		body, _ = io.ReadAll(req.Body)
	}
	s.mu.Lock()
	next := s.steps[min(len(s.sent), len(s.steps)-1)]
	s.sent = append(s.sent, sentRequest{req, string(body), time.Now()})
	s.mu.Unlock()
	return next(req)
}

func (s *script) option() ddauthn.Option { return ddauthn.WithHTTPClient(&http.Client{Transport: s}) }

func (s *script) client(t *testing.T, opts ...ddauthn.Option) *ddauthn.Client {
	t.Helper()
	return newClient(t, append(opts, s.option())...)
}

func (s *script) wantRequests(t *testing.T, want int) {
	t.Helper()
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.sent) != want {
		t.Fatalf("%d requests were sent, want %d", len(s.sent), want)
	}
}

func newClient(t *testing.T, opts ...ddauthn.Option) *ddauthn.Client {
	t.Helper()
	client, err := ddauthn.New(append([]ddauthn.Option{ddauthn.WithKeys(apiKey, appKey)}, opts...)...)
	noError(t, err)
	return client
}

// serve starts a loopback server and returns its URL.
func serve(t *testing.T, handler http.HandlerFunc) string {
	t.Helper()
	srv := httptest.NewServer(handler)
	t.Cleanup(srv.Close)
	return srv.URL
}

func newFake(t *testing.T) *ddauthntest.Server {
	t.Helper()
	srv := ddauthntest.NewServer()
	t.Cleanup(srv.Close)
	return srv
}

func errorOf[T any](_ T, err error) error { return err }

// calls runs each operation with valid input.
var calls = map[string]func(context.Context, *ddauthn.Client) error{
	"GetAuthNMapping":    func(ctx context.Context, c *ddauthn.Client) error { return errorOf(c.Get(ctx, id)) },
	"CreateAuthNMapping": func(ctx context.Context, c *ddauthn.Client) error { return errorOf(c.Create(ctx, roleInput)) },
	"UpdateAuthNMapping": func(ctx context.Context, c *ddauthn.Client) error { return errorOf(c.Update(ctx, id, roleInput)) },
	"DeleteAuthNMapping": func(ctx context.Context, c *ddauthn.Client) error { return c.Delete(ctx, id) },
	"ListAuthNMappings": func(ctx context.Context, c *ddauthn.Client) error {
		return errorOf(testkit.Collect(ctx, c, ddauthn.ListOptions{}))
	},
}

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("unexpected error: %v", err)
	}
}

func wantIs(t *testing.T, err, target error) {
	t.Helper()
	if !errors.Is(err, target) {
		t.Fatalf("error = %v, want a match for %q", err, target)
	}
}

func wantText(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Fatalf("error = %v, want one that says %q", err, part)
		}
	}
}

func wantAPIError(t *testing.T, err error, status int) *ddauthn.APIError {
	t.Helper()
	apiErr, found := errors.AsType[*ddauthn.APIError](err)
	if !found || apiErr.StatusCode != status {
		t.Fatalf("error = %v, want an APIError with status %d", err, status)
	}
	return apiErr
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}
