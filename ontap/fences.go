package ontap

import (
	"slices"
	"sync"
	"time"
)

// fences remembers the two-phase snapshots that a client has started, for as
// long as ONTAP may hold them. No field of a record tells those from committed ones.
type fences struct {
	mu      sync.Mutex
	started []*fence
}

// fence is one call of Start.
type fence struct {
	groupUUID, name string
	uuid            string // empty while the start is under way, and if its reply was lost
	// liftedBy is the latest moment at which ONTAP may drop the snapshot.
	liftedBy  time.Time
	committed bool
}

// add records a start that is about to be sent. Its end is to be reported to the function returned.
func (all *fences) add(groupUUID, name string, liftedBy time.Time) (ended func(uuid string, liftedBy time.Time)) {
	all.mu.Lock()
	defer all.mu.Unlock()
	f := &fence{groupUUID: groupUUID, name: name, liftedBy: liftedBy}
	all.started = append(slices.DeleteFunc(all.started, func(old *fence) bool { return time.Since(old.liftedBy) > maxFence+dropMargin }), f)
	return func(uuid string, liftedBy time.Time) {
		all.mu.Lock()
		defer all.mu.Unlock()
		f.uuid, f.liftedBy = uuid, liftedBy
	}
}

// mayDrop reports whether a snapshot, found by a read sent at asked, may be one that
// was started here and is not known to be committed.
func (all *fences) mayDrop(groupUUID string, snap GroupSnapshot, asked time.Time) bool {
	if f, ours := all.of(PendingSnapshot{GroupUUID: groupUUID, UUID: snap.UUID}, false); ours {
		return !f.committed && asked.Before(f.liftedBy)
	}
	all.mu.Lock()
	defer all.mu.Unlock()
	return slices.ContainsFunc(all.started, func(f *fence) bool {
		return f.uuid == "" && f.groupUUID == groupUUID && f.name == snap.Name && asked.Before(f.liftedBy)
	})
}

// of returns the fence of a snapshot that was started here, first marking it if it has been committed.
func (all *fences) of(pending PendingSnapshot, committed bool) (fence, bool) {
	all.mu.Lock()
	defer all.mu.Unlock()
	for _, f := range slices.Backward(all.started) {
		if f.groupUUID == pending.GroupUUID && f.uuid == pending.UUID {
			f.committed = f.committed || committed
			return *f, true
		}
	}
	return fence{}, false
}
