package transport

import (
	"net"
	"net/http"
	"time"
)

// Default is the http.Transport that all clients share. Unlike http.DefaultTransport, it keeps more than
// two idle connections to a host, and it pings HTTP/2 connections to notice when one has gone silent.
var Default = &http.Transport{
	Proxy:                  http.ProxyFromEnvironment,
	OnProxyConnectResponse: checkTunnel,
	DialContext:            (&net.Dialer{Timeout: 30 * time.Second}).DialContext,
	ForceAttemptHTTP2:      true,
	// Together these are under the stall limit, so a silent connection is dropped before the retry.
	HTTP2:               &http.HTTP2Config{SendPingTimeout: 15 * time.Second, PingTimeout: 10 * time.Second},
	TLSHandshakeTimeout: 30 * time.Second,
	MaxIdleConnsPerHost: 128,
	IdleConnTimeout:     90 * time.Second,
}
