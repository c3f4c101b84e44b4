package suite

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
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

func (c checkout) edit(path string, oldAndNew ...string) {
	c.Helper()
	c.write(path, Edit(c.T, c.read(path), oldAndNew...))
}

func (c checkout) goCommand(succeeds bool, args ...string) string {
	c.Helper()
	return c.run(succeeds, "go", args...)
}

func (c checkout) run(succeeds bool, program string, args ...string) string {
	c.Helper()
	cmd := exec.CommandContext(c.Context(), program, args...)
	cmd.Dir = c.dir
	cmd.Env = append(os.Environ(), "GOPROXY=off", "GOWORK=off") // no test reaches another host
	out, err := cmd.CombinedOutput()
	if strings.Contains(string(out), "GOPROXY=off") {
		c.Skip("the generator's modules are missing; `make test` downloads them")
	}
	if (err == nil) != succeeds {
		c.Fatalf("%s %v: %v\n%s", program, args, err, out)
	}
	return string(out)
}
