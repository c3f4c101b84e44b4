package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"

	"github.com/ddauthn/ddauthn/internal/transport"
)

// recorder is an [http.RoundTripper] that keeps the replies which the wrapper reads. It sends nothing but GET.
type recorder struct{ exchanges []*exchange }

type exchange struct {
	request  *http.Request
	response *http.Response
	body     bytes.Buffer // as far as the wrapper has read it
}

// RoundTrip implements [http.RoundTripper].
func (r *recorder) RoundTrip(req *http.Request) (*http.Response, error) {
	if req.Method != http.MethodGet {
		return nil, errors.New("the live check only reads")
	}
	// A retry replaces the attempt before it. A temporary 502 says nothing about the spec.
	r.exchanges = slices.DeleteFunc(r.exchanges, func(e *exchange) bool { return *e.request.URL == *req.URL })
	resp, err := transport.Default.RoundTrip(req)
	if err != nil {
		return nil, err
	}
	e := &exchange{request: req, response: resp}
	resp.Body = struct {
		io.Reader
		io.Closer
	}{io.TeeReader(resp.Body, &e.body), resp.Body}
	r.exchanges = append(r.exchanges, e)
	return resp, nil
}

// take returns the exchanges since the last take.
func (r *recorder) take() (taken []*exchange) {
	taken, r.exchanges = r.exchanges, nil
	return taken
}

// replay returns the exchange as the spec describes it: without the base URL's prefix, and with an unread body.
func (e *exchange) replay() (*http.Request, *http.Response) {
	req := e.request.Clone(context.Background())
	req.URL.Path, req.URL.RawPath = req.URL.Path[strings.LastIndex(req.URL.Path, "/api/"):], ""
	resp := *e.response
	resp.Body = io.NopCloser(bytes.NewReader(e.body.Bytes()))
	return req, &resp
}
