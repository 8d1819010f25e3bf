package ontaptest

import (
	"cmp"
	"time"

	"github.com/snapsdk/snapsdk/internal/fake"
)

// AddSplit starts the split of a file clone of that many bytes, which ends after
// the given time. It counts against the load of node1, which has all volumes.
func (s *Server) AddSplit(volumeUUID string, bytes int64, duration time.Duration) {
	defer s.core.Lock()()
	v := mustPick(s.volumes, "volume", volumeUUID)
	v.splits = append(v.splits, &bytes)
	s.core.After(duration, func() { v.splits = without(v.splits, &bytes) })
}

func (v *volume) unsplit() (total int64) {
	for _, bytes := range v.splits {
		total += *bytes
	}
	return total
}

var (
	splitStatusFields = parseFields("volume.uuid! volume.name! svm.name svm.uuid pending_splits unsplit_size@15 unsplit_clone_size<15")
	splitLoadFields   = parseFields("node.uuid! node.name! load.maximum load.current load.token_reserved load.allowable")
	splitLoadChanges  = parseFields("load.maximum")
)

func (v *volume) splitRecord() record {
	return record{"/storage/file/clone/split-status/" + v.uuid, doc{
		"volume": v.ref(), "svm": v.svm.ref(), "pending_splits": len(v.splits), "unsplit_size": v.unsplit(), "unsplit_clone_size": v.unsplit(),
	}}
}

func (s *Server) listSplitStatus(r *request) (fake.Reply, error) {
	return s.list(r, splitStatusFields, render(s.volumes, r.seesVolume, (*volume).splitRecord))
}

func (s *Server) getSplitStatus(r *request) (fake.Reply, error) {
	v, err := s.volumeOf(r, r.IDs[0])
	if err != nil {
		return fake.Reply{}, err
	}
	return s.one(r, splitStatusFields, v.splitRecord())
}

type load struct{ maximum, current, reserved int64 }

func (l load) allowable() int64 { return max(l.maximum-l.current-l.reserved, 0) }

func (s *Server) loadOf(n *node) load {
	l := load{maximum: n.maximumLoad}
	for _, v := range s.volumes {
		if n == s.nodes[0] {
			l.current += v.unsplit()
		}
	}
	for _, t := range s.tokens {
		if t.node == n {
			l.reserved += t.reserve
		}
	}
	return l
}

func (s *Server) loadRecord(n *node) record {
	l := s.loadOf(n)
	return record{"/storage/file/clone/split-loads/" + n.uuid, doc{
		"node": n.ref(), "load": doc{"maximum": l.maximum, "current": l.current, "token_reserved": l.reserved, "allowable": l.allowable()},
	}}
}

func (s *Server) nodeOf(uuid string) (*node, error) {
	if n, ok := pick(s.nodes, "", uuid); ok {
		return n, nil
	}
	return nil, missing("13565997", "node", uuid)
}

func (s *Server) listSplitLoads(r *request) (fake.Reply, error) {
	return s.list(r, splitLoadFields, render(s.nodes, nil, s.loadRecord))
}

func (s *Server) getSplitLoad(r *request) (fake.Reply, error) {
	n, err := s.nodeOf(r.IDs[0])
	if err != nil {
		return fake.Reply{}, err
	}
	return s.one(r, splitLoadFields, s.loadRecord(n))
}

func (s *Server) updateSplitLoad(r *request) (fake.Reply, error) {
	n, err := s.nodeOf(r.IDs[0])
	in := s.body(r, splitLoadChanges, splitLoadFields)
	maximum := in.size("load.maximum", 0)
	if err := cmp.Or(err, in.err); err != nil {
		return fake.Reply{}, err
	}
	if maximum < blockSize || maximum > 675<<40 {
		return fake.Reply{}, invalid("13565966", "load.maximum", "The maximum must be from 4KB to 675TB.")
	}
	n.maximumLoad = maximum
	return done()
}
