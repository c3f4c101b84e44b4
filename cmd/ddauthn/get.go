package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"

	"github.com/spf13/cobra"

	"github.com/ddauthn/ddauthn"
)

func newGetCommand(conn *connection) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "get ID...",
		Short: "Show mappings by UUID",
		Long: "Show mappings by UUID. Every ID is tried, and the first failure sets the exit code.\n" +
			"With -o json or -o raw, each mapping is one JSON document.",
		Example: "  ddauthn get --demo " + demoID,
		Args: func(_ *cobra.Command, ids []string) error {
			if len(ids) == 0 {
				return errors.New("get needs the UUID of a mapping; 'ddauthn list' shows them")
			}
			return nil
		},
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	output := addChoice(cmd, "output", "o", "format", "text", "text", "json", "raw")
	cmd.RunE = func(cmd *cobra.Command, ids []string) error {
		var last *lastBody
		if output.value == "raw" {
			last = new(lastBody)
		}
		client, done, err := conn.open(cmd, last)
		if err != nil {
			return err
		}
		defer done()

		var firstFailure error
		out, separator := cmd.OutOrStdout(), ""
		for _, id := range ids {
			m, err := client.Get(cmd.Context(), id)
			switch {
			case err != nil && len(ids) > 1 && !errors.Is(err, ddauthn.ErrInvalidID):
				err = fmt.Errorf("%w [ID %s]", err, id)
			case err != nil:
			case output.value == "raw":
				_, err = fmt.Fprintf(out, "%s\n", bytes.TrimSpace(last.body.Bytes()))
			case output.value == "json":
				err = writeJSON(out, m)
			default:
				_, err = io.WriteString(out, separator+describe(m))
				separator = "\n"
			}
			firstFailure = cmp.Or(firstFailure, reportFailure(cmd, err))
		}
		return firstFailure
	}
	return cmd
}

// lastBody records the body of the latest reply. That lets -o raw call Get, with its checks and errors,
// and still print the server's own bytes.
type lastBody struct {
	next http.RoundTripper
	body bytes.Buffer
}

// RoundTrip implements [http.RoundTripper].
func (l *lastBody) RoundTrip(req *http.Request) (*http.Response, error) {
	resp, err := l.next.RoundTrip(req)
	if err != nil {
		return nil, err
	}
	l.body.Reset()
	resp.Body = struct {
		io.Reader
		io.Closer
	}{io.TeeReader(resp.Body, &l.body), resp.Body}
	return resp, nil
}
