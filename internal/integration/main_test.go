// Package integration holds the tests that span packages.
package integration

import (
	"testing"

	"go.uber.org/goleak"
)

const (
	moduleRoot = "../.."
	specPath   = "api/openapi.yaml"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }
