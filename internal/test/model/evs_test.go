package model

import (
	"context"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestEVS(t *testing.T) { run(t, evsActions) }

func evsActions(w *world) map[string]func() {
	flavor := pick(w, "flavor", evstest.EVS, evstest.Cinder)
	srv := evstest.Start(w, evstest.Options{
		InMemory: true, Flavor: flavor, WorkDuration: pick(w, "work", 0, 300*time.Millisecond, 8*time.Second), TokenLifetime: 20 * time.Minute,
	})
	w.fake, w.kinds = srv, commonKinds
	// No 404: from the service itself, that would be a lie about a snapshot that exists.
	w.refusals = []snaptest.Fault{{Kind: snaptest.Refuse, Status: 403}, {Kind: snaptest.Refuse, Status: 413}, {Kind: snaptest.Refuse, Status: 500}, {Kind: snaptest.Refuse, Status: 503}}
	c, listed := srv.Client(), srv.AddVolume("listed", 1).ID

	id := func(s evs.Snapshot) string { return s.ID }
	usable := func(disk string) []string {
		return ids(srv.Snapshots(disk), id, func(s evs.Snapshot) bool { return s.Status == evs.SnapshotStatusAvailable })
	}
	// Each write gets its own disk, so that the disk's state is the write's effect.
	seeded := func(status evs.SnapshotStatus) (disk, snapshot string) {
		disk = srv.AddVolume(w.unique(), 1).ID
		return disk, srv.AddSnapshot(disk, evs.Snapshot{Status: status}).ID
	}
	restore := c.Volumes.Rollback
	if flavor == evstest.Cinder {
		restore = c.Volumes.Revert
	}

	return map[string]func(){
		"create": func() {
			in := evs.SnapshotCreate{VolumeID: srv.AddVolume(w.unique(), 1).ID}
			w.write(func(ctx context.Context) error { return Err(c.Snapshots.Create(ctx, in)) }, func() int { return len(usable(in.VolumeID)) })
		},
		"ensure once": func() {
			in := evs.SnapshotCreate{VolumeID: srv.AddVolume(w.unique(), 1).ID}
			w.write(func(ctx context.Context) error { return Err(c.Snapshots.Ensure(ctx, "key", in)) }, func() int { return len(usable(in.VolumeID)) })
		},
		"delete": func() {
			disk, snapshot := seeded(pick(w, "status", evs.SnapshotStatusAvailable, evs.SnapshotStatusError, evs.SnapshotStatusBackingUp))
			w.write(func(ctx context.Context) error { return c.Snapshots.Delete(ctx, snapshot) }, func() int { return 1 - len(srv.Snapshots(disk)) })
		},
		"set a key": func() {
			disk, snapshot := seeded("")
			w.write(func(ctx context.Context) error { return c.Metadata.SetKey(ctx, snapshot, "k", "v") }, func() int { return len(srv.Snapshots(disk)[0].Metadata) })
		},
		"restore": func() {
			disk, snapshot := seeded("")
			w.write(func(ctx context.Context) error { return restore(ctx, disk, snapshot) }, func() int { return len(srv.Restores(disk)) })
		},
		"ensure": func() {
			in := evs.SnapshotCreate{VolumeID: srv.AddVolume(w.unique(), 1).ID}
			w.converges(func(ctx context.Context) (string, error) {
				for _, s := range srv.Snapshots(in.VolumeID) {
					if s.Status == evs.SnapshotStatusError { // as the documentation tells the caller to
						srv.RemoveSnapshot(s.ID)
					}
				}
				snap, err := c.Snapshots.Ensure(ctx, "key", in)
				return snap.ID, err
			}, func() []string { return usable(in.VolumeID) })
		},
		"list": func() {
			at := time.Now()
			for range 4 {
				srv.AddSnapshot(listed, evs.Snapshot{Name: w.unique(), CreatedAt: pick(w, "created", at, time.Time{})})
			}
			walk(w, c.Snapshots.List(&evs.ListSnapshotsParams{
				VolumeID: listed, Limit: pick(w, "limit", 1, 3, 0), SortKey: pick(w, "key", "", "name", "status"), SortDir: pick(w, "dir", "", evs.SortDirAsc),
			}), id, func() []string { return usable(listed) }, srv.RemoveSnapshot)
		},
	}
}
