package rest_test

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
)

// account is an in-memory server that counts a wrong secret as it arrives, and refuses it late.
type account struct {
	acceptAfter, refuseAfter time.Duration

	mu       sync.Mutex
	wrong    bool
	refusals []time.Time
	requests int
}

func (a *account) changeSecret() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.wrong = true
}

func (a *account) judge(req *http.Request) (status int, after time.Duration) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.requests++
	switch {
	case !a.wrong:
		return http.StatusOK, a.acceptAfter
	case req.Header.Get("X-Auth-Token") != "": // a stale token counts against nobody
		return http.StatusUnauthorized, 0
	}
	a.refusals = append(a.refusals, time.Now())
	return http.StatusUnauthorized, a.refuseAfter
}

func (a *account) dial(context.Context, string, string) (net.Conn, error) {
	near, far := net.Pipe()
	go func() {
		defer func() { _ = far.Close() }()
		req, err := http.ReadRequest(bufio.NewReader(far))
		if err != nil {
			return
		}
		_, _ = io.Copy(io.Discard, req.Body)
		status, after := a.judge(req)
		time.Sleep(after)
		body := "{}"
		if req.Method == http.MethodGet || strings.HasSuffix(req.URL.Path, "/tokens") {
			body = `{"name":"c","token":{"project":{"id":"P"}},"projects":[{"id":"P","name":"p"}]}`
		}
		_, _ = fmt.Fprintf(far, "HTTP/1.1 %d X\r\nConnection: close\r\nX-Subject-Token: token\r\n\r\n%s", status, body)
	}()
	return near, nil
}

// mostRefusals returns the most that any window of that length saw.
func (a *account) mostRefusals(window time.Duration) (most int) {
	time.Sleep(time.Minute) // for the last replies
	a.mu.Lock()
	defer a.mu.Unlock()
	first := 0
	for last, at := range a.refusals {
		for at.Sub(a.refusals[first]) > window {
			first++
		}
		most = max(most, last-first+1)
	}
	return most
}

type call = func(context.Context) error

// wayIn is a call with some credentials, and the refusals that they may get within a window.
type wayIn struct {
	connect func(snapsdk.Options) call
	allowed int
	window  time.Duration
}

func (w wayIn) to(a *account, attemptTimeout time.Duration) call {
	return w.connect(snapsdk.Options{AllowHTTP: true, HTTPClient: &http.Client{Timeout: attemptTimeout, Transport: &http.Transport{DialContext: a.dial}}})
}

func toONTAP(do func(context.Context, *ontap.Client) error) wayIn {
	return wayIn{allowed: 4, window: 24 * time.Hour, connect: func(o snapsdk.Options) call {
		c := Must(ontap.New(ontap.Config{Endpoint: "http://cluster.invalid", Username: "u", Password: "hunter2", Options: o}))
		return func(ctx context.Context) error { return do(ctx, c) }
	}}
}

func toEVS(cfg evs.Config) wayIn {
	return wayIn{allowed: 3, window: 15 * time.Minute, connect: func(o snapsdk.Options) call {
		cfg.AuthURL, cfg.Endpoint, cfg.Options = "http://iam.invalid", "http://evs.invalid", o
		c := Must(evs.New(cfg))
		return func(ctx context.Context) error { return c.Metadata.DeleteKey(ctx, "S", "k") }
	}}
}

var waysIn = map[string]wayIn{
	"Basic, reading":           toONTAP(func(ctx context.Context, c *ontap.Client) error { return Err(c.Cluster.Get(ctx)) }),
	"Basic, writing":           toONTAP(func(ctx context.Context, c *ontap.Client) error { return c.Policies.Delete(ctx, "P") }),
	"password":                 toEVS(evs.Config{Username: "u", Password: "hunter2", ProjectID: "P"}),
	"application credential":   toEVS(evs.Config{ApplicationCredentialID: "a", ApplicationCredentialSecret: "hunter2"}),
	"key":                      toEVS(evs.Config{AccessKey: "a", SecretKey: "hunter2", ProjectID: "P"}),
	"key and a project's name": toEVS(evs.Config{AccessKey: "a", SecretKey: "hunter2", ProjectName: "p"}),
}

// together makes n calls at once, each of which must keep its deadline, and returns how many succeeded.
func together(t *testing.T, n int, deadline time.Duration, do call) (succeeded int) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), deadline)
	defer cancel()
	start, errs := time.Now(), make(chan error)
	for range n {
		go func() { errs <- do(ctx) }()
	}
	for range n {
		if <-errs == nil {
			succeeded++
		}
	}
	Equal(t, time.Since(start) <= deadline, true)
	return succeeded
}

