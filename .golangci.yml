version: "2"
linters:
  default: standard
  enable: [errorlint, gocritic, nilerr, noctx, nolintlint, revive, unconvert, unparam]
  settings:
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    generated: strict
    presets: [std-error-handling]
    rules:
      - {path: _test\.go, source: '\. ".*/internal/testkit"', linters: [revive, staticcheck]}
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
