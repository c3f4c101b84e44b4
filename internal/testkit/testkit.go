// Package testkit holds what the tests of several packages, and the benchmarks, share.
package testkit

import (
	"context"
	"io"
	"net/http"
	"strings"

	"github.com/ddauthn/ddauthn"
)

// Transport is an in-memory [http.RoundTripper].
type Transport func(*http.Request) (*http.Response, error)

// RoundTrip calls t.
func (t Transport) RoundTrip(req *http.Request) (*http.Response, error) { return t(req) }

// Response builds a JSON reply. header holds names and values in turn.
func Response(status int, body string, header ...string) *http.Response {
	resp := &http.Response{
		StatusCode:    status,
		Header:        http.Header{"Content-Type": {"application/json"}},
		Body:          io.NopCloser(strings.NewReader(body)),
		ContentLength: int64(len(body)),
	}
	for i := 0; i < len(header); i += 2 {
		resp.Header.Set(header[i], header[i+1])
	}
	return resp
}

// Collect returns what a List yields, up to its error if it has one.
func Collect(ctx context.Context, c *ddauthn.Client, opts ddauthn.ListOptions) ([]*ddauthn.Mapping, error) {
	var all []*ddauthn.Mapping
	for m, err := range c.List(ctx, opts) {
		if err != nil {
			return all, err
		}
		all = append(all, m)
	}
	return all, nil
}
