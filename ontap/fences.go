package ontap

import (
	"maps"
	"sync"
	"time"
)

// fences remembers the two-phase snapshots that a client has started, for as
// long as ONTAP may hold them. No field of a record tells those from committed ones.
type fences struct {
	mu     sync.Mutex
	byName map[fenceKey]fence
}

type fenceKey struct{ groupUUID, name string }

type fence struct {
	uuid string // empty while the start is under way, and if its reply was lost
	// liftedBy is the latest moment at which ONTAP may drop the snapshot.
	liftedBy  time.Time
	committed bool
}

// swap records f, and returns what it replaces.
func (all *fences) swap(key fenceKey, f fence) (previous fence) {
	all.mu.Lock()
	defer all.mu.Unlock()
	if all.byName == nil {
		all.byName = map[fenceKey]fence{}
	}
	maps.DeleteFunc(all.byName, func(_ fenceKey, old fence) bool { return time.Since(old.liftedBy) > maxFence+dropMargin })
	previous, all.byName[key] = all.byName[key], f
	return previous
}

// mayDrop reports whether a snapshot, found by a read sent at asked, may be one that
// was started here and is not known to be committed.
func (all *fences) mayDrop(groupUUID string, snap GroupSnapshot, asked time.Time) bool {
	all.mu.Lock()
	defer all.mu.Unlock()
	f := all.byName[fenceKey{groupUUID, snap.Name}]
	return !f.committed && asked.Before(f.liftedBy) && (f.uuid == "" || f.uuid == snap.UUID)
}

// of returns the fence of a snapshot that was started here, first marking it if it has been committed.
func (all *fences) of(pending PendingSnapshot, committed bool) (fence, bool) {
	all.mu.Lock()
	defer all.mu.Unlock()
	for key, f := range all.byName {
		if key.groupUUID == pending.GroupUUID && f.uuid == pending.UUID {
			f.committed = f.committed || committed
			all.byName[key] = f
			return f, true
		}
	}
	return fence{}, false
}
