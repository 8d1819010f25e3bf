package main

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/examples/internal/fleet"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

func TestTable(t *testing.T) {
	var out, errOut strings.Builder
	code := (&cli.Console{Out: &out, Err: &errOut}).Run(t.Context(), run)
	const want = `SERVICE  VOLUME   NAME               AGE  SIZE       BLOCKED BY
ontap    svm1/db  daily.1            1d   300.0 MiB  -
ontap    svm1/db  daily.2            2d   600.0 MiB  -
ontap    svm1/db  daily.3            3d   900.0 MiB  -
ontap    svm1/db  daily.4            4d   1.2 GiB    owned by snapmirror
ontap    svm1/db  daily.5            5d   1.5 GiB    locked until 2099-01-01
ontap    svm1/db  daily.6            6d   1.8 GiB    -
ontap    svm1/db  before_upgrade     90d  5.0 GiB    -
evs      web      daily.1            1d   40.0 GiB   -
evs      web      daily.2            2d   40.0 GiB   -
evs      web      daily.3            3d   40.0 GiB   -
evs      web      daily.4            4d   40.0 GiB   -
evs      web      autobk_snapshot_1  30d  40.0 GiB   owned by the backup service
`
	if code != cli.ExitOK || out.String() != want {
		t.Errorf("code %d, stderr %q, stdout:\n%s", code, errOut.String(), out.String())
	}
}

func TestControlCharactersAreEscaped(t *testing.T) {
	const name = "a\tb\n\x1b[2J\u009b\u202e"
	demo := fleet.NewDemo()
	defer demo.Close()
	demo.Cloud.AddSnapshot(demo.DiskID, evs.Snapshot{Name: name})
	systems := fleet.Fleet{EVS: demo.Cloud.Client()}

	var table, lines strings.Builder
	if err := writeTable(t.Context(), &cli.Console{Out: &table}, systems); err != nil || !strings.Contains(table.String(), `a\tb\n\x1b[2J\u009b\u202e`) {
		t.Errorf("error %v, table:\n%s", err, table.String())
	}
	err := writeJSON(t.Context(), &cli.Console{Out: &lines}, systems)
	first, _, _ := strings.Cut(lines.String(), "\n")
	var got snapshot
	if err != nil || json.Unmarshal([]byte(first), &got) != nil || got.Name != name || cli.Escape(first) != first {
		t.Errorf("error %v, line %q", err, first)
	}
}

func TestPartsOfGroupSnapshots(t *testing.T) {
	for version, want := range map[string]int{"9.9.1": 0, "9.10.1": 1, "9.17.1": 1} {
		demo := fleet.StartDemo(ontaptest.Options{Version: version}, evstest.Options{})
		defer demo.Close()
		if want > 0 {
			Must(demo.Cluster.Client().GroupSnapshots.Create(t.Context(), demo.Cluster.AddGroup("g", demo.VolumeUUID).UUID, ontap.GroupSnapshotCreate{Name: "app"}))
		}
		var table strings.Builder
		OK(t, writeTable(t.Context(), &cli.Console{Out: &table}, demo.Fleet()))
		Equal(t, strings.Count(table.String(), "part of a group snapshot"), want)
	}
}

func TestLiveNeedsConfiguration(t *testing.T) {
	t.Setenv("ONTAP_ENDPOINT", "")
	var errOut strings.Builder
	code := (&cli.Console{Args: []string{"-live", "-service", "ontap"}, Err: &errOut}).Run(t.Context(), run)
	if code != cli.ExitUsage || !strings.Contains(errOut.String(), "ONTAP_ENDPOINT") {
		t.Errorf("code %d, stderr %q", code, errOut.String())
	}
}
