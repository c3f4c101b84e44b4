package ddauthn

import (
	"cmp"
	"fmt"
	"net/url"
	"strings"
	"unicode"
)

// Site is a Datadog site. Credentials work only on the site that issued them.
type Site string

type namedSite struct {
	site Site
	name string
}

// Sites returns every site, the default first.
func Sites() []Site {
	all := make([]Site, len(sites))
	for i, s := range sites {
		all[i] = s.site
	}
	return all
}

// ParseSite reads a site's name (EU, us3, US1-FED), its domain, its API or browser host, or a URL on
// one of those hosts. Case, and spaces or quotes around it, do not matter. Empty means [SiteUS1].
// Anything else is refused, a custom host such as acme.datadoghq.com too, because it does not show which site it is on.
func ParseSite(s string) (Site, error) {
	found, err := findSite(s)
	return found.site, err
}

// Name returns the site's short name, such as "EU1", or "" if [ParseSite] refuses s.
func (s Site) Name() string {
	found, _ := findSite(string(s))
	return found.name
}

// APIURL returns the root of the site's API, such as "https://api.datadoghq.eu",
// or "" if [ParseSite] refuses s.
func (s Site) APIURL() string {
	site, err := ParseSite(string(s))
	if err != nil {
		return ""
	}
	return "https://api." + string(site)
}

func findSite(input string) (namedSite, error) {
	input = trimPasted(input)
	name := lowerASCII(input)
	switch name {
	case "", "us":
		name = "us1"
	case "eu":
		name = "eu1"
	}
	for _, s := range sites {
		if name == lowerASCII(s.name) {
			return s, nil
		}
	}
	if s, ok := siteAt(input); ok {
		return s, nil
	}

	known := make([]string, len(sites))
	for i, s := range sites {
		known[i] = fmt.Sprintf("%s (%s)", s.name, s.site)
	}
	// Show only the host, because the rest of a pasted URL could hold a secret.
	host, _ := hostOf(input)
	shown := cmp.Or(host, input[:strings.IndexAny(input+"/", ":/?#@")])
	return namedSite{}, fmt.Errorf("unknown Datadog site %q; the sites are %s", shown, strings.Join(known, ", "))
}

// siteAt finds the site of a domain, a host or a URL.
func siteAt(address string) (namedSite, bool) {
	host, plain := hostOf(address)
	for _, s := range sites {
		if plain && s.hasHost(host) {
			return s, true
		}
	}
	return namedSite{}, false
}

func (s namedSite) hasHost(host string) bool {
	host = strings.TrimSuffix(strings.TrimSuffix(lowerASCII(host), ":443"), ".")
	domain := string(s.site)
	// A site such as us3.datadoghq.com has no app. host: browsers use the domain itself.
	return host == domain || host == "api."+domain || host == "app."+domain && strings.Count(domain, ".") == 1
}

// hostOf returns the host and port of a URL that may lack its scheme,
// and whether it is an http or https URL without a user name.
func hostOf(address string) (host string, plain bool) {
	scheme, rest, ok := strings.Cut(address, "://")
	if !ok || strings.ContainsAny(scheme, "/?#") {
		scheme, rest = "https", address
	}
	// Parse only up to the host. Browsers show the rest unescaped, so a pasted URL may be invalid there.
	u, err := url.Parse(scheme + "://" + rest[:strings.IndexAny(rest+"/", "/?#")])
	if err != nil {
		return "", false
	}
	return u.Host, u.User == nil && (u.Scheme == "https" || u.Scheme == "http")
}

// lowerASCII lowers only ASCII letters. strings.ToLower would turn the Kelvin sign, which looks like K, into k.
func lowerASCII(s string) string {
	return strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII {
			return r
		}
		return unicode.ToLower(r)
	}, s)
}

// trimPasted drops what files, shells and chat leave around a value: space, quotes, a byte order mark.
func trimPasted(s string) string {
	return strings.TrimFunc(s, func(r rune) bool {
		return unicode.IsSpace(r) || strings.ContainsRune("\"'`“”‘’\ufeff", r)
	})
}
