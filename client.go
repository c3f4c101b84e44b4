package ddauthn

import (
	"cmp"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	"github.com/ddauthn/ddauthn/internal/redact"
	"github.com/ddauthn/ddauthn/internal/transport"
)

// Client calls the AuthN Mappings API. It is safe for concurrent use;
// share one, so that all calls respect the same rate limit.
// To rotate keys, build a new one: all clients share the default transport's connections.
type Client struct {
	sender *transport.Sender
	redact redact.Func
	// sources names the variables or options that gave the site and the credentials, for a 401 or 403.
	sources string
}

// New returns a client. It needs [WithKeys], [WithToken] or [WithTokenSource],
// and reads no Datadog variable from the environment.
func New(opts ...Option) (*Client, error) {
	return newClient(noVariables, opts)
}

// NewFromEnv is [New] with defaults from the environment. In each row the first variable that is set counts:
//
//	site             DD_SITE, DATADOG_SITE, DD_HOST, DATADOG_HOST
//	base URL         DDAUTHN_BASE_URL
//	token            DD_BEARER_TOKEN, DD_ACCESS_TOKEN
//	API key          DD_API_KEY, DATADOG_API_KEY
//	application key  DD_APP_KEY, DATADOG_APP_KEY
//
// DATADOG_SITE counts only if it names a site, and the host variables only if they hold a site's domain
// or URL. DATADOG_SITE and DATADOG_HOST are ignored if DATADOG_API_KEY is set and differs from the API key
// in use. DD_SITE or [WithSite] settles any doubt. DDAUTHN_BASE_URL wins over any site, [WithSite] included.
//
// A token wins over keys, and DATADOG_BEARER_TOKEN counts if no other credential is set.
// A credential option replaces all the credential variables.
func NewFromEnv(opts ...Option) (*Client, error) {
	return newClient(firstVariable, opts)
}

func newClient(env variables, opts []Option) (*Client, error) {
	cfg := config{httpClient: &http.Client{Transport: transport.Default}, maxRetries: 3, timeout: 90 * time.Second}
	for _, opt := range opts {
		if opt == nil {
			continue
		}
		if err := opt(&cfg); err != nil {
			return nil, fmt.Errorf("ddauthn: %w", err)
		}
	}
	if err := cfg.fillFrom(env); err != nil {
		return nil, fmt.Errorf("ddauthn: %w", err)
	}
	hide := cfg.credentials.redactor()

	site, err := ParseSite(cfg.site.value)
	if err != nil {
		return nil, hide.Error(fmt.Errorf("ddauthn: %s: %w", cfg.site.from, err))
	}
	authorize, err := cfg.credentials.authorizer()
	if err != nil {
		return nil, fmt.Errorf("ddauthn: %w", err)
	}

	// On a redirect, net/http would send the key headers to the other host.
	httpClient := *cfg.httpClient
	httpClient.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }

	sender := &transport.Sender{
		BaseURL:    cmp.Or(cfg.baseURL.value, site.APIURL()) + "/",
		Client:     &httpClient,
		Authorize:  authorize,
		UserAgent:  cmp.Or(cfg.userAgent, "ddauthn"),
		MaxRetries: cfg.maxRetries,
		Timeout:    cfg.timeout,
		Logger:     cmp.Or(cfg.logger, slog.New(slog.DiscardHandler)),
	}
	return &Client{sender: sender, redact: hide, sources: cfg.sources()}, nil
}
