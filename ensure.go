package ddauthn

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/ddauthn/ddauthn/gen"
)

// Ensure returns the mapping with exactly that key, value and role or team. If there is none it creates one,
// and created is true. It takes what [Client.Create] takes, changes no other mapping, and needs both
// user_access_read and user_access_manage.
//
// It creates nothing after a failed list, and lists up to three times on [ErrListChanged]. If the reply to
// its Create is lost, it looks for the mapping for 3.5 more seconds. If the mapping does not appear, the
// error matches [ErrOutcomeUnknown]: wait a few seconds before you call Ensure again, or leave that mapping
// to your next run. One call never creates twice.
//
// Each call lists again. For many mappings, list once and call Ensure for the missing ones, as the example shows.
//
// Ensure is not atomic. Two callers at once can both create, and a list can miss the mapping while others write.
func (c *Client) Ensure(ctx context.Context, in MappingInput) (m *Mapping, created bool, err error) {
	want, err := c.newMappingData(in)
	if err != nil {
		return nil, false, err
	}
	if m, err = c.find(ctx, want); m != nil || err != nil {
		return m, false, err
	}
	m, err = c.create(ctx, want)
	if errors.Is(err, ErrOutcomeUnknown) {
		m, err = c.waitUntilListed(ctx, want, err)
	}
	return m, err == nil, err
}

// waitUntilListed looks for a mapping that may have been created. A new one can take a moment to appear in lists.
func (c *Client) waitUntilListed(ctx context.Context, want gen.AuthNMappingCreateData, unknown error) (*Mapping, error) {
	for _, pause := range []time.Duration{0, 500 * time.Millisecond, time.Second, 2 * time.Second} {
		select {
		case <-time.After(pause):
		case <-ctx.Done(): // find returns the context's error
		}
		m, err := c.find(ctx, want)
		if err != nil {
			return nil, fmt.Errorf("%w; looking for it: %w", unknown, err)
		}
		if m != nil {
			return m, nil
		}
	}
	return nil, fmt.Errorf("%w, but no list shows it yet", unknown)
}

// find returns nil, and no error, if a complete list does not have the mapping.
func (c *Client) find(ctx context.Context, want gen.AuthNMappingCreateData) (found *Mapping, err error) {
	roleID, teamID := want.Relationships.Role.Data.ID, want.Relationships.Team.Data.ID
	opts := ListOptions{ResourceType: gen.ResourceTypeRole, AttributeKey: want.Attributes.AttributeKey, AttributeValue: want.Attributes.AttributeValue}
	if teamID != "" {
		opts.ResourceType = gen.ResourceTypeTeam
	}
	const lists = 3
	for range lists {
		err = c.list(ctx, opts, func(m *Mapping) (more bool) {
			if m.Role != nil && strings.EqualFold(m.Role.ID, roleID) || m.Team != nil && strings.EqualFold(m.Team.ID, teamID) {
				found = m
			}
			return found == nil
		})
		if !errors.Is(err, ErrListChanged) {
			break
		}
	}
	return found, err
}
