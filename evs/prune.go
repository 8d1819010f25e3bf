package evs

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/batch"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/retention"
)

// MaxSnapshotsPerDisk is how many snapshots a disk can hold on Open Telekom Cloud,
// not counting those of the backup service. A nightly job sets its rule's Limit
// to one less, which keeps a place free for the next night. Cinder has no such limit.
const MaxSnapshotsPerDisk = 7

// deletionGrace is how long a plan gives a deletion, running or failed, before it deletes another
// snapshot in its place. Without it, each retry of a job would cost one more restore point.
const deletionGrace = 20 * time.Hour

// PlanPrune decides which snapshots of the disks have expired under the rule. It only
// reads: to delete them, pass the plan's Expired to [SnapshotService.DeleteMany].
//
// Besides what [retention.Decide] always keeps, it protects a snapshot that belongs to
// the backup service, or whose status is neither available nor error. Only an available
// snapshot of your own is usable. Those of the backup service do not count towards the
// rule's Limit, and neither does one whose deletion began or failed in the last 20 hours,
// or at a time that the service does not give.
//
// A disk that is named twice counts once, and one that does not exist has nothing
// in the plan. No disks give an empty plan. If any read fails, there is no plan.
func (s *SnapshotService) PlanPrune(ctx context.Context, volumeIDs []string, rule retention.Rule, now time.Time) (retention.Plan[Snapshot], error) {
	const op = "PlanPruneSnapshots"
	describe := func(snap Snapshot) retention.Item { return snap.retentionItem(now) }
	if _, err := retention.Decide(rule, now, nil, describe); err != nil {
		return nil, rest.Restate(op, err)
	}
	disks := map[string]string{} // each ID as given, by its lower case
	for _, id := range volumeIDs {
		if err := rest.CheckID("a disk's id", id); err != nil {
			return nil, rest.Invalid(op, err)
		}
		disks[strings.ToLower(id)] = id
	}

	snapshots, complete, err := s.listFromProject(ctx, disks)
	if err == nil && !complete {
		snapshots, err = s.listByDisk(ctx, slices.Collect(maps.Values(disks)))
	}
	if err != nil {
		return nil, err
	}
	return retention.Decide(rule, now, snapshots, describe)
}

func (s Snapshot) retentionItem(now time.Time) retention.Item {
	item := retention.Item{Volume: strings.ToLower(s.VolumeID), Name: s.Name, Created: s.CreatedAt, Unusable: s.Status != SnapshotStatusAvailable}
	switch {
	case s.OwnedByBackup():
		item.Unusable, item.Protected = true, "owned by the backup service" // a disk cannot be rolled back to it
	case item.Unusable && s.Status != SnapshotStatusError:
		item.Protected = "status " + string(s.Status)
	}
	// A rule applies to each volume separately, so under a volume of their own these count for nothing on the disk.
	deleted := s.Status == SnapshotStatusDeleting || s.Status == SnapshotStatusErrorDeleting
	mayBeRecent := s.UpdatedAt.IsZero() || now.Sub(s.UpdatedAt) < deletionGrace // EVS may give no time
	if s.OwnedByBackup() || deleted && mayBeRecent {
		item.Volume += "/uncounted"
	}
	return item
}

// listFromProject picks the disks' snapshots from the project's list. It gives up
// if that list is so long that asking for each of the disks is cheaper.
func (s *SnapshotService) listFromProject(ctx context.Context, disks map[string]string) (snapshots []Snapshot, complete bool, _ error) {
	if len(disks) < batch.WorthListing {
		return nil, false, nil
	}
	budget := len(disks) * recordsPerDisk
	for snap, err := range s.List(&ListSnapshotsParams{Limit: min(budget, maxPageSize)}).All(ctx) {
		if err != nil {
			return nil, false, err
		}
		if budget--; budget == 0 {
			return nil, false, nil
		}
		if _, wanted := disks[strings.ToLower(snap.VolumeID)]; wanted {
			snapshots = append(snapshots, snap)
		}
	}
	return snapshots, true, nil
}

// listByDisk lists each disk's snapshots, and no others even if the filter is ignored.
func (s *SnapshotService) listByDisk(ctx context.Context, volumeIDs []string) ([]Snapshot, error) {
	byDisk := make([][]Snapshot, len(volumeIDs))
	lists, ctx := errgroup.WithContext(ctx)
	lists.SetLimit(s.api.MaxConcurrent())
	for i, id := range volumeIDs {
		lists.Go(func() error {
			listed, err := s.List(&ListSnapshotsParams{VolumeID: id}).Collect(ctx)
			if errors.Is(err, snapsdk.ErrNotFound) {
				return nil
			}
			byDisk[i] = slices.DeleteFunc(listed, func(snap Snapshot) bool { return !snap.isOf(id) })
			return err
		})
	}
	if err := lists.Wait(); err != nil {
		return nil, err
	}
	return slices.Concat(byDisk...), nil
}
