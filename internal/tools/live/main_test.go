package main

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/ddauthn/ddauthn/ddauthntest"
	"github.com/ddauthn/ddauthn/internal/specinfo"
	. "github.com/ddauthn/ddauthn/internal/testkit"
	"github.com/ddauthn/ddauthn/internal/testkit/fixture"
)

const specPath = "../../../api/openapi.yaml"

// private is in every value of the account, and must never be printed.
const private = "Private"

func newAccount(t *testing.T, roleMappings, teamMappings int) *ddauthntest.Server {
	srv := NewFake(t)
	srv.SetShape(ddauthntest.ShapeEU1)
	role, team := srv.AddRole(private+"Role", private+"Permission"), srv.AddTeam(private+"Team", private+"Handle")
	for range roleMappings {
		srv.AddMapping(Input{AttributeKey: private + "Key", AttributeValue: private + "Value", RoleID: role})
	}
	for range teamMappings {
		srv.AddMapping(Input{AttributeKey: private + "Key", AttributeValue: private + "Value", TeamID: team})
	}
	return srv
}

func envFor(baseURL string) map[string]string {
	return map[string]string{"DDAUTHN_BASE_URL": baseURL, "DD_API_KEY": ddauthntest.APIKey, "DD_APP_KEY": ddauthntest.AppKey}
}

// check runs the tool, and fails the test if it prints anything private. env must aim it at loopback or be invalid.
func check(t *testing.T, env map[string]string) (string, error) {
	t.Helper()
	SetEnv(t, env)
	var out strings.Builder
	err := run(t.Context(), specPath, &out)
	printed := fmt.Sprint(&out, err)
	WantLacks(t, printed, private, ddauthntest.APIKey, ddauthntest.AppKey, "127.0.0.1")
	Equal(t, regexp.MustCompile(`[0-9a-f]{8}-[0-9a-f]{4}`).FindString(printed), "")
	return out.String(), err
}

// drifting serves the account, but passes each reply through change first.
func drifting(t *testing.T, srv *ddauthntest.Server, change func(*http.Request, *httptest.ResponseRecorder)) map[string]string {
	return envFor(Serve(t, func(w http.ResponseWriter, r *http.Request) {
		reply := httptest.NewRecorder()
		srv.ServeHTTP(reply, r)
		change(r, reply)
		maps.Copy(w.Header(), reply.Header())
		w.WriteHeader(reply.Code)
		_, _ = io.Copy(w, reply.Body)
	}))
}

func replacing(pattern, with string) func(*http.Request, *httptest.ResponseRecorder) {
	return func(_ *http.Request, reply *httptest.ResponseRecorder) {
		reply.Body = bytes.NewBufferString(regexp.MustCompile(pattern).ReplaceAllString(reply.Body.String(), with))
	}
}

func TestItOnlyReadsAndSaysWhatItChecked(t *testing.T) {
	srv := newAccount(t, 101, 2)
	srv.SetRateLimit(1000, time.Hour)
	srv.Fail(ddauthntest.Failure{Status: 502, Body: "<p>a passing fault"})
	out, err := check(t, envFor(Serve(t, http.StripPrefix("/api/prefix", srv).ServeHTTP)+"/api/prefix"))
	NoError(t, err)
	pages, gets := len(specinfo.ResourceTypes)+1, 20+2+1
	if want := fmt.Sprintf("Checked %d replies:\n", pages+gets); !strings.HasPrefix(out, want) {
		t.Errorf("want no finding, and %q at the start of:\n%s", want, out)
	}
	WantContains(t, out, "role mappings: listed 101; got 20 of 20\n", "team mappings: listed 2; got 2 of 2\n", "a random UUID: got the 404\n")
	Equal(t, srv.Requests(), 1+pages+gets)
	Equal(t, slices.Compact(slices.Sorted(slices.Values(srv.Calls()))), []string{"GetAuthNMapping", "ListAuthNMappings"})

	WantText(t, ErrorOf(new(recorder).RoundTrip(httptest.NewRequestWithContext(t.Context(), "DELETE", srv.URL, nil))), "only reads")
}

func TestItSaysIfThereWasNoMappingToGet(t *testing.T) {
	out, err := check(t, envFor(newAccount(t, 1, 0).URL))
	NoError(t, err)
	WantContains(t, out, "role mappings: listed 1; got 1 of 1\n", "team mappings: listed 0, so there was no mapping to get\n")
}

func TestBadSettingsSendNothing(t *testing.T) {
	srv := newAccount(t, 1, 1)
	WantText(t, ErrorOf(check(t, map[string]string{"DDAUTHN_BASE_URL": srv.URL})), "nothing was sent", "DD_API_KEY", "DD_APP_KEY", "DD_BEARER_TOKEN")
	WantText(t, ErrorOf(check(t, map[string]string{"DD_SITE": private + ".example"})), "DD_SITE: unknown Datadog site")
	Equal(t, srv.Requests(), 0)
}

