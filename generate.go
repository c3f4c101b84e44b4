package ddauthn

// A failing line stops the ones after it, so a broken spec changes no file.
// None of these programs imports gen/, so they also run when it is missing or broken.

//go:generate go run ./internal/cmd/speccheck api/openapi.yaml
//go:generate go run github.com/oapi-codegen/oapi-codegen/v2/cmd/oapi-codegen -config api/client.cfg.yaml api/openapi.yaml
//go:generate go run github.com/oapi-codegen/oapi-codegen/v2/cmd/oapi-codegen -config api/server.cfg.yaml api/openapi.yaml
//go:generate go run ./internal/cmd/tablegen api/openapi.yaml tables.gen.go
