package jsonapi

import (
	"errors"
	"fmt"
)

// ErrListChanged reports pages that do not add up to one list.
var ErrListChanged = errors.New("the mappings changed meanwhile; list again")

// Paging decides when the pages of one resource type are complete.
type Paging struct {
	Seen     map[string]bool // the IDs so far, of every resource type
	Filtered bool            // the server narrows the list, so total_count is not its length

	rows, unique          int64 // how many mappings came, with and without repeats
	previousFirstID       string
	firstTotal, lastTotal int64 // the total on the first page, and on the latest one
	hasTotal              bool
}

// Add returns the page's mappings that are new, and whether it was the last page.
func (p *Paging) Add(page Page) (fresh []*Mapping, done bool, err error) {
	for i := range page.Mappings {
		if m := &page.Mappings[i]; !p.Seen[m.ID] {
			p.Seen[m.ID] = true
			fresh = append(fresh, m)
		}
	}
	p.rows += int64(len(page.Mappings))
	p.unique += int64(len(fresh))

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
	short := p.unique < p.firstTotal || p.rows < p.lastTotal
	switch {
	case len(page.Mappings) == 0 && short:
		return nil, false, fmt.Errorf("the pages ended after %d of %d mappings: %w", p.unique, p.lastTotal, ErrListChanged)
	case len(page.Mappings) == 0:
		return nil, true, nil
	case len(fresh) == 0 && page.Mappings[0].ID == p.previousFirstID && p.lastTotal == p.firstTotal:
		return nil, false, errors.New("the server repeated a page")
	case len(fresh) == 0:
		return nil, false, fmt.Errorf("the page repeated earlier mappings: %w", ErrListChanged)
	}
	p.previousFirstID = page.Mappings[0].ID
	// If more rows came than the total, the total is wrong, and only an empty page ends the list.
	return fresh, !short && p.rows == p.lastTotal, nil
}
