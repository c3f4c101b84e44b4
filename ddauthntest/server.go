package ddauthntest

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"sync/atomic"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/gen"
	"github.com/ddauthn/ddauthn/internal/fakeapi"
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

	listener *httptest.Server
	routes   http.Handler
	requests atomic.Int64
	store    store
	failures failureQueue
	limiter  limiter
}

// NewServer starts a server that holds no mappings. The caller must Close it.
func NewServer() *Server {
	s := new(Server)
	badRequest := func(w http.ResponseWriter, _ *http.Request, err error) {
		writeError(w, http.StatusBadRequest, err.Error())
	}
	strict := fakeapi.NewStrictHandlerWithOptions(operations{store: &s.store}, nil,
		fakeapi.StrictHTTPServerOptions{RequestErrorHandlerFunc: badRequest})
	s.routes = fakeapi.HandlerWithOptions(strict, fakeapi.StdHTTPServerOptions{
		ErrorHandlerFunc: badRequest,
		Middlewares:      []fakeapi.MiddlewareFunc{checkPaging, s.failures.wrap, s.limiter.wrap}, // the last runs first
	})
	s.listener = httptest.NewServer(s)
	s.URL = s.listener.URL
	return s
}

// Close stops the server.
func (s *Server) Close() { s.listener.Close() }

// Client returns a client that is aimed at the server and holds its keys. opts override both.
// It panics if an option is invalid.
func (s *Server) Client(opts ...ddauthn.Option) *ddauthn.Client {
	ready := []ddauthn.Option{ddauthn.WithBaseURL(s.URL), ddauthn.WithKeys(APIKey, AppKey)}
	client, err := ddauthn.New(append(ready, opts...)...)
	if err != nil {
		panic(err)
	}
	return client
}

// Requests returns how many requests have arrived, refused ones included.
func (s *Server) Requests() int { return int(s.requests.Load()) }

// ServeHTTP lets a test serve the same organisation behind its own middleware or listener.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.requests.Add(1)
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
