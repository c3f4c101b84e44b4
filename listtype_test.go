package ddauthn_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	"github.com/ddauthn/ddauthn/gen"
	. "github.com/ddauthn/ddauthn/internal/testkit"
)

const queryAdvice = "may have dropped the query"

func TestAPageOfTheOtherTypeIsAnError(t *testing.T) {
	for _, shape := range []ddauthntest.Shape{ddauthntest.ShapeUS1, ddauthntest.ShapeEU1} {
		for _, tc := range []struct {
			asked gen.ResourceType
			query string // what the server gets
			in    Input
		}{
			{"team", "", Input{AttributeKey: "k", AttributeValue: "v", TeamID: ID}},
			{"role", "resource_type=team", RoleInput},
		} {
			srv := NewFake(t)
			srv.SetShape(shape)
			Fill(srv, 3)
			client := srv.Client(ddauthn.WithBaseURL(ServeWithQuery(t, srv, tc.query)))
			wantRefused := func(err error) {
				t.Helper()
				WantText(t, err, "the list of "+string(tc.asked)+" mappings", queryAdvice)
				WantIsNot(t, err, ddauthn.ErrListChanged)
			}

			wantRefused(ensureError(t, client, tc.in))
			Equal(t, srv.Calls(), []string{listing})
			for _, key := range []string{"", "matches none"} {
				all, err := Collect(t.Context(), client, ddauthn.ListOptions{ResourceType: tc.asked, AttributeKey: key})
				wantRefused(err)
				Equal(t, all, nil)
			}
			wantRefused(ErrorOf(Collect(t.Context(), client, ddauthn.ListOptions{})))
		}
	}
}

func TestADroppedPageNumberNamesTheQuery(t *testing.T) {
	srv := NewFake(t)
	Fill(srv, 11) // one more than a page of the default size
	_, err := Collect(t.Context(), srv.Client(ddauthn.WithBaseURL(ServeWithQuery(t, srv, ""))), ddauthn.ListOptions{})
	WantText(t, err, "repeated a page", queryAdvice)
	WantIsNot(t, err, ddauthn.ErrListChanged)
}

// typedPage has a mapping for each word, such as "r1". The letter says what it gives: a role, a team,
// both or neither. The rest is its ID. It has the key and value of RoleInput, and any role or team has that role's ID.
func typedPage(words string, total int) Step {
	const role, team = `"role":{"data":{"id":"ID"}}`, `"team":{"data":{"id":"ID"}}`
	gives := map[byte]string{'r': role, 't': team + `,"role":{"data":null}`, 'b': role + "," + team, 'n': ""}
	var rows []string
	for word := range strings.FieldsSeq(words) {
		rows = append(rows, fmt.Sprintf(
			`{"type":"authn_mappings","id":%q,"attributes":{"attribute_key":"k","attribute_value":"v"},"relationships":{%s}}`,
			word[1:], strings.ReplaceAll(gives[word[0]], "ID", RoleInput.RoleID)))
	}
	return Answer(200, fmt.Sprintf(`{"data":[%s],"meta":{"page":{"total_count":%d}}}`, strings.Join(rows, ","), total))
}

func TestListYieldsEachMappingUnderItsOwnType(t *testing.T) {
	type pages = []Step
	of, mixed := typedPage, typedPage("t1 r2 n3 b4 t5", 5)
	for name, tc := range map[string]struct {
		role, team      pages // the replies for each type; the last one repeats
		asked           gen.ResourceType
		yields, failure string
	}{
		"roles of a mixed page":   {role: pages{mixed}, asked: "role", yields: "234"},
		"teams of a mixed page":   {team: pages{mixed}, asked: "team", yields: "1345"},
		"all of a mixed page":     {role: pages{mixed}, team: pages{mixed}, yields: "23415"},
		"two mixed pages":         {team: pages{of("r1 t2", 4), of("t3 r4", 4)}, asked: "team", yields: "23"},
		"mixed pages overlap":     {team: pages{of("t1 r2", 4), of("r2 t3", 4), of("", 4)}, asked: "team", yields: "13", failure: "3 of 4"},
		"no clear type":           {role: pages{of("n1 b2", 2)}, team: pages{of("b3 n4", 2)}, yields: "1234"},
		"other type and no clear": {team: pages{of("n1 b2 r3", 3)}, asked: "team", failure: queryAdvice},
		"other type on page 1":    {team: pages{of("t1", 2), of("r2", 2)}, asked: "team", yields: "1", failure: queryAdvice},
		"no clear type, twice":    {role: pages{of("n1", 1)}, team: pages{of("n1", 1)}, yields: "1", failure: "changed meanwhile"},
		"a role became a team":    {role: pages{of("r1", 1)}, team: pages{of("t1 t2", 2), of("", 2)}, yields: "12", failure: "changed meanwhile"},
	} {
		t.Run(name, func(t *testing.T) {
			scripts := map[string]*Script{"role": Play(tc.role...), "team": Play(tc.team...)}
			client := Play(func(req *http.Request) (*http.Response, error) {
				if s := scripts[req.URL.Query().Get("resource_type")]; s != nil {
					return s.RoundTrip(req)
				}
				return of("", 0)(req) // a type that the spec gains later
			}).Client(t)
			all, err := Collect(t.Context(), client, ddauthn.ListOptions{ResourceType: tc.asked})
			wantList(t, all, err, tc.yields, tc.failure)
		})
	}
}

func TestEnsureFindsItsMappingOnAMixedPage(t *testing.T) {
	for id, in := range map[string]Input{"1": RoleInput, "2": {AttributeKey: "k", AttributeValue: "v", TeamID: RoleInput.RoleID}} {
		s := Play(typedPage("r1 t2", 2))
		Equal(t, mustEnsure(t, s.Client(t), in, false).ID, id)
		s.WantRequests(t, 1)
	}
}
