package main

import (
	"context"
	"crypto/x509"
	"encoding/csv"
	"encoding/json"
	"errors"
	"net"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	"github.com/ddauthn/ddauthn/internal/specinfo"
	"github.com/ddauthn/ddauthn/internal/testkit"
	"github.com/ddauthn/ddauthn/internal/testkit/fixture"
)

type result struct {
	code           int
	stdout, stderr string
}

// execute runs the command with the fake's keys. Every caller aims it at a fake, or sends nothing.
func execute(t *testing.T, line string) result {
	t.Helper()
	testkit.SetEnv(t, map[string]string{"DD_API_KEY": ddauthntest.APIKey, "DD_APP_KEY": ddauthntest.AppKey})
	return executeAsIs(t, line)
}

func executeAsIs(t *testing.T, line string) result { return executeArgs(t, strings.Fields(line)) }

func executeArgs(t *testing.T, args []string) result {
	var stdout, stderr strings.Builder
	code := run(t.Context(), args, &stdout, &stderr)
	return result{code, stdout.String(), stderr.String()}
}

// want checks that each stream holds its text, where "" means that it is empty.
func (r result) want(t *testing.T, code int, stdout, stderr string) {
	t.Helper()
	holds := func(got, want string) bool { return strings.Contains(got, want) && (want != "" || got == "") }
	if r.code != code || !holds(r.stdout, stdout) || !holds(r.stderr, stderr) {
		t.Errorf("got %d\nstdout: %s\nstderr: %s\nwant %d, %q, %q", r.code, r.stdout, r.stderr, code, stdout, stderr)
	}
}

func fake(t *testing.T) (srv *ddauthntest.Server, flag string) {
	srv = testkit.NewFake(t)
	return srv, " --base-url " + srv.URL + " "
}

// sendThrough sends the command's requests through an in-memory transport, so that none leaves
// the process. That lets a test name a real site, or run on a fake clock.
func sendThrough(t *testing.T, transport http.RoundTripper) {
	original := network
	t.Cleanup(func() { network = original })
	network = transport
}

func TestSuccesses(t *testing.T) {
	for _, tc := range []struct{ line, stdout, stderr string }{
		{"get --demo " + demoID, "Key          member-of\nValue        Development\nRole         Developers\n", "sample data"},
		{"get --demo 9e2d4b6a-1c3f-4a57-8d90-2b4c6e8f0a13 " + demoID, "Z\n\nID ", "sample"},
		{"get --demo 9e2d4b6a-1c3f-4a57-8d90-2b4c6e8f0a13", "\nTeam         Payments\nTeam handle  payments\nTeam ID      5a8c2e40-7d19-4b63-a2f5-c6e1b3d7f922\nCreated ", "sample"},
		{"get --demo -o json " + demoID, "\"role\": {\n    \"id\": \"7c1f0a52-6b1e-4d0b-9a43-0d5e8f2b6c11\",\n    \"name\"", "sample"},
		{"get --demo --verbose " + demoID, demoID, "status=200"},
		{"list --demo --type team", "VALUE     TYPE  NAME\n9e2d4b6a-1c3f-4a57-8d90-2b4c6e8f0a13  department  Payments  team  Payments\n", "sample"},
		{"list --demo --sort -created_at", "NAME\n5875f5e8", "sample"},
		{"list --demo --filter nothing -o json", "[]\n", "sample"},
		{"list --demo --key member-of --value Platform", "NAME\n4764e4d7-1d86-42fb-be39-0c6812fbcd8e  member-of  Platform  role  Developers\n", "sample"},
		{"list --demo --key member -o json", "[]\n", "sample"},
		{"list --demo --value platform -o json", "[]\n", "sample"},
		{"", "Available Commands:", ""},
		{"help", "Available Commands:", ""},
		{"help list", "--filter", ""},
		{"help completion bash", "bash-completion", ""},
		{"--version", "ddauthn version ", ""},
		{"completion bash", "__start_ddauthn", ""},
		{"__complete get --site d", "datadoghq.eu\tEU1", "NoFileComp"},
	} {
		t.Run(tc.line, func(t *testing.T) { execute(t, tc.line).want(t, 0, tc.stdout, tc.stderr) })
	}
}

