package ddauthntest

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/ddauthn/ddauthn/internal/specinfo"
)

// Failure describes how one request fails. The zero value drops the connection without a reply;
// net/http may then repeat a GET by itself, even with retries off.
type Failure struct {
	// Status is the status to answer with.
	Status int
	// Body goes with Status. The default is a JSON error in Datadog's form.
	Body string
	// Header goes with Status, to send Retry-After for example.
	Header http.Header
	// AfterApply carries the request out before failing, as when the reply is lost on its way back.
	AfterApply bool
	// CutBody carries the request out and drops the connection halfway through the real reply's body.
	// The fields above are then ignored.
	CutBody bool
	// Operation limits the failure to one operation, such as "CreateAuthNMapping", and lets others pass.
	// Empty means any.
	Operation string
}

// Fail queues failures. A request that passes the credentials check and the rate limit uses up the first
// one whose Operation matches. Fail panics if an Operation is not in the spec.
func (s *Server) Fail(failures ...Failure) {
	known := make([]string, len(specinfo.Operations))
	for i, op := range specinfo.Operations {
		known[i] = op.ID
	}
	for _, f := range failures {
		if f.Operation != "" && !slices.Contains(known, f.Operation) {
			panic(fmt.Sprintf("ddauthntest: Fail: no operation is called %q; use one of %s", f.Operation, strings.Join(known, ", ")))
		}
	}
	s.failures.mu.Lock()
	defer s.failures.mu.Unlock()
	s.failures.queue = append(s.failures.queue, failures...)
}

type failureQueue struct {
	mu    sync.Mutex
	queue []Failure
}

func (q *failureQueue) next(operation string) (f Failure, ok bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	i := slices.IndexFunc(q.queue, func(f Failure) bool { return f.Operation == "" || f.Operation == operation })
	if i < 0 {
		return f, false
	}
	f = q.queue[i]
	q.queue = slices.Delete(q.queue, i, i+1)
	return f, true
}

func (q *failureQueue) wrap(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		f, ok := q.next(operationOf(r))
		if !ok {
			next.ServeHTTP(w, r)
			return
		}
		applied := httptest.NewRecorder()
		if f.AfterApply || f.CutBody {
			next.ServeHTTP(applied, r)
		}
		f.write(w, applied)
	})
}

// write ignores write errors: they only mean that the client has left.
func (f Failure) write(w http.ResponseWriter, applied *httptest.ResponseRecorder) {
	if body := applied.Body.Bytes(); f.CutBody && len(body) > 0 {
		maps.Copy(w.Header(), applied.Header())
		w.Header().Set("Content-Length", strconv.Itoa(len(body)))
		w.WriteHeader(applied.Code)
		_, _ = w.Write(body[:len(body)/2])
		_ = http.NewResponseController(w).Flush()
	}
	if f.CutBody || f.Status == 0 {
		panic(http.ErrAbortHandler) // net/http's way to drop a connection
	}
	for name, values := range f.Header {
		w.Header()[http.CanonicalHeaderKey(name)] = values
	}
	if f.Body == "" {
		writeError(w, f.Status, http.StatusText(f.Status))
		return
	}
	if w.Header().Get("Content-Type") == "" && f.Body[0] == '{' {
		w.Header().Set("Content-Type", "application/json")
	}
	w.WriteHeader(f.Status)
	_, _ = io.WriteString(w, f.Body)
}
