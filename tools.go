//go:build ignore

// Tools is what `go generate` runs. It validates api/openapi.yaml with kin-openapi and runs oapi-codegen,
// at the version of go.mod's tool line. The tag is ignore, not tools: the go command would put a tools
// file's imports into every importer's go.mod.
package main

import (
	"context"
	"log"

	"github.com/ddauthn/ddauthn/internal/tools/generate"
)

func main() {
	log.SetFlags(0)
	if err := generate.Run(context.Background()); err != nil {
		log.Fatal(err)
	}
}
