// Package interop holds the tests that need heavy libraries, other people's clients or real servers.
package interop

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/internal/interop/speccheck"
	"github.com/snapsdk/snapsdk/internal/interop/spectest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestTheCheckerCatchesDepartures(t *testing.T) {
	spec := spectest.Load(t, "ontap")
	for want, step := range map[string]Step{
		"size": {Body: `{"size":"big"}`}, "create_time": {Body: `{"create_time":"soon"}`}, "no status 202": {Status: 202, Body: `{}`}, "error": {Status: 404, Body: `{}`},
	} {
		step.Header = http.Header{"Content-Type": {"application/json"}}
		var departure error
		options := spec.Wrap(Script(t, step), func(x speccheck.Exchange) { departure = x.Departure })
		_, _ = Must(ontap.New(ontap.Config{Endpoint: "cluster.invalid", Username: "u", Password: "p", Options: options})).Snapshots.Get(t.Context(), "V", "S")
		if departure == nil || !strings.Contains(departure.Error(), want) {
			t.Errorf("%s: %v", want, departure)
		}
	}
}

func TestEveryErrorCodeHasAMeaning(t *testing.T) {
	for _, service := range []string{"ontap", "evs"} {
		spec := spectest.Load(t, service)
		known := spectest.ErrorKinds(spec)
		for op, route := range spec.Operations {
			codes, _ := route.Operation.Extensions["x-error-codes"].([]any)
			for _, code := range codes {
				if known[fmt.Sprint(code)] == nil {
					t.Errorf("%s %s: the code %v is not in errors.yaml", service, op, code)
				}
			}
		}
	}
}

func TestACodeHasOneKindDirectlyAndInAJob(t *testing.T) {
	known := spectest.ErrorKinds(spectest.Load(t, "ontap"))
	Equal(t, len(known) > 100, true)
	for _, version := range []string{"9.8", "9.17.1"} { // without and with the job's error object
		srv := ontaptest.Start(t, ontaptest.Options{Version: version})
		c, vol := srv.Client(), srv.AddVolume("svm1", "db").UUID
		for code, entry := range known {
			srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.Refuse, Status: 500, Code: code}, snaptest.Fault{Kind: snaptest.FailLater, Code: code})
			kind, _ := entry.(map[string]any)["kind"].(string)
			direct, inJob := cmp.Or(kind, "none"), strings.TrimSpace(kind+" Failed")
			if kind == "OutcomeUnknown" {
				direct, inJob = "Unknown", "Unknown"
			}
			for _, want := range []string{direct, inJob} {
				Equal(t, Ends(t, Err(c.Snapshots.Create(t.Context(), vol, ontap.SnapshotCreate{Name: "s"})), want).Code, code)
			}
		}
	}
}

var (
	tableRow = regexp.MustCompile("(?m)^\\| (.+?) \\| `(\\w+)` \\| `(\\w+ \\S+)` \\| (.+?) \\|$")
	goMethod = regexp.MustCompile("`(\\w+\\.\\w+)`")
)

// The table must have every operation as the spec has it, and every method of the clients.
func TestOperationsTable(t *testing.T) {
	ontapPart, evsPart, _ := strings.Cut(string(Must(os.ReadFile("../../docs/operations.md"))), "\n## EVS")
	for service, side := range map[string]struct {
		text   string
		client reflect.Type
	}{"ontap": {ontapPart, reflect.TypeFor[ontap.Client]()}, "evs": {evsPart, reflect.TypeFor[evs.Client]()}} {
		listed, specified, named := map[string]string{}, map[string]string{}, map[string]bool{}
		for _, row := range tableRow.FindAllStringSubmatch(side.text, -1) {
			listed[row[2]] = row[3] + " " + row[4]
			for _, method := range goMethod.FindAllStringSubmatch(row[1], -1) {
				named[method[1]] = true
			}
		}
		for op, route := range spectest.Load(t, service).Operations {
			since := cmp.Or(route.Operation.Extensions["x-since"], route.Operation.Extensions["x-microversion"], any("3.0"))
			specified[op] = fmt.Sprint(route.Method, " ", route.Path, " ", since)
		}
		Equal(t, listed, specified)

		var methods []string
		for field := range side.client.Fields() {
			for method := range field.Type.Methods() {
				if field.IsExported() && !strings.HasPrefix(method.Name, "Begin") {
					methods = append(methods, field.Name+"."+method.Name)
				}
			}
		}
		slices.Sort(methods)
		Equal(t, slices.Sorted(maps.Keys(named)), methods)
	}
}