func TestNoLoopLocksAnAccount(t *testing.T) {
	for loop, tc := range map[string]struct {
		burst                                        int
		every, deadline, attemptTimeout, refuseAfter time.Duration
		// changed says that the secret works for the first round.
		changed bool
	}{
		"short deadlines":                      {1, 5 * time.Second, time.Second, 0, 2 * time.Second, false},
		"short deadlines, back to back":        {1, 0, time.Second, 0, 3 * time.Second, false},
		"short deadlines, in bursts":           {20, 10 * time.Second, time.Second, 0, 2 * time.Second, false},
		"a short timeout for each attempt":     {1, 10 * time.Second, time.Minute, time.Second, 2 * time.Second, false},
		"bursts, and a slow directory":         {20, 10 * time.Second, time.Minute, 0, 8 * time.Second, false},
		"a change between bursts":              {20, 10 * time.Second, time.Minute, 0, time.Second, true},
		"a change under short deadlines":       {1, time.Second / 2, time.Second / 2, 0, 2 * time.Second, true},
		"a change between bursts that give up": {20, 10 * time.Second, time.Second, 0, 2 * time.Second, true},
	} {
		for name, way := range waysIn {
			Bubble(t, loop+"/"+name, func(t *testing.T) {
				a := &account{refuseAfter: tc.refuseAfter}
				do := way.to(a, tc.attemptTimeout)
				if tc.changed {
					Equal(t, together(t, tc.burst, tc.deadline, do), tc.burst)
				}
				a.changeSecret()
				for range 20 {
					time.Sleep(tc.every)
					together(t, tc.burst, tc.deadline, do)
				}
				for range 40 { // through the long pauses
					time.Sleep(time.Minute)
					together(t, tc.burst, tc.deadline, do)
				}
				if most := a.mostRefusals(way.window); most == 0 || most > way.allowed {
					t.Errorf("%d refusals, want 1 to %d", most, way.allowed)
				}
			})
		}
	}
}

func TestALateRefusalIsReported(t *testing.T) {
	for name, way := range waysIn {
		Bubble(t, name, func(t *testing.T) {
			do := way.to(&account{wrong: true, refuseAfter: 2 * time.Second}, 0)
			var err error
			for range 4 {
				together(t, 1, time.Second, func(ctx context.Context) error {
					err = do(ctx)
					return err
				})
				time.Sleep(5 * time.Second)
			}
			Ends(t, err, "Unauthorized", "not sent", ".invalid")
		})
	}
}

func TestCallsThatGiveUpCostARightSecretNothing(t *testing.T) {
	for name, way := range waysIn {
		Bubble(t, name, func(t *testing.T) {
			a := &account{acceptAfter: 2 * time.Second}
			do := way.to(a, 0)
			for range 10 {
				together(t, 1, time.Second, do)
			}
			time.Sleep(3 * time.Second)
			start := time.Now()
			Equal(t, together(t, 16, time.Minute, do), 16)
			Equal(t, time.Since(start), a.acceptAfter)
		})
	}
}

func TestGroupsStartedTogetherLockNoAccount(t *testing.T) {
	way := toONTAP(func(ctx context.Context, c *ontap.Client) error {
		targets := make([]ontap.GroupTarget, 10)
		for i := range targets {
			targets[i] = ontap.GroupTarget{Client: c, GroupUUID: fmt.Sprint(i), Snapshot: ontap.GroupSnapshotCreate{Name: "s"}}
		}
		return Err(ontap.SnapshotTogether(ctx, targets, 0, nil))
	})
	Bubble(t, "a wrong password", func(t *testing.T) {
		a := &account{wrong: true, refuseAfter: time.Second}
		Ends(t, way.to(a, 0)(t.Context()), "Unauthorized", "10 of 10")
		Equal(t, a.mostRefusals(way.window), 3)
	})
}

func TestNoCommitWaitsForAScout(t *testing.T) {
	Bubble(t, "after a long fence", func(t *testing.T) {
		a := &account{acceptAfter: time.Second}
		var c *ontap.Client
		OK(t, toONTAP(func(ctx context.Context, client *ontap.Client) error {
			c = client
			return Err(c.Cluster.Get(ctx))
		}).to(a, 0)(t.Context()))
		time.Sleep(2 * time.Minute)
		pending := ontap.PendingSnapshot{GroupUUID: "G", UUID: "S", Deadline: time.Now().Add(time.Minute)}
		Equal(t, together(t, 10, 3*time.Second/2, func(ctx context.Context) error { return c.GroupSnapshots.Commit(ctx, pending) }), 10)
	})
}

func TestAWriteThatWasNotSentStaysUnsent(t *testing.T) {
	Bubble(t, "while a refusal is listened for", func(t *testing.T) {
		a := new(account)
		slowDial := func(context.Context, string, string) (net.Conn, error) {
			time.Sleep(2 * time.Second)
			return a.dial(t.Context(), "", "")
		}
		transport := &http.Transport{DialContext: slowDial, DisableKeepAlives: true}
		do := waysIn["Basic, writing"].connect(snapsdk.Options{AllowHTTP: true, HTTPClient: &http.Client{Transport: transport}})
		for range 4 {
			together(t, 1, time.Second, func(ctx context.Context) error {
				err := do(ctx)
				Equal(t, Kinds(err), "none")
				Equal(t, strings.Contains(err.Error(), "deadline exceeded"), true)
				return err
			})
		}
		time.Sleep(time.Minute)
		Equal(t, a.requests, 0)
	})
}
