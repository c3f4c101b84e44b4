package ddauthn

import (
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/ddauthn/ddauthn/internal/tables"
	"github.com/ddauthn/ddauthn/internal/transport"
)

// doer is the one way out for the generated client, whether the wrapper or Raw's caller drives it.
type doer struct {
	baseURL string
	sender  *transport.Sender
}

// Do sends req. The Body of its response is a [*reply].
func (d *doer) Do(req *http.Request) (*http.Response, error) {
	op, err := d.route(req)
	if err != nil {
		return nil, err
	}
	outcome, err := d.sender.Send(req, op.ID)
	r := &reply{Outcome: outcome, op: op, host: req.URL.Host}
	if err != nil {
		defer r.Close()
		return nil, r.fail(err)
	}
	r.Response.Body = r
	return r.Response, nil
}

// route finds the request's operation. Through Raw, an ID such as ".." or a request editor
// could aim the credentials at another endpoint.
func (d *doer) route(req *http.Request) (*tables.Operation, error) {
	address, _, _ := strings.Cut(req.URL.String(), "?")
	path, ok := strings.CutPrefix(address, d.baseURL)
	if !ok || !strings.HasPrefix(path, "/") {
		return nil, errors.New("ddauthn: the request leaves the client's site or base URL")
	}
	if op := tables.Find(req.Method, path); op != nil {
		return op, nil
	}
	return nil, fmt.Errorf("ddauthn: the request's path is no operation of the spec: %w", ErrInvalidID)
}
