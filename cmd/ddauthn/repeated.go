package main

import (
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// counted is a flag's value that counts how often the flag was given.
type counted struct {
	pflag.Value
	times int
}

// Set implements [pflag.Value].
func (c *counted) Set(value string) error {
	c.times++
	return c.Value.Set(value)
}

// warnIfRepeated makes cmd say when one of these flags is given more than once.
// That is not an error, because scripts may rely on the last value winning.
func warnIfRepeated(cmd *cobra.Command, names ...string) {
	values := make([]counted, len(names))
	for i, name := range names {
		flag := cmd.Flags().Lookup(name)
		values[i].Value, flag.Value = flag.Value, &values[i]
	}
	cmd.PreRun = func(cmd *cobra.Command, _ []string) {
		for i, name := range names {
			if values[i].times > 1 {
				fmt.Fprintf(cmd.ErrOrStderr(), "ddauthn: --%s was given more than once; only its last value counts\n", name)
			}
		}
	}
}
