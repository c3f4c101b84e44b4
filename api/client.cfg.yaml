# oapi-codegen settings for gen/. embedded-spec stays off: it would link kin-openapi into every importer.
package: gen
generate:
  models: true
  client: true
compatibility:
  # Otherwise a new enum value that clashes would rename an existing constant.
  always-prefix-enum-values: true
output-options:
  name-normalizer: ToCamelCaseWithInitialisms
  additional-initialisms: [SAML]
  prefer-skip-optional-pointer: true
  prefer-skip-optional-pointer-with-omitzero: true
  # These methods would only repeat a field, and once exported they could never be removed.
  skip-response-body-getters: true
  skip-client-response-content-type: true
