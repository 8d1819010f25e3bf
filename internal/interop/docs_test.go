package interop

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

const module = "github.com/snapsdk/snapsdk"

// repository is the root of the checkout.
var repository = os.DirFS("../..")

// A manualPage is a Markdown file, split into what the tests check.
type manualPage struct {
	anchors, links []string
	blocks         []codeBlock
}

type codeBlock struct {
	language, code string
	anchor         string // of the heading above it
	line           int
	alsoIn         string // a file that must hold the same code
}

var (
	heading     = regexp.MustCompile(`^#+ (.+)`)
	notInAnchor = regexp.MustCompile(`[^\w -]`)
	codeSpan    = regexp.MustCompile("`[^`]*`")
	linkTarget  = regexp.MustCompile(`\]\(([^):]+)\)`) // a colon would make it external
	alsoIn      = regexp.MustCompile(`^<!-- also in (\S+) -->`)
)

func manualPages() []string {
	return append(Must(fs.Glob(repository, "docs/*.md")), "README.md", "CONTRIBUTING.md")
}

func readPage(name string) (page manualPage) {
	var open *codeBlock
	var anchor string
	lines := slices.Collect(strings.Lines(string(Must(fs.ReadFile(repository, name)))))
	for i, line := range lines {
		language, isFence := strings.CutPrefix(strings.TrimSpace(line), "```")
		switch {
		case isFence && open == nil:
			open = &codeBlock{language: language, anchor: anchor, line: i + 2}
			if m := alsoIn.FindStringSubmatch(lines[max(i-1, 0)]); m != nil {
				open.alsoIn = m[1]
			}
		case isFence:
			page.blocks, open = append(page.blocks, *open), nil
		case open != nil:
			open.code += line
		case heading.MatchString(line):
			title := strings.ToLower(heading.FindStringSubmatch(line)[1])
			anchor = strings.ReplaceAll(notInAnchor.ReplaceAllString(title, ""), " ", "-")
			page.anchors = append(page.anchors, anchor)
		default:
			for _, m := range linkTarget.FindAllStringSubmatch(codeSpan.ReplaceAllString(line, ""), -1) {
				page.links = append(page.links, m[1])
			}
		}
	}
	return page
}

func TestDocsLinks(t *testing.T) {
	for _, name := range manualPages() {
		for _, link := range readPage(name).links {
			file, anchor, _ := strings.Cut(link, "#")
			file = path.Join(path.Dir(name), cmp.Or(file, path.Base(name)))
			if _, err := fs.Stat(repository, file); err != nil {
				t.Errorf("%s links to %s: %v", name, link, err)
			} else if anchor != "" && !slices.Contains(readPage(file).anchors, anchor) {
				t.Errorf("%s links to %s, but that page has no such heading", name, link)
			}
		}
	}
}

// TestDocsExamples adds the manual's code to the package in testdata/manual, and runs that package's tests.
func TestDocsExamples(t *testing.T) {
	dir, overlay := t.TempDir(), map[string]string{}
	for _, name := range manualPages() {
		for _, block := range readPage(name).blocks {
			if block.language != "go" && block.language != "yaml" {
				continue
			}
			if block.alsoIn != "" && !strings.Contains(string(Must(fs.ReadFile(repository, block.alsoIn))), block.code) {
				t.Errorf("%s:%d differs from %s", name, block.line, block.alsoIn)
			}
			file := fmt.Sprintf("block%03d_test.go", len(overlay)) // numbered, so that a section's blocks keep their order
			OK(t, os.WriteFile(filepath.Join(dir, file), []byte(goFile(name, block)), 0o600))
			overlay[Must(filepath.Abs("testdata/manual/"+file))] = filepath.Join(dir, file)
		}
	}
	manifest := filepath.Join(dir, "overlay.json")
	OK(t, os.WriteFile(manifest, Must(json.Marshal(map[string]any{"Replace": overlay})), 0o600))

	// Go's test cache does not see the files that a child process reads.
	for _, file := range Must(filepath.Glob("testdata/manual/*")) {
		Must(os.Stat(file))
	}
	if out, err := exec.CommandContext(t.Context(), "go", "test", "-overlay", manifest, "-vet=off", "-timeout=5m", "./testdata/manual").CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}

// imports are the packages that a block may use without importing them.
var imports = []string{
	"context", "crypto/tls", "crypto/x509", "errors", "fmt", "log/slog", "net/http", "net/url", "os", "slices", "strings", "testing", "testing/synctest", "time",
	module, module + "/evs", module + "/evs/evstest", module + "/jobs", module + "/ontap", module + "/ontap/ontaptest", module + "/retention", module + "/snaptest",
	"go.opentelemetry.io/contrib/instrumentation/net/http/otelhttp", "go.opentelemetry.io/otel/trace",
}

var (
	funcHeader = regexp.MustCompile(`(?m)^func (\w+)\(.*\{$`)
	comment    = regexp.MustCompile(`(?m)(^|\s)// .*`)
)

// goFile turns a block into a file of the package in testdata/manual. Errors in it point to the page.
func goFile(page string, block codeBlock) string {
	if block.language == "yaml" {
		return fmt.Sprintf("package manual\nconst cloudsYAML = %q\n", block.code)
	}
	position := fmt.Sprintf("//line %s:%d\n", Must(filepath.Abs("../../"+page)), block.line)
	code := position + strings.Replace(block.code, "package main\n", "package manual\n", 1)

	functions := funcHeader.FindAllStringSubmatch(code, -1)
	if functions == nil {
		section := path.Base(page) + "#" + block.anchor
		code = fmt.Sprintf("func init() { addFragment(%q, func() error {\n{\n%s}\nreturn nil\n}) }\n", section, code)
	}
	code = funcHeader.ReplaceAllString(code, `$0 uncalled.Delete("$1");`)
	for _, f := range functions {
		code += fmt.Sprintf("func init() { uncalled.Store(%q, nil) }\n", f[1])
	}
	if strings.HasPrefix(block.code, "package ") {
		return code
	}

	header, uncommented := "package manual\n", comment.ReplaceAllString(block.code, "")
	for _, pkg := range imports {
		if regexp.MustCompile(`\b` + path.Base(pkg) + `\.[A-Z]`).MatchString(uncommented) {
			header += fmt.Sprintf("import %q\n", pkg)
		}
	}
	return header + code
}
