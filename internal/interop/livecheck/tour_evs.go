package main

import (
	"cmp"
	"context"
	"errors"
	"net/http"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
)

// evsTour does no more to the user's disk than take a snapshot. It restores only a copy.
type evsTour struct {
	*tour
	*evs.Client
}

func (t *evsTour) write(ctx context.Context) {
	find := t.Volumes.Find
	if isUUID(t.disk) {
		find = t.Volumes.Get
	}
	disk, err := find(ctx, t.disk)
	if !t.need(ctx, "find the disk", err) {
		return
	}
	snap, err := t.takeSnapshot(ctx, "snapshot", t.name, disk)
	if !t.need(ctx, "take a snapshot", err) {
		return
	}
	t.step(ctx, "change the snapshot", errOf(t.Snapshots.Update(ctx, snap.ID, evs.SnapshotUpdate{Description: new("made by livecheck")})))
	t.step(ctx, "change its metadata", t.changeMetadata(ctx, snap.ID))

	twin, err := t.makeCopy(ctx, snap.ID)
	if !t.step(ctx, "make a copy from it", err) {
		return
	}
	if snap, err = t.takeSnapshot(ctx, "copy's snapshot", t.name+"_copy", twin); !t.step(ctx, "snapshot the copy", err) {
		return
	}
	err = t.Volumes.Rollback(ctx, twin.ID, snap.ID)
	if e, ok := errors.AsType[*snapsdk.Error](err); ok && e.Kind == nil && e.StatusCode == http.StatusNotFound {
		e.Kind = snapsdk.ErrUnsupported // Cinder's web page for a route that it lacks
	}
	if t.step(ctx, "roll the copy back", err); errors.Is(err, snapsdk.ErrUnsupported) {
		t.step(ctx, "revert the copy", t.Volumes.Revert(ctx, twin.ID, snap.ID))
	}
}

func (t *evsTour) takeSnapshot(ctx context.Context, noun, name string, disk evs.Volume) (snap evs.Snapshot, err error) {
	err = t.create(ctx, thing{
		noun: noun,
		find: func(ctx context.Context) (string, error) {
			found, err := t.Snapshots.Find(ctx, name)
			return found.ID, err
		},
		remove: t.Snapshots.Delete,
	}, func() (_ string, err error) {
		snap, err = t.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: disk.ID, Name: name, Force: disk.Status == evs.VolumeStatusInUse})
		return snap.ID, err
	})
	return snap, err
}

func (t *evsTour) changeMetadata(ctx context.Context, id string) error {
	if err := cmp.Or(
		errOf(t.Metadata.Replace(ctx, id, evs.Metadata{"a": "1"})),
		errOf(t.Metadata.Merge(ctx, id, evs.Metadata{"b": "2"})),
		t.Metadata.SetKey(ctx, id, "c", "3"),
		t.Metadata.DeleteKey(ctx, id, "b"),
	); err != nil {
		return err
	}
	all, err := t.Metadata.Get(ctx, id)
	if err != nil {
		return err
	}
	value, err := t.Metadata.GetKey(ctx, id, "c")
	return cmp.Or(err, expect(all["a"] == "1" && all["b"] == "" && value == "3", "the metadata is not as it was written"))
}

func (t *evsTour) makeCopy(ctx context.Context, snapshotID string) (disk evs.Volume, err error) {
	err = t.create(ctx, thing{
		noun: "copy",
		find: func(ctx context.Context) (string, error) {
			found, err := t.Volumes.Find(ctx, t.name)
			if err == nil && found.SnapshotID != snapshotID {
				return "", errNameTaken
			}
			return found.ID, err
		},
		remove: t.Volumes.Delete,
	}, func() (_ string, err error) {
		disk, err = t.Volumes.Create(ctx, evs.VolumeCreate{SnapshotID: snapshotID, Name: t.name})
		return disk.ID, err
	})
	return disk, err
}
