package ddauthntest

import (
	"net/http"
	"slices"
	"sync"

	"github.com/ddauthn/ddauthn/internal/specinfo"
)

// Requests returns how many requests have arrived, refused ones included.
func (s *Server) Requests() int {
	s.calls.mu.Lock()
	defer s.calls.mu.Unlock()
	return len(s.calls.operations)
}

// Calls returns the operation of each request that has arrived, in order, named as in APIError.Operation.
// Refused requests count too. A request that matches no operation of the spec has an empty name.
func (s *Server) Calls() []string {
	s.calls.mu.Lock()
	defer s.calls.mu.Unlock()
	return slices.Clone(s.calls.operations)
}

type callLog struct {
	mu         sync.Mutex
	operations []string
}

func (l *callLog) add(r *http.Request) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.operations = append(l.operations, operationOf(r))
}

func operationOf(r *http.Request) string {
	if op := specinfo.Find(r.Method, r.URL.EscapedPath()); op != nil {
		return op.ID
	}
	return ""
}
