# oapi-codegen settings for the server under ddauthntest. It takes its models from gen/,
# so the naming options must equal those in client.cfg.yaml.
package: fakeapi
generate:
  std-http-server: true
  strict-server: true
additional-imports:
  - package: github.com/ddauthn/ddauthn/gen
    alias: .
compatibility:
  always-prefix-enum-values: true
output-options:
  name-normalizer: ToCamelCaseWithInitialisms
  additional-initialisms: [SAML]
  prefer-skip-optional-pointer: true
  prefer-skip-optional-pointer-with-omitzero: true
