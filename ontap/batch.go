package ontap

import (
	"context"
	"errors"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/batch"
	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/jobs"
)

// SnapshotResult is the outcome for one volume or snapshot of a batch.
type SnapshotResult struct {
	// VolumeUUID is the volume.
	VolumeUUID string
	// Snapshot is what the single call would have returned, or what DeleteMany was given.
	Snapshot Snapshot
	// Err is what the single call would have returned.
	Err error
}

// CreateMany takes a snapshot of each volume. It returns one result for each
// volume, in order, and reports each to [snapsdk.WithProgress]. The snapshots do
// not show one moment; for that, use a consistency group.
//
// At most Options.MaxConcurrent jobs run at a time, in no set order. They share
// their polls, and the new snapshots are read back up to 100 at a time. One volume's
// failure does not stop the others. If ONTAP rejects the credentials, no further
// snapshot is started. If the context ends, a snapshot that was taken but not yet
// read back gives ErrOutcomeUnknown; EnsureMany finds it.
//
// The error is nil only if all succeeded. If any result matches
// ErrOutcomeUnknown, the error matches only that. Otherwise it matches every
// kind of error that occurred.
func (s *SnapshotService) CreateMany(ctx context.Context, volumeUUIDs []string, in SnapshotCreate) ([]SnapshotResult, error) {
	b := s.newCreateBatch("CreateSnapshots", volumeUUIDs, in)
	return b.take(ctx, volumeUUIDs, func(ctx context.Context, volumeUUID string) (Snapshot, error) {
		return in.create(ctx, b, volumeUUID)
	})
}

// EnsureMany is [SnapshotService.Ensure] for each volume, with the limits, results
// and error of [SnapshotService.CreateMany]. If all the snapshots exist already, it
// costs two requests for every 100 volumes.
func (s *SnapshotService) EnsureMany(ctx context.Context, volumeUUIDs []string, in SnapshotCreate) ([]SnapshotResult, error) {
	b := s.newCreateBatch("EnsureSnapshots", volumeUUIDs, in)
	existing, complete, _ := b.Many(ctx, b.Queued()) // single reads meet the error again, if it lasts
	return b.take(ctx, volumeUUIDs, func(ctx context.Context, volumeUUID string) (Snapshot, error) {
		find := func(first bool) (Snapshot, error) {
			switch snap, exists := existing[volumeUUID]; {
			case !first:
				return b.Find(ctx, volumeUUID, in.Name)
			case exists:
				return snap, nil
			case complete:
				return Snapshot{}, errNotListed
			}
			return batch.Start(ctx, b.Gate, opFindSnapshot, func() (Snapshot, error) { return s.Find(ctx, volumeUUID, in.Name) })
		}
		return ensure(ctx, find, func() (Snapshot, error) { return in.create(ctx, b, volumeUUID) })
	})
}

// DeleteMany deletes each snapshot, with the limits, results and error of
// [SnapshotService.CreateMany]. It needs their UUID and Volume.UUID, which a list
// gives by default. A snapshot that is given twice is deleted once, and one that
// is already gone gives ErrNotFound.
func (s *SnapshotService) DeleteMany(ctx context.Context, snapshots []Snapshot) ([]SnapshotResult, error) {
	b := s.newBatch("DeleteSnapshots", "snapshots")
	for _, snap := range snapshots {
		b.Add(snap.UUID, snap.Volume.UUID+"/"+snap.UUID, s.api.Check(deleteSnapshot(snap.Volume.UUID, snap.UUID)))
	}
	outcomes, err := b.Run(ctx, func(ctx context.Context, i int) (Snapshot, error) {
		return Snapshot{}, s.delete(ctx, b, snapshots[i].Volume.UUID, snapshots[i].UUID)
	})
	results := make([]SnapshotResult, len(snapshots))
	for i, snap := range snapshots {
		results[i] = SnapshotResult{snap.Volume.UUID, snap, outcomes[i].Err}
	}
	return results, err
}

// errNotListed says that a list did not show a volume's snapshot. A role may
// hide a volume from that list, so it is only a reason to try a create.
var errNotListed = &snapsdk.Error{Op: opFindSnapshot, Kind: snapsdk.ErrNotFound}

