//go:build unix

package main

import (
	"io"
	"net/http"
	"os"
	"os/exec"
	"os/signal"
	"strings"
	"syscall"
	"testing"

	"github.com/ddauthn/ddauthn/internal/testkit"
	"github.com/ddauthn/ddauthn/internal/testkit/fixture"
)

const childArgs = "DDAUTHN_TEST_ARGS"

// TestMain lets a test start its own binary as the command.
func TestMain(m *testing.M) {
	if args := os.Getenv(childArgs); args != "" {
		os.Args = append(os.Args[:1], strings.Fields(args)...)
		main()
	}
	m.Run()
}

func commandProcess(t *testing.T, args string) *exec.Cmd {
	// A child inherits an ignored SIGINT, as in a background job, unless its parent catches it.
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, os.Interrupt)
	t.Cleanup(func() { signal.Stop(caught) })

	testkit.SetEnv(t, map[string]string{"DD_BEARER_TOKEN": "t"})
	t.Setenv(childArgs, args)
	return exec.CommandContext(t.Context(), os.Args[0])
}

func wantDeathBy(t *testing.T, cmd *exec.Cmd, sig syscall.Signal) {
	t.Helper()
	testkit.NoError(t, cmd.Process.Signal(sig))
	err := cmd.Wait()
	if status := cmd.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != sig {
		t.Errorf("the command ended with %v, want death by %v", err, sig)
	}
}

func TestASignalKillsTheCommandDuringARequest(t *testing.T) {
	for _, sig := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		arrived := make(chan struct{}, 1)
		url := testkit.Serve(t, func(_ http.ResponseWriter, r *http.Request) {
			arrived <- struct{}{}
			<-r.Context().Done()
		})
		cmd := commandProcess(t, "list --base-url "+url)
		testkit.NoError(t, cmd.Start())
		<-arrived
		wantDeathBy(t, cmd, sig)
	}
}

func TestASignalKillsTheCommandWhileStdoutIsBlocked(t *testing.T) {
	moreThanAPipeHolds := strings.Repeat("x", 4<<20)
	reply := testkit.Edit(t, fixture.RoleUS1, "On Call", moreThanAPipeHolds)
	url := testkit.Serve(t, func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, reply) })
	cmd := commandProcess(t, "get -o raw --base-url "+url+" "+testkit.ID)
	stdout, err := cmd.StdoutPipe()
	testkit.NoError(t, err)
	testkit.NoError(t, cmd.Start())
	testkit.NoError(t, testkit.ErrorOf(stdout.Read(make([]byte, 1))))
	wantDeathBy(t, cmd, syscall.SIGTERM)
}
