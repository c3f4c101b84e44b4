package ddauthn

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"strings"

	"github.com/ddauthn/ddauthn/gen"
	"github.com/ddauthn/ddauthn/internal/jsonapi"
	"github.com/ddauthn/ddauthn/internal/specinfo"
)

const maxPageSize = 100

// ListOptions narrows and orders a list. The zero value lists every mapping.
type ListOptions struct {
	// ResourceType is "role" or "team". Empty lists the role mappings, then the team mappings.
	ResourceType gen.ResourceType
	// Filter is free text that Datadog matches.
	Filter string
	// Sort is an order such as "role.name" or "-created_at". It applies within each resource type.
	// It is unknown whether Datadog keeps ties in the same order from page to page,
	// so if a sorted list keeps ending with [ErrListChanged], leave Sort empty.
	Sort gen.Sort
	// PageSize is how many mappings one request asks for, up to 100. The default is 100.
	PageSize int
	// AttributeKey and AttributeValue keep only exact, case-sensitive matches; empty keeps all.
	// The client does this matching, so it saves no request.
	AttributeKey, AttributeValue string
}

// List yields each mapping once, asking for a page only when the loop needs it. It needs the
// user_access_read permission. If the list fails, its last item is a nil mapping with the error.
// It fails if a page has mappings of the other type and none of the type that it asked for.
//
// The pages are not a snapshot. If anyone writes meanwhile, a list of more than one page can miss any mapping,
// even an unchanged one, with no error. If List does notice a change, it ends with [ErrListChanged].
// Collect the list before you write.
func (c *Client) List(ctx context.Context, opts ListOptions) iter.Seq2[*Mapping, error] {
	return func(yield func(*Mapping, error) bool) {
		if err := c.list(ctx, opts, func(m *Mapping) bool { return yield(m, nil) }); err != nil {
			yield(nil, err)
		}
	}
}

func (c *Client) list(ctx context.Context, opts ListOptions, yield func(*Mapping) bool) error {
	if err := opts.check(); err != nil {
		return c.redact.Error(err)
	}
	// Without a resource type Datadog would leave out the team mappings.
	kinds := specinfo.ResourceTypes
	if opts.ResourceType != "" {
		kinds = []gen.ResourceType{opts.ResourceType}
	}
	seen := map[string]bool{}
	for _, kind := range kinds {
		progress := jsonapi.Paging{Type: kind, Seen: seen, Filtered: opts.Filter != ""}
		for number, done := 0, false; !done; number++ {
			req, err := gen.NewListAuthNMappingsRequest(c.sender.BaseURL, opts.params(kind, number))
			if err != nil {
				return err
			}
			page, err := c.readPage(c.sender.Send(ctx, specinfo.ListAuthNMappings, req))
			if err != nil {
				return err
			}
			var fresh []*jsonapi.Mapping
			if fresh, done, err = progress.Add(page); err != nil {
				return fmt.Errorf("ddauthn: the list of %s mappings is incomplete at page %d: %w", kind, number, err)
			}
			for _, m := range fresh {
				if opts.keeps(&m.Attributes) && !yield(newMapping(m)) {
					return nil
				}
			}
		}
	}
	return nil
}

func (o ListOptions) check() error {
	switch {
	case o.ResourceType != "" && !o.ResourceType.Valid():
		return invalidInput(fmt.Sprintf("ddauthn: ResourceType %q is neither %s", o.ResourceType, strings.Join(specinfo.Strings(specinfo.ResourceTypes), " nor ")))
	case o.Sort != "" && !o.Sort.Valid():
		return invalidInput(fmt.Sprintf("ddauthn: Sort %q is not one of the gen.Sort values", o.Sort))
	case o.PageSize < 0 || o.PageSize > maxPageSize:
		return invalidInput("ddauthn: PageSize must be between 1 and 100, or 0 for the default")
	}
	return nil
}

func (o ListOptions) keeps(a *gen.AuthNMappingAttributes) bool {
	return (o.AttributeKey == "" || o.AttributeKey == a.AttributeKey) && (o.AttributeValue == "" || o.AttributeValue == a.AttributeValue)
}

func (o ListOptions) params(kind gen.ResourceType, page int) *gen.ListAuthNMappingsParams {
	params := &gen.ListAuthNMappingsParams{
		ResourceType: &kind,
		PageNumber:   &page,
		PageSize:     new(cmp.Or(o.PageSize, maxPageSize)),
	}
	if o.Filter != "" {
		params.Filter = &o.Filter
	}
	if o.Sort != "" {
		params.Sort = &o.Sort
	}
	return params
}
