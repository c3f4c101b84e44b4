package ddauthn_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/internal/specinfo"
	. "github.com/ddauthn/ddauthn/internal/testkit"
)

func TestListOfAFullOrganisationTakesTwentyRequests(t *testing.T) {
	srv := NewFake(t)
	Fill(srv, 1000)
	all, err := Collect(t.Context(), srv.Client(), ddauthn.ListOptions{})
	NoError(t, err)
	Equal(t, []int{len(all), srv.Requests()}, []int{2000, 20 + len(specinfo.ResourceTypes) - 2}) // any further type is one empty page
	for i := range 1000 {
		Equal(t, all[i].Role.Name+all[i].AttributeValue, "Readers"+strconv.Itoa(i))
		Equal(t, all[1000+i].Team.Name+all[1000+i].AttributeValue, "Search"+strconv.Itoa(i))
	}
	all[0].Role.PermissionIDs[0], all[1000].Team.Handles[0] = "changed", "changed"
	Equal(t, all[1].Role.PermissionIDs[0]+all[1001].Team.Handles[0], "p1search")
}

func TestListAsksOnlyForWhatTheLoopNeeds(t *testing.T) {
	srv := NewFake(t)
	Fill(srv, 5)
	list := srv.Client().List(t.Context(), ddauthn.ListOptions{PageSize: 2})
	for round := range 2 {
		Equal(t, srv.Requests(), 2*round)
		for m, err := range list {
			NoError(t, err)
			if m.AttributeValue == "3" {
				break
			}
		}
	}
	Equal(t, srv.Requests(), 4)
}

func TestDeletingWhileListingIsNoSilentShortList(t *testing.T) {
	srv := NewFake(t)
	Fill(srv, 3)
	client := srv.Client()
	var last error
	for m, err := range client.List(t.Context(), ddauthn.ListOptions{PageSize: 2}) {
		if last = err; err == nil {
			NoError(t, client.Delete(t.Context(), m.ID))
		}
	}
	WantText(t, last, "total fell from 3 to 1")
	WantIs(t, last, ddauthn.ErrListChanged)
}

func TestListParameters(t *testing.T) {
	var everyType []string
	for _, kind := range specinfo.ResourceTypes {
		everyType = append(everyType, "page%5Bnumber%5D=0&page%5Bsize%5D=100&resource_type="+string(kind))
	}
	if types := specinfo.ResourceTypes; slices.Index(types, "role") >= slices.Index(types, "team") {
		t.Errorf("the resource types are %v, want role before team", types)
	}
	for _, tc := range []struct {
		opts    ddauthn.ListOptions
		queries []string
	}{
		{queries: everyType},
		{
			opts: ddauthn.ListOptions{
				AttributeKey: "not sent", AttributeValue: "nor this", ResourceType: "team", Filter: "a&b +é", Sort: "-role.name", PageSize: 7,
			},
			queries: []string{"filter=a%26b+%2B%C3%A9&page%5Bnumber%5D=0&page%5Bsize%5D=7&resource_type=team&sort=-role.name"},
		},
	} {
		s := Play(Answer(200, `{"data":[]}`))
		NoError(t, ErrorOf(Collect(t.Context(), s.Client(t), tc.opts)))
		var queries []string
		for _, req := range s.Sent {
			queries = append(queries, req.URL.Query().Encode())
		}
		Equal(t, queries, tc.queries)
	}
}

func TestBadListOptionsAreNotSent(t *testing.T) {
	for _, tc := range []struct {
		opts ddauthn.ListOptions
		says string
	}{
		{opts: ddauthn.ListOptions{ResourceType: "roles"}, says: "ResourceType"},
		{opts: ddauthn.ListOptions{Sort: "zz_name"}, says: "Sort"},
		{opts: ddauthn.ListOptions{PageSize: 101}, says: "PageSize"},
		{opts: ddauthn.ListOptions{PageSize: -1}, says: "between"},
	} {
		s := Play(OK)
		wantInvalid(t, ErrorOf(Collect(t.Context(), s.Client(t), tc.opts)), tc.says)
		s.WantRequests(t, 0)
	}
}

func TestListKeepsExactMatches(t *testing.T) {
	srv := NewFake(t)
	role, team := srv.AddRole("r"), srv.AddTeam("t", "t")
	for _, pair := range []string{"Group=ops", "group=Ops", "group=ops ", "group=devops", "groups=ops", "group=ops"} {
		key, value, _ := strings.Cut(pair, "=")
		srv.AddMapping(Input{AttributeKey: key, AttributeValue: value, RoleID: role})
	}
	srv.AddMapping(Input{AttributeKey: "group", AttributeValue: "ops", TeamID: team})
	for _, tc := range []struct {
		opts ddauthn.ListOptions
		want string
	}{
		{opts: ddauthn.ListOptions{AttributeKey: "group", AttributeValue: "ops", PageSize: 2}, want: "group=ops;group=ops;"},
		{opts: ddauthn.ListOptions{AttributeKey: "Group"}, want: "Group=ops;"},
		{opts: ddauthn.ListOptions{AttributeValue: "ops"}, want: "Group=ops;groups=ops;group=ops;group=ops;"},
		{opts: ddauthn.ListOptions{AttributeKey: "group", Filter: "dev"}, want: "group=devops;"},
		{opts: ddauthn.ListOptions{AttributeValue: "op"}, want: ""},
	} {
		all, err := Collect(t.Context(), srv.Client(), tc.opts)
		NoError(t, err)
		var got string
		for _, m := range all {
			got += m.AttributeKey + "=" + m.AttributeValue + ";"
		}
		Equal(t, got, tc.want)
	}
}

