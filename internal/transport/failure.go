package transport

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http/httptrace"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"time"
)

// connectionWatch records what net/http reports about the connection of one attempt.
type connectionWatch struct {
	requested, connected atomic.Bool
	idleBeforeCall       atomic.Bool // it came from the pool, and was last used before the call began
}

func (w *connectionWatch) watch(ctx context.Context, callStart time.Time) context.Context {
	return httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		GetConn: func(string) { w.requested.Store(true) },
		GotConn: func(info httptrace.GotConnInfo) {
			w.connected.Store(true)
			w.idleBeforeCall.Store(info.WasIdle && info.IdleTime >= time.Since(callStart))
		},
	})
}

// inspect looks at the error of a request that got no response, and returns a clearer one where it can.
// unsent is true only with proof that the server did not act. Seeing no connection is not enough,
// because a custom RoundTripper may send a request without calling the httptrace hooks.
func (w *connectionWatch) inspect(ctx context.Context, err error) (unsent bool, _ error) {
	err = WithoutCause(ctx, err)
	text := rootCause(err).Error()
	// A custom RoundTripper may copy the text of the context's cause, so text is no proof if there is a cause.
	if http2Err, ok := http2Cause(text); ok && customCause(ctx) == nil {
		// net/http also tries to resend after PROTOCOL_ERROR, but only these two prove that the server did nothing.
		return strings.Contains(http2Err, "graceful shutdown GOAWAY") || strings.Contains(http2Err, "; REFUSED_STREAM"),
			withCause(err, errors.New(http2Err))
	}
	unsent = !w.connected.Load() && (w.requested.Load() || socketOp(err) == "dial")
	if refusal, ok := refusalFromPhrase(text); ok && unsent {
		err = withCause(err, refusal)
	}
	return unsent, err
}

// http2Cause returns the HTTP/2 error that net/http quotes when it cannot resend a request without GetBody.
func http2Cause(cause string) (string, bool) {
	rest, ok := strings.CutPrefix(cause, "http2: Transport: cannot retry err [")
	inner, _, _ := strings.Cut(rest, "]")
	return inner, ok
}

func rootCause(err error) error {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return err
}

// withCause replaces the cause of err, and keeps the method and URL that http.Client added.
func withCause(err, cause error) error {
	if outer, ok := errors.AsType[*url.Error](err); ok {
		return &url.Error{Op: outer.Op, URL: outer.URL, Err: cause}
	}
	return cause
}

// isTransient recognises timeouts and refused or dropped connections. The rest, such as a bad certificate, is permanent.
func isTransient(err error) bool {
	if refusal, ok := errors.AsType[proxyRefusal](err); ok {
		return refusal.transient()
	}
	if dns, ok := errors.AsType[*net.DNSError](err); ok {
		return !dns.IsNotFound
	}
	if netErr, ok := errors.AsType[net.Error](err); ok && netErr.Timeout() {
		return true
	}
	if op := socketOp(err); op == "dial" || op == "read" || op == "write" {
		return true
	}
	dropped := []error{io.EOF, io.ErrUnexpectedEOF, syscall.ECONNRESET, syscall.ECONNREFUSED, syscall.EPIPE}
	// net/http exports no value or type for these.
	phrases := []string{"server closed idle connection", "connection broken", "stream error", "GOAWAY", "http2: client conn"}
	return slices.ContainsFunc(dropped, func(e error) bool { return errors.Is(err, e) }) ||
		slices.ContainsFunc(phrases, func(p string) bool { return strings.Contains(err.Error(), p) })
}

// socketOp returns the Op of the innermost net.OpError, such as "dial". A failure to reach a proxy has two.
func socketOp(err error) string {
	var name string
	for {
		op, ok := errors.AsType[*net.OpError](err)
		if !ok {
			return name
		}
		name, err = op.Op, op.Err
	}
}