func TestAMismatchFailsWithOperationAndPath(t *testing.T) {
	for name, tc := range map[string]struct {
		change func(*http.Request, *httptest.ResponseRecorder)
		want   []string
	}{
		"wrong type": {replacing(`"attribute_value":("\w+")`, `"attribute_value":[$1]`), []string{
			"ListAuthNMappings: /data/*/attributes/attribute_value: the wrapper cannot read it",
			`ListAuthNMappings 200: /data/*/attributes/attribute_value: does not match the spec's "type"`,
			"role mappings: the list failed after 0",
		}},
		"inside a oneOf": {replacing(`"handles":\[("\w+")\]`, `"handles":$1`), []string{
			"ListAuthNMappings: /included/*/attributes/handles: the wrapper cannot read it",
			`ListAuthNMappings 200: /included/*/attributes/handles: does not match the spec's "type"`,
		}},
		"only the spec objects": {replacing(`(\d)T(\d)`, "$1 $2"), []string{
			`GetAuthNMapping 200: /data/attributes/created_at: does not match the spec's "format" (2×)`,
		}},
		"only the wrapper objects": {replacing(`("attribute_key":"\w+")`, "$1,$1"), []string{
			"ListAuthNMappings: /data/*/attributes/attribute_key: the wrapper cannot read it",
		}},
		"another mapping": {replacing(`("data":\{"attributes":\{[^}]*\},"id":)"[^"]*"`, `$1"`+ID+`"`), []string{
			"GetAuthNMapping: /data: the wrapper cannot read it",
		}},
		"unknown included type": {replacing(`"type":"saml_assertion_attributes"\}([,\]])`, `"type":"`+private+`"}$1`), []string{
			`GetAuthNMapping 200: /included/*: does not match the spec's "discriminator"`,
		}},
		"another error shape": {replacing(`"errors":\[(".*")\]`, `"errors":[{"detail":$1}]`), []string{
			`GetAuthNMapping 404: /errors/*: does not match the spec's "type"`,
		}},
		"a path with data in it": {replacing(`"attribute_key"`, `"`+private+`":tru,$0`), []string{
			"ListAuthNMappings: /data/*/attributes/*: the wrapper cannot read it", "ListAuthNMappings 200: failed to decode response body",
		}},
		"header": {func(_ *http.Request, reply *httptest.ResponseRecorder) {
			reply.Header().Set("X-RateLimit-Limit", private)
		}, []string{
			`header "X-RateLimit-Limit"`,
		}},
		"content type": {func(_ *http.Request, reply *httptest.ResponseRecorder) {
			reply.Header().Set("Content-Type", "text/"+private)
		}, []string{
			"ListAuthNMappings 200: response header Content-Type has unexpected value",
		}},
		"a gateway's 404": {replacing(`\{"errors".*`, "<p>"+private), []string{
			"GetAuthNMapping: the server answered 404", "a random UUID: did not get the 404",
		}},
		"no 404": {func(r *http.Request, reply *httptest.ResponseRecorder) {
			if reply.Code == http.StatusNotFound {
				reply.Code, reply.Body = http.StatusOK, bytes.NewBufferString(strings.ReplaceAll(fixture.RoleUS1, ID, path.Base(r.URL.Path)))
			}
		}, []string{"GetAuthNMapping: a random UUID named a mapping"}},
	} {
		t.Run(name, func(t *testing.T) {
			out, err := check(t, drifting(t, newAccount(t, 1, 1), tc.change))
			WantText(t, err, "the check failed")
			WantContains(t, out, tc.want...)
		})
	}
}

func TestRefusedCredentialsAreNamed(t *testing.T) {
	env := envFor(newAccount(t, 1, 1).URL)
	env["DD_ACCESS_TOKEN"] = private + "Token"
	out, err := check(t, env)
	WantText(t, err, "the check failed")
	WantContains(t, out, "ListAuthNMappings: the server answered 403", "the credentials are from DD_ACCESS_TOKEN")
	WantLacks(t, out, "no mapping to get")
}

func TestAnUnknownFieldIsNamedAndDoesNotFail(t *testing.T) {
	const fields = `"zz_new":{"` + private + `":1},"` + ID + `":1,"` + private + `Value":1,"` + ddauthntest.APIKey + `":1,"a\nb":1,`
	out, err := check(t, drifting(t, newAccount(t, 1, 1), replacing(`"handle":`, fields+"$0")))
	NoError(t, err)
	WantContains(t, out, "Not in the spec, which is no failure:\n"+
		"  GetAuthNMapping 200: /included/*/attributes/* (4×)\n"+
		"  GetAuthNMapping 200: /included/*/attributes/zz_new (1×)\n"+
		"  ListAuthNMappings 200: /included/*/attributes/* (4×)\n"+
		"  ListAuthNMappings 200: /included/*/attributes/zz_new (1×)\nChecked")
}

func TestTheKeysOfAMapAreNoFields(t *testing.T) {
	desk := openapi3.NewObjectSchema().WithProperty("floor", openapi3.NewIntegerSchema())
	desks := openapi3.NewAllOfSchema(openapi3.NewObjectSchema().WithAdditionalProperties(desk))
	var paths []string
	visitUnknown(desks.NewRef(), map[string]any{private: map[string]any{"floor": 1, "wing": "east"}}, "",
		func(parent, name string) { paths = append(paths, parent+"/"+name) })
	Equal(t, paths, []string{"/*/wing"})
}
