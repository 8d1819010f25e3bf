package interop

import (
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk/internal/interop/spectest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

var evidenceRow = regexp.MustCompile("(?m)^\\| (`.+?`) \\| (.+?) \\|")

// The tables must have each operation once, with evidence that the page explains.
func TestVerificationTable(t *testing.T) {
	page := string(Must(os.ReadFile("../../docs/verification.md")))
	section := func(heading string) string {
		_, text, _ := strings.Cut(page, "# "+heading+"\n")
		text, _, _ = strings.Cut(text, "\n#")
		return text
	}
	for service, heading := range map[string]string{"ontap": "ONTAP", "evs": "EVS and Cinder"} {
		var listed []string
		for _, row := range evidenceRow.FindAllStringSubmatch(section(heading), -1) {
			listed = append(listed, strings.Split(strings.ReplaceAll(row[1], "`", ""), ", ")...)
			for name := range strings.SplitSeq(row[2], ", ") {
				if row[2] != "none" && !strings.Contains(section("Outside evidence"), "\n| "+name+" | ") {
					t.Errorf("%s: the page does not say what %q is", row[1], name)
				}
			}
		}
		slices.Sort(listed)
		Equal(t, listed, slices.Sorted(maps.Keys(spectest.Load(t, service).Operations)))
	}
}
