package transport

import (
	"net"
	"net/http"
	"time"
)

// Network is the default way out, which all clients share. http.DefaultTransport
// keeps only two idle connections a host.
var Network = &http.Transport{
	Proxy:               http.ProxyFromEnvironment,
	DialContext:         (&net.Dialer{Timeout: 30 * time.Second}).DialContext,
	ForceAttemptHTTP2:   true,
	TLSHandshakeTimeout: 30 * time.Second,
	MaxIdleConnsPerHost: 128,
	IdleConnTimeout:     90 * time.Second,
}
