package transport

import (
	"net"
	"net/http"
	"time"
)

// Network is the default way out, which all clients share. http.DefaultTransport keeps only
// two idle connections a host, and never finds out that an HTTP/2 connection has gone silent.
var Network = &http.Transport{
	Proxy:                  http.ProxyFromEnvironment,
	OnProxyConnectResponse: checkTunnel,
	DialContext:            (&net.Dialer{Timeout: 30 * time.Second}).DialContext,
	ForceAttemptHTTP2:      true,
	// Together these stay under the stall limit, so the retry gets a new connection.
	HTTP2:               &http.HTTP2Config{SendPingTimeout: 15 * time.Second, PingTimeout: 10 * time.Second},
	TLSHandshakeTimeout: 30 * time.Second,
	MaxIdleConnsPerHost: 128,
	IdleConnTimeout:     90 * time.Second,
}
