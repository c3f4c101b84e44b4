// Speccheck validates an OpenAPI document and its examples.
package main

import (
	"log"
	"os"

	"github.com/ddauthn/ddauthn/internal/spec"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: speccheck SPEC")
	}
	if _, err := spec.Load(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}
