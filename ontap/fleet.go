package ontap

import (
	"context"
	"errors"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wait"
)

// SnapshotResult is how a call for many volumes or snapshots ended for one of them.
type SnapshotResult struct {
	// VolumeUUID is the volume.
	VolumeUUID string
	// Snapshot is what the single call would have returned, or what DeleteMany was given.
	Snapshot Snapshot
	// Err is what the single call would have returned.
	Err error
}

// CreateMany takes a snapshot of each volume. The snapshots do not show one
// moment; for that, use a consistency group.
//
// It sends Options.MaxConcurrent writes at a time, in no set order, and reads
// jobs and snapshots 100 to a request. It returns one result for each volume, in
// order, and reports each to [snapsdk.WithProgress]. A failure neither hides nor
// stops the others, except that nothing more is sent once the credentials are
// refused. The error is nil only if all succeeded. It shows each kind that occurred,
// and matches them all, or ErrOutcomeUnknown alone if any result has that.
func (s *SnapshotService) CreateMany(ctx context.Context, volumeUUIDs []string, in SnapshotCreate) ([]SnapshotResult, error) {
	return s.forVolumes(ctx, "CreateSnapshots", volumeUUIDs, in, s.Create)
}

// EnsureMany is [SnapshotService.Ensure] for each volume, in the manner of
// [SnapshotService.CreateMany]. Where all snapshots are there, it costs one request for 100 volumes.
func (s *SnapshotService) EnsureMany(ctx context.Context, volumeUUIDs []string, in SnapshotCreate) ([]SnapshotResult, error) {
	return s.forVolumes(ctx, "EnsureSnapshots", volumeUUIDs, in, s.Ensure)
}

func (s *SnapshotService) forVolumes(ctx context.Context, op string, volumeUUIDs []string, in SnapshotCreate,
	single func(context.Context, string, SnapshotCreate) (Snapshot, error),
) ([]SnapshotResult, error) {
	results, tally := make([]SnapshotResult, len(volumeUUIDs)), wait.NewTally(ctx, len(volumeUUIDs))
	errs := wait.Fleet(ctx, s.api, len(results), func(ctx context.Context, i int) error {
		snap, err := single(ctx, volumeUUIDs[i], in)
		results[i] = SnapshotResult{volumeUUIDs[i], snap, err}
		tally.End(volumeUUIDs[i], err)
		return err
	})
	return results, rest.Summary(op, "volumes", errs)
}

// DeleteMany deletes each snapshot, in the manner of [SnapshotService.CreateMany].
// It needs their UUID and Volume.UUID, which a list gives by default. A snapshot
// that is given twice is deleted once, and one that is already gone gives ErrNotFound.
func (s *SnapshotService) DeleteMany(ctx context.Context, snapshots []Snapshot) ([]SnapshotResult, error) {
	type address struct{ volume, uuid string }
	var distinct []address
	index := map[address]int{}
	for _, snap := range snapshots {
		a := address{snap.Volume.UUID, snap.UUID}
		if _, seen := index[a]; !seen {
			index[a], distinct = len(distinct), append(distinct, a)
		}
	}
	tally := wait.NewTally(ctx, len(distinct))
	endings := wait.Fleet(ctx, s.api, len(distinct), func(ctx context.Context, i int) error {
		err := s.Delete(ctx, distinct[i].volume, distinct[i].uuid)
		tally.End(distinct[i].uuid, err)
		return err
	})

	results, errs := make([]SnapshotResult, len(snapshots)), make([]error, len(snapshots))
	for i, snap := range snapshots {
		errs[i] = endings[index[address{snap.Volume.UUID, snap.UUID}]]
		results[i] = SnapshotResult{snap.Volume.UUID, snap, errs[i]}
	}
	return results, rest.Summary("DeleteSnapshots", "snapshots", errs)
}

var errNotInBatch = &snapsdk.Error{Op: opFindSnapshot, Kind: snapsdk.ErrNotFound}

// look is Find for a write, which in a fleet shares its request with other volumes.
// A role may hide a volume from that list, so absence from it serves only as
// a reason to create. Should that be refused, the volume itself is asked.
func (s *SnapshotService) look(ctx context.Context, volumeUUID, name string, beforeCreate bool) (Snapshot, error) {
	l := wait.Lookup[Snapshot]{
		Op:   opFindSnapshot,
		One:  func() (Snapshot, error) { return s.Find(ctx, volumeUUID, name) },
		Many: func(volumeUUIDs []string) (map[string]Snapshot, error) { return s.findAll(ctx, volumeUUIDs, name) },
	}
	if beforeCreate {
		l.Absent = errNotInBatch
	}
	return wait.Read(ctx, s.api, volumeUUID, l)
}

// findAll returns the snapshots of one name by their volume, perhaps for more volumes than were asked for.
func (s *SnapshotService) findAll(ctx context.Context, volumeUUIDs []string, name string) (map[string]Snapshot, error) {
	everywhere := listAllSnapshots(ListSnapshotsParams{Name: lookup(name)})
	narrowed := everywhere
	narrowed.Set("volume.uuid", string(AnyOf(volumeUUIDs...)))
	listed, err := s.list(narrowed).Collect(ctx)
	if errors.Is(err, snapsdk.ErrInvalid) { // a release may take the volume's UUID only in the path
		listed, err = s.list(everywhere).Collect(ctx)
	}
	found := map[string]Snapshot{}
	for _, snap := range listed {
		if snap.Volume.UUID == "" {
			return nil, errors.New("a record names no volume")
		}
		if snap.Name == name {
			found[snap.Volume.UUID] = snap
		}
	}
	return found, err
}
