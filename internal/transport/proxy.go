package transport

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"strings"
)

// proxyRefusal is the status with which a proxy answered CONNECT.
// It has none of the proxy's own words, which could echo its password.
type proxyRefusal int

func (status proxyRefusal) Error() string {
	answer := strings.TrimSpace(fmt.Sprintf("%d %s", int(status), http.StatusText(int(status))))
	return "the proxy answered " + answer + ", so nothing reached Datadog"
}

func (status proxyRefusal) transient() bool {
	return status == http.StatusBadGateway || status == http.StatusServiceUnavailable || status == http.StatusGatewayTimeout
}

func checkTunnel(_ context.Context, _ *url.URL, _ *http.Request, resp *http.Response) error {
	if resp.StatusCode != http.StatusOK {
		return proxyRefusal(resp.StatusCode)
	}
	return nil
}

// refusalFromPhrase serves a caller's own transport, where net/http passes on only the status line's phrase.
func refusalFromPhrase(phrase string) (proxyRefusal, bool) {
	phrase = strings.Replace(phrase, "Time-out", "Timeout", 1) // the spelling of older standards
	for status := http.StatusMultipleChoices; status <= http.StatusNetworkAuthenticationRequired; status++ {
		if phrase != "" && strings.EqualFold(phrase, http.StatusText(status)) {
			return proxyRefusal(status), true
		}
	}
	return 0, false
}
