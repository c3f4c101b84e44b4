// Upstream compares the spec with Datadog's own definition, which ships in the module of its SDK.
// It downloads that module and compiles none of it. Run it in the module's root:
//
//	go run ./internal/tools/upstream [VERSION]
//
// VERSION may be "latest". The default is the one in bench/go.mod.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/ddauthn/ddauthn/internal/tools/generate"
)

const (
	sdkModule      = "github.com/DataDog/datadog-api-client-go/v2"
	sdkDefinition  = ".generator/schemas/v2/openapi.yaml"
	allowancesPath = "api/differences.yaml"
)

func main() {
	log.SetFlags(0)
	if err := run(os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

func run(args []string) error {
	query := sdkModule
	if len(args) > 0 {
		query += "@" + args[0]
	}
	sdk, err := download(query)
	if err != nil {
		return err
	}
	ours, ourErr := generate.Load("api/openapi.yaml")
	theirs, theirErr := openapi3.NewLoader().LoadFromFile(filepath.Join(sdk.Dir, sdkDefinition))
	allowances, listErr := readAllowances(allowancesPath)
	if err := errors.Join(ourErr, theirErr, listErr); err != nil {
		return err
	}
	ourFacts := factsOf(ours.Doc)
	if err := checkDifferences(differences(ourFacts, factsOf(theirs)), allowances); err != nil {
		return fmt.Errorf("against the definition in SDK %s:\n%w", sdk.Version, err)
	}
	fmt.Printf("The spec agrees with the definition in SDK %s, but for %s; %d places compared.\n", sdk.Version, allowancesPath, len(ourFacts))
	return nil
}

type module struct{ Dir, Version string }

func download(query string) (m module, err error) {
	cmd := exec.CommandContext(context.Background(), "go", "-C", "bench", "mod", "download", "-json", query)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return m, fmt.Errorf("downloading %s: %w\n%s", query, err, out)
	}
	err = json.Unmarshal(out, &m)
	return m, err
}
