// Ddauthn reads Datadog AuthN mappings from the command line. Run "ddauthn --help" for its usage.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/ddauthn/ddauthn"
)

// version is set by `make build`. Without it the module's version is used.
var version string

const (
	exitFailure      = 1
	exitUsage        = 2
	exitNotFound     = 3
	exitUnauthorized = 4
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	code := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := newRootCommand(stdout, stderr)
	root.SetArgs(args)
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	if failed, ok := errors.AsType[failures](err); ok {
		for _, err := range failed {
			report(stderr, err)
		}
		if advice := adviceFor(failed[0]); advice != "" {
			fmt.Fprintln(stderr, advice)
		}
		return exitCode(failed[0])
	}
	report(stderr, err)
	fmt.Fprintf(stderr, "Run '%s --help' for usage.\n", cmd.CommandPath())
	return exitUsage
}

func newRootCommand(stdout, stderr io.Writer) *cobra.Command {
	root := &cobra.Command{
		Use:   "ddauthn",
		Short: "Read Datadog AuthN mappings (unofficial)",
		Long: `Read Datadog AuthN mappings (unofficial).

Credentials come from the environment: DD_API_KEY and DD_APP_KEY, or DD_BEARER_TOKEN.
DD_SITE selects the site. To try it without an account:

  ddauthn get --demo ` + demoID + `

Exit codes: 1 failure, 2 usage or configuration, 3 not found, 4 not authorised.`,
		Version:       buildVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	conn := addConnectionFlags(root)
	root.AddCommand(newGetCommand(conn), newListCommand(conn), newSitesCommand())
	root.SetOut(stdout)
	root.SetErr(stderr)
	addCompletionCommand(root)
	return root
}

// addCompletionCommand makes a missing or unknown shell an error. Cobra would print help and
// exit 0, and that help would end up in someone's completion file.
func addCompletionCommand(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		if cmd.Name() == "completion" {
			cmd.RunE = func(*cobra.Command, []string) error {
				return errors.New("completion needs a shell: bash, zsh, fish or powershell")
			}
		}
	}
}

// failures are errors of a command's work. Any other error is one of usage or configuration.
type failures []error

// Error implements the error interface.
func (f failures) Error() string { return errors.Join(f...).Error() }

// failed marks the errors that are not nil as failures.
func failed(errs ...error) error {
	var all failures
	for _, err := range errs {
		if err != nil {
			all = append(all, err)
		}
	}
	if all == nil {
		return nil
	}
	return all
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

// adviceFor names the variable or flag behind a failure.
func adviceFor(err error) string {
	switch {
	case exitCode(err) == exitUnauthorized:
		return "DD_SITE or --site selects the site; DD_API_KEY and DD_APP_KEY, or DD_BEARER_TOKEN, give the credentials."
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, ddauthn.ErrRateLimited):
		return "--timeout sets how long to wait."
	}
	return ""
}

func report(stderr io.Writer, err error) {
	prefix := "ddauthn: "
	for line := range strings.Lines(strings.TrimPrefix(err.Error(), prefix)) {
		if line = strings.TrimSpace(line); line != "" {
			fmt.Fprintln(stderr, prefix+escape(line))
			prefix = "  "
		}
	}
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
