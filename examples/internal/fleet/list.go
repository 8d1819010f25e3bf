package fleet

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/ontap"
)

// List returns the snapshots whose names start with prefix, in the order of
// [Compare], with each snapshot once and each volume under its latest name.
func (f Fleet) List(ctx context.Context, c *cli.Console, now time.Time, prefix string) ([]Snapshot, error) {
	// A renamed volume may move in the list's order, and bring its snapshots a second time.
	type key struct {
		volume VolumeKey
		id     string
	}
	latest, volumeNames := map[key]Snapshot{}, map[VolumeKey]string{}
	if err := f.Each(ctx, c, now, func(s Snapshot) error {
		volumeNames[s.VolumeKey()] = s.Volume
		if k := (key{s.VolumeKey(), s.ID}); strings.HasPrefix(s.Name, prefix) {
			latest[k] = s
		} else {
			delete(latest, k)
		}
		return nil
	}); err != nil {
		return nil, err
	}
	// A group snapshot that was taken during the listing may have members in the list too.
	members, err := f.groupMembers(ctx)
	if err != nil {
		return nil, err
	}
	all := slices.Collect(maps.Values(latest))
	for i := range all {
		all[i].Volume = volumeNames[all[i].VolumeKey()]
		members.block(&all[i])
	}
	slices.SortFunc(all, Compare)
	return all, nil
}

// Each visits the snapshots as they arrive, and stops at the first error.
func (f Fleet) Each(ctx context.Context, c *cli.Console, now time.Time, visit func(Snapshot) error) error {
	count := 0
	counting := func(s Snapshot) error {
		if count++; count%500 == 1 {
			c.Progress("listing %s, at snapshot %d", s.Service, count)
		}
		return visit(s)
	}
	defer c.ClearProgress()
	if f.ONTAP != nil {
		if err := f.eachONTAP(ctx, now, counting); err != nil {
			return err
		}
	}
	if f.EVS != nil {
		return f.eachEVS(ctx, counting)
	}
	return nil
}

func (f Fleet) eachONTAP(ctx context.Context, now time.Time, visit func(Snapshot) error) error {
	members, err := f.groupMembers(ctx)
	if err != nil {
		return err
	}
	for s, err := range f.ONTAP.Snapshots.ListAll(nil).All(ctx) {
		if err != nil {
			return err
		}
		item := Snapshot{
			Service: "ontap", Volume: s.SVM.Name + "/" + s.Volume.Name, VolumeID: s.Volume.UUID, Name: s.Name, ID: s.UUID,
			Created: s.CreateTime, Bytes: s.Size, Unusable: s.State != "" && s.State != ontap.SnapshotStateValid, svmUUID: s.SVM.UUID,
		}
		item.blockIf(s.Owned(), "owned by "+strings.Join(s.Owners, ", "))
		item.blockIf(s.Locked(now), "locked until "+s.LockedUntil().UTC().Format(time.DateOnly))
		item.blockIf(item.Unusable && s.State != ontap.SnapshotStateInvalid, "state "+string(s.State))
		members.block(&item)
		if err := visit(item); err != nil {
			return err
		}
	}
	return nil
}

func (f Fleet) eachEVS(ctx context.Context, visit func(Snapshot) error) error {
	names := map[string]string{}
	for disk, err := range f.EVS.Volumes.List(nil).All(ctx) {
		if err != nil {
			return err
		}
		names[disk.ID] = disk.Name
	}
	for s, err := range f.EVS.Snapshots.List(nil).All(ctx) {
		if err != nil {
			return err
		}
		item := Snapshot{
			Service: "evs", Volume: cmp.Or(names[s.VolumeID], s.VolumeID), VolumeID: s.VolumeID, Name: s.Name, ID: s.ID,
			Created: s.CreatedAt, Bytes: s.Size << 30, Unusable: s.Status != evs.SnapshotStatusAvailable,
		}
		item.blockIf(s.OwnedByBackup(), "owned by the backup service")
		item.blockIf(item.Unusable && s.Status != evs.SnapshotStatusError, "status "+string(s.Status))
		if err := visit(item); err != nil {
			return err
		}
	}
	return nil
}
