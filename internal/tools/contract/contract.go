// Package contract checks requests and replies against the spec, for the tests and for check-live.
package contract

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/getkin/kin-openapi/routers/legacy"

	"github.com/ddauthn/ddauthn/internal/tools/generate"
)

// Contract checks traffic against the spec.
type Contract struct {
	// Doc is the spec.
	Doc    *openapi3.T
	router routers.Router
}

// Load reads the spec at path.
func Load(path string) (Contract, error) {
	s, err := generate.Load(path)
	if err != nil {
		return Contract{}, err
	}
	s.Doc.Servers = nil // so that any host matches
	router, err := legacy.NewRouter(s.Doc)
	return Contract{s.Doc, router}, err
}

// CheckRequest validates path, parameters, credential headers and body. It leaves the body readable.
func (c Contract) CheckRequest(req *http.Request) error {
	input, err := c.input(req)
	if err != nil {
		return err
	}
	return openapi3filter.ValidateRequest(req.Context(), input)
}

// CheckResponse validates status, headers and body. It leaves the body readable.
func (c Contract) CheckResponse(req *http.Request, resp *http.Response) error {
	input, err := c.input(req)
	if err != nil {
		return err
	}
	body, err := io.ReadAll(resp.Body)
	if err = errors.Join(err, resp.Body.Close()); err != nil {
		return err
	}
	resp.Body = io.NopCloser(bytes.NewReader(body))
	reply := &openapi3filter.ResponseValidationInput{
		RequestValidationInput: input, Status: resp.StatusCode, Header: resp.Header, Options: input.Options,
	}
	return openapi3filter.ValidateResponse(req.Context(), reply.SetBodyBytes(body))
}

// ResponseSchema returns the schema of a JSON reply to req with that status, or nil if the spec has none.
func (c Contract) ResponseSchema(req *http.Request, status int) *openapi3.SchemaRef {
	if route, _, err := c.router.FindRoute(req); err == nil {
		if reply := route.Operation.Responses.Status(status); reply != nil {
			if media := reply.Value.Content.Get("application/json"); media != nil {
				return media.Schema
			}
		}
	}
	return nil
}

func (c Contract) input(req *http.Request) (*openapi3filter.RequestValidationInput, error) {
	route, params, err := c.router.FindRoute(req)
	return &openapi3filter.RequestValidationInput{
		Request: req, Route: route, PathParams: params,
		Options: &openapi3filter.Options{
			IncludeResponseStatus: true,
			SkipSettingDefaults:   true,
			MultiError:            true,
			AuthenticationFunc:    hasCredential,
		},
	}, err
}

func hasCredential(_ context.Context, in *openapi3filter.AuthenticationInput) error {
	name := in.SecurityScheme.Name
	if in.SecurityScheme.Type == "http" {
		name = "Authorization"
	}
	if in.RequestValidationInput.Request.Header.Get(name) == "" {
		return fmt.Errorf("no %s header", name)
	}
	return nil
}
