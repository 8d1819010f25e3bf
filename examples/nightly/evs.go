package main

import (
	"context"
	"errors"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
)

// proofKey is the metadata key that marks a proof. Its value is the snapshot's id.
const proofKey = "nightly_proof_of"

type cloud struct{ *evs.Client }

func (cloud) String() string { return "evs" }

// isOurDisk needs the mark to agree with the origin that the service records, so a
// copy of the mark proves nothing. Whoever attaches or renames a proof has adopted it.
func isOurDisk(v evs.Volume) bool {
	return v.SnapshotID != "" && v.Metadata[proofKey] == v.SnapshotID && v.Name == proofName(v.SnapshotID) && len(v.Attachments) == 0
}

func (c cloud) volumes(ctx context.Context) (all []volume, _ error) {
	for v, err := range c.Volumes.List(nil).All(ctx) {
		if err != nil {
			return nil, err
		}
		all = append(all, volume{id: v.ID, name: v.Name, ours: isOurDisk(v), attached: v.Status == evs.VolumeStatusInUse})
	}
	return all, nil
}

func (c cloud) snapshot(ctx context.Context, volumes []volume, name string) (snapshots []snapshot) {
	var in []evs.SnapshotCreate
	for _, v := range volumes {
		in = append(in, evs.SnapshotCreate{VolumeID: v.id, Name: name, Force: v.attached})
	}
	results, _ := c.Snapshots.EnsureMany(ctx, name, in) // the error only sums the results up
	for i, result := range results {
		if result.Snapshot.Status == evs.SnapshotStatusError { // it would stand in the way of the next run
			result.Err = errors.Join(result.Err, c.Snapshots.Delete(ctx, result.Snapshot.ID))
		}
		snapshots = append(snapshots, snapshot{volumes[i], result.Snapshot.ID, result.Err})
	}
	return snapshots
}

func (c cloud) makeProof(ctx context.Context, from snapshot) (string, error) {
	disk, err := c.Volumes.Create(ctx, evs.VolumeCreate{SnapshotID: from.id, Name: proofName(from.id), Metadata: evs.Metadata{proofKey: from.id}})
	return disk.ID, err
}

func (c cloud) deleteProof(ctx context.Context, id string) error {
	disk, err := c.Volumes.Get(ctx, id)
	if err == nil && disk.Status == evs.VolumeStatusCreating {
		if disk, err = c.Volumes.WaitAvailable(ctx, id); errors.Is(err, snapsdk.ErrFailed) {
			err = nil // a failed disk has to go too
		}
	}
	switch {
	case err != nil:
		return err
	case !isOurDisk(disk):
		return errNotOurs
	case disk.Status == evs.VolumeStatusDeleting:
		return c.Volumes.WaitDeleted(ctx, id)
	}
	return c.Volumes.Delete(ctx, id)
}
