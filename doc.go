// Package ddauthn is an unofficial client for Datadog's AuthN Mappings API. A mapping gives users a
// Datadog role or team from an attribute that their identity provider sends.
//
//	client, err := ddauthn.NewFromEnv() // DD_SITE, DD_API_KEY, DD_APP_KEY
//	...
//	m, err := client.Get(ctx, "3653d3c6-0c75-11ea-ad28-fb5701eabc7d")
//
// A call returns a complete result or an error. A failing status is an [*APIError]; match it with
// [errors.Is] against [ErrNotFound] and the like. No error or log record shows a credential,
// and no redirect is followed.
//
// # Retries
//
// A call is retried up to three times after a 408, 429, 500, 502, 503 or 504, a proxy's 502, 503 or 504
// to CONNECT, a refused or dropped connection, a body cut short, or a stall: no progress for a third of
// the timeout, and at least 30 seconds. The pause is between half and all of 250 ms, doubled for each
// retry up to 8 s. A bad certificate, a TLS alert and an unknown host are not retried, but a handshake that
// times out is. The default transport pings an HTTP/2 connection after 15 silent seconds, and drops it
// 10 seconds later.
//
// After a failure on a pooled connection, the transport's idle connections are closed just before the retry,
// so that it gets a new one. If a transport cannot close them, a retry whose pooled connection drops is not
// counted. One that times out or stalls is counted, and followed by the pause.
//
// [Client.Create] is sent again only when it surely did not happen: after a 429, when no
// connection was made, or after HTTP/2's graceful GOAWAY or REFUSED_STREAM.
//
// # Rate limits
//
// After a 429 the call waits for X-RateLimit-Reset or Retry-After, whichever is later. Either may be a
// number of seconds or an absolute time, which is measured from the reply's Date header. A wait of over
// a day is ignored, and one that would outlast the deadline returns [ErrRateLimited] at once.
//
// The client also holds back calls that would only get a 429. Until the reset, an operation has no more
// requests in flight than X-RateLimit-Remaining allows, and for one period after it no more than
// X-RateLimit-Limit. If a call's context ends while it is held back, its error says so.
package ddauthn
