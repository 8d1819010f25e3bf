package evs_test

import (
	"maps"
	"net/http"
	"testing"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/snaptest"
)

// withKeyedDisk runs a test on a disk with the key "db": one that Ensure makes, and one with the key but no origin.
func withKeyedDisk(t *testing.T, test func(t *testing.T, srv *evstest.Server, c *evs.Client, disk evs.Volume)) {
	t.Helper()
	for _, form := range []string{"with an origin", "without"} {
		Bubble(t, form, func(t *testing.T) {
			srv, c, _ := fakeDisk(t, evstest.Options{WholeSeconds: true}, 0)
			if form == "without" {
				srv.SeedVolume(evs.Volume{Size: 10, Metadata: evs.Metadata{"app": "shop", "snapsdk_ensure_key": "db"}})
			}
			disk := Must(srv.Client().Volumes.Ensure(t.Context(), "db", blank))
			Equal(t, len(srv.Volumes()), 2)
			test(t, srv, c, disk)
		})
	}
}

func TestEnsureReplacesACopiedKey(t *testing.T) {
	withKeyedDisk(t, func(t *testing.T, _ *evstest.Server, c *evs.Client, disk evs.Volume) {
		ctx, given := t.Context(), maps.Clone(disk.Metadata)
		monday := Must(c.Snapshots.Ensure(ctx, "monday", evs.SnapshotCreate{VolumeID: disk.ID, Metadata: given}))
		tuesday := Must(c.Snapshots.EnsureMany(ctx, "tuesday", []evs.SnapshotCreate{{VolumeID: disk.ID, Metadata: monday.Metadata}}))[0].Snapshot
		Equal(t, monday.Metadata, evs.Metadata{"app": "shop", evs.EnsureKey: "monday"})
		Equal(t, tuesday.Metadata, evs.Metadata{"app": "shop", evs.EnsureKey: "tuesday"})

		in := evs.VolumeCreate{SnapshotID: monday.ID, Metadata: given}
		restored := Must(c.Volumes.Ensure(ctx, "restored", in))
		Equal(t, Must(c.Volumes.Ensure(ctx, "restored", in)).ID, restored.ID)
		Equal(t, Must(c.Volumes.Ensure(ctx, "db", blank)).ID, disk.ID)
		Equal(t, given, disk.Metadata)
	})
}

func TestCreateLeavesOutACopiedKey(t *testing.T) {
	withKeyedDisk(t, func(t *testing.T, _ *evstest.Server, c *evs.Client, disk evs.Volume) {
		ctx := t.Context()
		Equal(t, Must(c.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: disk.ID, Metadata: disk.Metadata})).Metadata, blank.Metadata)
		snap := Must(c.Snapshots.Ensure(ctx, "monday", evs.SnapshotCreate{VolumeID: disk.ID}))
		Equal(t, Must(c.Volumes.Create(ctx, evs.VolumeCreate{SnapshotID: snap.ID, Metadata: disk.Metadata})).Metadata, blank.Metadata)
	})
	Bubble(t, "from disk to disk", func(t *testing.T) {
		_, c, _ := fakeDisk(t, evstest.Options{}, 0)
		in := blank
		in.Metadata = Must(c.Volumes.Ensure(t.Context(), "db", blank)).Metadata
		Equal(t, Must(c.Volumes.Create(t.Context(), in)).Metadata, blank.Metadata)
	})
}

func TestAKeyThatACallerSetsCounts(t *testing.T) {
	withKeyedDisk(t, func(t *testing.T, srv *evstest.Server, c *evs.Client, disk evs.Volume) {
		ctx, rekeyed := t.Context(), maps.Clone(disk.Metadata) // any origin stays behind
		rekeyed[evs.EnsureKey] = "monday"
		srv.Inject(snaptest.Fault{Op: "GetVolume", Kind: snaptest.Refuse, Status: http.StatusForbidden})
		snap := Must(c.Snapshots.BeginCreate(ctx, evs.SnapshotCreate{VolumeID: disk.ID, Metadata: rekeyed}))
		Equal(t, Must(c.Snapshots.Ensure(ctx, "monday", evs.SnapshotCreate{VolumeID: disk.ID})).ID, snap.ID)

		rekeyed[evs.EnsureKey] = "restored"
		restored := Must(c.Volumes.BeginCreate(ctx, evs.VolumeCreate{SnapshotID: snap.ID, Metadata: rekeyed}))
		Equal(t, Must(c.Volumes.Ensure(ctx, "restored", blank)).ID, restored.ID)

		sharesKey := Must(c.Volumes.BeginCreate(ctx, evs.VolumeCreate{SnapshotID: snap.ID, Metadata: evs.Metadata{evs.EnsureKey: "monday"}}))
		Equal(t, Must(c.Volumes.Ensure(ctx, "monday", blank)).ID, sharesKey.ID)
	})
}

