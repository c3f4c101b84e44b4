package main

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/gen"
	. "github.com/ddauthn/ddauthn/internal/testkit"
)

func TestAHollowMappingFails(t *testing.T) {
	for renamed, lacks := range map[string]struct{ role, team string }{
		"attribute_key":   {"attribute_key", "attribute_key"},
		"attribute_value": {"attribute_value", "attribute_value"},
		"relationships":   {"role", "team"},
		"included":        {"name for its role", "name for its team"},
		"name":            {"name for its role", "name for its team"},
	} {
		t.Run(renamed, func(t *testing.T) {
			out, err := check(t, drifting(t, newAccount(t, maxGets+1, 2), replacing(`"`+renamed+`":`, `"zz_renamed":`)))
			WantText(t, err, "the check failed")
			WantContains(t, out,
				"ListAuthNMappings: a mapping from the role list has no "+lacks.role+" (21×)\n",
				"GetAuthNMapping: a mapping from the role list has no "+lacks.role+" (20×)\n",
				"ListAuthNMappings: a mapping from the team list has no "+lacks.team+" (2×)\n",
				"GetAuthNMapping: a mapping from the team list has no "+lacks.team+" (2×)\n")
			Equal(t, strings.Count(out, " has no "), 4)
		})
	}
}

func TestAnIgnoredResourceTypeFails(t *testing.T) {
	srv := newAccount(t, 3, 1)
	out, err := check(t, envFor(Serve(t, func(w http.ResponseWriter, r *http.Request) {
		r.URL.RawQuery = strings.Replace(r.URL.RawQuery, "resource_type", "zz_renamed", 1)
		srv.ServeHTTP(w, r)
	})))
	WantText(t, err, "the check failed")
	WantContains(t, out, "ListAuthNMappings: a mapping from the team list has no team (3×)\n",
		"may have dropped the query (1×)\n", "team mappings: the list failed after 0")
	WantLacks(t, out, "from the role list", "cannot read it")
}

func TestAPageOfBothTypesFails(t *testing.T) {
	srv := newAccount(t, 2, 1)
	out, err := check(t, drifting(t, srv, func(r *http.Request, reply *httptest.ResponseRecorder) {
		if r.FormValue("resource_type") == "role" {
			replacing(`"data":\[\{"attributes"`, `"data":[{"type":"authn_mappings","id":"t","relationships":{"team":{"data":{"id":"t"}}}},{"attributes"`)(r, reply)
			replacing(`count":2\b`, `count":3`)(r, reply)
		}
	}))
	WantText(t, err, "the check failed")
	WantContains(t, out, "ListAuthNMappings: a mapping from the role list has no role (1×)\n", "role mappings: listed 2;")
}

func TestOneHollowGetFails(t *testing.T) {
	srv := newAccount(t, 2, 2)
	hollow := srv.Mappings()[0].ID
	out, err := check(t, drifting(t, srv, func(r *http.Request, reply *httptest.ResponseRecorder) {
		if strings.HasSuffix(r.URL.Path, hollow) {
			replacing(private+"Value", "")(r, reply)
		}
	}))
	WantText(t, err, "the check failed")
	WantContains(t, out, "):\n  GetAuthNMapping: a mapping from the role list has no attribute_value (1×)\nChecked")
}

func TestEveryRecordedMappingIsComplete(t *testing.T) {
	checked := 0
	for _, e := range Recordings(t) {
		if e.Status != http.StatusOK {
			continue
		}
		client := NewClient(t, ddauthn.WithBaseURL(Serve(t, func(w http.ResponseWriter, _ *http.Request) { e.Answer(w) })))
		mappings, err := e.Call(t, client)
		NoError(t, err)
		for _, m := range mappings {
			kind := e.ListOptions(t).ResourceType
			if isList := e.Method == http.MethodGet && e.ID() == ""; !isList && m.Team != nil {
				kind = gen.ResourceTypeTeam
			}
			Equal(t, missingParts(kind, m), nil)
			checked++
		}
	}
	if checked == 0 {
		t.Error("the recordings hold no mapping")
	}
	t.Logf("%d mappings", checked)
}
