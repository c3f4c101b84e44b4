package jsonapi

import (
	"bytes"
	"errors"
	"fmt"
)

// MaxBytes is the size of the largest reply, after decompression.
const MaxBytes = 32 << 20

// Bytes alone bound no memory: "{}," is a whole row, and each row gets its own copy of a role.
// The limits are about ten times what Datadog sends.
const (
	maxRows        = 1_000
	maxIncluded    = 10_000
	maxPermissions = 10_000
	maxListValues  = 1_000 // in one attribute, such as a team's handles
	maxMessages    = 20
	maxRawValues   = 250_000
)

// ErrTooLarge reports a reply over one of the limits.
var ErrTooLarge = errors.New("the reply is too large")

func tooManyItems(limit int) error { return fmt.Errorf("%w: over %d items", ErrTooLarge, limit) }

// CheckRawSize bounds a body that goes to the generated parser, which has no limit of its own.
// Counting commas is rough, but no list grows without them.
func CheckRawSize(body []byte) error {
	if bytes.Count(body, []byte(",")) >= maxRawValues {
		return fmt.Errorf("%w: over %d values", ErrTooLarge, maxRawValues)
	}
	return nil
}
