package suite

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ddauthn/ddauthn/internal/fixture"
	. "github.com/ddauthn/ddauthn/internal/testkit"
)

func TestGoGenerate(t *testing.T) {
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
