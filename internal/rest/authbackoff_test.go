package rest_test

import (
	"context"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
)

// server is a transport that gives every request one status, decided when it arrives.
type server struct {
	mu       sync.Mutex
	status   int
	start    time.Time
	arrivals []time.Duration // since start, in whole seconds
	open     int
}

func newServer(status int) *server { return &server{status: status, start: time.Now()} }

type latencyKey struct{}

// taking makes the server answer a call's requests that much later than its usual millisecond.
func taking(ctx context.Context, latency time.Duration) context.Context {
	return context.WithValue(ctx, latencyKey{}, latency)
}

func (s *server) answer(status int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.status = status
}

func (s *server) RoundTrip(req *http.Request) (*http.Response, error) {
	s.mu.Lock()
	status := s.status
	s.arrivals, s.open = append(s.arrivals, time.Since(s.start).Truncate(time.Second)), s.open+1
	s.mu.Unlock()
	defer func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.open--
	}()
	latency, _ := req.Context().Value(latencyKey{}).(time.Duration)
	select {
	case <-time.After(latency + time.Millisecond):
	case <-req.Context().Done():
		return nil, req.Context().Err()
	}
	body := "{}"
	if req.Method == http.MethodGet || strings.HasSuffix(req.URL.Path, "/tokens") {
		body = `{"name":"c","token":{"project":{"id":"P"}},"projects":[{"id":"P","name":"p"}]}`
	}
	return &http.Response{StatusCode: status, Header: http.Header{"X-Subject-Token": {"token"}}, Body: io.NopCloser(strings.NewReader(body))}, nil
}

func (s *server) options() snapsdk.Options {
	return snapsdk.Options{HTTPClient: &http.Client{Transport: s}}
}

func (s *server) ontapClient() *ontap.Client {
	return Must(ontap.New(ontap.Config{Endpoint: "cluster.invalid", Username: "u", Password: "hunter2", Options: s.options()}))
}

type call = func(context.Context) error

func withONTAP(s *server) call {
	c := s.ontapClient()
	return func(ctx context.Context) error { return Err(c.Cluster.Get(ctx)) }
}

func withEVS(cfg evs.Config) func(*server) call {
	return func(s *server) call {
		cfg.AuthURL, cfg.Endpoint, cfg.Options = "iam.invalid", "evs.invalid", s.options()
		c := Must(evs.New(cfg))
		return func(ctx context.Context) error { return c.Metadata.DeleteKey(ctx, "S", "k") }
	}
}

var (
	withKey = withEVS(evs.Config{AccessKey: "a", SecretKey: "hunter2", ProjectID: "P"})
	clients = map[string]func(*server) call{
		"ONTAP":                    withONTAP,
		"password":                 withEVS(evs.Config{Username: "u", Password: "hunter2", ProjectID: "P"}),
		"application credential":   withEVS(evs.Config{ApplicationCredentialID: "a", ApplicationCredentialSecret: "hunter2"}),
		"key":                      withKey,
		"key and a project's name": withEVS(evs.Config{AccessKey: "a", SecretKey: "hunter2", ProjectName: "p"}),
	}
)

// together makes n calls at once, which must all end alike, and returns how long they took.
func together(ctx context.Context, t *testing.T, n int, do call, kinds string) time.Duration {
	t.Helper()
	start := time.Now()
	var calls sync.WaitGroup
	for range n {
		calls.Go(func() { Equal(t, Kinds(do(ctx)), kinds) })
	}
	calls.Wait()
	return time.Since(start)
}

func within(t *testing.T, deadline time.Duration) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), deadline)
	t.Cleanup(cancel)
	return ctx
}

