// Package testkit holds what the tests of several packages, and the benchmarks, share.
// Most tests import it with a dot, to keep their assertions short.
package testkit

import (
	"context"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	"github.com/ddauthn/ddauthn/internal/testkit/fixture"
)

// The keys of [NewClient], and the mapping of the fixtures.
const (
	APIKey = "0123456789abcdef0123456789abcdef"
	AppKey = "fedcba9876543210fedcba9876543210fedcba98"
	ID     = fixture.MappingID
)

// Input is a short name for tables of inputs.
type Input = ddauthn.MappingInput

// RoleInput is valid for Create and Update.
var RoleInput = Input{AttributeKey: "k", AttributeValue: "v", RoleID: fixture.RoleID}

// Calls runs each operation with valid input.
var Calls = map[string]func(context.Context, *ddauthn.Client) error{
	"GetAuthNMapping":    func(ctx context.Context, c *ddauthn.Client) error { return ErrorOf(c.Get(ctx, ID)) },
	"CreateAuthNMapping": func(ctx context.Context, c *ddauthn.Client) error { return ErrorOf(c.Create(ctx, RoleInput)) },
	"UpdateAuthNMapping": func(ctx context.Context, c *ddauthn.Client) error { return ErrorOf(c.Update(ctx, ID, RoleInput)) },
	"DeleteAuthNMapping": func(ctx context.Context, c *ddauthn.Client) error { return c.Delete(ctx, ID) },
	"ListAuthNMappings": func(ctx context.Context, c *ddauthn.Client) error {
		return ErrorOf(Collect(ctx, c, ddauthn.ListOptions{}))
	},
}

// NewClient returns a client with keys. opts must aim it away from Datadog.
func NewClient(t *testing.T, opts ...ddauthn.Option) *ddauthn.Client {
	t.Helper()
	client, err := ddauthn.New(append([]ddauthn.Option{ddauthn.WithKeys(APIKey, AppKey)}, opts...)...)
	NoError(t, err)
	return client
}

// Serve starts a loopback server and returns its URL.
func Serve(t *testing.T, handler http.HandlerFunc) string {
	t.Helper()
	srv := httptest.NewServer(handler)
	t.Cleanup(srv.Close)
	return srv.URL
}

// ServeWithQuery is [Serve] for a proxy that replaces each request's query before it reaches the fake.
func ServeWithQuery(t *testing.T, srv *ddauthntest.Server, query string) string {
	t.Helper()
	return Serve(t, func(w http.ResponseWriter, r *http.Request) {
		r.URL.RawQuery = query
		srv.ServeHTTP(w, r)
	})
}

// NewFake starts a fake Datadog on loopback.
func NewFake(t *testing.T) *ddauthntest.Server {
	t.Helper()
	srv := ddauthntest.NewServer()
	t.Cleanup(srv.Close)
	return srv
}

// Fill adds that many role mappings and as many team mappings.
func Fill(srv *ddauthntest.Server, each int) {
	role, team := srv.AddRole("Readers", "p1", "p2"), srv.AddTeam("Search", "search")
	for i := range each {
		srv.AddMapping(Input{AttributeKey: "k", AttributeValue: strconv.Itoa(i), RoleID: role})
		srv.AddMapping(Input{AttributeKey: "k", AttributeValue: strconv.Itoa(i), TeamID: team})
	}
}

// Collect returns what a List yields, up to its error if it has one.
func Collect(ctx context.Context, c *ddauthn.Client, opts ddauthn.ListOptions) ([]*ddauthn.Mapping, error) {
	var all []*ddauthn.Mapping
	for m, err := range c.List(ctx, opts) {
		if err != nil {
			return all, err
		}
		all = append(all, m)
	}
	return all, nil
}

// Edit replaces text in a fixture, and stops the test if the fixture lacks it.
func Edit(t *testing.T, body string, oldAndNew ...string) string {
	t.Helper()
	for i := 0; i < len(oldAndNew); i += 2 {
		if !strings.Contains(body, oldAndNew[i]) {
			t.Fatalf("the fixture has no %s", oldAndNew[i])
		}
		body = strings.ReplaceAll(body, oldAndNew[i], oldAndNew[i+1])
	}
	return body
}

// SetEnv sets every variable that NewFromEnv reads: to its value in values, or else to nothing.
func SetEnv(t *testing.T, values map[string]string) {
	for name := range strings.FieldsSeq(`DD_SITE DATADOG_SITE DD_HOST DATADOG_HOST DDAUTHN_BASE_URL
		DD_API_KEY DD_APP_KEY DATADOG_API_KEY DATADOG_APP_KEY DD_BEARER_TOKEN DD_ACCESS_TOKEN DATADOG_BEARER_TOKEN`) {
		t.Setenv(name, values[name])
	}
}

// InBubble runs a test in a testing/synctest bubble, so on a fake clock, with a fake Datadog in memory.
func InBubble(t *testing.T, test func(*testing.T, *ddauthntest.Server)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		srv := ddauthntest.NewMemoryServer()
		defer srv.Close()
		test(t, srv)
	})
}
