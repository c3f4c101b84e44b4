package ddauthn

import (
	"context"
	"fmt"
	"strings"

	"github.com/google/uuid"

	"github.com/ddauthn/ddauthn/gen"
	"github.com/ddauthn/ddauthn/internal/specinfo"
)

// Get returns the mapping with the given UUID. It needs the user_access_read permission.
// A missing mapping is [ErrNotFound].
func (c *Client) Get(ctx context.Context, id string) (*Mapping, error) {
	id, err := c.canonicalID("mapping", id)
	if err != nil {
		return nil, err
	}
	req, err := gen.NewGetAuthNMappingRequest(c.sender.BaseURL, id)
	if err != nil {
		return nil, err
	}
	return c.readMapping(c.sender.Send(ctx, specinfo.GetAuthNMapping, req), id)
}

// canonicalID returns a UUID in lower case. It accepts only the form with hyphens: uuid.Validate
// also accepts 32 hex digits, which could be an API key passed by mistake.
func (c *Client) canonicalID(kind, id string) (string, error) {
	const hyphenated = 36
	id = trimPasted(id)
	if len(id) != hyphenated || uuid.Validate(id) != nil {
		return "", fmt.Errorf("ddauthn: %w: %s %.80q is not a UUID", ErrInvalidID, kind, c.redact(id))
	}
	return strings.ToLower(id), nil
}
