package model

import (
	"context"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestONTAP(t *testing.T) { run(t, ontapActions) }

func ontapActions(w *world) map[string]func() {
	srv := ontaptest.Start(w, ontaptest.Options{
		InMemory: true, Version: pick(w, "version", "9.17.1", "9.14.1"), MaxPageSize: pick(w, "page", 2, 100),
		JobDuration: pick(w, "job", 0, 300*time.Millisecond, 8*time.Second),
	})
	w.fake, w.kinds = srv, append([]snaptest.Kind{snaptest.VanishJob, snaptest.ForbidJob}, commonKinds...)
	w.refusals = []snaptest.Fault{{Kind: snaptest.Refuse, Status: 403}, {Kind: snaptest.Refuse, Status: 404}, {Kind: snaptest.Refuse, Status: 500}, {Kind: snaptest.Refuse, Status: 503}}
	cfg := srv.Config()
	if pick(w, "bearer", true, false) {
		cfg.Username, cfg.Password, cfg.TokenSource = "", "", func(context.Context) (string, error) { return srv.IssueToken(), nil }
	}
	c := Must(ontap.New(cfg))
	vol, group := srv.AddVolume("svm", "db").UUID, srv.AddGroup("app", srv.AddVolume("svm", "app").UUID).UUID
	node := Must(c.Nodes.Find(context.Background(), "node1")).UUID

	uuid := func(s ontap.Snapshot) string { return s.UUID }
	where := func(keep func(ontap.Snapshot) bool) []string { return ids(srv.Snapshots(vol), uuid, keep) }
	noted := func(note string) func() int {
		return func() int { return len(where(func(s ontap.Snapshot) bool { return s.Comment == note })) }
	}
	inGroup := func(name string) []string {
		return ids(srv.GroupSnapshots(group), func(s ontap.GroupSnapshot) string { return s.UUID }, func(s ontap.GroupSnapshot) bool { return s.Name == name })
	}
	seed := func() string {
		return srv.AddSnapshot(vol, ontap.Snapshot{Name: w.unique(), Owners: pick(w, "owners", nil, nil, []string{"snapmirror"})}).UUID
	}
	newSnapshot := func() ontap.SnapshotCreate {
		return ontap.SnapshotCreate{Name: pick(w, "name", w.unique(), "popular"), Comment: w.unique()}
	}

	return map[string]func(){
		"create": func() {
			in := newSnapshot()
			w.write(func(ctx context.Context) error { return Err(c.Snapshots.Create(ctx, vol, in)) }, noted(in.Comment))
		},
		"begin and wait for all": func() {
			in := newSnapshot()
			w.write(func(ctx context.Context) error {
				job, err := c.Snapshots.BeginCreate(ctx, vol, in)
				if err != nil {
					return err
				}
				return Err(c.Jobs.WaitAll(ctx, []jobs.Job{job}))
			}, noted(in.Comment))
		},
		"update": func() {
			target, note := seed(), w.unique()
			w.write(func(ctx context.Context) error {
				return c.Snapshots.Update(ctx, vol, target, ontap.SnapshotUpdate{Name: note, Comment: &note})
			}, noted(note))
		},
		"delete": func() {
			target := seed()
			w.write(func(ctx context.Context) error { return c.Snapshots.Delete(ctx, vol, target) },
				func() int { return 1 - len(where(func(s ontap.Snapshot) bool { return s.UUID == target })) })
		},
		"restore": func() {
			target, newer := seed(), seed()
			w.write(func(ctx context.Context) error { return c.Volumes.Restore(ctx, vol, target) },
				func() int { return 1 - len(where(func(s ontap.Snapshot) bool { return s.UUID == newer })) })
		},
		"token": func() { // unlike a snapshot, it has no name that would hide a second one
			size := int64(4096 + w.serial)
			w.unique()
			w.write(func(ctx context.Context) error {
				return Err(c.CloneTokens.Create(ctx, node, ontap.CloneTokenCreate{ReserveSize: size, Lifetime: 24 * time.Hour}))
			}, func() int {
				return Must(c.CloneTokens.List(&ontap.ListCloneTokensParams{ReserveSize: ontap.Is(size)}).Count(context.Background()))
			})
		},
		"two phases": func() {
			in := ontap.GroupSnapshotCreate{Name: w.unique()}
			w.write(func(ctx context.Context) error {
				return Err(ontap.SnapshotTogether(ctx, []ontap.GroupTarget{{Client: c, GroupUUID: group, Snapshot: in}}, 20*time.Second, nil))
			}, func() int { return len(inGroup(in.Name)) })
		},
		"ensure": func() {
			name := w.unique()
			w.converges(func(ctx context.Context) (string, error) {
				snap, err := c.Snapshots.Ensure(ctx, vol, ontap.SnapshotCreate{Name: name})
				return snap.UUID, err
			}, func() []string { return where(func(s ontap.Snapshot) bool { return s.Name == name }) })
		},
		"ensure once": func() {
			in := ontap.SnapshotCreate{Name: w.unique(), Comment: w.unique()}
			w.write(func(ctx context.Context) error { return Err(c.Snapshots.Ensure(ctx, vol, in)) }, noted(in.Comment))
		},
		"ensure in a group": func() {
			name := w.unique()
			w.converges(func(ctx context.Context) (string, error) {
				snap, err := c.GroupSnapshots.Ensure(ctx, group, ontap.GroupSnapshotCreate{Name: name})
				return snap.UUID, err
			}, func() []string { return inGroup(name) })
		},
		"list": func() {
			seed()
			walk(w, c.Snapshots.List(vol, &ontap.ListSnapshotsParams{MaxRecords: pick(w, "size", 1, 3, 0)}), uuid,
				func() []string { return where(func(ontap.Snapshot) bool { return true }) },
				func(id string) { _ = c.Snapshots.Delete(context.Background(), vol, id) }) // it may meet a fault too
		},
	}
}
