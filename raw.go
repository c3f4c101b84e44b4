package ddauthn

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"

	"github.com/ddauthn/ddauthn/gen"
	"github.com/ddauthn/ddauthn/internal/jsonapi"
	"github.com/ddauthn/ddauthn/internal/transport"
)

// Raw returns the generated client, with the same site, credentials, retries and rate limits.
// That client returns a failing status as a response, not an error. It decodes with encoding/json,
// so it lacks this package's checks and accepts fewer of Datadog's variations.
func (c *Client) Raw() *gen.ClientWithResponses {
	return &gen.ClientWithResponses{ClientInterface: &gen.Client{Server: c.sender.BaseURL, Client: rawDoer{c}}}
}

// rawDoer sends the generated client's requests through the same transport.Sender as the wrapper's.
type rawDoer struct{ client *Client }

// Do implements [gen.HttpRequestDoer].
func (d rawDoer) Do(req *http.Request) (*http.Response, error) {
	op, err := d.client.sender.Route(req)
	if errors.Is(err, transport.ErrNoOperation) {
		err = fmt.Errorf("%w: %w", err, ErrInvalidID)
	}
	if err != nil {
		return nil, fmt.Errorf("ddauthn: %w", err)
	}
	reply := d.client.sender.Send(req.Context(), op, req)
	if reply.Err == nil {
		reply.Err = jsonapi.CheckRawSize(reply.Body)
	}
	if reply.Err != nil {
		return nil, d.client.failure(reply, reply.Err)
	}
	reply.Response.Body = io.NopCloser(bytes.NewReader(reply.Body))
	return reply.Response, nil
}
