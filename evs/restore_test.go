package evs_test

import (
	"context"
	"encoding/json"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestRestore(t *testing.T) {
	for flavor, restore := range map[evstest.Flavor]func(*evs.VolumeService, context.Context, string, string) error{
		evstest.EVS: (*evs.VolumeService).Rollback, evstest.Cinder: (*evs.VolumeService).Revert,
	} {
		for _, tc := range []struct {
			work     time.Duration
			fault    snaptest.Fault
			kinds    string
			restores int
		}{
			{0, snaptest.Fault{}, "nil", 1},
			{time.Minute, snaptest.Fault{}, "nil", 1},
			{time.Minute, snaptest.Fault{Kind: snaptest.LagRead, Delay: 10 * time.Second}, "nil", 1},
			{time.Hour, snaptest.Fault{Kind: snaptest.LagRead, Delay: time.Minute}, "Unknown", 0},
			{0, snaptest.Fault{Kind: snaptest.FailLater}, "Failed", 0},
		} {
			Bubble(t, string(flavor)+string(tc.fault.Kind), func(t *testing.T) {
				srv, c, disk := fakeDisk(t, evstest.Options{Flavor: flavor, WorkDuration: tc.work}, 1)
				if tc.fault.Kind != "" {
					srv.Inject(tc.fault)
				}
				Ends(t, restore(c.Volumes, t.Context(), disk, srv.Snapshots(disk)[0].ID), tc.kinds)
				Equal(t, len(srv.Restores(disk)), tc.restores)
			})
		}
	}
	Bubble(t, "an earlier failure is not this one's", func(t *testing.T) {
		srv, c, disk := fakeDisk(t, evstest.Options{WorkDuration: time.Minute}, 1)
		srv.SetVolumeStatus(disk, evs.VolumeStatusErrorRollbacking)
		srv.Inject(snaptest.Fault{Kind: snaptest.LagRead})
		OK(t, c.Volumes.WaitRestored(t.Context(), Must(c.Volumes.BeginRollback(t.Context(), disk, srv.Snapshots(disk)[0].ID))))
	})
}

// The first reading of each comes before the request.
func TestARestoreEndsOnEvidence(t *testing.T) {
	for name, tc := range map[string]struct{ disk, snapshot, kinds string }{
		"seen at work":                 {"available@0 rollbacking@1 available@2", "available@0", "nil"},
		"seen, without new times":      {"available@0 rollbacking@0 available@0", "available@0", "nil"},
		"attached afterwards":          {"available@0 rollbacking@1 attaching@3 in-use@4", "available@0", "nil"},
		"over before the first poll":   {"available@0 available@1", "available@0 available@1", "nil"},
		"a detach ends, then it fails": {"detaching@0 available@1 rollbacking@2 error_rollbacking@3", "available@0", "Failed"},
		"a detach ends, and no more":   {"detaching@0 available@1", "available@0", "Unknown"},
		"a detach ends, then it works": {"detaching@0 available@1 available@3", "available@0 available@3", "nil"},
		"a detach shows, a fault lags": {"detaching@0 available@1 available@1 available@1 error_rollbacking@3", "available@0 available@3", "Failed"},
		"renamed, then it fails":       {"available@0 available@1 available@1 rollbacking@2 error_rollbacking@3", "available@0", "Failed"},
		"renamed, and no more":         {"available@0 available@1", "available@0", "Unknown"},
		"renamed while it is queued":   {"available@0 available@1", "available@0 rollbacking@1", "Unknown"},
		"it fails between two reads":   {"available@0 available@1 error_rollbacking@3", "available@0 available@3", "Failed"},
		"only the snapshot changes":    {"available@0", "available@0 available@1", "Unknown"},
		"a lagging read in between":    {"available@0 rollbacking@1 available@0 error_rollbacking@2", "available@0", "Failed"},
		"failed before the first poll": {"available@0 error_rollbacking@1", "available@0", "Failed"},
		"an old failure is touched":    {"error_rollbacking@0 error_rollbacking@1 rollbacking@2 available@3", "available@0", "nil"},
		"failed again, and quickly":    {"error_rollbacking@0 error_rollbacking@1", "available@0 available@1", "Failed"},
		"an earlier restore ends":      {"rollbacking@0 rollbacking@0 available@1 rollbacking@2 error_rollbacking@3", "rollbacking@0", "Failed"},
		"an earlier restore fails":     {"rollbacking@0 error_rollbacking@1 rollbacking@2 available@3", "rollbacking@0", "nil"},
		"other work fails first":       {"extending@0 error_extending@1", "available@0", "Unknown"},
		"other work fails afterwards":  {"available@0 rollbacking@1 error_extending@4", "available@0", "Unknown"},
	} {
		for call, restore := range map[string]func(*evs.VolumeService, context.Context, string, string) error{
			"rollbacking": (*evs.VolumeService).Rollback, "reverting": (*evs.VolumeService).Revert,
		} {
			Bubble(t, call+" "+name, func(t *testing.T) {
				disk := strings.ReplaceAll(" "+tc.disk, " rollbacking", " "+call)
				c := serving(t, map[string]func(*http.Request) Step{
					"GET /volumes/V": inTurn(readings(diskReply, disk)...), "GET /snapshots/S": inTurn(readings(snapshotReply, tc.snapshot)...),
					"POST /volumes/V/action": inTurn(accepted), "POST /v2/P/cloudsnapshots/S/rollback": inTurn(accepted),
				})
				Ends(t, restore(c.Volumes, t.Context(), "V", "S"), tc.kinds)
			})
		}
	}
}

// The first release stored nothing about the snapshot.
func TestAStoredRestoreEndsOnEvidence(t *testing.T) {
	for name, tc := range map[string]struct{ before, disk, snapshot, kinds string }{
		"seen at work":                 {"available", "rollbacking@1 available@2", "available@0", "nil"},
		"long over":                    {"available", "available@2", "available@2", "nil"},
		"long failed":                  {"available", "error_rollbacking@2", "available@2", "Failed"},
		"renamed":                      {"available", "available@2", "available@1", "Unknown"},
		"a detach ends, then it fails": {"detaching", "available@1 rollbacking@2 error_rollbacking@3", "available@0", "Failed"},
	} {
		Bubble(t, name, func(t *testing.T) {
			var pending evs.PendingRestore
			OK(t, json.Unmarshal([]byte(`{"volume_id":"V","status_before":"`+tc.before+`","updated_before":"2026-01-02T00:00:00Z"}`), &pending))
			c := serving(t, map[string]func(*http.Request) Step{
				"GET /volumes/V": inTurn(readings(diskReply, tc.disk)...),
				"GET /snapshots": inTurn(readings(`{"snapshots":[{"id":"S","volume_id":"V",%s}]}`, tc.snapshot)...),
			})
			Ends(t, c.Volumes.WaitRestored(t.Context(), pending), tc.kinds)
		})
	}
}

func TestWaitRestoredSettlesALostRequest(t *testing.T) {
	for kind, kinds := range map[snaptest.Kind]string{snaptest.ResetAfter: "nil", snaptest.ResetBefore: "Unknown"} {
		Bubble(t, string(kind), func(t *testing.T) {
			srv, c, disk := fakeDisk(t, evstest.Options{WorkDuration: time.Second}, 1)
			srv.Inject(snaptest.Fault{Op: "RollbackVolume", Kind: kind})
			pending, err := c.Volumes.BeginRollback(t.Context(), disk, srv.Snapshots(disk)[0].ID)
			Ends(t, err, "Unknown")
			time.Sleep(time.Hour)
			Ends(t, c.Volumes.WaitRestored(t.Context(), pending), kinds)
		})
	}
}

func TestTheWrongCloudsCallNamesTheRightOne(t *testing.T) {
	Bubble(t, "Cinder", func(t *testing.T) {
		srv, c, disk := fakeDisk(t, evstest.Options{Flavor: evstest.Cinder}, 2)
		Ends(t, c.Volumes.Rollback(t.Context(), disk, srv.Snapshots(disk)[1].ID), "none", "use Revert")
		Equal(t, strings.Contains(c.Volumes.Revert(t.Context(), disk, srv.Snapshots(disk)[0].ID).Error(), "Rollback"), false)
	})
	Bubble(t, "EVS", func(t *testing.T) {
		srv, c, disk := fakeDisk(t, evstest.Options{}, 1)
		id := srv.Snapshots(disk)[0].ID
		Ends(t, c.Volumes.Revert(t.Context(), disk, id), "Invalid", "use Rollback")
		srv.Inject(snaptest.Fault{Op: "RollbackVolume", Kind: snaptest.Refuse, Status: 404, Code: "APIGW.0101"})
		for _, snapshot := range []string{id, "missing"} {
			Equal(t, strings.Contains(c.Volumes.Rollback(t.Context(), disk, snapshot).Error(), "Revert"), false)
		}
	})
}

func TestAQuickRestoreShowsInWholeSeconds(t *testing.T) {
	for kinds, faults := range map[string][]snaptest.Fault{"nil": nil, "Failed": {{Op: "RollbackVolume", Kind: snaptest.FailLater, Times: -1}}} {
		Bubble(t, kinds, func(t *testing.T) {
			srv, c, disk := fakeDisk(t, evstest.Options{WholeSeconds: true}, 0)
			srv.Inject(faults...)
			time.Sleep(5300 * time.Millisecond)
			snap := Must(c.Snapshots.Create(t.Context(), evs.SnapshotCreate{VolumeID: disk}))
			for range 2 {
				Ends(t, c.Volumes.Rollback(within(t, 2*time.Second), disk, snap.ID), kinds)
			}

			time.Sleep(time.Second)
			start := time.Now()
			Must(c.Volumes.BeginRollback(t.Context(), disk, snap.ID))
			Equal(t, time.Since(start), 0)

			srv.Advance(time.Hour) // the service's clock is ahead
			for range 2 {
				Ends(t, c.Volumes.Rollback(within(t, 2*time.Second), disk, snap.ID), kinds)
			}
		})
	}
}

// Users store pending restores. This text must open in every release.
func TestStoredPendingRestoreOpens(t *testing.T) {
	var pending evs.PendingRestore
	OK(t, json.Unmarshal([]byte(`{"volume_id":"V","status_before":"available","updated_before":"2026-01-02T03:04:05.000006Z"}`), &pending))
	want := evs.PendingRestore{VolumeID: "V", StatusBefore: "available", UpdatedBefore: time.Date(2026, 1, 2, 3, 4, 5, 6000, time.UTC)}
	Decoded(t, pending, want)
	OK(t, json.Unmarshal([]byte(`{"snapshot_id":"S","snapshot_updated_before":"2026-01-02T03:04:05.000006Z"}`), &pending))
	want.SnapshotID, want.SnapshotUpdatedBefore = "S", want.UpdatedBefore
	Decoded(t, pending, want)
}
