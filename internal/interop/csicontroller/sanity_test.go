package csicontroller

import (
	"encoding/json"
	"fmt"
	"maps"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/onsi/ginkgo/v2/types"

	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// snapshotSpecs is how many specs csi-sanity has about the snapshots of single volumes.
const snapshotSpecs = 21

// nodeService holds the specs that mount volumes. It is the only part that we tell the suite to leave out.
const nodeService = "Node Service"

func TestCSISanityOnRealCinder(t *testing.T) {
	t.Parallel()
	passSanity(t, onRealCinder(t))
}

func TestCSISanityOnONTAPFake(t *testing.T) {
	t.Parallel()
	passSanity(t, onONTAPFake(t, false))
}

func TestCSISanityOnEVSFake(t *testing.T) {
	t.Parallel()
	passSanity(t, onEVSFake(t, evstest.EVS, false))
}

func TestCSISanityOnCinderFake(t *testing.T) {
	t.Parallel()
	passSanity(t, onEVSFake(t, evstest.Cinder, false))
}

// passSanity runs the suite's own command against a controller, since Ginkgo runs only once in a process.
func passSanity(t *testing.T, s storage) {
	t.Helper()
	dir := Must(os.MkdirTemp("", "csi")) //nolint:usetesting // The path of t.TempDir can be too long for a socket.
	t.Cleanup(func() { OK(t, os.RemoveAll(dir)) })
	socket, report := filepath.Join(dir, "socket"), filepath.Join(dir, "report.json")
	serve(t, s.backend, Must(new(net.ListenConfig).Listen(t.Context(), "unix", socket)))

	out, err := exec.CommandContext(t.Context(), "go", "tool", "csi-sanity", "-csi.endpoint", "unix://"+socket,
		"-csi.mountdir", filepath.Join(dir, "mount"), "-csi.stagingdir", filepath.Join(dir, "staging"),
		"-ginkgo.skip", nodeService, "-ginkgo.json-report", report, "-ginkgo.timeout=5m", "-ginkgo.no-color", "-ginkgo.silence-skips").CombinedOutput()
	if err != nil {
		t.Fatalf("csi-sanity: %v\n%s", err, out)
	}
	var suites []types.Report
	OK(t, json.Unmarshal(Must(os.ReadFile(filepath.Clean(report))), &suites))
	specs := suites[0].SpecReports

	passed := 0
	for _, spec := range specs {
		switch {
		case !isAboutSnapshots(spec):
		case spec.State == types.SpecStatePassed:
			passed++
		default:
			t.Errorf("%s: %s: %s", spec.State, spec.FullText(), spec.Failure.Message)
		}
	}
	_, summary, _ := strings.Cut(string(out), "\nRan ")
	t.Logf("csi-sanity:\nRan %s%d of the %d specs about snapshots passed. Not run:\n%s", summary, passed, snapshotSpecs, notRun(specs))
	Equal(t, passed, snapshotSpecs)
	Equal(t, s.count(), stock{}) // the suite deletes all that it makes
}

func isAboutSnapshots(spec types.SpecReport) bool {
	text := strings.ToLower(spec.FullText())
	return strings.Contains(text, "snapshot") && !strings.HasPrefix(text, "groupcontroller")
}

// notRun lists the specs that did not run, under their reasons.
func notRun(specs types.SpecReports) string {
	byReason := map[string][]string{}
	for _, spec := range specs.WithState(types.SpecStateSkipped | types.SpecStatePending) {
		reason := spec.Failure.Message
		switch {
		case spec.State == types.SpecStatePending:
			reason = "disabled by the suite itself"
		case strings.HasPrefix(spec.FullText(), nodeService):
			reason = "a controller has no node service"
		}
		byReason[reason] = append(byReason[reason], spec.FullText())
	}
	var list strings.Builder
	for _, reason := range slices.Sorted(maps.Keys(byReason)) {
		fmt.Fprintf(&list, "%s (%d)\n", reason, len(byReason[reason]))
		for _, name := range slices.Sorted(slices.Values(byReason[reason])) {
			fmt.Fprintf(&list, "    %s\n", name)
		}
	}
	return list.String()
}
