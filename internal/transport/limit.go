package transport

import (
	"log/slog"
	"net/http"
	"strconv"
	"time"
)

// longestReset is the longest wait that a header can ask for. A longer one is taken for a mistake and ignored.
const longestReset = 24 * time.Hour

// Limit is what one reply says about the rate limit. A missing or malformed header leaves its field zero.
type Limit struct {
	Name      string
	Limit     int
	Period    time.Duration
	Remaining int
	Reset     time.Time
	// RetryAt is the earliest time at which the server allows a retry.
	RetryAt time.Time

	hasRemaining bool
	usedUp       bool // no request is allowed until Reset
}

func parseLimit(resp *http.Response, now time.Time) Limit {
	h := resp.Header
	l := Limit{Name: h.Get("X-RateLimit-Name")}
	l.Limit, _ = parseCount(h.Get("X-RateLimit-Limit"))
	l.Remaining, l.hasRemaining = parseCount(h.Get("X-RateLimit-Remaining"))
	l.Period, _ = parseSeconds(h.Get("X-RateLimit-Period"))
	l.Reset = resetTime(h, now)
	l.RetryAt = retryAfter(h, now)

	throttled := resp.StatusCode == http.StatusTooManyRequests
	if throttled {
		if l.RetryAt.After(l.Reset) {
			l.Reset = l.RetryAt
		}
		l.RetryAt = l.Reset
	}
	l.usedUp = (throttled || l.hasRemaining && l.Remaining == 0) && l.Reset.After(now)
	return l
}

func parseCount(header string) (int, bool) {
	n, err := strconv.Atoi(header)
	if err != nil || n < 0 {
		return 0, false
	}
	return n, true
}

func parseNumber(header string) (float64, bool) {
	n, err := strconv.ParseFloat(header, 64)
	return n, err == nil && n >= 0 // NaN fails the comparison too
}

func parseSeconds(header string) (time.Duration, bool) {
	if n, ok := parseNumber(header); ok && n <= longestReset.Seconds() {
		return time.Duration(n * float64(time.Second)), true
	}
	return 0, false
}

// resetTime reads X-RateLimit-Reset: seconds from now, or the Unix time that some gateways send instead.
func resetTime(h http.Header, now time.Time) time.Time {
	header := h.Get("X-RateLimit-Reset")
	if wait, ok := parseSeconds(header); ok {
		return now.Add(wait)
	}
	if unix, ok := parseNumber(header); ok && unix < 1<<40 {
		return onOurClock(time.UnixMilli(int64(unix*1000)), h, now)
	}
	return time.Time{}
}

// onOurClock converts a time on the server's clock, which the Date header shows and which may differ from ours.
// It returns zero for a time that has passed or is too far ahead.
func onOurClock(at time.Time, h http.Header, now time.Time) time.Time {
	serverNow, err := http.ParseTime(h.Get("Date"))
	if err != nil {
		serverNow = now
	}
	if wait := at.Sub(serverNow); wait > 0 && wait <= longestReset {
		return now.Add(wait)
	}
	return time.Time{}
}

func retryAfter(h http.Header, now time.Time) time.Time {
	header := h.Get("Retry-After")
	if header == "" {
		return time.Time{}
	}
	if wait, ok := parseSeconds(header); ok {
		return now.Add(wait)
	}
	if at, err := http.ParseTime(header); err == nil {
		return onOurClock(at, h, now)
	}
	return time.Time{}
}

func (l Limit) attrs() []slog.Attr {
	var attrs []slog.Attr
	if l.Name != "" {
		attrs = append(attrs, slog.String("ratelimit_name", l.Name))
	}
	if l.Limit > 0 {
		attrs = append(attrs, slog.Int("ratelimit_limit", l.Limit))
	}
	if l.hasRemaining {
		attrs = append(attrs, slog.Int("ratelimit_remaining", l.Remaining))
	}
	if !l.Reset.IsZero() {
		attrs = append(attrs, slog.Time("ratelimit_reset", l.Reset))
	}
	return attrs
}
