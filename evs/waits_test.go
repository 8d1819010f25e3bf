package evs_test

import (
	"context"
	"encoding/json"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/snaptest"
)

type ending struct {
	polls        []Step
	kinds, state string
}

func (want ending) check(t *testing.T, err error) {
	t.Helper()
	if e := Ends(t, err, want.kinds); want.kinds != "nil" {
		Equal(t, []string{e.ResourceID, e.State}, []string{"S", want.state})
	}
}

func TestEndingsOfACreate(t *testing.T) {
	created := Step{Status: 202, Body: inStatus("creating").Body}
	for name, tc := range map[string]ending{
		"available":       {[]Step{inStatus("creating"), inStatus("novel"), inStatus("available")}, "nil", ""},
		"shows late":      {[]Step{gone, gone, inStatus("available")}, "nil", ""},
		"error":           {[]Step{inStatus("error")}, "Failed", "error"},
		"error_deleting":  {[]Step{inStatus("error_deleting")}, "Failed", "error_deleting"},
		"may not be read": {[]Step{{Status: 403}}, "Unknown", "creating"},
	} {
		Bubble(t, name, func(t *testing.T) {
			tc.check(t, Err(scripted(t, append([]Step{created}, tc.polls...)...).Snapshots.Create(t.Context(), evs.SnapshotCreate{VolumeID: "V"})))
		})
	}
	Bubble(t, "vanishes", func(t *testing.T) {
		c := serving(t, map[string]func(*http.Request) Step{"GET /snapshots/S": inTurn(inStatus("creating"), gone)})
		ending{nil, "Failed", "deleted"}.check(t, Err(c.Snapshots.WaitAvailable(within(t, 2*time.Second), "S")))
	})
	for _, body := range []string{"", "{}", `{"snapshot":{"status":"creating"}}`} {
		Ends(t, Err(scripted(t, Step{Status: 202, Body: body}).Snapshots.Create(t.Context(), evs.SnapshotCreate{VolumeID: "V"})), "Unknown")
	}
}

func TestEndingsOfADelete(t *testing.T) {
	deleting := inStatus("deleting")
	for name, tc := range map[string]ending{
		"gone":                {[]Step{deleting, gone}, "nil", ""},
		"a stale available":   {[]Step{inStatus("available"), deleting, gone}, "nil", ""},
		"a stale error":       {[]Step{inStatus("error"), gone}, "nil", ""},
		"error_deleting":      {[]Step{inStatus("error_deleting")}, "Failed", "error_deleting"},
		"error":               {[]Step{deleting, inStatus("error")}, "Failed", "error"},
		"back to available":   {[]Step{deleting, inStatus("available")}, "Failed", "available"},
		"the gateway's 404":   {[]Step{deleting, noRoute}, "Unknown", "deleting"},
		"a proxy's 404":       {[]Step{deleting, {Status: 404, Body: "<html>"}}, "Unknown", "deleting"},
		"an outage, then 404": {append(slices.Repeat([]Step{{Status: 502}}, 9), gone), "nil", ""},
	} {
		Bubble(t, name, func(t *testing.T) {
			tc.check(t, scripted(t, append([]Step{accepted}, tc.polls...)...).Snapshots.Delete(t.Context(), "S"))
		})
	}
	Bubble(t, "given up unseen", func(t *testing.T) {
		srv, c, disk := fakeDisk(t, evstest.Options{}, 1)
		srv.Inject(snaptest.Fault{Kind: snaptest.FailLater, Code: "available"})
		Ends(t, c.Snapshots.Delete(t.Context(), srv.Snapshots(disk)[0].ID), "Unknown", "no deletion has shown")
	})
	Bubble(t, "abandoned", func(t *testing.T) {
		srv, c, disk := fakeDisk(t, evstest.Options{WorkDuration: time.Hour}, 1)
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		id := srv.Snapshots(disk)[0].ID
		Ends(t, c.Snapshots.Delete(ctx, id), "Unknown", id, "last state deleting", "deadline exceeded")
		OK(t, c.Snapshots.WaitDeleted(t.Context(), id))
	})
}

func TestEnsure(t *testing.T) {
	for kind, kinds := range map[snaptest.Kind]string{
		snaptest.ResetAfter: "nil", snaptest.GatewayTimeout: "nil", snaptest.CutBody: "nil", snaptest.LagRead: "nil", snaptest.ResetBefore: "Unknown",
	} {
		Bubble(t, string(kind), func(t *testing.T) {
			srv, c, disk := fakeDisk(t, evstest.Options{WorkDuration: time.Second}, 0)
			srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: kind})
			in := evs.SnapshotCreate{VolumeID: disk, Metadata: evs.Metadata{"a": "1"}}
			Ends(t, Err(c.Snapshots.Ensure(t.Context(), "key", in)), kinds)
			snap := Must(c.Snapshots.Ensure(t.Context(), "key", in))
			Equal(t, snap.Metadata, evs.Metadata{"a": "1", evs.EnsureKey: "key"})
			Equal(t, len(srv.Snapshots(disk)) == 1 && len(in.Metadata) == 1 && snap.Status == evs.SnapshotStatusAvailable, true)
		})
	}
	t.Run("a failed list is no licence to create", func(t *testing.T) {
		Ends(t, Err(scripted(t, gone).Snapshots.Ensure(t.Context(), "key", evs.SnapshotCreate{VolumeID: "V"})), "NotFound")
	})
	Bubble(t, "which one is meant", func(t *testing.T) {
		srv, c, disk := fakeDisk(t, evstest.Options{}, 0)
		add := func(status evs.SnapshotStatus) evs.Snapshot {
			return srv.AddSnapshot(disk, evs.Snapshot{Status: status, Metadata: evs.Metadata{evs.EnsureKey: "key"}})
		}
		add(evs.SnapshotStatusDeleting)
		failed := add(evs.SnapshotStatusError)
		Ends(t, Err(c.Snapshots.Ensure(t.Context(), "key", evs.SnapshotCreate{VolumeID: disk})), "Failed", failed.ID)
		oldest, _ := add(""), add("")
		Equal(t, Must(c.Snapshots.Ensure(t.Context(), "key", evs.SnapshotCreate{VolumeID: disk})).ID, oldest.ID)
	})
}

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

func TestOwnedByBackup(t *testing.T) {
	for name, want := range map[string]bool{"autobk_snapshot_1": true, "manualbk_snapshot_vbs_1": true, "manualbk_snapshot_csbs_1": true, "my_autobk_snapshot_": false} {
		Equal(t, evs.Snapshot{Name: name}.OwnedByBackup(), want)
	}
	Equal(t, evs.Snapshot{Metadata: evs.Metadata{"__system__enableActive": ""}}.OwnedByBackup(), true)
}
