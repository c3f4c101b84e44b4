//go:build !race

package integration

import (
	"io"
	"net/http"
	"runtime"
	"strings"
	"testing"

	"github.com/ddauthn/ddauthn"
	. "github.com/ddauthn/ddauthn/internal/testkit"
)

// The race detector doubles what a growing buffer allocates, so `make load` runs this test without it.
func TestNoReplyAllocatesOver500MB(t *testing.T) {
	if testing.Short() {
		t.Skip("reads replies of 31 MB")
	}
	const row = `{"type":"authn_mappings","id":"m","relationships":{"role":{"data":{"id":"r"}},"team":{"data":{"id":"t"}}}}`
	list := func(item string, n int) string { return "[" + strings.Repeat(item+",", n-1) + item + "]" }
	role := func(permissions int) string {
		return `{"type":"roles","id":"r","attributes":{"receives_permissions_from":` + list(`""`, 1000) +
			`},"relationships":{"permissions":{"data":` + list(`{"id":"p"}`, permissions) + `}}}`
	}
	team := `{"type":"team","id":"t","attributes":{"handles":` + list(`""`, 1000) + `}}`

	// A body is before, then filler up to 31 MB, then after. says is what List's error says.
	for name, tc := range map[string]struct {
		status                      int
		before, filler, after, says string
	}{
		"empty rows":         {200, `{"data":[`, `{},`, `{}]}`, "too large"},
		"empty included":     {200, `{"data":[],"included":[`, `{},`, `{}]}`, "too large"},
		"rows, many times":   {200, `{`, `"data":` + list("{}", 1000) + `,`, `"x":0}`, "twice"},
		"a huge shared role": {200, `{"data":` + list(row, 1000) + `,"included":[` + role(200_000) + `]}`, "", "", "too large"},
		"all at the limit":   {200, `{"data":` + list(row, 1000) + `,"included":[` + team, "," + role(10_000), `]}`, "repeated a page"},
		"one long value":     {200, `{"data":[{"id":"m","type":"`, `\n12345678`, `"}]}`, `"type" is`},
		"one long time":      {200, `{"data":[{"attributes":{"created_at":"`, `1234567\n`, `"}}]}`, "not a time"},
		"one long name":      {200, `{"`, `\n12345678`, "\":\"\xff\"}", "UTF-8"},
		"deep":               {200, `{"x":`, `[`, ``, "depth"},
		"short errors":       {403, `{"errors":[`, `"a",`, `"a"]}`, "403"},
		"one long error":     {403, `{"errors":[{"title":"t","detail":"`, `\n12345678`, `"}]}`, "403"},
		"a long page":        {403, ``, `<P>a`, ``, "403"},
	} {
		t.Run(name, func(t *testing.T) {
			body := tc.before + strings.Repeat(tc.filler, 31_000_000/max(len(tc.filler), 1)) + tc.after
			reply := Streaming(tc.status, func(*http.Request) io.Reader { return strings.NewReader(body) })
			client, replies := Play(reply).Client(t), uint64(1)
			if tc.says == "repeated a page" {
				replies = 2
			}
			var err error
			wantBounded(t, "List", replies, func() { _, err = Collect(t.Context(), client, ddauthn.ListOptions{}) })
			WantText(t, err, tc.says)
			if n := len(err.Error()); n >= 2000 {
				t.Errorf("the error has %d bytes, want under 2000", n)
			}
			wantBounded(t, "Raw", 1, func() { _, err = client.Raw().ListAuthNMappingsWithResponse(t.Context(), nil) })
			WantIsIf(t, err, ddauthn.ErrResponseTooLarge, strings.Count(body, ",") >= 250_000)
		})
	}
}

func wantBounded(t *testing.T, what string, replies uint64, call func()) {
	t.Helper()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	call()
	runtime.ReadMemStats(&after)
	megabytes := (after.TotalAlloc - before.TotalAlloc) / replies / 1e6
	if t.Logf("%s: %d MB", what, megabytes); megabytes > 500 {
		t.Error("over 500 MB")
	}
}
