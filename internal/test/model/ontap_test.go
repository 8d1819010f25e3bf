package model

import (
	"context"
	"errors"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

// cluster is a world with a fake ONTAP. Each write gets its own volume, whose state is then the write's effect.
type cluster struct {
	*world

	srv *ontaptest.Server
	// c is under test. peer meddles, and reads what the fake has no method for.
	c, peer *ontap.Client
}

func TestONTAP(t *testing.T) {
	run(t, func(w *world) actions {
		srv := ontaptest.Start(w, ontaptest.Options{
			InMemory: true, Version: pick(w, "version", "9.17.1", "9.14.1"), MaxPageSize: pick(w, "page", 2, 100),
			JobDuration: pick(w, "job", 0, 300*time.Millisecond, 8*time.Second), SplitDuration: pick(w, "split", 0, 5*time.Second),
		})
		w.fake, w.kinds = srv, append([]snaptest.Kind{snaptest.VanishJob, snaptest.ForbidJob}, commonKinds...)
		byToken := srv.Config()
		byToken.Username, byToken.Password, byToken.TokenSource = "", "", func(context.Context) (string, error) { return srv.IssueToken(), nil }
		o := cluster{world: w, srv: srv, c: srv.Client(), peer: Must(ontap.New(byToken))}
		if pick(w, "bearer", true, false) {
			o.c = Must(ontap.New(byToken))
		}
		all := o.snapshotActions()
		maps.Copy(all, o.groupSnapshotActions())
		maps.Copy(all, o.volumeActions())
		maps.Copy(all, o.setUpActions())
		return all
	})
}

func (o cluster) volume() string { return o.srv.AddVolume("svm", o.unique()).UUID }

// seed adds a snapshot, which an owner may hold.
func (o cluster) seed(vol string) ontap.Snapshot {
	return o.srv.AddSnapshot(vol, ontap.Snapshot{Name: o.unique(), Owners: pick(o.world, "owners", nil, nil, nil, []string{"snapmirror"})})
}

// occupied returns a volume that may already have a snapshot called "taken".
func (o cluster) occupied() string {
	vol := o.volume()
	if pick(o.world, "taken", false, false, true) {
		o.srv.AddSnapshot(vol, ontap.Snapshot{Name: "taken", CreateTime: time.Now().Add(-time.Hour)})
	}
	return vol
}

func (o cluster) has(snap ontap.Snapshot) bool {
	return slices.Contains(Each(o.srv.Snapshots(snap.Volume.UUID), snapshotUUID), snap.UUID)
}

// noted counts the snapshots of a volume that carry the comment "ours".
func (o cluster) noted(vol string) int {
	return count(o.srv.Snapshots(vol), func(s ontap.Snapshot) bool { return s.Comment == "ours" })
}

func snapshotUUID(s ontap.Snapshot) string { return s.UUID }

func resultErrors(results []ontap.SnapshotResult, err error) ([]error, error) {
	return Each(results, func(r ontap.SnapshotResult) error { return r.Err }), err
}

func (o cluster) snapshotActions() actions {
	c, w := o.c, o.world
	in := ontap.SnapshotCreate{Name: "taken", Comment: "ours"}
	onVolume := func(vol string, do func(ctx context.Context, vol string) error) {
		w.write(func(ctx context.Context) error { return do(ctx, vol) }, func() int { return o.noted(vol) })
	}
	return actions{
		"create": func() {
			onVolume(o.occupied(), func(ctx context.Context, vol string) error { return Err(c.Snapshots.Create(ctx, vol, in)) })
		},
		"begin and wait for all": func() {
			onVolume(o.occupied(), func(ctx context.Context, vol string) error {
				job, err := c.Snapshots.BeginCreate(ctx, vol, in)
				if err != nil {
					return err
				}
				return Err(c.Jobs.WaitAll(ctx, []jobs.Job{job}))
			})
		},
		"ensure once": func() {
			onVolume(o.volume(), func(ctx context.Context, vol string) error { return Err(c.Snapshots.Ensure(ctx, vol, in)) })
		},
		"ensure": func() {
			vol := o.volume()
			w.converges(ensuring{
				ensure: func(ctx context.Context) (string, error) {
					snap, err := c.Snapshots.Ensure(ctx, vol, in)
					return snap.UUID, err
				},
				usable: func() []string { return Each(o.srv.Snapshots(vol), snapshotUUID) },
			})
		},
		"update": func() {
			snap := o.seed(o.occupied())
			onVolume(snap.Volume.UUID, func(ctx context.Context, vol string) error {
				return c.Snapshots.Update(ctx, vol, snap.UUID, ontap.SnapshotUpdate{Name: in.Name, Comment: &in.Comment})
			})
		},
		"delete": func() {
			snap := o.seed(o.volume())
			w.remove(func(ctx context.Context) error { return c.Snapshots.Delete(ctx, snap.Volume.UUID, snap.UUID) }, func() bool { return o.has(snap) })
		},
		"restore": func() {
			vol := o.volume()
			target, newer := o.seed(vol), o.seed(vol)
			w.write(func(ctx context.Context) error { return c.Volumes.Restore(ctx, vol, target.UUID) }, func() int { return once(!o.has(newer)) })
		},
		"create many": func() {
			vols := []string{o.occupied(), o.volume(), o.volume()}
			writeMany(w, vols, func(ctx context.Context) ([]error, error) { return resultErrors(c.Snapshots.CreateMany(ctx, vols, in)) }, o.noted)
		},
		"ensure many": func() {
			vols := []string{o.volume(), o.volume(), o.volume()}
			ensureMany(w, vols, func(ctx context.Context) ([]error, error) { return resultErrors(c.Snapshots.EnsureMany(ctx, vols, in)) }, o.noted)
		},
		"delete many": func() {
			vol := o.volume()
			snaps := []ontap.Snapshot{o.seed(vol), o.seed(vol), o.seed(o.volume())}
			removeMany(w, snaps, func(ctx context.Context) ([]error, error) { return resultErrors(c.Snapshots.DeleteMany(ctx, snaps)) }, o.has)
		},
		"token": func() { // unlike a snapshot, it has no name that would hide a second one
			node, size := Must(o.peer.Nodes.Find(context.Background(), "node1")).UUID, int64(4096+w.serial)
			w.unique()
			w.write(func(ctx context.Context) error {
				return Err(c.CloneTokens.Create(ctx, node, ontap.CloneTokenCreate{ReserveSize: size, Lifetime: 24 * time.Hour}))
			}, func() int {
				return Must(o.peer.CloneTokens.List(&ontap.ListCloneTokensParams{ReserveSize: ontap.Is(size)}).Count(context.Background()))
			})
		},
		"list":          func() { o.list() },
		"list in order": func() { o.list(pickEvenly(w, "order", "name", "name desc", "create_time", "create_time desc")) },
	}
}

func (o cluster) list(order ...string) {
	w, vol, now := o.world, o.volume(), time.Now()
	for _, name := range names[:7] {
		o.srv.AddSnapshot(vol, ontap.Snapshot{Name: name, CreateTime: now.Add(-pick(w, "age", 0, time.Second, time.Hour))})
	}
	walk(w, listing[ontap.Snapshot]{
		list: o.c.Snapshots.List(vol, &ontap.ListSnapshotsParams{MaxRecords: pick(w, "size", 1, 3, 0), OrderBy: order}),
		id:   snapshotUUID, have: func() []string { return Each(o.srv.Snapshots(vol), snapshotUUID) },
		rename: func(id, name string) {
			_ = o.peer.Snapshots.Update(context.Background(), vol, id, ontap.SnapshotUpdate{Name: name})
		},
		remove: func(id string) { _ = o.peer.Snapshots.Delete(context.Background(), vol, id) },

		mayMiss: len(order) > 0,
	})
}

func (o cluster) groupSnapshotActions() actions {
	c, w := o.c, o.world
	in := ontap.GroupSnapshotCreate{Name: "app"}
	newGroup := func() string { return o.srv.AddGroup(w.unique(), o.volume()).UUID }
	committed := func(group string) []string {
		return Each(o.srv.GroupSnapshots(group), func(s ontap.GroupSnapshot) string { return s.UUID })
	}
	onGroup := func(do func(ctx context.Context, group string) error) {
		group := newGroup()
		w.write(func(ctx context.Context) error { return do(ctx, group) }, func() int { return len(committed(group)) })
	}
	return actions{
		"create in a group": func() {
			onGroup(func(ctx context.Context, group string) error { return Err(c.GroupSnapshots.Create(ctx, group, in)) })
		},
		"snapshot together": func() {
			onGroup(func(ctx context.Context, group string) error {
				return Err(ontap.SnapshotTogether(ctx, []ontap.GroupTarget{{Client: c, GroupUUID: group, Snapshot: in}}, 20*time.Second, nil))
			})
		},
		"start, commit and settle": func() {
			group, timeout, elsewhere := newGroup(), pick(w, "timeout", 20*time.Second, 0), pick(w, "settled elsewhere", false, true)
			var pending ontap.PendingSnapshot
			have := func() int { return len(committed(group)) }
			err := w.troubled(func(ctx context.Context) (err error) {
				if pending, err = c.GroupSnapshots.Start(ctx, group, in, timeout); err != nil {
					return err
				}
				return c.GroupSnapshots.Commit(ctx, pending)
			})
			if pending.UUID == "" || !errors.Is(err, snapsdk.ErrOutcomeUnknown) {
				w.conclude(err, have)
				return
			}
			by := c
			if elsewhere {
				by = o.peer
			}
			w.write(func(ctx context.Context) error { return by.GroupSnapshots.WaitCommitted(ctx, pending) }, have)
			if err := by.GroupSnapshots.WaitCommitted(context.Background(), pending); Kinds(err) != []string{"Failed", "nil"}[have()] {
				w.violated("in peace, with %d committed, WaitCommitted gave %v", have(), err)
			}
		},
		"ensure in a group": func() {
			group := newGroup()
			if pick(w, "after a start that is abandoned", false, true) {
				_ = w.troubled(func(ctx context.Context) error { return Err(c.GroupSnapshots.Start(ctx, group, in, 20*time.Second)) })
			}
			w.converges(ensuring{
				ensure: func(ctx context.Context) (string, error) {
					snap, err := c.GroupSnapshots.Ensure(ctx, group, in)
					return snap.UUID, err
				},
				usable: func() []string { return committed(group) },
			})
		},
	}
}
