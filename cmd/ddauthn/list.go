package main

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/gen"
	"github.com/ddauthn/ddauthn/internal/specinfo"
)

func newListCommand(conn *connection) *cobra.Command {
	cmd := &cobra.Command{
		Use:               "list",
		Short:             "Show every role and team mapping",
		Long:              "Show every role and team mapping. A list that fails midway prints no mappings.",
		Example:           "  ddauthn list --demo --type role --sort role.name -o csv",
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	sorts := specinfo.Strings(specinfo.Sorts)
	sortFields := slices.DeleteFunc(slices.Clone(sorts), func(s string) bool { return s[0] == '-' && slices.Contains(sorts, s[1:]) })
	output := addChoice(cmd, "output", "o", "format", "text", "text", "json", "csv")
	kind := addChoice(cmd, "type", "", "only mappings of this type", "", specinfo.Strings(specinfo.ResourceTypes)...)
	sort := addChoice(cmd, "sort", "", "order within each type", "", sorts...)
	cmd.Flags().Lookup("sort").Usage = "order within each type, reversed by a leading -; one of\n  " + strings.Join(sortFields, "\n  ")
	filter := cmd.Flags().String("filter", "", "only mappings that match this text")
	key := cmd.Flags().String("key", "", "only mappings with exactly this attribute key")
	value := cmd.Flags().String("value", "", "only mappings with exactly this attribute value")
	bom := cmd.Flags().Bool("bom", false, "start -o csv with a byte order mark, so that Excel reads it as UTF-8")
	warnIfRepeated(cmd, "type", "filter", "key", "value")

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		switch {
		case *bom && output.value != "csv":
			return errors.New("--bom needs -o csv")
		case *key == "" && cmd.Flags().Changed("key"), *value == "" && cmd.Flags().Changed("value"):
			// A script's unset variable must not mean every mapping.
			return errors.New("--key and --value must not be empty")
		}
		client, done, err := conn.open(cmd, nil)
		if err != nil {
			return err
		}
		defer done()

		// Print nothing until the list is complete, so that a script cannot mistake part of it for the whole.
		mappings := []*ddauthn.Mapping{}
		opts := ddauthn.ListOptions{
			ResourceType: gen.ResourceType(kind.value), Filter: *filter, Sort: gen.Sort(sort.value),
			AttributeKey: *key, AttributeValue: *value,
		}
		for m, err := range client.List(cmd.Context(), opts) {
			if err != nil {
				return reportFailure(cmd, err)
			}
			mappings = append(mappings, m)
		}
		return reportFailure(cmd, writeList(cmd.OutOrStdout(), output.value, *bom, mappings))
	}
	return cmd
}

func writeList(out io.Writer, format string, bom bool, mappings []*ddauthn.Mapping) error {
	switch format {
	case "json":
		return writeJSON(out, mappings)
	case "csv":
		return writeCSV(out, bom, mappings)
	}
	rows := [][]string{{"ID", "KEY", "VALUE", "TYPE", "NAME"}}
	for _, m := range mappings {
		t := targetOf(m)
		rows = append(rows, []string{m.ID, m.AttributeKey, m.AttributeValue, t.kind, cmp.Or(t.name, t.id)})
	}
	_, err := io.WriteString(out, table(rows))
	return err
}
