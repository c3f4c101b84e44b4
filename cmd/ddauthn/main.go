// Ddauthn reads Datadog AuthN mappings from the command line. Run "ddauthn --help" for its usage.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// version is set by `make build`. Without it the module's version is used.
var version string

// No signal is caught, since there is nothing to clean up. A shell stops a script only if its command
// dies by the signal.
func main() { os.Exit(run(context.Background(), os.Args[1:], os.Stdout, os.Stderr)) }

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root, conn := newRootCommand(stdout, stderr)
	root.SetArgs(args)
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	if failed, ok := errors.AsType[failure](err); ok {
		fmt.Fprint(stderr, advice(failed.error, conn.timeout))
		return exitCode(failed.error)
	}
	report(stderr, err)
	fmt.Fprintf(stderr, "Run '%s --help' for usage.\n", cmd.CommandPath())
	return exitUsage
}

func newRootCommand(stdout, stderr io.Writer) (*cobra.Command, *connection) {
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
		// Cobra refuses an unknown command itself, but overlooks an empty argument and those after "--".
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("unexpected argument %q", args[0])
			}
			return cmd.Help()
		},
	}
	conn := addConnectionFlags(root)
	root.AddCommand(newGetCommand(conn), newListCommand(conn), newSitesCommand())
	root.SetOut(stdout)
	root.SetErr(stderr)
	addBuiltInCommands(root)
	return root, conn
}

// addBuiltInCommands adds Cobra's completion and help commands. It makes completion fail on a bad shell,
// and help fail if its first word is not a command. Cobra would print help and exit 0, and that help
// could end up in someone's completion file.
func addBuiltInCommands(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	root.InitDefaultHelpCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "completion":
			cmd.RunE = func(*cobra.Command, []string) error {
				return errors.New("completion needs a shell: bash, zsh, fish or powershell")
			}
		case "help":
			cmd.Args = func(_ *cobra.Command, topic []string) error {
				_, _, err := root.Find(topic)
				return err
			}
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