func TestGetTakesAnIDAsFilesAndToolsGiveIt(t *testing.T) {
	clean := execute(t, "get --demo "+demoID)
	for _, id := range []string{"\ufeff" + demoID + "\r", `"` + demoID + `"`} {
		executeArgs(t, []string{"get", "--demo", id}).want(t, 0, clean.stdout, clean.stderr)
	}
}

func TestTheDemoOpensNoSocket(t *testing.T) {
	unused := testkit.Play(testkit.Answer(400, ""))
	sendThrough(t, unused)
	for line, stdout := range map[string]string{
		"get " + demoID:        "Development",
		"get -o raw " + demoID: `{"data":{`,
		"list":                 "Compliance",
	} {
		// A server that listens has a port other than 0.
		execute(t, line+" --demo --verbose").want(t, 0, stdout, "host=127.0.0.1:0 ")
	}
	unused.WantRequests(t, 0)
}

func TestSites(t *testing.T) {
	got := execute(t, "sites")
	got.want(t, 0, "NAME", "")
	// The longest site in the spec decides the padding.
	testkit.WantContains(t, regexp.MustCompile("  +").ReplaceAllString(got.stdout, "|"), "\nEU1|datadoghq.eu|https://api.datadoghq.eu\n")
}

func TestUsageErrors(t *testing.T) {
	_, base := fake(t)
	for line, says := range map[string]string{
		"delete " + demoID:                "unknown command",
		"get" + base:                      "needs the UUID",
		"get" + base + "nope":             "not a UUID",
		"get -o csv" + base + demoID:      "text, json, raw",
		"list --api-key=x" + base:         "unknown flag",
		"list --sort zz_name" + base:      "role.name",
		"list --type roles" + base:        "use one of " + strings.Join(specinfo.Strings(specinfo.ResourceTypes), ", "),
		"list --timeout 0" + base:         "--timeout",
		"list --site acme.example" + base: "--site: unknown Datadog site",
		"list --base-url=ftp://localhost": "--base-url: not a URL",
		"list --demo" + base:              "demo",
		"list --bom" + base:               "--bom needs -o csv",
		"list --key=" + base:              "must not be empty",
		"list --value=" + base:            "must not be empty",
		"list extra" + base:               "extra",
		"completion fsh":                  "fsh",
		"completion -- bash":              "bash",
		"completion bash extra":           "extra",
		"sites -- extra":                  "extra",
		"-- list --demo -o json":          `unexpected argument "list"`,
		"-":                               `unexpected argument "-"`,
		"liist":                           "Did you mean this?\n  list\n",
		"help liist":                      "Did you mean this?\n  list\n",
	} {
		t.Run(line, func(t *testing.T) { execute(t, line).want(t, exitUsage, "", says) })
	}
}

func TestAnEmptyArgumentIsAUsageError(t *testing.T) {
	for _, args := range [][]string{{""}, {"--demo", ""}, {"", "list", "--demo"}} {
		executeArgs(t, args).want(t, exitUsage, "", `""`)
	}
}

func TestARepeatedFilterIsAnnouncedAndItsLastValueCounts(t *testing.T) {
	for flag, values := range map[string][2]string{
		"--key": {"member-of", "department"}, "--value": {"Development", "Platform"},
		"--type": {"role", "team"}, "--filter": {"Development", "Platform"},
	} {
		first, last := " "+flag+" "+values[0], " "+flag+"="+values[1]
		once := execute(t, "list --demo"+last)
		once.want(t, 0, values[1], "sample")
		testkit.WantLacks(t, once.stderr, flag)
		notice := "ddauthn: " + flag + " was given more than once; only its last value counts\n"
		for _, flags := range []string{first + last, first + first + last} {
			if got, want := execute(t, "list --demo"+flags), (result{0, once.stdout, notice + once.stderr}); got != want {
				t.Errorf("%s: got %+v, want %+v", flags, got, want)
			}
		}
	}
}

