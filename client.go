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
type Client struct {
	sender *transport.Sender
	redact redact.Func
}

// New returns a client. It needs [WithKeys], [WithToken] or [WithTokenSource],
// and reads no Datadog variable from the environment.
func New(opts ...Option) (*Client, error) {
	return newClient(setting{}, credentials{}, opts)
}

// NewFromEnv is [New] with defaults from the environment: the site from DD_SITE, and either a token
// from DD_BEARER_TOKEN or DD_ACCESS_TOKEN, or else keys from DD_API_KEY and DD_APP_KEY
// (or DATADOG_API_KEY and DATADOG_APP_KEY). A credential option replaces all of those credentials.
func NewFromEnv(opts ...Option) (*Client, error) {
	return newClient(firstVariable("DD_SITE"), credentialsFromEnv(), opts)
}

func newClient(envSite setting, envCredentials credentials, opts []Option) (*Client, error) {
	cfg := config{httpClient: &http.Client{Transport: transport.Network}, maxRetries: 3, timeout: 90 * time.Second}
	for _, opt := range opts {
		if opt == nil {
			continue
		}
		if err := opt(&cfg); err != nil {
			return nil, fmt.Errorf("ddauthn: %w", err)
		}
	}
	if cfg.site.from == "" && cfg.baseURL == "" {
		cfg.site = envSite
	}
	if !cfg.credentials.given() {
		cfg.credentials = envCredentials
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

	// On a redirect net/http would carry the keys to the other host.
	httpClient := *cfg.httpClient
	httpClient.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }

	sender := &transport.Sender{
		BaseURL:    cmp.Or(cfg.baseURL, site.APIURL()) + "/",
		Client:     &httpClient,
		Authorize:  authorize,
		UserAgent:  cmp.Or(cfg.userAgent, "ddauthn"),
		MaxRetries: cfg.maxRetries,
		Timeout:    cfg.timeout,
		Logger:     cmp.Or(cfg.logger, slog.New(slog.DiscardHandler)),
	}
	return &Client{sender: sender, redact: hide}, nil
}
