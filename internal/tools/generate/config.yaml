# oapi-codegen options for every spec. The Makefile supplies the package and the output file.
generate:
  models: true
  client: true
import-mapping: # "-" keeps the specs of one service in one package
  common.yaml: "-"
  errors.yaml: "-"
compatibility:
  schema-merging-behavior: v3
output-options:
  skip-prune: true
  name-normalizer: ToCamelCaseWithInitialisms
  additional-initialisms: [SVM, EVS, LUNs]
  naming:
    properties: {leading-underscore: drop}
    explicit-names: verbatim
  type-mapping:
    string:
      formats:
        duration: {type: time.Duration, import: time}
  user-templates:
    imports.tmpl: internal/tools/generate/imports.tmpl
    typedef.tmpl: internal/tools/generate/typedef.tmpl
    param-types.tmpl: internal/tools/generate/param-types.tmpl
    client.tmpl: internal/tools/generate/client.tmpl
    # An empty template would be ignored, so these hold a Go comment.
    request-bodies.tmpl: "\n// Request bodies are the models above.\n\n"
    client-with-responses.tmpl: "\n// Replies are decoded by internal/rest.\n"
    union.tmpl: "\n// Unions are told apart by hand-written code.\n"
