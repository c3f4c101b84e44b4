package suite

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ddauthn/ddauthn/internal/fixture"
	. "github.com/ddauthn/ddauthn/internal/testkit"
)

// checkout is a scratch copy of the module's sources.
type checkout struct {
	*testing.T
	dir string
}

func copyModule(t *testing.T) checkout {
	c := checkout{t, t.TempDir()}
	NoError(t, fs.WalkDir(os.DirFS(moduleRoot), ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || path == ".":
			return err
		case entry.IsDir() && (path[0] == '.' || path == "bench" || path == "bin"):
			return fs.SkipDir
		case entry.Type().IsRegular():
			c.write(path, checkout{t, moduleRoot}.read(path))
		}
		return nil
	}))
	return c
}

func (c checkout) read(path string) string {
	text, err := os.ReadFile(filepath.Join(c.dir, path))
	NoError(c.T, err)
	return string(text)
}

func (c checkout) write(path, text string) {
	path = filepath.Join(c.dir, path)
	NoError(c.T, os.MkdirAll(filepath.Dir(path), 0o755))
	NoError(c.T, os.WriteFile(path, []byte(text), 0o644))
}

func (c checkout) goCommand(succeeds bool, args ...string) string {
	c.Helper()
	cmd := exec.CommandContext(c.Context(), "go", args...)
	cmd.Dir = c.dir
	cmd.Env = append(os.Environ(), "GOPROXY=off", "GOWORK=off") // no test reaches another host
	out, err := cmd.CombinedOutput()
	if strings.Contains(string(out), "GOPROXY=off") {
		c.Skip("the generator's modules are missing; `make test` downloads them")
	}
	if (err == nil) != succeeds {
		c.Fatalf("go %v: %v\n%s", args, err, out)
	}
	return string(out)
}

func TestGoGenerate(t *testing.T) {
	if testing.Short() {
		t.Skip("builds and runs the generator")
	}
	const generated = "gen/client.gen.go"
	c := copyModule(t)
	spec := c.read(specPath)

	NoError(t, os.RemoveAll(filepath.Join(c.dir, "gen")))
	c.goCommand(true, "generate", "./...")
	code := c.read(generated)

	for _, damage := range []string{"package gen\n\nfunc {", "<<<<<<< HEAD\n"} {
		c.write(generated, damage)
		c.goCommand(true, "generate", "./...")
		Equal(t, c.read(generated), code)
	}

	const name = "        name: {type: string, description: is what people"
	grown := Edit(t, spec, name, "        time_zone: {type: string}\n"+name,
		"servers:\n", "servers:\n  - {description: ZZ9-LAB, url: \"https://api.zz9.example\"}\n")
	c.write(specPath, Edit(t, grown, "banner: 3", "banner: three"))
	Equal(t, strings.Contains(c.goCommand(false, "generate", "./..."), specPath), true)
	Equal(t, c.read(generated), code)

	// The client's half succeeds here, and must not be written alone.
	const serverConfig = "api/server.cfg.yaml"
	config := c.read(serverConfig)
	c.write(specPath, grown)
	c.write(serverConfig, config+"no-such-option: true\n")
	Equal(t, strings.Contains(c.goCommand(false, "generate", "./..."), serverConfig), true)
	Equal(t, c.read(generated), code)

	c.write(serverConfig, config)
	c.goCommand(true, "generate", "./...")
	c.write("probe/main.go", `package main

import ("context"; "fmt"; "os"; "slices"
	"github.com/ddauthn/ddauthn"; "github.com/ddauthn/ddauthn/ddauthntest")

func main() {
	srv := ddauthntest.NewServer()
	srv.Fail(ddauthntest.Failure{Status: 200, Body: os.Args[2]})
	m, _ := srv.Client().Get(context.Background(), os.Args[1])
	site, _ := ddauthn.ParseSite("zz9-lab")
	fmt.Print(m.Team.TimeZone, " ", site.APIURL(), " ", slices.Contains(ddauthn.Sites(), ddauthn.SiteZZ9Lab))
}`)
	reply := Edit(t, fixture.TeamEU1, `"banner"`, `"time_zone": "CET", "banner"`)
	Equal(t, c.goCommand(true, "run", "./probe", ID, reply), "CET https://api.zz9.example true")
}
