// Package generate validates the spec and writes the code that comes from it.
// It imports no generated package, so it also runs when one is missing or broken.
package generate

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/getkin/kin-openapi/openapi3"
)

const specPath = "api/openapi.yaml"

// Run regenerates the module in the current folder. No file changes unless every one could be made.
func Run(ctx context.Context) error {
	spec, err := Load(specPath)
	if err != nil {
		return err
	}
	prepare(spec.Doc)
	prepared, err := writeTemporary(spec.Doc)
	defer os.Remove(prepared)
	if err != nil {
		return err
	}
	client, clientErr := codegen(ctx, "api/client.cfg.yaml", prepared)
	server, serverErr := codegen(ctx, "api/server.cfg.yaml", prepared)
	sites, sitesErr := render(sitesTemplate, spec)
	info, infoErr := render(specinfoTemplate, spec)
	if err := errors.Join(clientErr, serverErr, sitesErr, infoErr); err != nil {
		return err
	}
	return writeAll(map[string][]byte{
		"gen/client.gen.go":                          client,
		"ddauthntest/internal/fakeapi/server.gen.go": server,
		"internal/specinfo/specinfo.gen.go":          info,
		"sites.gen.go":                               sites,
	})
}

func writeTemporary(doc *openapi3.T) (path string, err error) {
	file, err := os.CreateTemp("", "openapi-*.json")
	if err != nil {
		return "", err
	}
	return file.Name(), errors.Join(json.NewEncoder(file).Encode(doc), file.Close())
}

// codegen returns what oapi-codegen prints. It gets no output file, because it would write there even if the code is broken.
func codegen(ctx context.Context, config, document string) ([]byte, error) {
	cmd := exec.CommandContext(ctx, "go", "tool", "oapi-codegen", "-config", config, document)
	cmd.Stderr = os.Stderr
	code, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("oapi-codegen with %s: %w", config, err)
	}
	return code, nil
}

// writeAll writes temporary files and then renames them, so that a full disk or a read-only folder changes no file.
func writeAll(files map[string][]byte) error {
	const draft = ".draft"
	for path, code := range files {
		defer os.Remove(path + draft)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path+draft, code, 0o644)); err != nil {
			return err
		}
	}
	for path := range files {
		if err := os.Rename(path+draft, path); err != nil {
			return err
		}
	}
	return nil
}
