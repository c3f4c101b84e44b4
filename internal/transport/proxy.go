package transport

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"strings"
)

// proxyRefusal is the status with which a proxy answered CONNECT.
// It leaves out the proxy's own text, which could contain the proxy's password.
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

// refusalFromPhrase is for a caller's own transport, which lacks checkTunnel. There net/http reports a
// refused CONNECT with only the phrase from the status line, such as "Bad Gateway".
func refusalFromPhrase(phrase string) (proxyRefusal, bool) {
	phrase = strings.Replace(phrase, "Time-out", "Timeout", 1) // the spelling of older standards
	for status := http.StatusMultipleChoices; status <= http.StatusNetworkAuthenticationRequired; status++ {
		if phrase != "" && strings.EqualFold(phrase, http.StatusText(status)) {
			return proxyRefusal(status), true
		}
	}
	return 0, false
}
