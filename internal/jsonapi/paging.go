package jsonapi

import (
	"errors"
	"fmt"
)

// ErrListChanged reports pages that do not add up to one list.
var ErrListChanged = errors.New("the mappings changed meanwhile; list again")

// Paging decides when the pages of one resource type are complete.
type Paging struct {
	Seen     map[string]bool // IDs, of the whole list
	Filtered bool

	rows, unique int64
	lastStart    string // the first ID of the page before
	// An insertion ahead of the reader repeats a row and raises the total, but hides nothing that
	// was there at the start. So the unique rows answer to the first total, and all rows to the last.
	firstTotal, lastTotal int64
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

	short := p.unique < p.firstTotal || p.rows < p.lastTotal
	switch {
	case len(page.Mappings) == 0 && short:
		return nil, false, fmt.Errorf("the pages ended after %d of %d mappings: %w", p.unique, p.lastTotal, ErrListChanged)
	case len(page.Mappings) == 0:
		return nil, true, nil
	case len(fresh) == 0 && page.Mappings[0].ID == p.lastStart && p.lastTotal == p.firstTotal:
		return nil, false, errors.New("the server repeated a page")
	case len(fresh) == 0:
		return nil, false, fmt.Errorf("the page repeated earlier mappings: %w", ErrListChanged)
	}
	p.lastStart = page.Mappings[0].ID
	// More rows than the total discredit it; then only an empty page is the end.
	return fresh, !short && p.rows == p.lastTotal, nil
}
