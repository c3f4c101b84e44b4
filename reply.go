package ddauthn

import (
	"errors"
	"fmt"
	"net/http"

	"github.com/ddauthn/ddauthn/internal/jsonapi"
	"github.com/ddauthn/ddauthn/internal/transport"
)

// readMapping returns the mapping in a reply, or the call's error. The mapping must have that ID, unless id is empty.
func (c *Client) readMapping(reply *transport.Reply, id string) (*Mapping, error) {
	if reply.Err != nil || reply.Failed() {
		return nil, c.failure(reply, reply.Err)
	}
	m, err := jsonapi.ReadMapping(reply.Body, id, reply.Redact)
	if err != nil {
		return nil, c.unreadable(reply, err)
	}
	return newMapping(&m), nil
}

// readPage returns the page in a reply, or the call's error.
func (c *Client) readPage(reply *transport.Reply) (jsonapi.Page, error) {
	if reply.Err != nil || reply.Failed() {
		return jsonapi.Page{}, c.failure(reply, reply.Err)
	}
	page, err := jsonapi.ReadPage(reply.Body, reply.Redact)
	if err != nil {
		return jsonapi.Page{}, c.unreadable(reply, err)
	}
	return page, nil
}

func (c *Client) unreadable(reply *transport.Reply, cause error) error {
	return c.failure(reply, fmt.Errorf("unreadable %d reply from %s: %w", reply.Status(), reply.Host, cause))
}

// failure builds the error of a call from its cause, its failing status, or both.
func (c *Client) failure(reply *transport.Reply, cause error) error {
	var status error
	if reply.Failed() {
		status = c.newAPIError(reply, reply.Status(), jsonapi.Messages(reply.Body, reply.Redact), reply.Limit)
	}
	err := status
	if held, ok := errors.AsType[*transport.HeldBackError](cause); ok {
		notSent := c.newAPIError(reply, http.StatusTooManyRequests, nil, held.Limit)
		notSent.heldBack = true
		err = transport.After(notSent, status)
	} else if cause != nil {
		explanation := reply.Redact.And(c.redact)(reply.Explanation) // reply.Redact is nil before the first attempt
		err = transport.After(fmt.Errorf("ddauthn: %s: %w%s", reply.Operation.ID, reply.Redact.Error(cause), explanation), status)
	}
	if reply.Operation.Creates && reply.MayHaveApplied {
		return fmt.Errorf("%w; %w", err, ErrOutcomeUnknown)
	}
	return err
}

func (c *Client) newAPIError(reply *transport.Reply, status int, messages []string, l transport.Limit) *APIError {
	return &APIError{
		StatusCode: status,
		Messages:   messages,
		RateLimit:  RateLimit{Name: l.Name, Limit: l.Limit, Period: l.Period, Remaining: l.Remaining, Reset: l.Reset},
		Operation:  reply.Operation.ID,
		Host:       reply.Host,
		authAdvice: fmt.Sprintf(" (%s; check that this is your organisation's site, that the credentials are valid there,"+
			" and that they have the %s permission)", c.sources, reply.Operation.Permission),
		html404: status == http.StatusNotFound && jsonapi.IsHTML(reply.Body),
	}
}
