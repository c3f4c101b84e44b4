package main

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"time"

	"github.com/spf13/cobra"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	"github.com/ddauthn/ddauthn/internal/transport"
)

// connection holds the flags that say how to reach Datadog.
type connection struct {
	site, baseURL string
	timeout       time.Duration
	demo, verbose bool
}

func addConnectionFlags(root *cobra.Command) *connection {
	c := new(connection)
	flags := root.PersistentFlags()
	flags.StringVar(&c.site, "site", "", "Datadog site, such as eu or us3.datadoghq.com (default DD_SITE, or else US1)")
	flags.StringVar(&c.baseURL, "base-url", "", "send requests to this proxy or test server instead of the site (default DDAUTHN_BASE_URL)")
	flags.DurationVar(&c.timeout, "timeout", 90*time.Second, "time limit for each mapping or page, retries included")
	flags.BoolVar(&c.demo, "demo", false, "use built-in sample data instead of Datadog")
	flags.BoolVar(&c.verbose, "verbose", false, "log each attempt to stderr")
	root.MarkFlagsMutuallyExclusive("demo", "base-url")

	var sites []string
	for _, site := range ddauthn.Sites() {
		sites = append(sites, cobra.CompletionWithDesc(string(site), site.Name()))
	}
	complete(root, "site", sites)
	return c
}

// network sends every request but the demo's. It is the library's default transport; tests replace it.
var network http.RoundTripper = transport.Default

// open returns a client, and a function to call when done with it.
// If last is not nil, the client records each reply's body in it.
func (c *connection) open(cmd *cobra.Command, last *lastBody) (*ddauthn.Client, func(), error) {
	if c.timeout <= 0 {
		return nil, nil, fmt.Errorf("--timeout must be above zero, not %s", c.timeout)
	}
	stderr := cmd.ErrOrStderr()
	var log slog.Handler = waitNotices{stderr}
	if c.verbose {
		log = slog.NewTextHandler(stderr, &slog.HandlerOptions{Level: slog.LevelDebug})
	}
	opts := []ddauthn.Option{ddauthn.WithTimeout(c.timeout), ddauthn.WithLogger(slog.New(log))}
	if c.site != "" {
		opts = append(opts, ddauthn.WithSite(ddauthn.Site(c.site)))
	}
	// An empty --base-url is refused, not ignored: a script's unset variable must not mean Datadog.
	if cmd.Flags().Changed("base-url") {
		opts = append(opts, ddauthn.WithBaseURL(c.baseURL))
	}
	httpClient, done := &http.Client{Transport: network}, func() {}
	if c.demo {
		fmt.Fprintln(stderr, "ddauthn: demo mode: this is sample data, not from Datadog")
		srv := newDemoServer()
		httpClient, done = srv.HTTPClient(), srv.Close
		opts = append(opts, ddauthn.WithBaseURL(srv.URL), ddauthn.WithKeys(ddauthntest.APIKey, ddauthntest.AppKey))
	}
	if last != nil {
		last.next = httpClient.Transport
		httpClient.Transport = last
	}
	client, err := ddauthn.NewFromEnv(append(opts, ddauthn.WithHTTPClient(httpClient))...)
	if err != nil {
		done()
		return nil, nil, err
	}
	return client, done, nil
}

// waitNotices turns the client's info records, which announce long waits, into plain lines.
type waitNotices struct{ out io.Writer }

// Enabled implements [slog.Handler].
func (waitNotices) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelInfo }

// WithAttrs implements [slog.Handler].
func (h waitNotices) WithAttrs([]slog.Attr) slog.Handler { return h }

// WithGroup implements [slog.Handler].
func (h waitNotices) WithGroup(string) slog.Handler { return h }

// Handle implements [slog.Handler].
func (h waitNotices) Handle(_ context.Context, record slog.Record) error {
	var wait time.Duration
	var reason string
	for attr := range record.Attrs {
		switch attr.Key {
		case "wait":
			wait = attr.Value.Duration()
		case "reason":
			reason = attr.Value.String()
		}
	}
	_, err := fmt.Fprintf(h.out, "ddauthn: waiting %s (%s)\n", wait.Round(time.Second), reason)
	return err
}
