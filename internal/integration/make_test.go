package integration

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	. "github.com/ddauthn/ddauthn/internal/testkit"
)

// newMakeFolder returns a folder with a space in its path, the real Makefile, and a stand-in for go install.
// The tools that it installs print their name. The gofmt on PATH never fails, like those before Go 1.26.
func newMakeFolder(t *testing.T) checkout {
	if _, err := exec.LookPath("make"); err != nil {
		t.Skip(err)
	}
	c := checkout{t, filepath.Join(t.TempDir(), "my projects")}
	c.write("Makefile", checkout{t, moduleRoot}.read("Makefile"))
	c.write("internal/integration/testdata/tidy.go", "package tidy\n")
	c.writeScript("path/go", `[ "$1" = install ] || PATH=${PATH#*:} exec env go "$@"
		tool=$GOBIN/$(basename "${2%@*}")
		mkdir -p "$GOBIN" && echo '#!/bin/sh' > "$tool" && echo 'echo "ran ${0##*/}"' >> "$tool" && chmod +x "$tool"`)
	c.writeScript("path/gofmt", "exit 0")
	t.Setenv("PATH", filepath.Join(c.dir, "path")+":"+os.Getenv("PATH"))
	t.Setenv("MAKEFLAGS", "") // the flags of a make that runs these tests
	return c
}

func TestMakeWorksInAPathWithASpace(t *testing.T) {
	c := newMakeFolder(t)
	c.writeScript("scripts/check-api", `cd / && "$1"`)
	WantContains(t, c.succeeds("make", "check-api", "check-workflows", "lint"), "ran apidiff", "ran actionlint", "ran golangci-lint")
}

func TestMakeLintKeepsItsLog(t *testing.T) {
	c := newMakeFolder(t)
	c.succeeds("sh", "-c", "make lint > log 2>&1")
	WantContains(t, c.read("log"), "ran golangci-lint")

	c.write("internal/integration/testdata/untidy.go", "package   untidy\n")
	c.fails("sh", "-c", "make lint > log 2>&1")
	WantContains(t, c.read("log"), "ran golangci-lint", "untidy.go")
}

func TestCheckTidyNamesTheModuleAndMakeTidyMendsIt(t *testing.T) {
	const tidy = "module example\n\ngo 1.26.0\n\nreplace unused => ./unused\n"
	for _, untidy := range []string{"./go.mod", "bench/go.mod"} {
		c := newMakeFolder(t)
		c.write("go.mod", tidy)
		c.write("bench/go.mod", tidy)
		c.write(untidy, tidy+"\nrequire unused v0.0.0\n")
		c.write(filepath.Join(filepath.Dir(untidy), "unused/go.mod"), "module unused\n")
		WantContains(t, c.fails("make", "check-tidy"), "failed for "+untidy+". Run 'make tidy'")
		c.succeeds("make", "tidy")
		c.succeeds("make", "check-tidy")
	}
}