// snapshotBatch is the [snapshotTaker] of a batch's items.
type snapshotBatch struct {
	batch.Batch[Snapshot]

	service service
	jobs    *jobs.Service // its waits share their polls
}

func (s *SnapshotService) newBatch(op, noun string) *snapshotBatch {
	b := &snapshotBatch{service: s.service}
	b.Op, b.Noun, b.Window = op, noun, s.api.MaxConcurrent()
	b.Gate = batch.NewGate(s.api.MaxConcurrent())
	b.jobs = ontapapi.InBatch(s.jobs(), b.Gate)
	b.Probe = func(ctx context.Context) error {
		_, err := (&ClusterService{s.service}).Get(ctx)
		return err
	}
	return b
}

// newCreateBatch returns a batch that reads the snapshots named in.Name, by their volume's UUID.
func (s *SnapshotService) newCreateBatch(op string, volumeUUIDs []string, in SnapshotCreate) *snapshotBatch {
	b := s.newBatch(op, "volumes")
	b.Window += 4 * batch.MaxKeysInURL // jobs go on while one list fills and others are read
	b.MinKeys, b.MaxKeys = batch.WorthListing, batch.MaxKeysInURL
	b.List = func(ctx context.Context, uuids []string) (map[string]Snapshot, error) {
		return s.findAll(ctx, uuids, in.Name)
	}
	b.Get = func(ctx context.Context, uuid string) (Snapshot, error) { return s.Find(ctx, uuid, in.Name) }
	for _, uuid := range volumeUUIDs {
		b.Add(uuid, "", s.api.Check(in.call(uuid)))
	}
	return b
}

// take runs a batch from newCreateBatch.
func (b *snapshotBatch) take(ctx context.Context, volumeUUIDs []string, one func(context.Context, string) (Snapshot, error)) ([]SnapshotResult, error) {
	outcomes, err := b.Run(ctx, func(ctx context.Context, i int) (Snapshot, error) { return requireUsable(one(ctx, volumeUUIDs[i])) })
	results := make([]SnapshotResult, len(outcomes))
	for i, o := range outcomes {
		results[i] = SnapshotResult{volumeUUIDs[i], o.Value, o.Err}
	}
	return results, err
}

// apply keeps its place in the gate until the job has ended.
func (b *snapshotBatch) apply(ctx context.Context, call rest.Call) (receipt, error) {
	return batch.Start(ctx, b.Gate, call.Op, func() (receipt, error) { return b.service.applyWith(ctx, b.jobs, call) })
}

// Find ignores the name, which is the batch's.
func (b *snapshotBatch) Find(ctx context.Context, volumeUUID, _ string) (Snapshot, error) {
	return b.Read(ctx, volumeUUID)
}

// findAll returns the snapshots of one name by their volume's UUID. ONTAP documents
// no filter on that UUID, so it goes by the volumes' names, which can repeat in other SVMs.
func (s *SnapshotService) findAll(ctx context.Context, volumeUUIDs []string, name string) (map[string]Snapshot, error) {
	var volumeNames []string
	volumes := listVolumes(ListVolumesParams{UUID: AnyOf(volumeUUIDs...), Fields: []string{"name"}})
	for volume, err := range list[Ref](s.service, volumes).All(ctx) {
		if err != nil {
			return nil, err
		}
		volumeNames = append(volumeNames, volume.Name)
	}
	chunks := slices.Collect(chunkNames(volumeNames))
	listed := make([][]Snapshot, len(chunks))
	lists, ctx := errgroup.WithContext(ctx) // they share one timeout
	for i, names := range chunks {
		lists.Go(func() (err error) {
			listed[i], err = s.ListAll(&ListSnapshotsParams{Name: lookup(name), VolumeName: AnyOf(names...)}).Collect(ctx)
			return err
		})
	}
	if err := lists.Wait(); err != nil {
		return nil, err
	}
	found := map[string]Snapshot{}
	for _, snap := range slices.Concat(listed...) {
		switch {
		case snap.Volume.UUID == "":
			return nil, errors.New("a record names no volume")
		case snap.Name == name: // not every name can be written as a filter
			found[snap.Volume.UUID] = snap
		}
	}
	return found, nil
}
