package jsonapi

import (
	"errors"
	"fmt"

	"github.com/ddauthn/ddauthn/gen"
)

var (
	// ErrListChanged reports pages that do not add up to one list.
	ErrListChanged = errors.New("the mappings changed meanwhile; list again")
	// ErrQueryLost reports a page that is not the one that was asked for.
	ErrQueryLost = errors.New("something on the way, such as a proxy, may have dropped the query")
)

// Paging decides when the pages of one resource type are complete.
type Paging struct {
	Type     gen.ResourceType // the type that was asked for
	Seen     map[string]bool  // the IDs returned so far, of every resource type
	Filtered bool             // the server narrows the list, so total_count is not its length

	rows                  int64           // how many mappings came, with repeats
	own                   int64           // how many new mappings of Type came
	strays                map[string]bool // the IDs of the mappings with another type, or with no clear one
	previousFirstID       string
	firstTotal, lastTotal int64 // the total on the first page, and on the latest one
	hasTotal              bool
}

// Add returns the page's new mappings, without those of another type, and whether it was the last page.
func (p *Paging) Add(page Page) (fresh []*Mapping, done bool, err error) {
	if fresh, err = p.pick(page); err != nil {
		return nil, false, err
	}
	p.rows += int64(len(page.Mappings))
	unique := p.own + int64(len(p.strays)) // a server that mixes the types counts them all in its total

	total := page.Totals.TotalFilteredCount
	if total == nil && !p.Filtered {
		total = page.Totals.TotalCount
	}
	if total != nil {
		if !p.hasTotal {
			p.hasTotal, p.firstTotal = true, *total
		} else if *total < p.lastTotal {
			// Later rows have moved up, perhaps onto a page that was already read.
			return nil, false, fmt.Errorf("the total fell from %d to %d while paging: %w", p.lastTotal, *total, ErrListChanged)
		}
		p.lastTotal = *total
	}

	// A mapping that is added to a page already read raises the total and pushes another onto the next page,
	// where it comes again. So the list is complete when the unique mappings reach the first total,
	// and all rows, repeats included, reach the latest.
	short := unique < p.firstTotal || p.rows < p.lastTotal
	switch {
	case len(page.Mappings) == 0 && short:
		return nil, false, fmt.Errorf("the pages ended after %d of %d mappings: %w", unique, p.lastTotal, ErrListChanged)
	case len(page.Mappings) == 0:
		return nil, true, nil
	case len(fresh) == 0 && page.Mappings[0].ID == p.previousFirstID && p.lastTotal == p.firstTotal:
		return nil, false, fmt.Errorf("the server repeated a page: %w", ErrQueryLost)
	case len(fresh) == 0:
		return nil, false, fmt.Errorf("the page repeated earlier mappings: %w", ErrListChanged)
	}
	p.previousFirstID = page.Mappings[0].ID
	// If more rows came than the total, the total is wrong, and only an empty page ends the list.
	return fresh, !short && p.rows == p.lastTotal, nil
}

// pick returns the page's new mappings, and marks them as seen. It skips those of another type, and fails if
// the page has those but none of p.Type. A mapping with no clear type is kept, but cannot prevent that failure.
func (p *Paging) pick(page Page) (fresh []*Mapping, err error) {
	if p.strays == nil {
		p.strays = map[string]bool{}
	}
	var hasOwn bool
	var other gen.ResourceType
	for i := range page.Mappings {
		m := &page.Mappings[i]
		switch kind := m.ResourceType(); kind {
		case p.Type:
			hasOwn = true
			if !p.Seen[m.ID] {
				p.own++
			}
		case "":
			p.strays[m.ID] = true
		default:
			p.strays[m.ID], other = true, kind
			continue
		}
		if !p.Seen[m.ID] {
			p.Seen[m.ID] = true
			fresh = append(fresh, m)
		}
	}
	if other != "" && !hasOwn {
		return nil, fmt.Errorf("the server sent %s mappings instead: %w", other, ErrQueryLost)
	}
	return fresh, nil
}
