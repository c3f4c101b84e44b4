package integration

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ddauthn/ddauthn"
	. "github.com/ddauthn/ddauthn/internal/testkit"
)

// errorList is an error that == cannot compare, so errors.Is never finds it.
type errorList []error

func (l errorList) Error() string   { return errors.Join(l...).Error() }
func (l errorList) Unwrap() []error { return l }

// cancelSoon returns a context that ends as errgroup's does: with a sibling's error as its cause.
func cancelSoon(t *testing.T, cause error) context.Context {
	ctx, cancel := context.WithCancelCause(t.Context())
	time.AfterFunc(time.Second, func() { cancel(cause) })
	return ctx
}

// silentAfter returns a transport that speaks HTTP/1.1 to an in-memory server.
// The server reads a request, writes partialReply, and then goes silent.
func silentAfter(partialReply string) *http.Transport {
	dial := func(context.Context, string, string) (net.Conn, error) {
		client, server := net.Pipe()
		go func() {
			if req, err := http.ReadRequest(bufio.NewReader(server)); err == nil {
				_, _ = io.Copy(io.Discard, req.Body)
				_, _ = io.WriteString(server, partialReply)
			}
		}()
		return client, nil
	}
	return &http.Transport{DialContext: dial, DialTLSContext: dial}
}

// withoutValues hides a context's values, httptrace's hooks among them.
type withoutValues struct{ context.Context }

func (withoutValues) Value(any) any { return nil }

// untraced sends a request without calling the httptrace hooks, and fails with the context's cause.
func untraced(next http.RoundTripper) Step {
	return func(req *http.Request) (*http.Response, error) {
		resp, err := next.RoundTrip(req.WithContext(withoutValues{req.Context()}))
		if err != nil {
			err = context.Cause(req.Context())
		}
		return resp, err
	}
}

// siblings holds causes that would mislead, or panic, if they were read as a request's own error.
var siblings = map[string]error{
	"GOAWAY":         errors.New("http2: Transport: cannot retry err [http2: Transport received Server's graceful shutdown GOAWAY] after Request.Body was written"),
	"REFUSED_STREAM": &url.Error{Op: "Post", Err: errors.New("http2: Transport: cannot retry err [stream error: stream ID 1; REFUSED_STREAM] after Request.Body was written")},
	"dial":           &net.OpError{Op: "dial", Err: syscall.ECONNREFUSED},
	"dial in a list": errorList{&net.OpError{Op: "dial", Err: syscall.ECONNREFUSED}},
	"EOF":            io.EOF,
	"nil APIError":   (*ddauthn.APIError)(nil),
	"nil url.Error":  (*url.Error)(nil),
	"nil in a list":  errorList{(*ddauthn.APIError)(nil)},
}

const halfAReply = "HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\n{\"data\":"

func TestACreateThatArrivedIsInDoubtWhateverTheCause(t *testing.T) {
	for kind, cause := range siblings {
		t.Run(kind, func(t *testing.T) {
			Each(t, map[string]Step{
				"no reply":     silentAfter("").RoundTrip,
				"half a reply": silentAfter(halfAReply).RoundTrip,
				"no httptrace": untraced(silentAfter("")),
				"cause quoted": func(req *http.Request) (*http.Response, error) {
					return nil, errors.New(fmt.Sprint(ErrorOf(silentAfter("").RoundTrip(req))))
				},
			}, func(t *testing.T, step Step) {
				_, err := NewClient(t, ddauthn.WithHTTPClient(&http.Client{Transport: step})).Create(cancelSoon(t, cause), RoleInput)
				WantIs(t, err, ddauthn.ErrOutcomeUnknown)
				WantText(t, err, "context canceled (calling api.datadoghq.com; the context's cause: ")
				WantIs(t, err, context.Canceled)
			})
		})
	}
}

func TestACreateThatNeverLeftIsUnsentWhateverTheCause(t *testing.T) {
	for kind, cause := range siblings {
		t.Run(kind, func(t *testing.T) {
			Each(t, map[string]Step{
				"net/http": func(req *http.Request) (*http.Response, error) {
					return (&http.Transport{DialContext: func(context.Context, string, string) (net.Conn, error) {
						<-req.Context().Done()
						return nil, net.ErrClosed
					}}).RoundTrip(req)
				},
				"its own dial error": func(req *http.Request) (*http.Response, error) {
					return nil, &net.OpError{Op: "dial", Err: ErrorOf(Hang(req))}
				},
			}, func(t *testing.T, step Step) {
				ctx, client := cancelSoon(t, cause), Play(step).Client(t)
				during := ErrorOf(client.Create(ctx, RoleInput))
				WantText(t, during, "context canceled (connecting to ")
				WantIsNot(t, during, ddauthn.ErrOutcomeUnknown)
				WantIsNot(t, ErrorOf(client.Create(ctx, RoleInput)), ddauthn.ErrOutcomeUnknown)
			})
		})
	}
}

func TestNoCausePassesHalfAReplyForAWholeOne(t *testing.T) {
	for kind, cause := range siblings {
		t.Run(kind, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				client := NewClient(t, ddauthn.WithHTTPClient(&http.Client{Transport: silentAfter(halfAReply)}))
				WantIs(t, ErrorOf(client.Raw().GetAuthNMapping(cancelSoon(t, cause), ID)), context.Canceled)
			})
		})
	}
}
