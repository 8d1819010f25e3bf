package evs

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wait"
)

// SnapshotResult is how [SnapshotService.EnsureMany] or [SnapshotService.DeleteMany] ended for one item.
type SnapshotResult struct {
	// VolumeID is the disk.
	VolumeID string
	// Snapshot is the last state seen of the snapshot to ensure, or the snapshot to delete as it was given.
	Snapshot Snapshot
	// Err is what Ensure or Delete would have returned.
	Err error
}

// EnsureMany is [SnapshotService.Ensure] for many disks under one key. It returns
// one result for each item, in order; a failure neither hides nor stops the
// others, though after refused credentials nothing more is sent. The error is nil
// only if all succeeded. It matches ErrOutcomeUnknown if any result does, and
// otherwise each kind that occurred. A disk that is named again shares the result of its first item.
//
// The look-ups and waits share lists of the project, so it costs little more than
// one request for each snapshot that it makes, and the records may lack what only
// [SnapshotService.ListDetails] gives. Where the project's list is refused, or is
// long for so few disks, each disk is read by itself. The snapshots do not show one moment.
func (s *SnapshotService) EnsureMany(ctx context.Context, key string, in []SnapshotCreate) ([]SnapshotResult, error) {
	f, ensures := s.newFleet(ctx, "EnsureSnapshots", len(in)), make([]*ensure[Snapshot], len(in))
	for i, item := range in {
		e, err := s.newEnsure(key, item)
		if f.add(item.VolumeID, SnapshotResult{VolumeID: item.VolumeID, Err: err}); err == nil {
			ensures[i] = e
			defer e.release()
		}
	}
	byDisk, surveyed := s.survey(ctx, key, f.twins)
	b := s.newBoard("")
	f.run(ctx, func(i int) (snap Snapshot, await func() (Snapshot, error), err error) {
		e, listed := ensures[i], byDisk[strings.ToLower(in[i].VolumeID)]
		if !surveyed {
			if listed, err = e.list(ctx); err != nil {
				return snap, nil, err
			}
		}
		if snap, err = e.begin(ctx, listed); err != nil {
			return snap, nil, err
		}
		wasListed := slices.ContainsFunc(listed, func(other Snapshot) bool { return other.ID == snap.ID })
		if status := string(snap.Status); wasListed && (isReady(status) || isBroken(status)) {
			return snap, func() (Snapshot, error) { return e.await(ctx, snap, asListed(snap)) }, nil
		}
		return snap, func() (Snapshot, error) {
			defer b.follow(snap)()
			return e.await(ctx, snap, b.read)
		}, nil
	})
	return f.results, f.summary("disks")
}

// asListed spares a wait the read of a snapshot whose end a list has just shown.
func asListed(snap Snapshot) reader[Snapshot] {
	return func(context.Context, string) (Snapshot, error) { return snap, nil }
}

// survey returns the snapshots that carry key, for each of the disks, from one
// walk of the project. It fails where asking disk by disk is cheaper, or the only way.
func (s *SnapshotService) survey(ctx context.Context, key string, disks map[string][]int) (byDisk map[string][]Snapshot, ok bool) {
	if len(disks) < minBatch {
		return nil, false
	}
	byDisk = map[string][]Snapshot{}
	whole, _ := s.skim(ctx, ListSnapshotsParams{}, len(disks), func(snap Snapshot) bool { // any error is met again by the disks' own lists
		if disk := strings.ToLower(snap.VolumeID); snap.Metadata[EnsureKey] == key && disks[disk] != nil {
			byDisk[disk] = append(byDisk[disk], snap)
		}
		return true
	})
	return byDisk, whole
}

// DeleteMany is [SnapshotService.Delete] for many snapshots, of which it needs only
// the IDs. Its results and error are as for [SnapshotService.EnsureMany], and a
// snapshot that is named again is deleted once.
//
// The waits share lists of the project. A list can leave a snapshot out for other
// reasons, so each deletion still ends with the service's own word that it is gone.
func (s *SnapshotService) DeleteMany(ctx context.Context, snapshots []Snapshot) ([]SnapshotResult, error) {
	f := s.newFleet(ctx, "DeleteSnapshots", len(snapshots))
	for _, snap := range snapshots {
		f.add(snap.ID, SnapshotResult{VolumeID: snap.VolumeID, Snapshot: snap, Err: s.api.Check(deleteSnapshot(snap.ID))})
	}
	b := s.newBoard(SnapshotStatusDeleting)
	f.run(ctx, func(i int) (Snapshot, func() (Snapshot, error), error) {
		snap := snapshots[i]
		if err := s.BeginDelete(ctx, snap.ID); err != nil && !odd202(err) {
			return snap, nil, err
		}
		return snap, func() (Snapshot, error) {
			defer b.follow(snap)()
			return snap, awaitGone(ctx, newWatch(ctx, "DeleteSnapshot", snap.ID), b.read)
		}, nil
	})
	return f.results, f.summary("snapshots")
}

// fleet keeps the results of a call with many items.
type fleet struct {
	api     *rest.Client
	op      string
	tally   *wait.Tally
	ids     []string
	results []SnapshotResult
	// firsts are the items to work on. Twins has every item with the id of one, by that id in lower case.
	firsts []int
	twins  map[string][]int
}

func (s *SnapshotService) newFleet(ctx context.Context, op string, size int) *fleet {
	return &fleet{api: s.api, op: op, tally: wait.NewTally(ctx, size), twins: map[string][]int{}}
}

// add appends an item. One whose result has an error has ended already.
func (f *fleet) add(id string, result SnapshotResult) {
	i, same := len(f.results), strings.ToLower(id)
	f.ids, f.results = append(f.ids, id), append(f.results, result)
	if result.Err != nil {
		f.tally.End(id, result.Err)
		return
	}
	if f.twins[same] == nil {
		f.firsts = append(f.firsts, i)
	}
	f.twins[same] = append(f.twins[same], i)
}

// run begins the items a few at a time, and awaits each from then on, so that no wait holds up a write.
func (f *fleet) run(ctx context.Context, begin func(i int) (snap Snapshot, await func() (Snapshot, error), err error)) {
	var waits sync.WaitGroup
	tried := make([]bool, len(f.firsts))
	errs := f.api.Each(ctx, f.op, len(f.firsts), func(n int) error {
		i := f.firsts[n]
		tried[n] = true
		snap, await, err := begin(i)
		if err != nil {
			f.end(i, snap, err)
			return err
		}
		waits.Go(func() {
			snap, err := await()
			f.end(i, snap, err)
		})
		return nil
	})
	for n, i := range f.firsts {
		if !tried[n] {
			f.end(i, f.results[i].Snapshot, errs[n])
		}
	}
	waits.Wait()
}

func (f *fleet) end(first int, snap Snapshot, err error) {
	for _, i := range f.twins[strings.ToLower(f.ids[first])] {
		f.results[i].Snapshot, f.results[i].Err = snap, err
		f.tally.End(f.ids[i], err)
	}
}

func (f *fleet) summary(noun string) error {
	errs := make([]error, len(f.results))
	for i, result := range f.results {
		errs[i] = result.Err
	}
	return rest.Summary(f.op, noun, errs)
}
