package main

import (
	"io"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk/evs/evstest"
	"github.com/snapsdk/snapsdk/examples/internal/cli"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestReconcileDiskMakesOneSnapshot(t *testing.T) {
	hidden := snaptest.Fault{Op: "ListSnapshots", Kind: snaptest.StallBody, Skip: 1}
	for name, faults := range map[string][]snaptest.Fault{
		"no faults":    {},
		"reads lag":    {{Op: "CreateSnapshot", Kind: snaptest.LagRead, Delay: 30 * time.Second, Times: -1}},
		"reply lost":   {{Op: "CreateSnapshot", Kind: snaptest.ResetAfter}, hidden},
		"request lost": {{Op: "CreateSnapshot", Kind: snaptest.ResetBefore}},
	} {
		Bubble(t, name, func(t *testing.T) {
			cloud := evstest.Start(t, evstest.Options{WorkDuration: 5 * time.Second, InMemory: true})
			cloud.Inject(faults...)
			state := DiskState{VolumeID: cloud.AddVolume("db", 10).ID, Key: "nightly"}
			for step := 0; !state.Available && step < 200; step++ {
				sent, paused := len(cloud.Requests()), time.Now().Before(state.NotBefore)
				next, err := ReconcileDisk(t.Context(), cloud.Client(), state) // a new client remembers nothing
				OK(t, err)
				if paused && len(cloud.Requests()) > sent || next.SnapshotID == "" && next.NotBefore.IsZero() {
					t.Fatalf("from %+v to %+v, a second create could overtake the first", state, next)
				}
				state = Must(restart(&cli.Console{Out: io.Discard}, next))
				time.Sleep(time.Second)
			}
			if have := cloud.Snapshots(state.VolumeID); !state.Available || len(have) != 1 || have[0].ID != state.SnapshotID {
				t.Errorf("state %+v; the disk has %+v", state, have)
			}
		})
	}
}

func TestResume(t *testing.T) {
	Bubble(t, "both", func(t *testing.T) {
		var out strings.Builder
		OK(t, onFakes(t.Context(), &cli.Console{Out: &out}, "nightly"))
		for _, stored := range []string{`"job":`, `"snapshot_uuid":`, `"snapshot_id":`, `"available":true`} {
			if !strings.Contains(out.String(), stored) {
				t.Errorf("%s was never stored:\n%s", stored, out.String())
			}
		}
	})
}
