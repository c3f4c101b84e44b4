package integration

import (
	"slices"
	"strings"
	"testing"

	. "github.com/ddauthn/ddauthn/internal/testkit"
)

// Every importer links these besides ours, so weigh a new one with `make bench-build` first.
func TestImportersLinkTheseModules(t *testing.T) {
	out := checkout{t, moduleRoot}.goSucceeds("list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}}{{end}}{{end}}", ".", "./ddauthntest")
	Equal(t, slices.Compact(slices.Sorted(strings.FieldsSeq(out))), []string{
		"github.com/apapsch/go-jsonmerge/v2",
		"github.com/go-faster/errors",
		"github.com/go-faster/jx",
		"github.com/google/uuid",
		"github.com/oapi-codegen/runtime",
		"github.com/segmentio/asm",
		"golang.org/x/sys",
	})
}
