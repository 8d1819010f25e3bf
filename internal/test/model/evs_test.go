package model

import (
	"context"
	"maps"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// cloud is a world with a fake EVS or Cinder. Each write gets its own disk, whose state is then the write's effect.
type cloud struct {
	*world

	srv    *evstest.Server
	flavor evstest.Flavor
	// c is under test, and peer meddles.
	c, peer *evs.Client
}

func TestEVS(t *testing.T) {
	run(t, func(w *world) actions {
		flavor := pick(w, "flavor", evstest.EVS, evstest.Cinder)
		srv := evstest.Start(w, evstest.Options{
			InMemory: true, Flavor: flavor, WorkDuration: pick(w, "work", 0, 300*time.Millisecond, 8*time.Second), TokenLifetime: 30 * time.Minute,
		})
		w.fake, w.kinds = srv, commonKinds
		e := cloud{world: w, srv: srv, flavor: flavor, c: srv.Client(), peer: srv.Client()}
		all := e.snapshotActions()
		maps.Copy(all, e.diskActions())
		return all
	})
}

func (e cloud) disk() string { return e.srv.AddVolume(e.unique(), 1).ID }

func (e cloud) seed(statuses ...evs.SnapshotStatus) evs.Snapshot {
	return e.srv.AddSnapshot(e.disk(), evs.Snapshot{Status: pick(e.world, "status", append([]evs.SnapshotStatus{""}, statuses...)...)})
}

func (e cloud) has(snap evs.Snapshot) bool {
	return slices.Contains(Each(e.srv.Snapshots(snap.VolumeID), snapshotID), snap.ID)
}

func (e cloud) inStatus(disk string, status evs.SnapshotStatus) []string {
	return ids(e.srv.Snapshots(disk), snapshotID, func(s evs.Snapshot) bool { return s.Status == status })
}

func (e cloud) usable(disk string) int { return len(e.inStatus(disk, evs.SnapshotStatusAvailable)) }

func snapshotID(s evs.Snapshot) string { return s.ID }

func diskErrors(results []evs.SnapshotResult, err error) ([]error, error) {
	return Each(results, func(r evs.SnapshotResult) error { return r.Err }), err
}

func (e cloud) snapshotActions() actions {
	c, w, srv := e.c, e.world, e.srv
	onDisk := func(do func(context.Context, evs.SnapshotCreate) (evs.Snapshot, error)) {
		in := evs.SnapshotCreate{VolumeID: e.disk()}
		w.write(func(ctx context.Context) error { return Err(do(ctx, in)) }, func() int { return e.usable(in.VolumeID) })
	}
	return actions{
		"create": func() { onDisk(c.Snapshots.Create) },
		"ensure once": func() {
			onDisk(func(ctx context.Context, in evs.SnapshotCreate) (evs.Snapshot, error) {
				return c.Snapshots.Ensure(ctx, "key", in)
			})
		},
		"ensure": func() {
			disk := e.disk()
			w.converges(ensuring{
				ensure: func(ctx context.Context) (string, error) {
					snap, err := c.Snapshots.Ensure(ctx, "key", evs.SnapshotCreate{VolumeID: disk})
					return snap.ID, err
				},
				usable: func() []string { return e.inStatus(disk, evs.SnapshotStatusAvailable) },
				failed: func() []string { return e.inStatus(disk, evs.SnapshotStatusError) }, discard: c.Snapshots.Delete,
			})
		},
		"delete": func() {
			snap := e.seed(evs.SnapshotStatusError, evs.SnapshotStatusBackingUp)
			w.remove(func(ctx context.Context) error { return c.Snapshots.Delete(ctx, snap.ID) }, func() bool { return e.has(snap) })
		},
		"ensure many": func() {
			in := []evs.SnapshotCreate{{VolumeID: e.disk()}, {VolumeID: e.disk()}, {VolumeID: e.disk()}, {VolumeID: e.disk()}}
			ensureMany(w, in, func(ctx context.Context) ([]error, error) { return diskErrors(c.Snapshots.EnsureMany(ctx, "key", in)) },
				func(item evs.SnapshotCreate) int { return e.usable(item.VolumeID) })
		},
		"delete many": func() {
			snaps := []evs.Snapshot{e.seed(evs.SnapshotStatusError, evs.SnapshotStatusBackingUp), e.seed(), e.seed(), e.seed()}
			removeMany(w, snaps, func(ctx context.Context) ([]error, error) { return diskErrors(c.Snapshots.DeleteMany(ctx, snaps)) }, e.has)
		},
		"rename": func() {
			snap := e.seed()
			w.write(func(ctx context.Context) error {
				return Err(c.Snapshots.Update(ctx, snap.ID, evs.SnapshotUpdate{Name: new("ours")}))
			},
				func() int { return once(srv.Snapshots(snap.VolumeID)[0].Name == "ours") })
		},
		"change the metadata": func() {
			snap := srv.AddSnapshot(e.disk(), evs.Snapshot{Metadata: evs.Metadata{"k": "old"}})
			how := pickEvenly(w, "how", "set", "merge", "replace", "delete")
			w.write(func(ctx context.Context) error {
				switch how {
				case "set":
					return c.Metadata.SetKey(ctx, snap.ID, "k", "new")
				case "merge":
					return Err(c.Metadata.Merge(ctx, snap.ID, evs.Metadata{"k": "new"}))
				case "replace":
					return Err(c.Metadata.Replace(ctx, snap.ID, nil))
				}
				return c.Metadata.DeleteKey(ctx, snap.ID, "k")
			}, func() int { return once(srv.Snapshots(snap.VolumeID)[0].Metadata["k"] != "old") })
		},
		"list": func() {
			disk, at := e.disk(), time.Now()
			for _, name := range names[:7] {
				srv.AddSnapshot(disk, evs.Snapshot{Name: pick(w, "name", name, "same"), CreatedAt: pick(w, "created", at, time.Time{})})
			}
			walk(w, listing[evs.Snapshot]{
				list: c.Snapshots.List(&evs.ListSnapshotsParams{
					VolumeID: disk, Limit: pick(w, "limit", 1, 3, 2, 0), SortDir: pickEvenly(w, "direction", "", evs.SortDirAsc, evs.SortDirDesc),
					SortKey: pickEvenly(w, "key", "", "name", "status", "id", "created_at"),
				}),
				id: snapshotID, have: func() []string { return Each(srv.Snapshots(disk), snapshotID) },
				rename: func(id, name string) {
					_, _ = e.peer.Snapshots.Update(context.Background(), id, evs.SnapshotUpdate{Name: &name})
				},
				remove: func(id string) {
					if e.has(evs.Snapshot{ID: id, VolumeID: disk}) {
						srv.RemoveSnapshot(id)
					}
				},
			})
		},
	}
}

func (e cloud) diskActions() actions {
	c, w, srv := e.c, e.world, e.srv
	return actions{
		"restore": func() {
			snap, restore := e.seed(), c.Volumes.Rollback
			if e.flavor == evstest.Cinder {
				restore = c.Volumes.Revert
			}
			w.write(func(ctx context.Context) error { return restore(ctx, snap.VolumeID, snap.ID) }, func() int { return len(srv.Restores(snap.VolumeID)) })
		},
		"do": func() {
			snap := srv.AddSnapshot(e.disk(), evs.Snapshot{Metadata: evs.Metadata{"k": "v"}})
			request := snapsdk.Request{Method: http.MethodDelete, Path: "/snapshots/{id}/metadata/{key}", IDs: []string{snap.ID, "k"}}
			w.remove(func(ctx context.Context) error { return c.Do(ctx, request, nil) }, func() bool { return len(srv.Snapshots(snap.VolumeID)[0].Metadata) > 0 })
		},
		"do on an added route": func() { w.doOnAddedRoute(srv.Handle, c.Do) },
		"create a disk": func() {
			in := evs.VolumeCreate{SnapshotID: e.seed(evs.SnapshotStatusError).ID, Name: w.unique()}
			if pick(w, "blank", false, true) {
				in.SnapshotID, in.Size, in.AvailabilityZone, in.VolumeType = "", 10, evstest.Region+"-01", "SSD"
			}
			w.write(func(ctx context.Context) error { return Err(c.Volumes.Create(ctx, in)) }, func() int {
				return count(srv.Volumes(), func(v evs.Volume) bool { return v.Name == in.Name && v.Status == evs.VolumeStatusAvailable })
			})
		},
		"ensure a disk": func() {
			in := evs.VolumeCreate{SnapshotID: e.seed().ID, Name: w.unique()}
			made := func(statuses ...evs.VolumeStatus) []string {
				return ids(srv.Volumes(), func(v evs.Volume) string { return v.ID }, func(v evs.Volume) bool { return v.Name == in.Name && slices.Contains(statuses, v.Status) })
			}
			w.converges(ensuring{
				ensure: func(ctx context.Context) (string, error) {
					disk, err := c.Volumes.Ensure(ctx, in.Name, in)
					return disk.ID, err
				},
				usable: func() []string { return made(evs.VolumeStatusAvailable) },
				failed: func() []string { return made(evs.VolumeStatusError) }, discard: c.Volumes.Delete,
			})
		},
		"delete a disk": func() {
			disk, snapshots := e.disk(), pick(w, "snapshots", 0, 0, 1)
			if snapshots > 0 {
				srv.AddSnapshot(disk, evs.Snapshot{})
			}
			there := func() bool {
				return slices.ContainsFunc(srv.Volumes(), func(v evs.Volume) bool { return v.ID == disk })
			}
			if w.remove(func(ctx context.Context) error { return c.Volumes.Delete(ctx, disk) }, there); snapshots > 0 && !there() {
				w.violated("the disk was deleted with its snapshot")
			}
		},
	}
}
