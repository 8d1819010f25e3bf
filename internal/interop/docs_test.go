package interop

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

var (
	goBlock = regexp.MustCompile("(?s)(?:<!-- tested in (\\S+) -->\n)?```go\n(.*?)```")
	mdLink  = regexp.MustCompile(`\]\(([^):#]+)`)
)

// imports are what a fragment may use, by the name that it uses.
var imports = map[string]string{
	"context": "context", "errors": "errors", "fmt": "fmt", "slog": "log/slog", "testing": "testing", "synctest": "testing/synctest", "time": "time",
	"snapsdk": module, "ontap": module + "/ontap", "evs": module + "/evs", "jobs": module + "/jobs", "snaptest": module + "/snaptest",
	"ontaptest": module + "/ontap/ontaptest", "evstest": module + "/evs/evstest",
}

const module = "github.com/snapsdk/snapsdk"

// asFile completes a fragment. Statements get the variables that the pages speak of.
func asFile(code string) string {
	if strings.HasPrefix(code, "package ") {
		return code
	}
	if !strings.HasPrefix(code, "func ") {
		code = "func _(ctx context.Context, c, east, west *ontap.Client, e *evs.Client, vol ontap.Volume, diskID, dataGroup, logsGroup string) error {\n" +
			"var snap ontap.Snapshot\n_ = snap\n{\n" + code + "}\nreturn nil\n}\n"
	}
	header := "package fragment\n"
	for name, path := range imports {
		if regexp.MustCompile(`\b` + name + `\.[A-Z]`).MatchString(code) {
			header += fmt.Sprintf("import %q\n", path)
		}
	}
	return header + code
}

// A block that is marked as tested elsewhere must be a part of that file. Every other block is compiled.
func TestDocs(t *testing.T) {
	overlay, packages := map[string]string{}, []string{}
	for _, page := range append(Must(filepath.Glob("../../docs/*.md")), "../../README.md") {
		text := string(Must(os.ReadFile(filepath.Clean(page))))
		for _, link := range mdLink.FindAllStringSubmatch(text, -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil { //nolint:gosec // The project's own pages.
				t.Errorf("%s: %v", page, err)
			}
		}
		for i, block := range goBlock.FindAllStringSubmatch(text, -1) {
			if block[1] != "" {
				if !strings.Contains(string(Must(os.ReadFile(filepath.Clean("../../"+block[1])))), block[2]) { //nolint:gosec // The same.
					t.Errorf("%s: a block differs from %s", page, block[1])
				}
				continue
			}
			dir, file := fmt.Sprint("./", filepath.Base(page), i), filepath.Join(t.TempDir(), "code.go")
			OK(t, os.WriteFile(file, []byte(asFile(block[2])), 0o600)) //nolint:gosec // A temporary file.
			overlay[Must(filepath.Abs(dir+"/code.go"))], packages = file, append(packages, dir)
		}
	}
	Equal(t, len(packages) > 1, true)

	manifest := filepath.Join(t.TempDir(), "overlay.json")
	OK(t, os.WriteFile(manifest, Must(json.Marshal(map[string]any{"Replace": overlay})), 0o600))
	if out, err := exec.CommandContext(t.Context(), "go", append([]string{"build", "-overlay", manifest}, packages...)...).CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}
