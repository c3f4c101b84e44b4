package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/ddauthn/ddauthn"
)

func newSitesCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "sites",
		Short:             "Show the values that --site and DD_SITE take",
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			rows := [][]string{{"NAME", "SITE", "API"}}
			for _, site := range ddauthn.Sites() {
				rows = append(rows, []string{site.Name(), string(site), site.APIURL()})
			}
			_, err := io.WriteString(cmd.OutOrStdout(), table(rows))
			return reportFailure(cmd, err)
		},
	}
}
