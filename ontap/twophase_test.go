package ontap_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"testing"
	"testing/synctest"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestTwoPhaseRequests(t *testing.T) {
	checkRequests(t, map[string]call{
		`POST ` + groupSnapshots + `?action=start&action_timeout=7&return_records=true&return_timeout=3 {"consistency_type":"application","name":"s","write_fence":false}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.GroupSnapshots.Start(ctx, "G", ontap.GroupSnapshotCreate{Name: "s", ConsistencyType: ontap.ConsistencyTypeApplication, WriteFence: new(false)}, 7*time.Second))
		},
		`PATCH ` + groupSnapshots + `/S?action=commit&return_timeout=5`: func(ctx context.Context, c *ontap.Client) error {
			return c.GroupSnapshots.Commit(ctx, ontap.PendingSnapshot{GroupUUID: "G", UUID: "S"})
		},
	})
}

func TestStartFindsTheUUID(t *testing.T) {
	for name, steps := range map[string][]Step{
		"Location as a path":     {{Status: 201, Body: "{}", Header: location(groupSnapshots + "/S")}},
		"Location as a URL":      {{Status: 201, Header: location("https://other.invalid" + groupSnapshots + "/S/")}},
		"a record":               {{Status: 201, Body: `{"records":[{"uuid":"S"}]}`}},
		"a job and Location":     {{Status: 202, Body: accepted.Body, Header: location(groupSnapshots + "/S")}, jobEnds("J", `"success"`)},
		"the job's words":        {accepted, jobEnds("J", `"success","description":"POST `+groupSnapshots+`/S?action=start"`)},
		"past ids that are none": {{Status: 201, Body: `{"records":[{"uuid":"*"}]}`, Header: location(groupSnapshots + "/*")}, {Body: `{"records":[{"name":"app","uuid":"S"}]}`}},
		"past a broken Location": {{Status: 201, Body: `{"records":[{"uuid":"S"}]}`, Header: location("%zz")}},
		"by name":                {{Status: 201, Header: location(groupSnapshots + "/?name=app")}, page(""), {Body: `{"records":[{"name":"app","uuid":"S"}]}`}},
	} {
		Bubble(t, name, func(t *testing.T) {
			want := ontap.PendingSnapshot{GroupUUID: "G", UUID: "S", Deadline: time.Now().Add(7 * time.Second)}
			Equal(t, Must(scripted(t, steps...).GroupSnapshots.Start(t.Context(), "G", app, 0)), want)
		})
	}
}

// Users store pending snapshots. This text must open in every release.
func TestStoredPendingSnapshotOpens(t *testing.T) {
	var pending ontap.PendingSnapshot
	OK(t, json.Unmarshal([]byte(`{"group_uuid":"G","uuid":"S","deadline":"2026-01-02T03:04:05Z"}`), &pending))
	Decoded(t, pending, ontap.PendingSnapshot{GroupUUID: "G", UUID: "S", Deadline: time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)})
}

func TestCommit(t *testing.T) {
	started := func(t *testing.T) (*ontaptest.Server, *ontap.Client, ontap.PendingSnapshot) {
		t.Helper()
		srv, c, vol := fakeVolume(t, ontaptest.Options{})
		return srv, c, Must(c.GroupSnapshots.Start(t.Context(), srv.AddGroup("g", vol).UUID, app, 5*time.Second))
	}
	Bubble(t, "late by our clock", func(t *testing.T) {
		srv, c, pending := started(t)
		time.Sleep(6 * time.Second)
		Ends(t, c.GroupSnapshots.Commit(t.Context(), pending), "WrongState", "too late, 1s past")
		Equal(t, Sent(srv.Requests(), "UpdateGroupSnapshot"), 0)
	})
	Bubble(t, "late by the cluster's", func(t *testing.T) {
		srv, c, pending := started(t)
		srv.Advance(6 * time.Second)
		Ends(t, c.GroupSnapshots.Commit(t.Context(), pending), "WrongState", "too late", "53411925")
	})
	Bubble(t, "never sleeps past the deadline", func(t *testing.T) {
		srv, c, pending := started(t)
		srv.Inject(snaptest.Fault{Kind: snaptest.Throttle, Delay: 3 * time.Second, Times: -1})
		Equal(t, Ends(t, c.GroupSnapshots.Commit(t.Context(), pending), "Throttled").Attempts, 2)
		Equal(t, time.Now().Before(pending.Deadline), true)
	})
}

// On real sockets, since the connection pool could make a commit queue too.
func TestTwoPhaseNeverQueues(t *testing.T) {
	srv := ontaptest.Start(t, ontaptest.Options{})
	group := srv.AddGroup("g", srv.AddVolume("svm1", "db").UUID).UUID
	srv.Inject(snaptest.Fault{Op: "GetCluster", Kind: snaptest.StallBody})
	cfg := srv.Config()
	cfg.Options.MaxConcurrent = 1
	c := Must(ontap.New(cfg))

	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	stalled := make(chan error)
	go func() { stalled <- Err(c.Cluster.Get(ctx)) }()
	for len(srv.Requests()) == 0 {
		time.Sleep(time.Millisecond)
	}
	OK(t, c.GroupSnapshots.Commit(ctx, Must(c.GroupSnapshots.Start(ctx, group, app, 0))))
	cancel()
	Equal(t, errors.Is(<-stalled, context.Canceled), true)
}

func TestWaitCommitted(t *testing.T) {
	for fault, want := range map[snaptest.Kind]string{snaptest.ResetBefore: "Failed", snaptest.ResetAfter: "nil"} {
		for _, stored := range []bool{false, true} {
			Bubble(t, fmt.Sprint(fault, stored), func(t *testing.T) {
				// The start's job takes a while, so the fence outlasts the Deadline.
				srv, c, vol := fakeVolume(t, ontaptest.Options{JobDuration: 2 * time.Second})
				pending := Must(c.GroupSnapshots.Start(t.Context(), srv.AddGroup("g", vol).UUID, app, 20*time.Second))
				srv.Inject(snaptest.Fault{Op: "UpdateGroupSnapshot", Kind: fault})
				Ends(t, c.GroupSnapshots.Commit(t.Context(), pending), "Unknown")
				limit := 15 * time.Second
				if stored {
					c, limit = srv.Client(), 135*time.Second
				}

				impatient, cancel := context.WithDeadline(t.Context(), pending.Deadline.Add(200*time.Millisecond))
				defer cancel()
				Ends(t, c.GroupSnapshots.WaitCommitted(impatient, pending), "Unknown")
				Ends(t, c.GroupSnapshots.WaitCommitted(t.Context(), pending), want)
				Equal(t, time.Since(pending.Deadline) < limit, true)
				time.Sleep(time.Hour)
				Equal(t, len(srv.GroupSnapshots(pending.GroupUUID)) == 1, want == "nil")
			})
		}
	}
	old := ontap.PendingSnapshot{GroupUUID: "G", UUID: "S", Deadline: time.Now().Add(-time.Hour)}
	for want, step := range map[string]Step{
		"nil": {Body: `{"uuid":"S"}`}, "Failed": {Body: `{"uuid":"S","is_partial":true}`}, "Unknown": {Status: 404},
	} {
		Ends(t, scripted(t, step).GroupSnapshots.WaitCommitted(t.Context(), old), want)
	}
	Ends(t, scripted(t).GroupSnapshots.WaitCommitted(t.Context(), ontap.PendingSnapshot{GroupUUID: "G"}), "Invalid")
}

// A read can lag, so a snapshot that has been seen is dropped only once it has been missing for a while.
func TestWaitCommittedAfterASighting(t *testing.T) {
	for name, tc := range map[string]struct {
		missingFrom, missingUntil time.Duration
		kinds                     string
		endsBy                    time.Duration
	}{
		"missing for a moment": {20 * time.Second, 26 * time.Second, "nil", 135 * time.Second},
		"missing for good":     {20 * time.Second, time.Hour, "Failed", 35 * time.Second},
		"not seen at first":    {0, time.Minute, "nil", 135 * time.Second},
	} {
		Bubble(t, name, func(t *testing.T) {
			srv, c, vol := fakeVolume(t, ontaptest.Options{})
			group, start := srv.AddGroup("g", vol).UUID, time.Now()
			pending := ontap.PendingSnapshot{GroupUUID: group, UUID: Must(c.GroupSnapshots.Create(t.Context(), group, app)).UUID, Deadline: start}
			time.AfterFunc(tc.missingFrom, func() {
				srv.Inject(snaptest.Fault{Op: "GetGroupSnapshot", Kind: snaptest.Refuse, Status: 404, Times: -1})
			})
			defer time.AfterFunc(tc.missingUntil, srv.ClearFaults).Stop()
			synctest.Wait()
			Ends(t, c.GroupSnapshots.WaitCommitted(t.Context(), pending), tc.kinds)
			Equal(t, time.Since(start) < tc.endsBy, true)
		})
	}
}

func ExampleGroupSnapshotService_WaitCommitted() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	c, ctx, group := srv.Client(), context.Background(), srv.AddGroup("app", srv.AddVolume("svm1", "db").UUID).UUID

	pending, err := c.GroupSnapshots.Start(ctx, group, ontap.GroupSnapshotCreate{Name: "nightly"}, 0)
	if err == nil {
		err = c.GroupSnapshots.Commit(ctx, pending)
		if errors.Is(err, snapsdk.ErrOutcomeUnknown) {
			err = c.GroupSnapshots.WaitCommitted(ctx, pending)
		}
	}
	fmt.Println(err)
	// Output: <nil>
}

func TestASlowCallbackCommitsNothing(t *testing.T) {
	Bubble(t, "", func(t *testing.T) {
		pending := ontap.PendingSnapshot{GroupUUID: "G", UUID: "S", Deadline: time.Now().Add(time.Minute)}
		c := Must(ontap.New(answering(func(*http.Request) Step {
			if time.Now().After(pending.Deadline) {
				return errorReply(404, "4")
			}
			return Step{Body: `{"uuid":"S"}`}
		}).config()))
		ctx := snapsdk.WithProgress(t.Context(), func(snapsdk.Progress) { time.Sleep(11 * time.Second) })
		Ends(t, c.GroupSnapshots.WaitCommitted(ctx, pending), "Failed")
	})
}

func TestBadTwoPhaseInputSendsNothing(t *testing.T) {
	c, ctx := scripted(t), t.Context()
	start := func(timeout time.Duration) error {
		return Err(c.GroupSnapshots.Start(ctx, "G", ontap.GroupSnapshotCreate{Name: "s"}, timeout))
	}
	checkInvalid(t, map[string][]error{
		"from 5 to 120 s": {start(4999 * time.Millisecond), start(121 * time.Second), start(-time.Second), start(7)},
	})
}
