package evs

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/batch"
	"github.com/snapsdk/snapsdk/internal/wait"
	"github.com/snapsdk/snapsdk/paging"
)

const (
	// batchWindow is how many snapshots a batch has in progress. It bounds what each poll lists.
	batchWindow = 500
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
// new one costs about two requests. One disk's failure does not stop the others.
// If the service rejects the credentials, no further snapshot is started.
//
// The error is nil only if all succeeded. If any result matches
// ErrOutcomeUnknown, the error matches only that. Otherwise it matches every
// kind of error that occurred.
func (s *SnapshotService) EnsureMany(ctx context.Context, key string, in []SnapshotCreate) ([]SnapshotResult, error) {
	b := s.newBatch("EnsureSnapshots", "disks", SnapshotStatusCreating)
	ensures := make([]*ensure[Snapshot], len(in))
	for i, item := range in {
		e, err := s.newEnsure(key, item)
		if b.Add(item.VolumeID, strings.ToLower(item.VolumeID), err); err == nil {
			ensures[i] = e
			defer e.release() // held from before the prefetch, so that no create made since can be forgotten
		}
	}
	byDisk, complete := s.prefetch(ctx, b.Gate, key, len(b.Queued()))

	outcomes, err := b.Run(ctx, func(i int) (snap Snapshot, err error) {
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

// errNoNews is a reader's way to have a wait ask again.
var errNoNews = errors.New("no news")

// allowingLag keeps a server that lags from passing for a deletion. A single
// wait tells the two apart by polling faster than a batch does.
func allowingLag(read reader[Snapshot]) reader[Snapshot] {
	start := time.Now()
	return func(ctx context.Context, id string) (Snapshot, error) {
		snap, err := read(ctx, id)
		if errors.Is(err, snapsdk.ErrNotFound) && time.Since(start) < wait.Lag {
			err = errNoNews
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
// about three requests. A snapshot that is given twice is deleted once.
func (s *SnapshotService) DeleteMany(ctx context.Context, snapshots []Snapshot) ([]SnapshotResult, error) {
	b := s.newBatch("DeleteSnapshots", "snapshots", SnapshotStatusDeleting)
	b.Gate.CountReads() // so that no poll comes between a deletion and its first read
	for _, snap := range snapshots {
		b.Add(snap.ID, strings.ToLower(snap.ID), s.api.Check(deleteSnapshot(snap.ID)))
	}

	outcomes, err := b.Run(ctx, func(i int) (none Snapshot, _ error) {
		id := snapshots[i].ID
		// The first read follows the request at once, as a deletion that is given up may show only for a moment.
		first, err := batch.Start(ctx, b.Gate, "DeleteSnapshot", func() (*batch.Result[Snapshot], error) {
			if err := s.BeginDelete(ctx, id); err != nil && !odd202(err) {
				return nil, err
			}
			snap, err := s.Get(ctx, id)
			return &batch.Result[Snapshot]{Value: snap, Err: err}, nil
		})
		if err != nil {
			return none, err
		}
		return none, awaitGone(ctx, newWatch(ctx, "DeleteSnapshot", id), func(ctx context.Context, id string) (Snapshot, error) {
			if read := first; read != nil {
				first = nil
				return read.Value, read.Err
			}
			return b.Read(ctx, id)
		})
	})
	var results []SnapshotResult
	for i, snap := range snapshots {
		results = append(results, SnapshotResult{snap.VolumeID, snap, outcomes[i].Err})
	}
	return results, err
}

// newBatch returns a batch that polls by listing the snapshots that are still in
// the status busy. One that has left the list is read by its id, to learn how it ended.
func (s *SnapshotService) newBatch(op, noun string, busy SnapshotStatus) *batch.Batch[Snapshot] {
	list := func(ctx context.Context, _ []string) (map[string]Snapshot, error) {
		page, err := s.List(&ListSnapshotsParams{Status: busy}).Page(ctx, "")
		byID := make(map[string]Snapshot, len(page.Items))
		for _, snap := range page.Items {
			byID[snap.ID] = snap
		}
		return byID, err
	}
	probe := func(ctx context.Context) error {
		_, err := s.List(&ListSnapshotsParams{Limit: 1}).Page(ctx, "")
		return err
	}
	gate := batch.NewGate(s.api.MaxConcurrent())
	return &batch.Batch[Snapshot]{
		Op: op, Noun: noun, Window: batchWindow, Probe: probe,
		Reader: batch.Reader[Snapshot]{Gate: gate, List: list, Get: s.Get, MinKeys: batch.WorthListing, MaxKeys: batchWindow},
	}
}
