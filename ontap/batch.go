package ontap

import (
	"context"
	"errors"
	"maps"
	"sync"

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
	return b.run(ctx, func(volumeUUID string) (Snapshot, error) { return in.create(ctx, b, volumeUUID) })
}

// EnsureMany is [SnapshotService.Ensure] for each volume, with the limits, results
// and error of [SnapshotService.CreateMany]. If all the snapshots exist already, it
// costs two requests for every 100 volumes.
func (s *SnapshotService) EnsureMany(ctx context.Context, volumeUUIDs []string, in SnapshotCreate) ([]SnapshotResult, error) {
	b := s.newCreateBatch("EnsureSnapshots", volumeUUIDs, in)
	existing, listed := b.prefetch(ctx)
	return b.run(ctx, func(volumeUUID string) (Snapshot, error) {
		find := func(first bool) (Snapshot, error) {
			switch snap, exists := existing[volumeUUID]; {
			case !first:
				return b.Find(ctx, volumeUUID, in.Name)
			case exists:
				return snap, nil
			case listed[volumeUUID]:
				return Snapshot{}, errNotListed
			}
			return batch.Start(ctx, b.gate, opFindSnapshot, func() (Snapshot, error) { return s.Find(ctx, volumeUUID, in.Name) })
		}
		return ensure(ctx, find, func() (Snapshot, error) { return in.create(ctx, b, volumeUUID) })
	})
}

// DeleteMany deletes each snapshot, with the limits, results and error of
// [SnapshotService.CreateMany]. It needs their UUID and Volume.UUID, which a list
// gives by default. A snapshot that is given twice is deleted once, and one that
// is already gone gives ErrNotFound.
func (s *SnapshotService) DeleteMany(ctx context.Context, snapshots []Snapshot) ([]SnapshotResult, error) {
	w := s.newBatchWriter()
	b := batch.Batch[struct{}]{Op: "DeleteSnapshots", Noun: "snapshots", Window: s.api.MaxConcurrent()}
	for _, snap := range snapshots {
		b.Add(snap.UUID, snap.Volume.UUID+"/"+snap.UUID, s.api.Check(deleteSnapshot(snap.Volume.UUID, snap.UUID)))
	}
	w.gate.Probe(ctx, len(b.Queued()), s.probe)
	outcomes, err := b.Run(ctx, func(i int) (struct{}, error) {
		return struct{}{}, s.delete(ctx, w, snapshots[i].Volume.UUID, snapshots[i].UUID)
	})
	results := make([]SnapshotResult, len(snapshots))
	for i, snap := range snapshots {
		results[i] = SnapshotResult{snap.Volume.UUID, snap, outcomes[i].Err}
	}
	return results, err
}

// probe is a cheap read. Any answer will do, even that the role may not make it.
func (s *SnapshotService) probe(ctx context.Context) error {
	_, err := (&ClusterService{s.service}).Get(ctx)
	return err
}

// batchWriter sends a batch's writes through its gate, and lets their jobs share polls.
type batchWriter struct {
	service *SnapshotService
	gate    *batch.Gate
	jobs    *jobs.Service
}

func (s *SnapshotService) newBatchWriter() batchWriter {
	gate := batch.NewGate(s.api.MaxConcurrent())
	return batchWriter{s, gate, ontapapi.InBatch(s.jobs(), gate)}
}

// apply keeps its place in the gate until the job has ended.
func (w batchWriter) apply(ctx context.Context, call rest.Call) (receipt, error) {
	return batch.Start(ctx, w.gate, call.Op, func() (receipt, error) { return w.service.applyWith(ctx, w.jobs, call) })
}

// errNotListed says that a prefetch did not show a volume's snapshot. A role may
// hide a volume from that list, so it is only a reason to try a create.
var errNotListed = &snapsdk.Error{Op: opFindSnapshot, Kind: snapsdk.ErrNotFound}

// createBatch takes snapshots of one name. It is the [snapshotTaker] of its items.
type createBatch struct {
	batch.Batch[Snapshot]
	batchWriter

	volumeUUIDs []string
}

func (s *SnapshotService) newCreateBatch(op string, volumeUUIDs []string, in SnapshotCreate) *createBatch {
	b := &createBatch{batchWriter: s.newBatchWriter(), volumeUUIDs: volumeUUIDs}
	b.Batch = batch.Batch[Snapshot]{
		Op: op, Noun: "volumes",
		Window: s.api.MaxConcurrent() + 4*batch.MaxKeysInURL, // jobs go on while one list fills and others are read
		Reader: &batch.Reader[Snapshot]{
			Gate: b.gate, MinKeys: batch.WorthListing, MaxKeys: batch.MaxKeysInURL,
			List: func(ctx context.Context, uuids []string) (map[string]Snapshot, error) {
				return s.findAll(ctx, uuids, in.Name)
			},
			Get: func(ctx context.Context, uuid string) (Snapshot, error) { return s.Find(ctx, uuid, in.Name) },
		},
	}
	for _, uuid := range volumeUUIDs {
		b.Add(uuid, "", s.api.Check(in.call(uuid)))
	}
	return b
}

func (b *createBatch) run(ctx context.Context, take func(volumeUUID string) (Snapshot, error)) ([]SnapshotResult, error) {
	b.gate.Probe(ctx, len(b.Queued()), b.service.probe)
	outcomes, err := b.Run(ctx, func(i int) (Snapshot, error) { return whole(take(b.volumeUUIDs[i])) })
	results := make([]SnapshotResult, len(outcomes))
	for i, o := range outcomes {
		results[i] = SnapshotResult{b.volumeUUIDs[i], o.Value, o.Err}
	}
	return results, err
}

// Find ignores the name, which is the batch's.
func (b *createBatch) Find(ctx context.Context, volumeUUID, _ string) (Snapshot, error) {
	return b.Read(ctx, volumeUUID)
}

// prefetch returns the snapshots that exist already, and the volumes that it has
// asked about. It ends at the first failure, and leaves the rest to single reads.
func (b *createBatch) prefetch(ctx context.Context) (existing map[string]Snapshot, listed map[string]bool) {
	existing, listed = map[string]Snapshot{}, map[string]bool{}
	if len(b.Queued()) < batch.WorthListing {
		return existing, listed
	}
	var mu sync.Mutex
	_ = batch.Chunks(ctx, b.gate, b.Queued(), func(chunk []int) error { // single reads meet the error again, if it lasts
		uuids := make([]string, len(chunk))
		for n, i := range chunk {
			uuids[n] = b.volumeUUIDs[i]
		}
		found, err := batch.List(ctx, b.gate, func(ctx context.Context) (map[string]Snapshot, error) { return b.Reader.List(ctx, uuids) })
		if err != nil {
			return err
		}
		mu.Lock()
		defer mu.Unlock()
		maps.Copy(existing, found)
		for _, uuid := range uuids {
			listed[uuid] = true
		}
		return nil
	})
	return existing, listed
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
	found := map[string]Snapshot{}
	if len(volumeNames) == 0 {
		return found, nil
	}
	for snap, err := range s.ListAll(&ListSnapshotsParams{Name: lookup(name), VolumeName: AnyOf(volumeNames...)}).All(ctx) {
		switch {
		case err != nil:
			return nil, err
		case snap.Volume.UUID == "":
			return nil, errors.New("a record names no volume")
		case snap.Name == name: // not every name can be written as a filter
			found[snap.Volume.UUID] = snap
		}
	}
	return found, nil
}
