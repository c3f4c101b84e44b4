package ddauthntest

import (
	"net/http"
	"strconv"
	"sync"
	"time"
)

// SetRateLimit allows each operation limit requests a period, answers 429 beyond that, and adds
// Datadog's X-RateLimit headers to the replies. They round up to whole seconds.
// A period of 0, the default, removes the limit.
func (s *Server) SetRateLimit(limit int, period time.Duration) {
	s.limiter.mu.Lock()
	defer s.limiter.mu.Unlock()
	s.limiter.limit, s.limiter.period, s.limiter.windows = max(limit, 0), period, map[string]window{}
}

type limiter struct {
	mu      sync.Mutex
	limit   int
	period  time.Duration
	windows map[string]window // by route
}

type window struct {
	end  time.Time
	used int
}

func (l *limiter) wrap(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !l.allow(r.Pattern, w.Header()) {
			writeError(w, http.StatusTooManyRequests, "Too many requests")
			return
		}
		next.ServeHTTP(w, r)
	})
}

// allow counts a request and reports the limit in h.
func (l *limiter) allow(route string, h http.Header) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.period <= 0 {
		return true
	}
	now := time.Now()
	current := l.windows[route]
	if !now.Before(current.end) {
		current = window{end: now.Add(l.period)}
	}
	current.used++
	l.windows[route] = current

	h.Set("X-RateLimit-Name", "ddauthntest")
	h.Set("X-RateLimit-Limit", strconv.Itoa(l.limit))
	h.Set("X-RateLimit-Period", wholeSeconds(l.period))
	h.Set("X-RateLimit-Remaining", strconv.Itoa(max(l.limit-current.used, 0)))
	h.Set("X-RateLimit-Reset", wholeSeconds(current.end.Sub(now)))
	return current.used <= l.limit
}

func wholeSeconds(d time.Duration) string {
	return strconv.Itoa(int((d + time.Second - 1) / time.Second))
}