func TestTheDelaysAfterRejections(t *testing.T) {
	for name, connect := range clients {
		Bubble(t, name, func(t *testing.T) {
			s := newServer(http.StatusUnauthorized)
			do := connect(s)
			for time.Since(s.start) < 40*time.Minute {
				e := Ends(t, do(t.Context()), "Unauthorized", "authentication failed for", ".invalid")
				time.Sleep(e.RetryAfter)
			}
			var gaps []string
			for i := range s.arrivals[1:] {
				gaps = append(gaps, (s.arrivals[i+1] - s.arrivals[i]).String())
			}
			want := "10s 5m0s 15m0s 15m0s"
			if name == "ONTAP" {
				want = "0s 10s 1m0s 5m0s 15m0s 15m0s"
			}
			Equal(t, strings.Join(gaps, " "), want)

			s.answer(http.StatusOK)
			together(t.Context(), t, 50, do, "nil")
		})
	}
}

func TestRequestsInFlightCountOnce(t *testing.T) {
	Bubble(t, "two workers meet one second of 401s", func(t *testing.T) {
		s := newServer(http.StatusUnauthorized)
		do := withONTAP(s)
		together(taking(t.Context(), time.Second), t, 2, do, "Unauthorized")
		s.answer(http.StatusOK)
		Equal(t, together(t.Context(), t, 16, do, "nil"), time.Millisecond)
	})
	Bubble(t, "a late success ends no delay", func(t *testing.T) {
		s := newServer(http.StatusOK)
		do := withKey(s)
		go func() { OK(t, do(taking(t.Context(), time.Second))) }()
		synctest.Wait()
		s.answer(http.StatusUnauthorized)
		Ends(t, do(t.Context()), "Unauthorized")
		time.Sleep(2 * time.Second)
		Equal(t, Ends(t, do(t.Context()), "Unauthorized", "not sent").RetryAfter, 8*time.Second)
	})
	Bubble(t, "a late rejection starts none", func(t *testing.T) {
		s := newServer(http.StatusUnauthorized)
		do := withKey(s)
		go func() { Ends(t, do(taking(t.Context(), 20*time.Second)), "Unauthorized") }()
		synctest.Wait()
		Ends(t, do(t.Context()), "Unauthorized")
		s.answer(http.StatusOK)
		for range 2 {
			time.Sleep(11 * time.Second)
			OK(t, do(t.Context()))
		}
	})
}

func TestOneProbeAtATime(t *testing.T) {
	Bubble(t, "the others share its rejection", func(t *testing.T) {
		s := newServer(http.StatusUnauthorized)
		do := withONTAP(s)
		for range 2 {
			Ends(t, do(t.Context()), "Unauthorized")
		}
		time.Sleep(10 * time.Second)
		together(taking(t.Context(), time.Second), t, 50, do, "Unauthorized")
		Equal(t, len(s.arrivals), 3)
	})
	Bubble(t, "a gateway's reply settles nothing", func(t *testing.T) {
		s := newServer(http.StatusUnauthorized)
		do := withKey(s)
		Ends(t, do(t.Context()), "Unauthorized")
		time.Sleep(10 * time.Second)
		s.answer(http.StatusForbidden)
		Equal(t, together(t.Context(), t, 3, do, "Forbidden"), 3*time.Millisecond)
		s.answer(http.StatusOK)
		Equal(t, together(t.Context(), t, 16, do, "nil"), 2*time.Millisecond)
	})
	Bubble(t, "one that is given up makes way for the next", func(t *testing.T) {
		s := newServer(http.StatusUnauthorized)
		do := withKey(s)
		Ends(t, do(t.Context()), "Unauthorized")
		time.Sleep(10 * time.Second)
		s.answer(http.StatusOK)
		go func() { Ends(t, do(taking(within(t, 2*time.Second), time.Hour)), "Unknown") }()
		synctest.Wait()
		Equal(t, together(t.Context(), t, 1, do, "nil"), 2*time.Second+time.Millisecond)
	})
	Bubble(t, "a slow one takes at most half of another call's time", func(t *testing.T) {
		s := newServer(http.StatusUnauthorized)
		do := withKey(s)
		Ends(t, do(t.Context()), "Unauthorized")
		time.Sleep(24 * time.Hour)
		s.answer(http.StatusOK)
		go func() { _ = do(taking(t.Context(), 12*time.Second)) }()
		synctest.Wait()
		Equal(t, together(within(t, 2*time.Second), t, 1, do, "nil"), time.Second+time.Millisecond)
	})
}

