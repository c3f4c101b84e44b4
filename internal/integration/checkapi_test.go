package integration

import (
	"strings"
	"testing"

	. "github.com/ddauthn/ddauthn/internal/testkit"
)

const acceptedBreaks = "api/accepted-breaks.txt"

func TestExactlyTheListedBreaksAreAccepted(t *testing.T) {
	const added, addedToo, lostKey = "- ./gen.ClientInterface.Zz: added", "- ./gen.ClientInterface.ZzWithBody: added", "JSON key: zz"
	const emptyProgram = "package main\nfunc main() {}\n"

	// A tiny module that has lost a JSON key, with a stand-in for apidiff that finds two breaks.
	repo := newRepository(t)
	repo.write("go.mod", "module example.com/m\n")
	repo.writeScript("apidiff", `[ "$2" = -w ] || printf '%s\n' '`+added+`' '`+addedToo+`'`)
	repo.write("internal/tools/surface/main.go", `package main
		import ("os"; "os/exec")
		func main() { keys, _ := exec.Command(os.Args[1]).CombinedOutput(); os.Stdout.Write(keys) }`)
	release := repo.commit("cmd/ddauthn/main.go", `package main; func main() { println("`+lostKey+`") }`)
	repo.commit("cmd/ddauthn/main.go", emptyProgram)
	checkAPI := []string{inModule(t, "scripts/check-api"), repo.dir + "/apidiff", release}

	WantContains(t, repo.fails("sh", checkAPI...), acceptedBreaks, "\n"+added+"\n"+addedToo+"\n", "\n"+lostKey+"\n")

	for _, tc := range []struct{ listed, left []string }{
		{listed: []string{added, lostKey}, left: []string{addedToo}},
		{listed: []string{added, addedToo}, left: []string{lostKey}},
		{listed: []string{"", "# " + added, "- ./gen.ClientInterface.Zz", ".*", "JSON key: z"}, left: []string{added, addedToo, lostKey}},
	} {
		repo.write(acceptedBreaks, strings.Join(tc.listed, "\n"))
		out := repo.fails("sh", checkAPI...)
		WantContains(t, out, tc.left...)
		Equal(t, strings.Count(out, ": added")+strings.Count(out, "JSON key: "), len(tc.left))
	}

	// As an editor on Windows may save it.
	repo.write(acceptedBreaks, "\ufeff"+added+"\r\n  "+addedToo+" \r\n"+lostKey)
	WantContains(t, repo.succeeds("sh", checkAPI...), "compatible with "+release)
}
