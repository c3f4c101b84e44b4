package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/internal/jsonapi"
	"github.com/ddauthn/ddauthn/internal/specinfo"
	"github.com/ddauthn/ddauthn/internal/tools/contract"
)

// checker collects findings. The errors of the wrapper and of kin-openapi quote the reply,
// so their text is never printed.
type checker struct {
	spec     contract.Contract
	names    map[string]bool // every property name in the spec
	recorder recorder

	replies           int
	failures, unknown findings
}

// findings counts how often each line came up.
type findings map[string]int

func (f findings) print(out io.Writer, heading string) {
	if len(f) > 0 {
		fmt.Fprintln(out, heading)
	}
	for _, line := range slices.Sorted(maps.Keys(f)) {
		fmt.Fprintf(out, "  %s (%d×)\n", line, f[line])
	}
}

func newChecker(spec contract.Contract) *checker {
	c := &checker{spec: spec, names: map[string]bool{}, failures: findings{}, unknown: findings{}}
	_ = spec.Doc.WalkSchemas(func(_ string, ref *openapi3.SchemaRef) error { // the callback never fails
		for name := range ref.Value.Properties {
			c.names[name] = true
		}
		return nil
	})
	return c
}

// checkCall notes the error of a call through the wrapper, and validates the replies that the call read.
func (c *checker) checkCall(op *specinfo.Operation, callErr error) {
	if callErr != nil {
		c.failures[op.ID+": "+c.describe(callErr)]++
	}
	for _, e := range c.recorder.take() {
		c.replies++
		req, resp := e.replay()
		reply := fmt.Sprintf("%s %d: ", op.ID, resp.StatusCode)
		for _, mismatch := range c.mismatches(c.spec.CheckResponse(req, resp)) {
			c.failures[reply+mismatch]++
		}
		for _, path := range unknownFields(c.spec.ResponseSchema(req, resp.StatusCode), e) {
			c.unknown[reply+path]++
		}
	}
}

var errRandomUUIDFound = errors.New("a random UUID named a mapping")

// describe says what kind of error the wrapper returned.
func (c *checker) describe(err error) string {
	if apiErr, ok := errors.AsType[*ddauthn.APIError](err); ok {
		// Without the messages and the host, the text has only the status and the names of the settings in use.
		bare := *apiErr
		bare.Messages, bare.Host = nil, "the server"
		return strings.TrimPrefix(bare.Error(), "ddauthn: "+bare.Operation+": ")
	}
	for _, known := range []error{errRandomUUIDFound, ddauthn.ErrListChanged, jsonapi.ErrQueryLost, ddauthn.ErrInvalidID, context.DeadlineExceeded} {
		if errors.Is(err, known) {
			return known.Error()
		}
	}
	if errors.As(err, new(*url.Error)) {
		return "no reply arrived"
	}
	// An error without a path is about the mappings as a whole, such as a missing or wrong ID.
	path := cmp.Or(jsonapi.PathOf(err), "/data")
	return c.publicPath(strings.Split(path, "/")[1:]) + ": the wrapper cannot read it"
}

// mismatches returns a line for each mismatch in an error of [contract.Contract.CheckResponse].
func (c *checker) mismatches(err error) (lines []string) {
	if err == nil {
		return nil
	}
	reason := "the reply cannot be validated"
	if responseErr, ok := errors.AsType[*openapi3filter.ResponseError](err); ok {
		reason, _, _ = strings.Cut(responseErr.Reason, ": ") // what follows is the Content-Type that came
	}
	found := innermost(err)
	if len(found) == 0 || !strings.HasPrefix(reason, "response body") {
		return []string{reason}
	}
	for _, each := range found {
		lines = append(lines, fmt.Sprintf("%s: does not match the spec's %q", c.publicPath(each.JSONPointer()), each.SchemaField))
	}
	return lines
}

// innermost returns the schema errors in err that name a value, not the oneOf or allOf around it.
func innermost(err error) (found []*openapi3.SchemaError) {
	switch err := err.(type) { //nolint:errorlint // it unwraps one level at a time
	case nil:
	case openapi3.MultiError:
		for _, each := range err {
			found = append(found, innermost(each)...)
		}
	case *openapi3.SchemaError:
		if found = innermost(err.Origin); found == nil {
			found = append(found, err)
		}
	default:
		found = innermost(errors.Unwrap(err))
	}
	return found
}

// publicPath keeps only the spec's own names. An index becomes *, and so does a map's key, which is data.
func (c *checker) publicPath(segments []string) string {
	public := make([]string, len(segments))
	for i, segment := range segments {
		if public[i] = "*"; c.names[segment] {
			public[i] = segment
		}
	}
	return "/" + strings.Join(public, "/")
}
