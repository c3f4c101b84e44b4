package transport

import (
	"errors"
	"net/http"
	"strings"

	"github.com/ddauthn/ddauthn/internal/specinfo"
)

// ErrNoOperation reports a request under the base URL that the spec does not describe.
var ErrNoOperation = errors.New("the request's path is no operation of the spec")

// Route finds the operation of a request from Raw. It returns an error if there is none, because
// an ID such as ".." or a request editor could otherwise send the credentials to another endpoint.
func (s *Sender) Route(req *http.Request) (*specinfo.Operation, error) {
	address, _, _ := strings.Cut(req.URL.String(), "?")
	path, ok := strings.CutPrefix(address, s.BaseURL)
	if !ok {
		return nil, errors.New("the request leaves the client's site or base URL")
	}
	if op := specinfo.Find(req.Method, "/"+path); op != nil {
		return op, nil
	}
	return nil, ErrNoOperation
}
