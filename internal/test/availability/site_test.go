package availability

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// latency is what each request to a healthy service takes.
const latency = 20 * time.Millisecond

// incident is a way for a service to be unhealthy.
type incident string

const (
	healthy     incident = ""
	refusing    incident = "connections are refused"
	overloaded  incident = "a gateway answers 503"
	hanging     incident = "connections hang"
	rejecting   incident = "the right password gets 401"
	rotation    incident = "the password changes"
	staleSource incident = "the password changes, and the source learns of it late"
	sourceDown  incident = "the source fails"
)

// site lies between a client and its fake, and holds the password that the client's source gives.
type site struct {
	next http.RoundTripper

	mu       sync.Mutex
	incident incident
	password string
	// recoveredAt is when the client must have recovered from the incidents so far.
	recoveredAt time.Time
}

func (s *site) locked(f func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	f()
}

func (s *site) current() (now incident) {
	s.locked(func() { now = s.incident })
	return now
}

// healthySince reports whether a call that began at start had a healthy service throughout.
func (s *site) healthySince(start time.Time) (ok bool) {
	s.locked(func() { ok = s.incident == healthy && !start.Before(s.recoveredAt) })
	return ok
}

func (s *site) sourcePassword() (password string, err error) {
	s.locked(func() {
		if password = s.password; s.incident == sourceDown {
			err = errors.New("the vault is sealed")
		}
	})
	return password, err
}

type requestsKey struct{}

// counting returns a context that counts its requests.
func counting(ctx context.Context) (context.Context, *atomic.Int32) {
	n := new(atomic.Int32)
	return context.WithValue(ctx, requestsKey{}, n), n
}

func (s *site) RoundTrip(req *http.Request) (*http.Response, error) {
	if n, ok := req.Context().Value(requestsKey{}).(*atomic.Int32); ok {
		n.Add(1)
	}
	reply := func(status int) (*http.Response, error) {
		return &http.Response{StatusCode: status, Body: io.NopCloser(strings.NewReader(""))}, nil
	}
	now := s.current()
	time.Sleep(latency)
	switch now {
	case refusing:
		return nil, &net.OpError{Op: "dial", Err: errors.New("connection refused")}
	case overloaded:
		return reply(http.StatusServiceUnavailable)
	case rejecting:
		return reply(http.StatusUnauthorized)
	case hanging: // even after the incident has ended
		<-req.Context().Done()
		return nil, req.Context().Err()
	}
	return s.next.RoundTrip(req)
}