func TestOnlyTheDemoNeedsNoCredentials(t *testing.T) {
	testkit.SetEnv(t, map[string]string{"DD_SITE": "nonsense", "DDAUTHN_BASE_URL": "nonsense"})
	_, base := fake(t)
	executeAsIs(t, "get"+base+demoID).want(t, exitUsage, "", "DD_API_KEY")
	executeAsIs(t, "get --demo "+demoID).want(t, 0, "Development", "sample")
}

func TestErrorsSpeakOfVariablesAndFlags(t *testing.T) {
	srv, base := fake(t)
	type env = map[string]string
	for _, tc := range []struct {
		env         env
		flags, says string
	}{
		{nil, base, "set DD_API_KEY and DD_APP_KEY, or DD_BEARER_TOKEN; or try --demo"},
		{env{"DD_API_KEY": "a"}, base, "no usable application key (DD_APP_KEY): it is missing"},
		{env{"DATADOG_API_KEY": "a b", "DD_APP_KEY": "b"}, base, "no usable API key (DATADOG_API_KEY)"},
		{env{"DD_APP_KEY": "ddpat_a"}, base, "the other key is an access token, which works alone in DD_BEARER_TOKEN\n"},
		{env{"DD_ACCESS_TOKEN": "a b"}, base, "no usable token (DD_ACCESS_TOKEN)"},
		{env{"DD_SITE": "nonsense"}, "", "DD_SITE: unknown Datadog site"},
		{env{"DDAUTHN_BASE_URL": "nonsense"}, "", "DDAUTHN_BASE_URL: not a URL"},
		{env{"DD_BEARER_TOKEN": "wrong"}, base, "the base URL is from --base-url, and the credentials are from DD_BEARER_TOKEN"},
		{env{"DD_BEARER_TOKEN": ddauthntest.Token}, base + "--timeout 1ns", "--timeout sets"},
	} {
		testkit.SetEnv(t, tc.env)
		got := executeAsIs(t, "list"+tc.flags)
		if got.code == 0 || !strings.Contains(got.stderr, tc.says) || regexp.MustCompile(`With[A-Z]|NewFromEnv`).MatchString(got.stderr) {
			t.Errorf("%v: got %+v, want %q", tc.env, got, tc.says)
		}
	}
	testkit.Equal(t, srv.Requests(), 1)
}

func TestARefusalNamesTheSettingsInUse(t *testing.T) {
	sendThrough(t, testkit.Answer(403, ""))
	testkit.SetEnv(t, map[string]string{"DD_API_KEY": "a", "DD_APP_KEY": "b", "DD_ACCESS_TOKEN": "expired"})
	for _, tc := range []struct{ flags, says string }{
		{flags: "", says: "the site is the default, which DD_SITE or --site changes, and the credentials are from DD_ACCESS_TOKEN;"},
		{flags: "--site eu", says: "the site is from --site, and the credentials are from DD_ACCESS_TOKEN;"},
	} {
		got := executeAsIs(t, "get -o raw "+demoID+" "+tc.flags)
		got.want(t, exitUnauthorized, "", tc.says)
		testkit.WantLacks(t, got.stderr, "DD_API_KEY", "DD_BEARER_TOKEN", "expired")
	}
}

