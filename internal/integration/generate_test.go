package integration

import (
	"os"
	"path/filepath"
	"testing"

	. "github.com/ddauthn/ddauthn/internal/testkit"
)

func TestGoGenerate(t *testing.T) {
	t.Parallel()
	const generated = "gen/client.gen.go"
	c := copyModule(t)

	NoError(t, os.RemoveAll(filepath.Join(c.dir, "gen")))
	c.goSucceeds("generate", "./...")
	code := c.read(generated)

	for _, damage := range []string{"package gen\n\nfunc {", "<<<<<<< HEAD\n"} {
		c.write(generated, damage)
		c.goSucceeds("generate", "./...")
		Equal(t, c.read(generated), code)
	}

	// The client's half succeeds here, and must not be written alone.
	const serverConfig = "api/server.cfg.yaml"
	config := c.read(serverConfig)
	c.editSpec(func(spec specEditor) { spec.addProperties("TeamAttributes", "zz_zone: {type: string}") })
	c.write(serverConfig, config+"no-such-option: true\n")
	WantContains(t, c.goFails("generate", "./..."), serverConfig)
	Equal(t, c.read(generated), code)

	c.write(serverConfig, config)
	c.editSpec(func(spec specEditor) {
		spec.addProperties("TeamAttributes", "zz_count: {type: integer, example: three}")
	})
	WantContains(t, c.goFails("generate", "./..."), specPath, "zz_count")
	Equal(t, c.read(generated), code)
}
