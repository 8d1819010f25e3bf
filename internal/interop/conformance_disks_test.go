package interop

import (
	"context"
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// smallSnapshot restores 1 GiB without giving a size. Cinder has no minimum, so the disk must not grow to EVS's.
func smallSnapshot(t *testing.T, _ cloud, c *evs.Client, disk string) {
	snap := Must(c.Snapshots.Create(t.Context(), evs.SnapshotCreate{VolumeID: disk}))
	restored := Must(c.Volumes.Create(t.Context(), evs.VolumeCreate{SnapshotID: snap.ID}))
	Equal(t, []int64{snap.Size, restored.Size}, []int64{1, 1})
}

func deleteWithSnapshots(t *testing.T, target cloud, c *evs.Client, disk string) {
	ctx := t.Context()
	kept := Must(c.Snapshots.BeginCreate(ctx, evs.SnapshotCreate{VolumeID: target.newDisk("other")}))
	first := Must(c.Snapshots.BeginCreate(ctx, evs.SnapshotCreate{VolumeID: disk}))
	Must(c.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: disk}))
	Must(c.Snapshots.WaitAvailable(ctx, first.ID))

	target.attach(t, disk)
	Ends(t, c.Volumes.DeleteWithSnapshots(ctx, disk), "WrongState")
	Equal(t, Must(c.Snapshots.Count(ctx, &evs.ListSnapshotsParams{VolumeID: disk, Status: evs.SnapshotStatusAvailable})), 2)
	target.detach(t, disk)

	OK(t, c.Volumes.DeleteWithSnapshots(ctx, disk))
	Ends(t, Err(c.Volumes.Get(ctx, disk)), "NotFound")
	Equal(t, Each(Must(c.Snapshots.List(nil).Collect(ctx)), func(s evs.Snapshot) string { return s.ID }), []string{kept.ID})
	Ends(t, c.Volumes.DeleteWithSnapshots(ctx, disk), "NotFound")
}

// copiedMetadata copies a disk's metadata to its snapshot, and from there to restored disks, as backup tools do.
func copiedMetadata(t *testing.T, target cloud, c *evs.Client, disk string) {
	ctx := t.Context()
	in := evs.VolumeCreate{Size: 10, AvailabilityZone: Must(c.Volumes.Get(ctx, disk)).AvailabilityZone, Metadata: evs.Metadata{"app": "db"}}
	original := Must(c.Volumes.Ensure(ctx, "data", in))
	snapshotIn := evs.SnapshotCreate{VolumeID: original.ID, Metadata: original.Metadata}
	snap := Must(c.Snapshots.Ensure(ctx, "nightly", snapshotIn))
	Equal(t, Must(target.newClient().Snapshots.Ensure(ctx, "nightly", snapshotIn)).ID, snap.ID)

	restored := Must(c.Volumes.Create(ctx, evs.VolumeCreate{SnapshotID: snap.ID, Metadata: original.Metadata}))
	Equal(t, restored.Metadata["app"], "db")
	// Another program copies every entry, the key included.
	foreign := decode[struct{ Volume struct{ ID string } }](t, target.raw(t, "POST", "/volumes", "3.0", string(Must(json.Marshal(map[string]evs.VolumeCreate{
		"volume": {SnapshotID: snap.ID, Size: 10, AvailabilityZone: in.AvailabilityZone, VolumeType: original.VolumeType, Metadata: original.Metadata},
	}))))).Volume
	Equal(t, Must(c.Volumes.WaitAvailable(ctx, foreign.ID)).Metadata[evs.EnsureKey], "data")
	Equal(t, Must(target.newClient().Volumes.Ensure(ctx, "data", in)).ID, original.ID)

	// Once the original is gone, neither copy is taken for it.
	OK(t, c.Volumes.DeleteWithSnapshots(ctx, original.ID))
	replacement := Must(target.newClient().Volumes.Ensure(ctx, "data", in))
	Equal(t, slices.Contains([]string{original.ID, restored.ID, foreign.ID}, replacement.ID), false)
}

func ensureOfAnOldDisk(t *testing.T, target cloud, c *evs.Client, disk string) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // the fault would be an endless wait
	defer cancel()
	in := evs.VolumeCreate{Size: 10, AvailabilityZone: Must(c.Volumes.Get(ctx, disk)).AvailabilityZone}
	id := Must(c.Volumes.Ensure(ctx, "data", in)).ID
	for status, kinds := range map[evs.VolumeStatus]string{"reserved": "nil", "error_extending": "WrongState"} {
		target.setDiskStatus(id, status)
		found, err := c.Volumes.Ensure(ctx, "data", in)
		Equal(t, strings.Contains(Ends(t, err, kinds).Message, "delete"), false) // the disk holds data
		Equal(t, []string{found.ID, string(found.Status)}, []string{id, string(status)})
	}
	Equal(t, Must(c.Volumes.List(nil).Count(ctx)), 2)
}
