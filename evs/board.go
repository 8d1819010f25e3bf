package evs

import (
	"context"
	"errors"
	"time"

	"github.com/snapsdk/snapsdk/internal/wait"
)

const (
	// minBatch is the fewest snapshots or disks for which a list of the project is read.
	minBatch = 3
	// readsPerPage is how many single reads a page of that list is reckoned to cost.
	readsPerPage = 4
)

// skim visits the project's snapshots, newest first, in place of n single reads.
// It reports whether the list or visit ended the walk before it cost more than they would.
func (s *SnapshotService) skim(ctx context.Context, params ListSnapshotsParams, n int, visit func(Snapshot) (more bool)) (bool, error) {
	list, cursor := s.List(&params), ""
	for range max(n/readsPerPage, 1) {
		page, err := list.Page(ctx, cursor)
		if err != nil {
			return false, err
		}
		for _, snap := range page.Items {
			if !visit(snap) {
				return true, nil
			}
		}
		if cursor = page.Next; cursor == "" {
			return true, nil
		}
	}
	return false, nil
}

// errNoNews is a reader's answer when nothing has been learnt since the write.
var errNoNews = errors.New("no news")

// board lets the waits of a fleet share a list, as travellers share a departure
// board. It passes on only what the list shows: whatever the list leaves out is read by its id.
type board struct {
	snapshots *SnapshotService
	// only, if set, is the status to list, which every snapshot leaves in the end.
	only  SnapshotStatus
	start time.Time

	// lock guards the rest. It is held during requests, where a sync.Mutex would stall testing/synctest.
	lock            chan struct{}
	followed        map[string]following
	listed          map[string]Snapshot
	askedAt, expiry time.Time
	broken          bool
}

type following struct{ since, created time.Time }

func (s *SnapshotService) newBoard(only SnapshotStatus) *board {
	return &board{snapshots: s, only: only, start: time.Now(), lock: make(chan struct{}, 1), followed: map[string]following{}}
}

func (b *board) locked() (unlock func()) {
	b.lock <- struct{}{}
	return func() { <-b.lock }
}

// follow has the lists look out for snap, until stop is called.
func (b *board) follow(snap Snapshot) (stop func()) {
	defer b.locked()()
	b.followed[snap.ID] = following{since: time.Now(), created: snap.CreatedAt}
	return func() {
		defer b.locked()()
		delete(b.followed, snap.ID)
	}
}

// read is a [reader] of the snapshots that are followed.
func (b *board) read(ctx context.Context, id string) (Snapshot, error) {
	switch snap, listed, early := b.look(ctx, id); {
	case listed:
		return snap, nil
	case early:
		return Snapshot{}, errNoNews
	}
	return b.snapshots.Get(ctx, id)
}

// look returns the snapshot as a recent list has it, or says that the list came too early for it.
func (b *board) look(ctx context.Context, id string) (snap Snapshot, listed, early bool) {
	defer b.locked()()
	f, followed := b.followed[id]
	if !followed || b.broken || time.Now().After(b.expiry) && !b.refresh(ctx) {
		return Snapshot{}, false, false
	}
	if snap, listed = b.listed[id]; listed {
		return snap, true, false
	}
	if b.askedAt.Sub(f.since) > wait.Lag {
		delete(b.followed, id) // or each list would search for it in vain
		return Snapshot{}, false, false
	}
	return Snapshot{}, false, b.only == "" || !b.askedAt.After(f.since)
}

// refresh lists as far back as the oldest snapshot that is followed, and reports whether it did.
func (b *board) refresh(ctx context.Context) bool {
	n := len(b.followed)
	if n < minBatch {
		return false
	}
	var oldest *time.Time
	for _, f := range b.followed {
		if oldest == nil || f.created.Before(*oldest) {
			oldest = &f.created
		}
	}
	b.askedAt, b.listed = time.Now(), make(map[string]Snapshot, n)
	params := ListSnapshotsParams{Status: b.only, Limit: min(2*n+20, maxPageSize)} // with room for other people's
	_, err := b.snapshots.skim(ctx, params, n, func(snap Snapshot) bool {
		if _, followed := b.followed[snap.ID]; followed {
			b.listed[snap.ID] = snap
		}
		return len(b.listed) < n && !snap.CreatedAt.Before(*oldest)
	})
	b.broken = err != nil
	b.expiry = time.Now().Add(min(max(time.Since(b.start)/5, 200*time.Millisecond), time.Second))
	return !b.broken
}
