package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/ddauthn/ddauthn"
)

const (
	exitFailure      = 1
	exitUsage        = 2
	exitNotFound     = 3
	exitUnauthorized = 4
)

// failure is an error that a command met while it ran, and has already reported.
// Any other error is a mistake in usage or configuration.
type failure struct{ error }

// reportFailure writes err to stderr and returns it as a failure. It does nothing if err is nil.
func reportFailure(cmd *cobra.Command, err error) error {
	if err == nil {
		return nil
	}
	report(cmd.ErrOrStderr(), err)
	return failure{err}
}

func exitCode(err error) int {
	switch {
	case errors.Is(err, ddauthn.ErrInvalidInput):
		return exitUsage
	case errors.Is(err, ddauthn.ErrNotFound):
		return exitNotFound
	case errors.Is(err, ddauthn.ErrUnauthorized), errors.Is(err, ddauthn.ErrForbidden):
		return exitUnauthorized
	default:
		return exitFailure
	}
}

// advice returns a line on what to try after a timeout or a rate limit, or "" after any other error.
// It does not guess at a cause: the error says what happened.
func advice(err error, timeout time.Duration) string {
	// A dial that times out also matches DeadlineExceeded, but --timeout does not give it longer.
	timedOut := errors.Is(err, context.DeadlineExceeded) && !errors.As(err, new(*net.OpError))
	apiErr, ok := errors.AsType[*ddauthn.APIError](err)
	limited := ok && errors.Is(apiErr, ddauthn.ErrRateLimited)
	switch {
	case timedOut, limited && time.Until(apiErr.RateLimit.Reset) >= timeout:
		return "--timeout sets the time for each mapping or page, retries and waits included.\n"
	case limited:
		return "Try again when the rate limit has reset.\n"
	default:
		return ""
	}
}

// optionsToFlags rewords the library's errors, which name its options, to name the command's flags.
var optionsToFlags = strings.NewReplacer(
	"WithSite", "--site",
	"WithBaseURL", "--base-url",
	"the site is the default", "the site is the default, which DD_SITE or --site changes",
	", for NewFromEnv; or pass WithKeys or WithToken", "; or try --demo, which needs none",
	" or WithKeys", "",
	" or WithToken", "",
)

func report(stderr io.Writer, err error) {
	prefix := "ddauthn: "
	for line := range strings.Lines(strings.TrimPrefix(optionsToFlags.Replace(err.Error()), prefix)) {
		if line = strings.TrimSpace(line); line != "" {
			fmt.Fprintln(stderr, prefix+escape(line))
			prefix = "  "
		}
	}
}

// escape spells out control and invisible characters, so that a server's text cannot control the terminal.
func escape(text string) string {
	var safe strings.Builder
	for _, r := range text {
		if unicode.IsGraphic(r) {
			safe.WriteRune(r)
		} else {
			safe.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return safe.String()
}