func TestAdviceFitsTheCause(t *testing.T) {
	const (
		moreTime = "--timeout sets the time for each mapping or page, retries and waits included.\n"
		comeBack = "Try again when the rate limit has reset.\n"
	)
	type steps = []testkit.Step // the last one repeats
	limited := func(reset string) testkit.Step { return testkit.Answer(429, "", "X-RateLimit-Reset", reset) }
	lastAllowed := func(reset string) testkit.Step {
		return testkit.Answer(200, fixture.RoleUS1, "X-RateLimit-Remaining", "0", "X-RateLimit-Reset", reset)
	}
	dialTimeout := testkit.FailWith(&net.OpError{Op: "dial", Net: "tcp", Err: context.DeadlineExceeded})
	const secondID = testkit.ID + " --timeout 10s"
	for name, tc := range map[string]struct {
		steps              steps
		args, says, advice string
	}{
		"silence":                  {steps{testkit.Hang}, "", "calling api.datadoghq.eu)", moreTime},
		"503, silence":             {steps{testkit.Answer(503, ""), testkit.Hang}, "", "answered 503", moreTime},
		"429, silence":             {steps{limited("80"), testkit.Hang}, "", "answered 429)", moreTime},
		"429, 503, silence":        {steps{limited("1"), testkit.Answer(503, ""), testkit.Hang}, "--timeout 10s", "answered 503)", moreTime},
		"reset after the deadline": {steps{limited("100")}, "", "answered 429", moreTime},
		"reset at the deadline":    {steps{lastAllowed("10")}, secondID, "not sent", moreTime},
		"reset just before it":     {steps{lastAllowed("9.999"), testkit.Hang}, secondID, "deadline exceeded", moreTime},
		"four 429s":                {steps{limited("1")}, "", "answered 429", comeBack},
		"four 429s, long resets":   {steps{limited("25")}, "", "answered 429", comeBack},
		"four 429s, no reset":      {steps{limited("")}, "", "answered 429", comeBack},
		"four dials that time out": {steps{dialTimeout}, "", "dial tcp", ""},
		"501":                      {steps{testkit.Answer(501, "")}, "", "answered 501", ""},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				sendThrough(t, testkit.Play(tc.steps...))
				got := execute(t, "get --site eu "+testkit.ID+" "+tc.args)
				testkit.Equal(t, got.code, exitFailure)
				_, failure, _ := strings.Cut(got.stderr, "ddauthn: GetAuthNMapping: ")
				failure, advice, _ := strings.Cut(failure, "\n")
				testkit.WantContains(t, failure, tc.says)
				testkit.Equal(t, advice, tc.advice)
			})
		})
	}
}

func TestTextShowsWhereValuesDiffer(t *testing.T) {
	for _, tc := range []struct{ value, shown string }{
		{"ops", "ops"},
		{"On Call", "On Call"},
		{`CORP\team "A"`, `CORP\team "A"`},
		{"Zürich 開発部 हिन्दी ❤\ufe0f", "Zürich 開発部 हिन्दी ❤\ufe0f"},
		{"ops ", `"ops "`},
		{" ops", `" ops"`},
		{" ", `" "`},
		{`"ops "`, `"\"ops \""`},
		{"On  Call", `"On  Call"`},
		{"On\u00a0Call", `"On\u00a0Call"`},
		{"開発\u3000部", `"開発\u3000部"`},
		{"a\tb", `"a\tb"`},
		{`a\tb`, `a\tb`},
		{"ops\u200b", `"ops\u200b"`},
		{"ops\ufe0f", `"ops\ufe0f"`},
		{"ops\u3164", `"ops\u3164"`},
		{"ops\u2800", `"ops\u2800"`},
		{"Zu\u0308rich", `"Zu\u0308rich"`},
	} {
		srv, base := fake(t)
		id := srv.AddMapping(ddauthn.MappingInput{AttributeKey: "k", AttributeValue: tc.value, RoleID: srv.AddRole(tc.value)})
		execute(t, "get "+id+base).want(t, 0, "\nValue     "+tc.shown+"\nRole      "+tc.shown+"\n", "")
		execute(t, "list"+base).want(t, 0, "  role  "+tc.shown+"\n", "")

		var m ddauthn.Mapping
		testkit.NoError(t, json.Unmarshal([]byte(execute(t, "get -o json "+id+base).stdout), &m))
		rows, err := csv.NewReader(strings.NewReader(execute(t, "list -o csv"+base).stdout)).ReadAll()
		testkit.NoError(t, err)
		testkit.Equal(t, []string{m.AttributeValue, rows[1][2]}, []string{tc.value, tc.value})
	}
}

