// Package specinfo lists the spec's operations, resource types and sort orders, which oapi-codegen does not.
package specinfo

import "strings"

// Operation is one method on one path.
type Operation struct {
	ID, Method, Path, Permission string
	// Idempotent operations may be sent again after an attempt that the server may have acted on.
	Idempotent bool
	// Creates marks an operation that adds a mapping.
	Creates bool
}

// Find returns the operation for a method and an escaped path, or nil.
func Find(method, path string) *Operation {
	for _, op := range Operations {
		if op.Method == method && op.matches(path) {
			return op
		}
	}
	return nil
}

// Strings turns a list of enum values into plain strings.
func Strings[E ~string](values []E) []string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = string(value)
	}
	return texts
}

func (op *Operation) matches(path string) bool {
	more := true
	for want := range strings.SplitSeq(op.Path, "/") {
		var segment string
		segment, path, more = strings.Cut(path, "/")
		if segment != want && (segment == "" || !strings.HasPrefix(want, "{")) {
			return false
		}
	}
	return !more
}
