package transport

import (
	"context"
	"fmt"
	"slices"
	"strings"
)

// explain says where a call was when its context ended, why it ended, and what had failed before.
func (c *call) explain(ctx context.Context) string {
	text := c.activity()
	if cause := customCause(ctx); cause != nil {
		text += fmt.Sprintf("; the context's cause: %v", cause) // cause.Error() could panic on a nil pointer
	}
	// Give the last two different failures. With only one, a stall would hide the 503 before it.
	if earlier := slices.Compact(c.earlier); len(earlier) > 0 {
		text += "; earlier: " + strings.Join(earlier[max(len(earlier)-2, 0):], ", then ")
	}
	return " (" + text + ")"
}

// activity says how far the last attempt got.
func (c *call) activity() string {
	if c.last.unsent {
		return "connecting to " + c.Host
	}
	return "calling " + c.Host
}

// describe puts the last attempt's failure into words. If failure is nil, the server answered with a failing status.
func (c *call) describe(failure error) string {
	if failure != nil {
		return failure.Error()
	}
	return fmt.Sprintf("%s answered %d", c.Host, c.Status())
}
