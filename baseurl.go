package ddauthn

import (
	"cmp"
	"errors"
	"net/netip"
	"net/url"
	"path"
	"strings"
)

// parseBaseURL returns the URL that operation paths are added to, without a final slash.
// Its errors do not repeat the input, which could hold a proxy's password.
func parseBaseURL(raw string) (string, error) {
	u, err := url.Parse(trimPasted(raw))
	switch {
	case err != nil || u.Hostname() == "" || u.Scheme != "https" && u.Scheme != "http":
		return "", errors.New("not a URL of the form https://host/prefix")
	case u.User != nil || u.RawQuery != "" || u.Fragment != "":
		return "", errors.New("the URL must have no user name, query or fragment")
	case strings.Count(u.EscapedPath(), "/") > strings.Count(cmp.Or(u.RawPath, u.Path), "/"):
		// If a path has both %2F and a character that needs escaping, net/url turns the %2F into a slash.
		return "", errors.New("the path is only partly escaped")
	}
	u.Host = strings.TrimSuffix(lowerASCII(u.Host), ":")
	if u.Scheme == "http" && !isLoopback(u.Hostname()) {
		return "", errors.New("plain http would expose the credentials; use https, or a loopback host")
	}

	prefix := path.Clean("/" + u.EscapedPath())
	for _, suffix := range []string{"/api/v2", "/api", "/"} {
		if rest, ok := strings.CutSuffix(prefix, suffix); ok {
			prefix = rest
			break
		}
	}
	return (&url.URL{Scheme: u.Scheme, Host: u.Host}).String() + prefix, nil
}

func isLoopback(host string) bool {
	addr, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && addr.IsLoopback()
}
