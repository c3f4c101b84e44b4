package ddauthntest

import (
	"context"
	"encoding/json"
	"net"
	"net/http"
	"net/http/httptest"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest/internal/fakeapi"
	"github.com/ddauthn/ddauthn/gen"
)

// The credentials that a [Server] accepts: both keys together, or the token.
const (
	APIKey = "ddauthntest-api-key"
	AppKey = "ddauthntest-app-key"
	Token  = "ddauthntest-token"
)

// Server is a fake Datadog organisation. It is safe for concurrent use.
type Server struct {
	// URL is the address for [ddauthn.WithBaseURL].
	URL string

	listener  *httptest.Server
	transport *http.Transport
	inMemory  bool
	routes    http.Handler
	calls     callLog
	store     store
	failures  failureQueue
	limiter   limiter
}

// NewServer starts a server on loopback that holds no mappings. The caller must Close it.
func NewServer() *Server {
	listener := httptest.NewUnstartedServer(nil)
	return start(listener, func(ctx context.Context, _, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, "tcp", listener.Listener.Addr().String())
	})
}

// NewMemoryServer is [NewServer] without a socket. Made and closed inside a [testing/synctest] bubble, it runs
// on that bubble's clock. Only [Server.Client] and [Server.HTTPClient] reach it; no other client can connect to its URL.
func NewMemoryServer() *Server {
	pipes := newPipeListener()
	s := start(&httptest.Server{Listener: pipes, Config: new(http.Server)}, pipes.dial)
	s.inMemory = true
	return s
}

func start(listener *httptest.Server, dial func(ctx context.Context, network, address string) (net.Conn, error)) *Server {
	s := &Server{listener: listener, transport: &http.Transport{DialContext: dial, DialTLSContext: dial}}
	badRequest := func(w http.ResponseWriter, _ *http.Request, err error) {
		writeError(w, http.StatusBadRequest, err.Error())
	}
	strict := fakeapi.NewStrictHandlerWithOptions(operations{store: &s.store}, nil,
		fakeapi.StrictHTTPServerOptions{RequestErrorHandlerFunc: badRequest})
	s.routes = fakeapi.HandlerWithOptions(strict, fakeapi.StdHTTPServerOptions{
		ErrorHandlerFunc: badRequest,
		Middlewares:      []fakeapi.MiddlewareFunc{checkPaging, s.failures.wrap, s.limiter.wrap}, // the last runs first
	})
	listener.Config.Handler = s
	listener.Start()
	s.URL = listener.URL
	return s
}

// Close stops the server.
func (s *Server) Close() {
	if s.inMemory {
		s.listener.CloseClientConnections() // a pipe has no buffer, so an unread reply would block for ever
	}
	s.listener.Close()
	s.transport.CloseIdleConnections()
}

// Client returns a client with the server's URL and keys. opts override both.
// It panics if an option is invalid.
func (s *Server) Client(opts ...ddauthn.Option) *ddauthn.Client {
	ready := []ddauthn.Option{ddauthn.WithBaseURL(s.URL), ddauthn.WithKeys(APIKey, AppKey)}
	if s.inMemory {
		ready = append(ready, ddauthn.WithHTTPClient(s.HTTPClient()))
	}
	client, err := ddauthn.New(append(ready, opts...)...)
	if err != nil {
		panic(err)
	}
	return client
}

// HTTPClient returns a client for [ddauthn.WithHTTPClient], for a service that builds its own.
// Every request goes to this server, whatever host it names.
func (s *Server) HTTPClient() *http.Client { return &http.Client{Transport: s.transport} }

// ServeHTTP lets a test serve the same organisation behind its own middleware or listener.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.calls.add(r)
	apiKey, appKey, bearer := r.Header.Get("DD-API-KEY"), r.Header.Get("DD-APPLICATION-KEY"), r.Header.Get("Authorization")
	switch {
	case bearer == "Bearer "+Token, bearer == "" && apiKey == APIKey && appKey == AppKey:
		s.routes.ServeHTTP(w, r)
	case bearer == "" && (apiKey == "" || appKey == ""):
		writeError(w, http.StatusUnauthorized, "Unauthorized")
	default:
		writeError(w, http.StatusForbidden, "Forbidden")
	}
}

func errorBody(message string) gen.ErrorResponse {
	return gen.ErrorResponse{Errors: []string{message}}
}

func writeError(w http.ResponseWriter, status int, message string) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(errorBody(message)) // fails only if the client has left
}
