version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - errorlint
    - gocritic
    - gosec
    - misspell
    - nilerr
    - nilnil
    - noctx
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
    - wastedassign
  settings:
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln] # to a terminal or a buffer
    nolintlint:
      require-explanation: true
      require-specific: true
    staticcheck:
      dot-import-whitelist: [github.com/snapsdk/snapsdk/internal/test/testkit]
  exclusions:
    generated: strict
    rules:
      # Tests hold made-up secrets, marshal them on purpose, and talk only to their own servers.
      - {path: _test\.go, linters: [gosec], text: "G101|G117|G204|G704|G705"}
      - {path: _test\.go, linters: [revive], text: dot-imports} # staticcheck allows testkit alone
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable: [gofmt, goimports]
