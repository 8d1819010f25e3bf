package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/ontap"
)

type cluster struct{ *ontap.Client }

func (cluster) String() string { return "ontap" }

// isOurClone goes by what ONTAP itself records of a clone's origin. Whoever mounts or splits a proof has adopted it.
func isOurClone(v ontap.Volume) bool {
	origin := v.Clone.ParentSnapshot
	return strings.HasPrefix(origin.Name, snapshotPrefix) && v.Name == proofName(origin.UUID) && !v.Clone.SplitInitiated && v.NAS.Path == ""
}

func (c cluster) volumes(ctx context.Context) (all []volume, _ error) {
	for v, err := range c.Volumes.List(nil).All(ctx) {
		if err != nil {
			return nil, err
		}
		all = append(all, volume{
			id: v.UUID, name: v.Name, ours: isOurClone(v),
			mirror: v.Type == "dp" || v.Type == "ls", offline: v.State != "" && v.State != "online",
		})
	}
	return all, nil
}

func (c cluster) snapshot(ctx context.Context, volumes []volume, name string) (snapshots []snapshot) {
	var uuids []string
	for _, v := range volumes {
		uuids = append(uuids, v.id)
	}
	results, _ := c.Snapshots.EnsureMany(ctx, uuids, ontap.SnapshotCreate{Name: name}) // the error only sums the results up
	for i, result := range results {
		if result.Snapshot.State == ontap.SnapshotStateInvalid && !volumes[i].offline { // it would stand in the way of the next run
			result.Err = errors.Join(result.Err, c.Snapshots.Delete(ctx, result.VolumeUUID, result.Snapshot.UUID))
		}
		snapshots = append(snapshots, snapshot{volumes[i], result.Snapshot.UUID, result.Err})
	}
	return snapshots
}

func (c cluster) makeProof(ctx context.Context, from snapshot) (string, error) {
	name := proofName(from.id)
	clone, err := c.Volumes.Clone(ctx, from.of.id, from.id, ontap.VolumeClone{Name: name})
	if errors.Is(err, snapsdk.ErrExists) { // the job of a killed run may have won
		for v, err := range c.Volumes.ListClones(from.of.id, from.id).All(ctx) {
			if err != nil || isOurClone(v) {
				return v.UUID, err
			}
		}
		return "", fmt.Errorf("%s is there already: %w", name, errNotOurs)
	}
	return clone.UUID, err
}

func (c cluster) deleteProof(ctx context.Context, uuid string) error {
	switch v, err := c.Volumes.Get(ctx, uuid); {
	case err != nil:
		return err
	case !isOurClone(v):
		return errNotOurs
	}
	return c.Volumes.Delete(ctx, uuid)
}