func TestEnsureIgnoresAnotherProgramsCopy(t *testing.T) {
	withKeyedDisk(t, func(t *testing.T, srv *evstest.Server, c *evs.Client, disk evs.Volume) {
		snap := srv.AddSnapshot(disk.ID, evs.Snapshot{Metadata: disk.Metadata})
		// Their times tie with the original's, and their ids come first.
		srv.SeedVolume(evs.Volume{ID: "0-restored", SnapshotID: snap.ID, Metadata: snap.Metadata})
		srv.SeedVolume(evs.Volume{ID: "0-clone", SourceVolumeID: disk.ID, Metadata: disk.Metadata})
		Equal(t, Must(c.Volumes.Ensure(t.Context(), "db", blank)).ID, disk.ID)

		srv.SetVolumeStatus(disk.ID, evs.VolumeStatusError)
		Ends(t, Err(c.Volumes.Ensure(t.Context(), "db", blank)), "Failed", disk.ID)
	})
	Bubble(t, "once the original and the snapshot are gone", func(t *testing.T) {
		srv, c, _ := fakeDisk(t, evstest.Options{}, 0)
		disk := Must(c.Volumes.Ensure(t.Context(), "db", blank))
		snap := srv.AddSnapshot(disk.ID, evs.Snapshot{Metadata: disk.Metadata})
		Equal(t, Must(c.Snapshots.Ensure(t.Context(), "db", evs.SnapshotCreate{VolumeID: disk.ID})).ID != snap.ID, true)

		srv.SeedVolume(evs.Volume{SnapshotID: snap.ID, Metadata: snap.Metadata})
		OK(t, c.Volumes.DeleteWithSnapshots(t.Context(), disk.ID))
		Equal(t, Must(c.Volumes.Ensure(t.Context(), "db", blank)).SnapshotID, "")
	})
}

// Users' disks carry this metadata. Every release must find them, whatever it is asked to create.
func TestStoredKeysAreFound(t *testing.T) {
	keyOnly := evs.Metadata{"snapsdk_ensure_key": "db"}
	withOrigin := func(origin string) evs.Metadata {
		return evs.Metadata{"snapsdk_ensure_key": "db", "snapsdk_ensure_origin": origin}
	}
	for name, tc := range map[string]struct {
		disk     evs.Volume
		askedFor string
	}{
		"blank":                     {evs.Volume{Metadata: keyOnly}, "plain"},
		"from a snapshot":           {evs.Volume{Metadata: keyOnly, SnapshotID: "plain"}, ""},
		"from a deleted snapshot":   {evs.Volume{Metadata: keyOnly, SnapshotID: "deleted"}, "plain"},
		"with its snapshot's key":   {evs.Volume{Metadata: keyOnly, SnapshotID: "keyed"}, ""},
		"v1, blank":                 {evs.Volume{Metadata: withOrigin("v1:7bdc25d1:blank")}, "plain"},
		"v1, with a snapshot's key": {evs.Volume{Metadata: withOrigin("v1:7bdc25d1:keyed"), SnapshotID: "keyed"}, ""},
		"a later version":           {evs.Volume{Metadata: withOrigin("v9:other")}, ""},
	} {
		Bubble(t, name, func(t *testing.T) {
			srv, c, source := fakeDisk(t, evstest.Options{}, 0)
			srv.AddSnapshot(source, evs.Snapshot{ID: "plain"})
			srv.AddSnapshot(source, evs.Snapshot{ID: "keyed", Metadata: keyOnly})
			want := srv.SeedVolume(tc.disk).ID
			Equal(t, Must(c.Volumes.Ensure(t.Context(), "db", evs.VolumeCreate{Size: 10, SnapshotID: tc.askedFor})).ID, want)
		})
	}
	Bubble(t, "the form that is written", func(t *testing.T) {
		srv, c, source := fakeDisk(t, evstest.Options{}, 0)
		in := evs.VolumeCreate{SnapshotID: srv.AddSnapshot(source, evs.Snapshot{ID: "S"}).ID}
		Equal(t, Must(c.Volumes.Ensure(t.Context(), "db", in)).Metadata, withOrigin("v1:7bdc25d1:s"))
	})
	Bubble(t, "a snapshot that cannot be read decides nothing", func(t *testing.T) {
		srv, c, _ := fakeDisk(t, evstest.Options{}, 0)
		disk := srv.SeedVolume(evs.Volume{Metadata: keyOnly, SnapshotID: "S"})
		srv.Inject(snaptest.Fault{Op: "GetSnapshot", Kind: snaptest.Refuse, Status: 500}, snaptest.Fault{Op: "GetSnapshot", Kind: snaptest.Refuse, Status: 403})
		Ends(t, Err(c.Volumes.Ensure(t.Context(), "db", blank)), "none", "HTTP 500")
		Equal(t, Must(c.Volumes.Ensure(t.Context(), "db", blank)).ID, disk.ID)
	})
}
