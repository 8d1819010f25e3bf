package evs

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/batch"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wait"
	"github.com/snapsdk/snapsdk/paging"
)

const (
	// batchWindow is how many snapshots a batch has in progress. It bounds what each poll lists.
	batchWindow = 500
	// pollMargin is how many snapshots others may take during a batch before its poll misses one of its own.
	pollMargin = 20
	// recordsPerDisk is how many records of the project's list cost as much as listing one disk, as measured on Cinder.
	recordsPerDisk = 40
)

// SnapshotResult is the outcome for one item of [SnapshotService.EnsureMany] or [SnapshotService.DeleteMany].
type SnapshotResult struct {
	// VolumeID is the disk.
	VolumeID string
	// Snapshot is the last state seen of the snapshot to ensure, or the snapshot to delete as it was given.
	Snapshot Snapshot
	// Err is what Ensure or Delete would have returned.
	Err error
}

// EnsureMany is [SnapshotService.Ensure] for many disks under one key. It returns
// one result for each item, in order, and reports each to [snapsdk.WithProgress].
// A disk that is named again shares the result of its first item. The snapshots do
// not show one moment.
//
// Up to 500 snapshots are in progress at a time. They share their polls, so each
// new one costs about one request. One disk's failure does not stop the others.
// If the service rejects the credentials, no further snapshot is started.
//
// The error is nil only if all succeeded. If any result matches
// ErrOutcomeUnknown, the error matches only that. Otherwise it matches every
// kind of error that occurred.
func (s *SnapshotService) EnsureMany(ctx context.Context, key string, in []SnapshotCreate) ([]SnapshotResult, error) {
	b := s.newBatch("EnsureSnapshots", "disks")
	ensures := make([]*ensure[Snapshot], len(in))
	for i, item := range in {
		e, err := s.newEnsure(key, item)
		if b.Add(item.VolumeID, strings.ToLower(item.VolumeID), err); err == nil {
			ensures[i] = e
			defer e.release() // held from before the prefetch, so that no create made since can be forgotten
		}
	}
	disks := len(b.Queued())
	b.Probe = func(ctx context.Context) error {
		_, err := s.List(&ListSnapshotsParams{Limit: 1}).Page(ctx, "")
		return err
	}
	b.List = func(ctx context.Context, ids []string) (map[string]Snapshot, error) {
		return s.pollCreated(ctx, ids, min(disks, batchWindow)+pollMargin)
	}
	byDisk, complete := s.prefetch(ctx, b.Gate, key, disks)

	outcomes, err := b.Run(ctx, func(ctx context.Context, i int) (snap Snapshot, err error) {
		e, listed := ensures[i], byDisk[strings.ToLower(in[i].VolumeID)]
		if !complete {
			if listed, err = batch.Start(ctx, b.Gate, e.op, func() ([]Snapshot, error) { return e.list(ctx) }); err != nil {
				return snap, err
			}
		}
		create := e.create
		e.create = func(ctx context.Context) (Snapshot, error) {
			return batch.Start(ctx, b.Gate, "CreateSnapshot", func() (Snapshot, error) { return create(ctx) })
		}
		if snap, err = e.begin(ctx, listed); err != nil {
			return snap, err
		}
		wasListed := slices.ContainsFunc(listed, func(other Snapshot) bool { return other.ID == snap.ID })
		switch status := string(snap.Status); {
		case !wasListed || !isReady(status) && !isBroken(status):
			return e.await(ctx, snap, allowingLag(b.Read))
		case complete: // the prefetch has shown how it ended, in full
			return e.await(ctx, snap, func(context.Context, string) (Snapshot, error) { return snap, nil })
		default:
			return e.await(ctx, snap, b.One)
		}
	})
	var results []SnapshotResult
	for i, o := range outcomes {
		results = append(results, SnapshotResult{in[i].VolumeID, o.Value, o.Err})
	}
	return results, err
}

// pollCreated reads the project's newest snapshots in full, which shows how the batch's
// own have ended. The page is no longer than is worth reading for ids. If several of them
// are not on it, it adds those that are still being created, so that they are not polled one by one.
func (s *SnapshotService) pollCreated(ctx context.Context, ids []string, newest int) (map[string]Snapshot, error) {
	found, err := firstPage(ctx, s.ListDetails(&ListSnapshotsParams{Limit: min(newest, len(ids)*recordsPerDisk)}))
	missing := slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return found[id].ID != "" })
	if err != nil || len(missing) < batch.WorthListing {
		return found, err
	}
	creating, err := firstPage(ctx, s.List(&ListSnapshotsParams{Status: SnapshotStatusCreating}))
	maps.Copy(creating, found)
	return creating, err
}

