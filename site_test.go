package ddauthn_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/ddauthn/ddauthn"
	. "github.com/ddauthn/ddauthn/internal/testkit"
)

func TestParseSiteTakesWhatPeoplePaste(t *testing.T) {
	for _, tc := range []struct {
		want   ddauthn.Site
		inputs []string
	}{
		{want: "datadoghq.com", inputs: []string{"", " \n", `""`, "US", "us1", "app.datadoghq.com", "API.DATADOGHQ.COM.", "app.datadoghq.com/x?to=https://b"}},
		{want: "datadoghq.eu", inputs: []string{"EU", "eu1", " 'datadoghq.eu'\r\n", "api.datadoghq.eu", "HTTPS://app.datadoghq.eu:443/logs?q=100% a#b"}},
		{want: "us3.datadoghq.com", inputs: []string{"us3", "https://us3.datadoghq.com/organization-settings", "https://api.us3.datadoghq.com/api/v2/"}},
		{want: "us5.datadoghq.com", inputs: []string{"US5"}},
		{want: "ap1.datadoghq.com", inputs: []string{"ap1"}},
		{want: "ap2.datadoghq.com", inputs: []string{"“AP2”"}},
		{want: "uk1.datadoghq.com", inputs: []string{"UK1"}},
		{want: "ddog-gov.com", inputs: []string{"US1-FED", "app.ddog-gov.com"}},
		{want: "us2.ddog-gov.com", inputs: []string{"us2-fed", "api.us2.ddog-gov.com"}},
	} {
		for _, input := range tc.inputs {
			got, err := ddauthn.ParseSite(input)
			if err != nil || got != tc.want {
				t.Errorf("ParseSite(%q) = %q, %v; want %q", input, got, err, tc.want)
			}
			Equal(t, ddauthn.Site(input).APIURL(), "https://api."+string(tc.want))
		}
	}
}

func TestParseSiteRefusesTheRest(t *testing.T) {
	for _, input := range []string{
		"acme.datadoghq.com", "acme.us3.datadoghq.com", "datadoghq.com.example", "notdatadoghq.com", "datadoghq.co",
		"dаtadoghq.com", "u\u212a1.datadoghq.com", "u\u212a1", "https://datadoghq.com@host.example", "user@datadoghq.com",
		"host.example/datadoghq.com", "host.example#.datadoghq.com", `host.example\.datadoghq.com`, "datadoghq.com:8443",
		"ftp://datadoghq.com", "https://", "https://eu", "/", "ap", "us0", "api.api.datadoghq.com", "eu us",
	} {
		site, err := ddauthn.ParseSite(input)
		if site != "" || ddauthn.Site(input).APIURL() != "" || ddauthn.Site(input).Name() != "" {
			t.Errorf("%q was taken for a site", input)
		}
		for _, known := range ddauthn.Sites() {
			WantText(t, err, known.Name(), string(known))
		}
	}
}

func TestEverySpellingOfEverySite(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		site := rapid.SampledFrom(ddauthn.Sites()).Draw(t, "site")
		text := []byte(rapid.SampledFrom([]string{site.Name(), string(site), site.APIURL() + "/" + rapid.String().Draw(t, "path")}).Draw(t, "form"))
		for i, c := range text {
			if 'a' <= c && c <= 'z' && rapid.Bool().Draw(t, "upper") {
				text[i] -= 'a' - 'A'
			}
		}
		padding := rapid.StringMatching(`[ \t\r\n"']{0,3}`)
		input := padding.Draw(t, "before") + string(text) + padding.Draw(t, "after")
		if got, err := ddauthn.ParseSite(input); got != site || err != nil {
			t.Fatalf("ParseSite(%q) = %q, %v; want %q", input, got, err, site)
		}
	})
}

func FuzzParseSite(f *testing.F) {
	for _, seed := range []string{"", "EU", "https://app.datadoghq.eu/a?b#c", "a@datadoghq.com", "[::1]:443"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, input string) {
		site, err := ddauthn.ParseSite(input)
		if (err == nil) != slices.Contains(ddauthn.Sites(), site) {
			t.Fatalf("ParseSite(%q) = %q, %v", input, site, err)
		}
		lower := strings.ToLower(input)
		named := strings.Contains(lower, string(site)) || strings.Contains(lower, strings.ToLower(strings.TrimSuffix(site.Name(), "1")))
		if err == nil && site != ddauthn.SiteUS1 && !named {
			t.Fatalf("ParseSite(%q) guessed %q", input, site)
		}
	})
}

func TestBaseURL(t *testing.T) {
	for input, want := range map[string]string{
		"https://proxy.example":            "https://proxy.example",
		" https://Proxy.example/ ":         "https://proxy.example",
		"https://proxy.example/api":        "https://proxy.example",
		"https://proxy.example/api/v2/":    "https://proxy.example",
		"https://proxy.example/dd/api/v2":  "https://proxy.example/dd",
		"https://proxy.example/api/api/v2": "https://proxy.example/api",
		"https://proxy.example/myapi":      "https://proxy.example/myapi",
		"https://proxy.example/a%2Fb//":    "https://proxy.example/a%2Fb",
		"https://proxy.example/c d":        "https://proxy.example/c%20d",
		"https://proxy.example:/":          "https://proxy.example",
		"https://api":                      "https://api",
		"http://localhost:8080":            "http://localhost:8080",
		"http://127.0.0.2:1/x":             "http://127.0.0.2:1/x",
		"http://[::1]:1":                   "http://[::1]:1",
	} {
		s := Play(OK)
		NoError(t, ErrorOf(s.Client(t, ddauthn.WithSite("eu"), ddauthn.WithBaseURL(input)).Get(t.Context(), ID)))
		Equal(t, s.Sent[0].URL.String(), want+"/api/v2/authn_mappings/"+ID)
	}
	for _, input := range []string{
		"", "proxy.example", "ftp://proxy.example", "http://proxy.example", "http://localhost.example", "http://127.0.0.1.example",
		"https://user:hunter2@proxy.example", "https://proxy.example?key=hunter2", "https://proxy.example#x", "https://u:hunter2@%",
		"https://proxy.example/a%2Fb/c d",
	} {
		_, err := ddauthn.New(ddauthn.WithKeys(APIKey, AppKey), ddauthn.WithBaseURL(input))
		WantText(t, err, "WithBaseURL")
		WantHidden(t, err, "hunter2")
	}
}