func TestTextLeavesOutAnUnsetTime(t *testing.T) {
	sendThrough(t, testkit.Answer(200, testkit.Edit(t, fixture.TeamEU1, `"2025-02-03T04:05:06.123456+00:00"`, "null")))
	execute(t, "get "+testkit.ID).want(t, 0, fixture.TeamID+"\nModified     2025-03-04T05:06:07Z\n", "")
}

func TestBOMOnlyOnRequest(t *testing.T) {
	plain := execute(t, "list --demo -o csv").stdout
	testkit.Equal(t, plain[:3], "id,")
	testkit.Equal(t, execute(t, "list --demo -o csv --bom").stdout, "\xef\xbb\xbf"+plain)
}

func TestTableAlignsByWhatATerminalShows(t *testing.T) {
	testkit.Equal(t, table([][]string{{"開発部", "a"}, {"Zq\u0308rich", "b"}, {"Ｑ🔧", "c"}, {"ｶ\t", "d"}}),
		"開発部  a\nZq\u0308rich  b\nＱ🔧    c\n\"ｶ\\t\"   d\n")
}

func TestBaseURLFromTheEnvironment(t *testing.T) {
	srv, _ := fake(t)
	srv.AddMapping(ddauthn.MappingInput{AttributeKey: "k", AttributeValue: "v", RoleID: srv.AddRole("Helpdesk")})
	testkit.SetEnv(t, map[string]string{"DDAUTHN_BASE_URL": srv.URL, "DD_BEARER_TOKEN": ddauthntest.Token})
	executeAsIs(t, "list --site eu").want(t, 0, "Helpdesk", "")
}

func TestExitCodes(t *testing.T) {
	srv, base := fake(t)
	const page = "<p>because"
	for _, tc := range []struct {
		status int
		body   string
		code   int
	}{
		{200, page, exitFailure}, {400, page, exitFailure}, {401, page, exitUnauthorized}, {403, page, exitUnauthorized},
		{404, page, exitFailure}, {404, "because", exitNotFound}, {404, `{"errors":["because"]}`, exitNotFound},
	} {
		for _, line := range []string{"get " + demoID, "get -o raw " + demoID, "list"} {
			srv.Fail(ddauthntest.Failure{Status: tc.status, Body: tc.body})
			execute(t, line+base).want(t, tc.code, "", "because")
		}
	}
}

func TestGetTriesEveryID(t *testing.T) {
	execute(t, "get --demo "+fixture.MappingID+" x "+demoID).want(t, exitNotFound, "Development", "[ID "+fixture.MappingID+"]\nddauthn: invalid ID")
}

func TestGetReportsEachFailureAtOnceAndOnlyOnce(t *testing.T) {
	testkit.SetEnv(t, map[string]string{"DD_BEARER_TOKEN": "t"})
	synctest.Test(t, func(t *testing.T) {
		var stdout, stderr strings.Builder
		var beforeTheLastID string
		limited := testkit.Answer(429, "", "Retry-After", "0")
		sendThrough(t, testkit.Play(limited, limited, limited, limited, testkit.Answer(404, ""), func(req *http.Request) (*http.Response, error) {
			beforeTheLastID = stderr.String()
			return testkit.OK(req)
		}))
		code := run(t.Context(), []string{"get", demoID, "x", fixture.TeamID, testkit.ID}, &stdout, &stderr)
		result{code, stdout.String(), beforeTheLastID}.want(t, exitFailure, "Responders", "[ID "+demoID+"]\nddauthn: invalid ID")
		testkit.WantContains(t, beforeTheLastID, "404 Not Found [ID "+fixture.TeamID+"]\n")
		testkit.Equal(t, stderr.String(), beforeTheLastID+"Try again when the rate limit has reset.\n")
	})
}