// errPollAgain is a reader's way to have a wait ask again.
var errPollAgain = errors.New("poll again")

// allowingLag keeps a server that lags from passing for a deletion. A single
// wait tells the two apart by polling faster than a batch does.
func allowingLag(read reader[Snapshot]) reader[Snapshot] {
	start := time.Now()
	return func(ctx context.Context, id string) (Snapshot, error) {
		snap, err := read(ctx, id)
		if errors.Is(err, snapsdk.ErrNotFound) && time.Since(start) < wait.Lag {
			err = errPollAgain
		}
		return snap, err
	}
}

// prefetch returns the project's snapshots that carry key, by disk. It gives up if
// the list fails, or is so long that asking for each of the disks is cheaper.
func (s *SnapshotService) prefetch(ctx context.Context, gate *batch.Gate, key string, disks int) (byDisk map[string][]Snapshot, complete bool) {
	if disks < batch.WorthListing {
		return nil, false
	}
	byDisk = map[string][]Snapshot{}
	budget := disks * recordsPerDisk
	pageSize := min(budget, maxPageSize)
	list, cursor := s.ListDetails(&ListSnapshotsParams{Limit: pageSize}), "" // the records are as full as those that Get returns
	for range budget / pageSize {
		page, err := batch.List(ctx, gate, func(ctx context.Context) (paging.Page[Snapshot], error) { return list.Page(ctx, cursor) })
		if err != nil {
			break
		}
		for _, snap := range page.Items {
			if disk := strings.ToLower(snap.VolumeID); snap.Metadata[EnsureKey] == key {
				byDisk[disk] = append(byDisk[disk], snap)
			}
		}
		if cursor = page.Next; cursor == "" {
			return byDisk, true
		}
	}
	return nil, false
}

// DeleteMany is [SnapshotService.Delete] for many snapshots, with the limits, results
// and error of [SnapshotService.EnsureMany]. It needs only their IDs, and each costs
// about two requests. A snapshot that is given twice is deleted once. A deletion that
// the service gives up before the batch's next poll ends in ErrOutcomeUnknown, where
// Delete may see enough to return ErrFailed.
func (s *SnapshotService) DeleteMany(ctx context.Context, snapshots []Snapshot) ([]SnapshotResult, error) {
	b := s.newBatch("DeleteSnapshots", "snapshots")
	for _, snap := range snapshots {
		b.Add(snap.ID, strings.ToLower(snap.ID), s.api.Check(deleteSnapshot(snap.ID)))
	}
	b.Probe = func(ctx context.Context) error { // no list, which Delete does not need either
		_, err := s.Get(ctx, b.Queued()[0])
		return err
	}
	b.List = func(ctx context.Context, _ []string) (map[string]Snapshot, error) {
		return firstPage(ctx, s.List(&ListSnapshotsParams{Status: SnapshotStatusDeleting}))
	}

	outcomes, err := b.Run(ctx, func(ctx context.Context, i int) (none Snapshot, _ error) {
		const op = "DeleteSnapshot"
		id := snapshots[i].ID
		_, err := batch.Start(ctx, b.Gate, op, func() (Snapshot, error) { return none, s.BeginDelete(ctx, id) })
		if err != nil && !isMalformed202(err) {
			return none, err
		}
		return none, awaitGone(ctx, newWatch(ctx, op, id), b.Read)
	})
	var results []SnapshotResult
	for i, snap := range snapshots {
		results = append(results, SnapshotResult{snap.VolumeID, snap, outcomes[i].Err})
	}
	return results, err
}

// newBatch returns a batch that still needs its Probe and List. A snapshot that
// the list leaves out is read by its id.
func (s *SnapshotService) newBatch(op, noun string) *batch.Batch[Snapshot] {
	gate := batch.NewGate(s.api.MaxConcurrent())
	return &batch.Batch[Snapshot]{
		Op: op, Noun: noun, Window: batchWindow,
		Reader: batch.Reader[Snapshot]{Gate: gate, Get: s.Get, MinKeys: batch.WorthListing, MaxKeys: batchWindow},
	}
}

// firstPage returns the first page of a batch's poll, by id.
func firstPage(ctx context.Context, list *paging.Pager[Snapshot]) (map[string]Snapshot, error) {
	page, err := list.Page(ctx, "")
	if errors.Is(err, snapsdk.ErrUnauthorized) {
		// An application credential's access rules bar a list with 401. That must not
		// stop the batch, whose single reads will show whether the credentials still work.
		err = rest.Kindless(err)
	}
	byID := make(map[string]Snapshot, len(page.Items))
	for _, snap := range page.Items {
		byID[snap.ID] = snap
	}
	return byID, err
}
