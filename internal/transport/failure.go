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
	sought, made atomic.Bool
	old          atomic.Bool // it had been idle in the pool since before the call
}

func (w *connectionWatch) watch(ctx context.Context, callStart time.Time) context.Context {
	return httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		GetConn: func(string) { w.sought.Store(true) },
		GotConn: func(info httptrace.GotConnInfo) {
			w.made.Store(true)
			w.old.Store(info.WasIdle && info.IdleTime >= time.Since(callStart))
		},
	})
}

// judge rewords the error of a request that got no reply, and reports whether the server surely did not act.
// That needs proof, since a custom RoundTripper may send without reporting a connection.
func (w *connectionWatch) judge(err error) (unsent bool, _ error) {
	cause := rootCause(err).Error()
	if http2Err, ok := unreplayed(cause); ok {
		// net/http would also replay after PROTOCOL_ERROR, which does not say that the server did nothing.
		return strings.Contains(http2Err, "graceful shutdown GOAWAY") || strings.Contains(http2Err, "; REFUSED_STREAM"),
			withCause(err, errors.New(http2Err))
	}
	unsent = !w.made.Load() && (w.sought.Load() || socketOp(err) == "dial")
	if refusal, ok := refusalFromPhrase(cause); ok && unsent {
		err = withCause(err, refusal)
	}
	return unsent, err
}

// unreplayed returns the HTTP/2 error inside net/http's complaint that a request has no GetBody.
func unreplayed(cause string) (string, bool) {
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

// withCause keeps the method and address that http.Client put around an error.
func withCause(err, cause error) error {
	if outer, ok := errors.AsType[*url.Error](err); ok {
		return &url.Error{Op: outer.Op, URL: outer.URL, Err: cause}
	}
	return cause
}

// isTransient recognises timeouts and refused or dropped connections. The rest, TLS included, is permanent.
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

// socketOp names the innermost socket operation in err. A proxy's failure wraps one in another.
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