func TestRawIsTheLastReplyByteForByte(t *testing.T) {
	srv, base := fake(t)
	srv.Fail(ddauthntest.Failure{Status: 502}, ddauthntest.Failure{Status: 200, Body: fixture.TeamEU1})
	if got, want := execute(t, "get -o raw"+base+fixture.MappingID), (result{stdout: fixture.TeamEU1}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestLongWaitIsAnnounced(t *testing.T) {
	testkit.InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
		srv.Fail(ddauthntest.Failure{Status: 429, Header: http.Header{"X-RateLimit-Reset": {"42"}}}, ddauthntest.Failure{Status: 200, Body: fixture.RoleUS1})
		sendThrough(t, srv.HTTPClient().Transport)
		execute(t, "get -o raw --base-url "+srv.URL+" "+fixture.MappingID).want(t, 0, "Responders", "ddauthn: waiting 42s (rate limit)\n")
	})
}

func TestServerTextCannotSteerTheTerminal(t *testing.T) {
	srv, base := fake(t)
	id := srv.AddMapping(ddauthn.MappingInput{AttributeKey: "k", AttributeValue: "é\x1b[2J\n\t\u009b\u202e", RoleID: srv.AddRole("r")})
	for _, line := range []string{"get " + id, "list"} {
		execute(t, line+base).want(t, 0, `é\x1b[2J\n\t\u009b\u202e`, "")
	}

	// The library cleans the text of an error's body, but not the names in a server's certificate.
	sendThrough(t, testkit.FailWith(x509.HostnameError{Host: "h", Certificate: &x509.Certificate{DNSNames: []string{"a\x1b[2J\rb"}}}))
	execute(t, "list"+base).want(t, exitFailure, "", `valid for a\x1b[2J\rb,`)
}

func TestCSVKeepsFormulasAsText(t *testing.T) {
	srv, base := fake(t)
	want := map[string]string{
		"=1+1": "'=1+1", "+1": "'+1", "-1": "'-1", "@A": "'@A", "  =1": "'  =1", "\tx": "'\tx", "＝1": "'＝1", "a=\"b\",\nc": "a=\"b\",\nc",
	}
	for text := range want {
		srv.AddMapping(ddauthn.MappingInput{AttributeKey: text, AttributeValue: text, TeamID: srv.AddTeam(text, "h")})
	}
	rows, err := csv.NewReader(strings.NewReader(execute(t, "list -o csv"+base).stdout)).ReadAll()
	var mappings []ddauthn.Mapping
	err = errors.Join(err, json.Unmarshal([]byte(execute(t, "list -o json"+base).stdout), &mappings))
	if err != nil || len(mappings) != len(want) || len(rows) != len(want)+1 {
		t.Fatalf("%d rows, %d mappings, error %v", len(rows), len(mappings), err)
	}
	for i, m := range mappings {
		if row, cell := rows[i+1], want[m.AttributeKey]; row[0] != m.ID || row[1] != cell || row[2] != cell || row[5] != cell {
			t.Errorf("row %q, want the cell %q", row, cell)
		}
	}
}

func TestListThatFailsMidwayPrintsNothing(t *testing.T) {
	srv, _ := fake(t)
	srv.AddMapping(ddauthn.MappingInput{AttributeKey: "k", AttributeValue: "v", RoleID: srv.AddRole("r")})
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.FormValue("resource_type") == "team" {
			srv.Fail(ddauthntest.Failure{Status: 400})
		}
		srv.ServeHTTP(w, r)
	}))
	defer front.Close()
	for _, format := range []string{"text", "json", "csv"} {
		execute(t, "list --base-url "+front.URL+" -o "+format).want(t, exitFailure, "", "400")
	}
}

func TestListThroughAProxyThatDropsTheQueryPrintsNothing(t *testing.T) {
	srv, _ := fake(t)
	testkit.Fill(srv, 3)
	proxy := testkit.ServeWithQuery(t, srv, "")
	for _, flags := range []string{"", "--type team", "--type team --key other -o json"} {
		execute(t, "list --base-url "+proxy+" "+flags).want(t, exitFailure, "",
			"the list of team mappings is incomplete at page 0: the server sent role mappings instead")
	}
}
