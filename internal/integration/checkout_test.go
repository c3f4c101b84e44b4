package integration

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	. "github.com/ddauthn/ddauthn/internal/testkit"
)

// checkout is a scratch copy of the module's sources.
type checkout struct {
	*testing.T
	dir string
}

func copyModule(t *testing.T) checkout {
	if testing.Short() {
		t.Skip("builds a copy of the module")
	}
	if err := findGenerator(); err != nil && os.Getenv("CI") == "" {
		t.Skip(err)
	}
	NoError(t, findGenerator())
	NoError(t, buildGenerator())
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

func (c checkout) writeScript(path, commands string) {
	c.write(path, "#!/bin/sh\n"+commands+"\n")
	NoError(c.T, os.Chmod(filepath.Join(c.dir, path), 0o755))
}

func (c checkout) edit(path string, oldAndNew ...string) {
	c.Helper()
	c.write(path, Edit(c.T, c.read(path), oldAndNew...))
}

func (c checkout) goSucceeds(args ...string) string {
	c.Helper()
	return c.succeeds("go", args...)
}

func (c checkout) goFails(args ...string) string {
	c.Helper()
	return c.fails("go", args...)
}

// succeeds runs a program in the checkout and returns its output.
func (c checkout) succeeds(program string, args ...string) string {
	c.Helper()
	out, err := runOffline(c.Context(), c.dir, program, args...)
	if err != nil {
		c.Fatalf("%s %s: %v\n%s", program, strings.Join(args, " "), err, out)
	}
	return out
}

func (c checkout) fails(program string, args ...string) string {
	c.Helper()
	out, err := runOffline(c.Context(), c.dir, program, args...)
	if err == nil {
		c.Fatalf("%s %s succeeded, want a failure:\n%s", program, strings.Join(args, " "), out)
	}
	return out
}

func runOffline(ctx context.Context, dir, program string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "GOPROXY=off", "GOWORK=off", // no test reaches another host
		"GOFLAGS="+os.Getenv("GOFLAGS")+" -vet=off -ldflags=-w") // a scratch copy needs no vet and no debug information
	out, err := cmd.CombinedOutput()
	return string(out), err
}

// findGenerator fails unless oapi-codegen's modules are downloaded. `go test` alone does not fetch them.
var findGenerator = sync.OnceValue(func() error {
	if out, err := runOffline(context.Background(), moduleRoot, "go", "list", "-deps", "-f", "{{/* errors only */}}", "tool"); err != nil {
		return fmt.Errorf("the generator's modules are missing; `make test` downloads them: %w\n%s", err, out)
	}
	return nil
})

// buildGenerator fills the build cache once. Otherwise each parallel test would compile the same packages.
var buildGenerator = sync.OnceValue(func() error {
	if out, err := runOffline(context.Background(), moduleRoot, "go", "build", "tool", "./internal/tools/generate"); err != nil {
		return fmt.Errorf("building the generator: %w\n%s", err, out)
	}
	return nil
})