// A queue hands its turn to the call that has the least time left, so no sign-in or probe may depend on one call.
func TestABusyClientRecoversFromASlowSecond(t *testing.T) {
	for name, connect := range clients {
		Bubble(t, name, func(t *testing.T) {
			s := newServer(http.StatusUnauthorized)
			do := connect(s)
			for range 2 {
				Ends(t, do(t.Context()), "Unauthorized")
			}
			time.Sleep(10 * time.Second)
			s.answer(http.StatusOK)
			var calls sync.WaitGroup
			for i := range 800 {
				latency := 300 * time.Millisecond
				if i < 40 {
					latency = 3 * time.Second
				}
				calls.Go(func() {
					if err := do(taking(within(t, 2*time.Second), latency)); i >= 760 && err != nil {
						t.Error(err)
					}
				})
				time.Sleep(25 * time.Millisecond)
			}
			calls.Wait()
		})
	}
}

func TestOnlyARejectionDelaysACall(t *testing.T) {
	for name, connect := range clients {
		Bubble(t, "timeouts/"+name, func(t *testing.T) {
			s := newServer(http.StatusOK)
			do := connect(s)
			for range 5 {
				Equal(t, do(taking(within(t, time.Second), time.Hour)) != nil, true)
			}
			time.Sleep(250 * time.Second) // a sign-in that hangs runs through its four attempts
			synctest.Wait()
			Equal(t, s.open, 0)
			Equal(t, together(t.Context(), t, 16, do, "nil") <= 2*time.Millisecond, true)
		})
		Bubble(t, "idleness, and other calls that hang/"+name, func(t *testing.T) {
			do := connect(newServer(http.StatusOK))
			OK(t, do(t.Context()))
			time.Sleep(6 * time.Second)
			for _, deadline := range []time.Duration{time.Second, time.Second, time.Minute} {
				go func() { _ = do(taking(within(t, deadline), time.Hour)) }()
				synctest.Wait()
				Equal(t, together(t.Context(), t, 15, do, "nil"), time.Millisecond)
				time.Sleep(time.Second)
			}
		})
	}
}

func TestACommitIsSentAtOnceOrNever(t *testing.T) {
	commit := func(c *ontap.Client) call {
		return func(ctx context.Context) error {
			return c.GroupSnapshots.Commit(ctx, ontap.PendingSnapshot{GroupUUID: "G", UUID: "S", Deadline: time.Now().Add(7 * time.Second)})
		}
	}
	for name, status := range map[string]int{"after two timeouts": http.StatusOK, "beside a probe": http.StatusUnauthorized} {
		Bubble(t, name, func(t *testing.T) {
			s := newServer(status)
			c := s.ontapClient()
			for range 2 {
				latency := map[int]time.Duration{http.StatusOK: time.Hour}[status]
				Equal(t, Err(c.Cluster.Get(taking(within(t, time.Second), latency))) != nil, true)
			}
			time.Sleep(10 * time.Second)
			s.answer(http.StatusOK)
			go func() { _, _ = c.Cluster.Get(taking(t.Context(), 12*time.Second)) }()
			synctest.Wait()
			Equal(t, together(t.Context(), t, 1, commit(c), "nil"), time.Millisecond)
		})
	}
	Bubble(t, "behind a slow source", func(t *testing.T) {
		s := newServer(http.StatusOK)
		c := Must(ontap.New(ontap.Config{Endpoint: "cluster.invalid", Options: s.options(), TokenSource: func(context.Context) (string, error) {
			time.Sleep(8 * time.Second)
			return "token", nil
		}}))
		Ends(t, commit(c)(t.Context()), "WrongState", "not sent", "too late")
		Equal(t, len(s.arrivals), 0)
	})
}
