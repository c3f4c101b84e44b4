package ddauthn

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"strings"
	"time"
)

// Option configures a [Client]. The constructor checks its value.
type Option func(*config) error

type config struct {
	site        setting
	baseURL     setting
	credentials credentials
	httpClient  *http.Client
	maxRetries  int
	timeout     time.Duration
	logger      *slog.Logger
	userAgent   string
}

// setting is a value with the option or variable that gave it, for error messages.
type setting struct{ value, from string }

// sources says which variables or options gave the site and the credentials. It never includes their values.
func (c *config) sources() string {
	site := "the site is the default"
	if c.baseURL.from != "" {
		site = "the base URL is from " + c.baseURL.from
	} else if c.site.from != "" {
		site = "the site is from " + c.site.from
	}
	return site + ", and the credentials are from " + c.credentials.from()
}

// WithSite selects the site, in any spelling that [ParseSite] takes. The default is [SiteUS1].
// An empty site is ignored, so that an unset config field does not override the environment's site.
func WithSite(site Site) Option {
	return func(c *config) error {
		if trimPasted(string(site)) != "" {
			c.site = setting{string(site), "WithSite"}
		}
		return nil
	}
}

// WithBaseURL sends requests to a proxy or a test server instead of the site. A path prefix is kept;
// a trailing /, /api or /api/v2 is dropped. Plain http is for loopback only.
//
// A proxy must pass on the query and must not cache replies. Otherwise a list can be wrong with no error,
// and [Client.Ensure] can create duplicates.
func WithBaseURL(baseURL string) Option {
	return func(c *config) error { return c.setBaseURL(setting{baseURL, "WithBaseURL"}) }
}

func (c *config) setBaseURL(s setting) error {
	clean, err := parseBaseURL(s.value)
	if err != nil {
		return fmt.Errorf("%s: %w", s.from, err)
	}
	c.baseURL = setting{clean, s.from}
	return nil
}

// WithKeys authenticates with an API key and an application key.
func WithKeys(apiKey, appKey string) Option {
	return func(c *config) error {
		c.credentials.apiKey = setting{apiKey, "WithKeys"}
		c.credentials.appKey = setting{appKey, "WithKeys"}
		return nil
	}
}

// WithToken authenticates with an OAuth, personal access or service access token. It wins over [WithKeys].
func WithToken(token string) Option {
	return func(c *config) error {
		c.credentials.token, c.credentials.source = setting{token, "WithToken"}, nil
		return nil
	}
}

// WithTokenSource is [WithToken] for tokens that rotate. The client calls source before each attempt,
// possibly from several goroutines at once. If source returns an error, the call fails with it.
// But if that error wraps [context.Cause], the call fails with the context's Err instead:
// under errgroup, the cause is another call's error.
func WithTokenSource(source func(context.Context) (string, error)) Option {
	return func(c *config) error {
		c.credentials.token, c.credentials.source = setting{from: "WithTokenSource"}, source
		return require(source != nil, "WithTokenSource: the function is nil")
	}
}

// WithHTTPClient sends requests through a copy of client that follows no redirect.
// The default honours HTTPS_PROXY, reuses connections, and replaces an HTTP/2 connection that has gone silent.
// For a transport of your own to replace one, set SendPingTimeout in its [http.HTTP2Config].
//
// The transport must make one round trip for each request. Behind one that retries or follows redirects by
// itself, such as that of go-retryablehttp's StandardClient, a Create can be sent twice, the keys can follow
// a redirect to another host, and a 429 does not match [ErrRateLimited]. Pass the plain client underneath,
// which for go-retryablehttp is its HTTPClient field, and set the retries with [WithMaxRetries].
//
// Before it retries a request that failed on a pooled connection, the client closes the transport's idle
// connections. If you share the transport, that includes those to other hosts.
func WithHTTPClient(client *http.Client) Option {
	return func(c *config) error {
		c.httpClient = client
		return require(client != nil, "WithHTTPClient: the client is nil")
	}
}

// WithMaxRetries sets how many times a call is retried. The default is 3; 0 turns retries off.
// Even then, net/http itself resends a refused HTTP/2 stream (except a Create), and a GET whose
// reused connection drops.
//
// If a retry gets a pooled connection that then drops, it is sent again at once and is not counted.
// So with n above 0, a call can make n+1 attempts, plus one for each connection that was idle when it began.
// An attempt that times out or stalls is always counted.
func WithMaxRetries(n int) Option {
	return func(c *config) error {
		c.maxRetries = n
		return require(n >= 0, "WithMaxRetries: the number is negative")
	}
}

// WithTimeout limits the time of a whole call, retries and waits included. The default is 90 seconds.
// Each page of [Client.List] is one call. An attempt that makes no progress for a third of d,
// and at least 30 seconds, is cancelled, and retried like any other that failed.
func WithTimeout(d time.Duration) Option {
	return func(c *config) error {
		c.timeout = d
		return require(d > 0, "WithTimeout: the duration must be above zero")
	}
}

// WithLogger logs each attempt at debug level, and each wait of over a second at info level.
// The default, or nil, logs nothing. An attempt that got no reply has no status attribute.
//
// Datadog's log intake reserves the keys status and host. If your logs go there, pass logger.WithGroup("ddauthn").
func WithLogger(logger *slog.Logger) Option {
	return func(c *config) error {
		c.logger = logger
		return nil
	}
}

// WithUserAgent replaces the User-Agent header. The default, or "", sends "ddauthn".
func WithUserAgent(userAgent string) Option {
	return func(c *config) error {
		c.userAgent = strings.TrimSpace(userAgent)
		return require(!strings.ContainsFunc(c.userAgent, func(r rune) bool { return r < ' ' || r == 0x7f }),
			"WithUserAgent: the text has a control character")
	}
}

func require(ok bool, message string) error {
	if ok {
		return nil
	}
	return errors.New(message)
}