// pageOf has one mapping for each letter. totals is the content of meta.page, if any.
func pageOf(letters, totals string) Step {
	var rows []string
	for _, letter := range letters {
		rows = append(rows, fmt.Sprintf(`{"type":"authn_mappings","id":"%c"}`, letter))
	}
	if totals != "" {
		totals = `,"meta":{"page":{` + totals + `}}`
	}
	return Answer(200, `{"data":[`+strings.Join(rows, ",")+`]`+totals+`}`)
}

// wantList checks the IDs of a list, joined, and that its error says failure. An empty failure means no error.
func wantList(t *testing.T, all []*ddauthn.Mapping, err error, yields, failure string) {
	t.Helper()
	var ids strings.Builder
	for _, m := range all {
		ids.WriteString(m.ID)
	}
	Equal(t, ids.String(), yields)
	if failure == "" {
		NoError(t, err)
	} else {
		WantText(t, err, failure)
	}
}

func TestListIsCompleteOrEndsInAnError(t *testing.T) {
	of := func(letters string, total int) Step {
		return pageOf(letters, fmt.Sprintf(`"total_count":99,"total_filtered_count":%d`, total))
	}
	for name, tc := range map[string]struct {
		pages           []Step // all must be asked for, and no more
		filter          string
		yields, failure string
		changed         bool
	}{
		"empty":                  {pages: []Step{of("", 0)}},
		"short page":             {pages: []Step{of("a", 4), of("bc", 4), of("d", 4)}, yields: "abcd"},
		"no meta":                {pages: []Step{pageOf("ab", ""), pageOf("c", ""), pageOf("", "")}, yields: "abc"},
		"only total_count":       {pages: []Step{pageOf("a", `"total_count":1`)}, yields: "a"},
		"filter, only the total": {pages: []Step{pageOf("a", `"total_count":5`), pageOf("", `"total_count":5`)}, filter: "x", yields: "a"},
		"total too low":          {pages: []Step{of("ab", 0), of("c", 0), of("", 0)}, yields: "abc"},
		"insertion ahead":        {pages: []Step{of("ab", 3), of("bc", 4)}, yields: "abc"},
		"insertion behind":       {pages: []Step{of("ab", 3), of("cd", 5), of("e", 5)}, yields: "abcde"},
		"ends early":             {pages: []Step{of("ab", 3), of("", 3)}, yields: "ab", failure: "2 of 3", changed: true},
		"meta vanishes":          {pages: []Step{of("ab", 3), pageOf("", "")}, yields: "ab", failure: "2 of 3", changed: true},
		"overlap hides a row":    {pages: []Step{of("ab", 4), of("bc", 4), of("", 4)}, yields: "abc", failure: "3 of 4", changed: true},
		"twice on a page":        {pages: []Step{of("aa", 2), of("", 2)}, yields: "a", failure: "1 of 2", changed: true},
		"deletion":               {pages: []Step{of("ab", 4), of("d", 3)}, yields: "ab", failure: "total fell", changed: true},
		"pushed on by a page":    {pages: []Step{of("ab", 4), of("ab", 6)}, yields: "ab", failure: "repeated", changed: true},
		"one added, one deleted": {pages: []Step{of("ab", 3), of("b", 3)}, yields: "ab", failure: "repeated", changed: true},
		"repeated page":          {pages: []Step{of("ab", 4), of("ab", 4)}, yields: "ab", failure: "repeated"},
		"repeated without meta":  {pages: []Step{pageOf("ab", ""), pageOf("ab", "")}, yields: "ab", failure: "repeated"},
		"failed page":            {pages: []Step{of("ab", 4), Answer(403, "")}, yields: "ab", failure: "403"},
		"page without data":      {pages: []Step{of("ab", 4), Answer(200, `{"data":null}`)}, yields: "ab", failure: `no "data"`},
		"bad row":                {pages: []Step{Answer(200, `{"data":[null]}`)}, failure: "data[0]"},
	} {
		t.Run(name, func(t *testing.T) {
			s := Play(tc.pages...)
			all, err := Collect(t.Context(), s.Client(t), ddauthn.ListOptions{ResourceType: "role", PageSize: 2, Filter: tc.filter})
			wantList(t, all, err, tc.yields, tc.failure)
			WantIsIf(t, err, ddauthn.ErrListChanged, tc.changed)
			s.WantRequests(t, len(tc.pages))
		})
	}
}
