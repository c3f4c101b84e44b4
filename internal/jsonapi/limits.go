package jsonapi

import (
	"bytes"
	"errors"
	"fmt"
)

// MaxBytes is the size of the largest reply, after decompression.
const MaxBytes = 32 << 20

// A limit on bytes alone does not bound memory: the three bytes "{}," are a whole mapping, and each mapping
// gets its own copy of its role. These limits are far above what Datadog is known to send, which is
// 100 mappings on a page and 222 permissions in a role.
const (
	maxMappings    = 1_000
	maxIncluded    = 10_000
	maxPermissions = 10_000
	maxListValues  = 1_000 // in one attribute, such as a team's handles
	maxMessages    = 20
	maxRawValues   = 250_000
)

// ErrTooLarge reports a reply over one of the limits.
var ErrTooLarge = errors.New("the reply is too large")

func tooManyItems(limit int) error { return fmt.Errorf("%w: over %d items", ErrTooLarge, limit) }

// CheckRawSize limits the values in a body that goes to the generated parser, which has no limit of its own.
// It counts commas. That is rough, but every further item in a list needs one.
func CheckRawSize(body []byte) error {
	if bytes.Count(body, []byte(",")) >= maxRawValues {
		return fmt.Errorf("%w: over %d values", ErrTooLarge, maxRawValues)
	}
	return nil
}
