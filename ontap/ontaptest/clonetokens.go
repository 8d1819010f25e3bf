package ontaptest

import (
	"cmp"
	"time"

	"github.com/snapsdk/snapsdk/internal/fake"
	"github.com/snapsdk/snapsdk/internal/wire"
)

type token struct {
	named

	node     *node
	reserve  int64
	lifetime time.Duration
	expiry   time.Time
}

var (
	tokenFields  = parseFields("uuid! node.uuid! node.name! reserve_size expiry_time.limit expiry_time.left")
	tokenInput   = parseFields("node.uuid node.name reserve_size expiry_time.limit")
	tokenChanges = parseFields("expiry_time.limit")
)

func (s *Server) tokenRecord(t *token) record {
	return record{"/storage/file/clone/tokens/" + t.node.uuid + "/" + t.uuid, doc{
		"uuid": t.uuid, "node": t.node.ref(), "reserve_size": t.reserve,
		"expiry_time": doc{"limit": t.lifetime, "left": t.expiry.Sub(s.core.Now())},
	}}
}

// setLifetime counts from now.
func (s *Server) setLifetime(t *token, lifetime time.Duration) {
	expiry := s.core.Now().Add(lifetime)
	t.lifetime, t.expiry = lifetime, expiry
	s.core.After(lifetime, func() {
		if t.expiry.Equal(expiry) {
			s.tokens = without(s.tokens, t)
		}
	})
}

func (in *input) lifetime() time.Duration {
	return parsed(in, "expiry_time.limit", time.Minute, wire.ParseDuration)
}

func (s *Server) tokenOf(r *request) (*token, error) {
	n, err := s.nodeOf(r.IDs[0])
	if t, ok := pick(s.tokens, "", r.IDs[1]); ok && t.node == n {
		return t, nil
	}
	return nil, cmp.Or(err, missing("13565958", "token", r.IDs[1]))
}

func (s *Server) listTokens(r *request) (fake.Reply, error) {
	return s.list(r, tokenFields, render(s.tokens, nil, s.tokenRecord))
}

func (s *Server) getToken(r *request) (fake.Reply, error) {
	t, err := s.tokenOf(r)
	if err != nil {
		return fake.Reply{}, err
	}
	return s.one(r, tokenFields, s.tokenRecord(t))
}

func (s *Server) createToken(r *request) (fake.Reply, error) {
	in := s.body(r, tokenInput, tokenFields)
	in.require("node.uuid", "reserve_size")
	reserve, lifetime := in.size("reserve_size", 0), in.lifetime()
	n, err := s.nodeOf(in.text("node.uuid"))
	switch err = cmp.Or(in.err, err); {
	case err != nil:
		return fake.Reply{}, err
	case reserve < 0:
		return fake.Reply{}, invalid("13565964", "reserve_size", "The reserve is negative.")
	case max(reserve, blockSize) > s.loadOf(n).allowable():
		return fake.Reply{}, failed("13565959", "The node %q has too little split load left.", n.name)
	}
	t := &token{named: s.newNamed(""), node: n, reserve: max(reserve, blockSize)}
	s.tokens = append(s.tokens, t)
	s.setLifetime(t, lifetime)
	// As in the manual's example, the address stops short of the token's UUID.
	return r.created(r.path()+"/"+n.uuid, project(s.tokenRecord(t).fields, tokenFields))
}

func (s *Server) updateToken(r *request) (fake.Reply, error) {
	t, err := s.tokenOf(r)
	in := s.body(r, tokenChanges, tokenFields)
	lifetime := in.lifetime()
	if err := cmp.Or(err, in.err); err != nil {
		return fake.Reply{}, err
	}
	s.setLifetime(t, lifetime)
	return done()
}

func (s *Server) deleteToken(r *request) (fake.Reply, error) {
	t, err := s.tokenOf(r)
	if err != nil {
		return fake.Reply{}, err
	}
	s.tokens = without(s.tokens, t)
	return done()
}
