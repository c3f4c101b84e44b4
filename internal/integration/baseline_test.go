package integration

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/ddauthn/ddauthn/internal/testkit"
)

// lostHash stands for a commit that a rebase or a squash has replaced.
const lostHash = "0123456789012345678901234567890123456789"

// newRepository returns an empty git repository that no git setting of the user's affects.
func newRepository(t *testing.T) checkout {
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip(err)
	}
	for _, variable := range os.Environ() {
		// In a git hook, GIT_DIR and its like would aim the commands at the real repository.
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "GIT_") {
			t.Setenv(name, "")
			NoError(t, os.Unsetenv(name))
		}
	}
	t.Setenv("GIT_CONFIG_GLOBAL", os.DevNull)
	t.Setenv("GIT_CONFIG_SYSTEM", os.DevNull)
	c := checkout{t, t.TempDir()}
	c.succeeds("git", "init")
	return c
}

// commit writes one file, commits the whole tree, and returns the hash.
func (c checkout) commit(path, text string) string {
	c.write(path, text)
	c.succeeds("git", "add", ".")
	c.succeeds("git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", path)
	return strings.TrimSpace(c.succeeds("git", "rev-parse", "HEAD"))
}

// inModule returns the absolute path of one of the module's own files.
func inModule(t *testing.T, path string) string {
	path, err := filepath.Abs(filepath.Join(moduleRoot, path))
	NoError(t, err)
	return path
}

func TestTheBaselineSurvivesNewHashesAndANewModulePath(t *testing.T) {
	repo := newRepository(t)
	repo.write("go.mod", "module example.com/old\n")
	release := repo.commit("api.go", "// released as example.com/old/gen")
	repo.write("api.go", "// changed in the commit that names the baseline")
	repo.commit("Makefile", "API_BASELINE := "+lostHash)
	repo.commit("go.mod", "module example.com/new\n")

	for _, hash := range []string{release, lostHash} {
		tree := checkout{t, t.TempDir()}
		WantContains(t, repo.succeeds("sh", inModule(t, "scripts/extract-baseline"), hash, tree.dir), release+"\n")
		Equal(t, tree.read("api.go"), "// released as example.com/new/gen")
		Equal(t, tree.read("go.mod"), "module example.com/new\n")
	}
}

func TestWithoutAnEarlierAPIThereIsNoBaseline(t *testing.T) {
	wantNone := func(c checkout, hash, reason string) {
		t.Helper()
		WantContains(t, c.fails("sh", inModule(t, "scripts/extract-baseline"), hash, t.TempDir()), "no baseline", reason, "API_BASELINE")
	}
	wantNone(checkout{t, t.TempDir()}, lostHash, "not a git clone")

	squashed := newRepository(t)
	squashed.write("go.mod", "module example.com/old\n")
	head := squashed.commit("Makefile", "API_BASELINE := "+lostHash)
	wantNone(squashed, lostHash, "not in this history")
	wantNone(squashed, head, "the commit being checked")
	wantNone(squashed, "no-such-commit", "not in this history")

	squashed.commit("api.go", "// a later commit")
	wantNone(squashed, lostHash, "not in this history")

	shallow := checkout{t, t.TempDir()}
	shallow.succeeds("git", "clone", "--depth=1", "file://"+squashed.dir, ".")
	wantNone(shallow, head, "git fetch --unshallow")
}
