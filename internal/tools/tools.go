//go:build tools

// Package tools pins the generator's version in go.mod. The go command ignores build tags when it
// resolves modules, so in the root package this import would reach every importer's go.mod and vendor folder.
package tools

import _ "github.com/oapi-codegen/oapi-codegen/v2/cmd/oapi-codegen"
