package evstest

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"time"

	"github.com/snapsdk/snapsdk/internal/fake"
	"github.com/snapsdk/snapsdk/snaptest"
)

// resource is what snapshots and disks have in common.
type resource struct {
	id, name, description string
	size                  int64
	// created is the time of creation as it is stored, and exactCreated as the create's reply has it.
	created, exactCreated time.Time
	metadata              map[string]string
	state
	// stale is what reads see until staleUntil, under a LagRead. Without a status, they see nothing.
	stale      state
	staleUntil time.Time
}

type state struct {
	status  string
	updated time.Time
}

func (r *resource) base() *resource { return r }

type stored interface{ base() *resource }

func pick[T stored](items []T, id string) (found T, ok bool) {
	if i := slices.IndexFunc(items, func(item T) bool { return item.base().id == id }); i >= 0 {
		return items[i], true
	}
	return found, false
}

// mustPick is for the methods that tests call directly.
func mustPick[T stored](items []T, noun, id string) T {
	item, ok := pick(items, id)
	if !ok {
		panic(fmt.Sprintf("evstest: there is no %s %q", noun, id))
	}
	return item
}

func (s *Server) newResource(name, description string, size int64, metadata map[string]string) resource {
	now := s.exactStamp()
	return resource{
		id: s.core.NewID(), name: name, description: description, size: size, metadata: maps.Clone(metadata),
		created: s.asStored(now), exactCreated: now,
	}
}

// adopt takes over a seed's id, status and time of creation, where it has them.
func (s *Server) adopt(r *resource, id, status string, created time.Time) {
	r.id, r.status = cmp.Or(id, r.id), cmp.Or(status, "available")
	r.exactCreated = cmp.Or(created, r.exactCreated).UTC()
	r.created = s.asStored(r.exactCreated)
}

// asStored cuts a time to the database's precision.
func (s *Server) asStored(t time.Time) time.Time {
	if s.options.WholeSeconds {
		return t.Truncate(time.Second)
	}
	return t.Truncate(time.Microsecond)
}

// stamp returns the time of a change, as it is stored.
func (s *Server) stamp() time.Time { return s.asStored(s.exactStamp()) }

// exactStamp returns a time that is later than any before.
func (s *Server) exactStamp() time.Time {
	now := s.core.Now().Truncate(time.Microsecond)
	if !now.After(s.lastStamp) {
		now = s.lastStamp.Add(time.Microsecond)
	}
	s.lastStamp = now
	return now
}

func (s *Server) setStatus(r *resource, status string) { r.state = state{status, s.stamp()} }

// seen returns the state that a read gets.
func (s *Server) seen(r *resource) state {
	if s.core.Now().Before(r.staleUntil) {
		return r.stale
	}
	return r.state
}

// transition is background work, which shows only as a status.
type transition struct {
	during, failure string
	// succeed runs when the work ends well; finally, if set, when it ends in any way.
	succeed, finally func()
}

func (s *Server) begin(req *request, r *resource, t transition) {
	fault := req.Fault
	if fault.Kind == snaptest.LagRead {
		r.stale, r.staleUntil = r.state, s.core.Now().Add(fault.Delay)
	}
	if r.status == "" {
		r.status = t.during // a new record has no time of change
	} else {
		s.setStatus(r, t.during)
	}
	s.core.After(s.options.WorkDuration, func() {
		if fault.Kind == snaptest.FailLater {
			s.setStatus(r, cmp.Or(fault.Code, t.failure))
		} else {
			t.succeed()
		}
		if t.finally != nil {
			t.finally()
		}
	})
}

// view returns the fields that snapshots and disks share.
func (r *resource) view(now state) doc {
	return doc{
		"id": r.id, "name": orNull(r.name), "description": orNull(r.description), "size": r.size, "status": now.status,
		"created_at": zoneless(r.created), "updated_at": zoneless(now.updated),
	}
}

// createReply answers a create with a view that has not been through the database.
func (r *resource) createReply(key string, view doc) (fake.Reply, error) {
	view["created_at"] = zoneless(r.exactCreated)
	return answer(http.StatusAccepted, doc{key: view})
}

func orNull(s string) any {
	if s == "" {
		return nil
	}
	return s
}

func zoneless(t time.Time) any {
	if t.IsZero() {
		return nil
	}
	return t.UTC().Format("2006-01-02T15:04:05.000000")
}
