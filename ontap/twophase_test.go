package ontap_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

var app = ontap.GroupSnapshotCreate{Name: "app"}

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

func TestSnapshotTogether(t *testing.T) {
	errQuiesce := fmt.Errorf("cannot quiesce: %w", snapsdk.ErrOutcomeUnknown) // not the snapshots' outcome
	for name, tc := range map[string]struct {
		fault    snaptest.Fault
		callback func(context.Context) error
		spoil    func([]ontap.GroupTarget)
		kinds    string
		results  []string
		starts   int
	}{
		"all commit":           {kinds: "nil", results: []string{"nil", "nil"}, starts: 1},
		"a start fails":        {fault: snaptest.Fault{Op: "CreateGroupSnapshot", Kind: snaptest.Refuse, Status: 403}, kinds: "Forbidden", results: []string{"Failed", "Forbidden"}, starts: 1},
		"the callback fails":   {callback: func(context.Context) error { return errQuiesce }, kinds: "none", results: []string{"Failed", "Failed"}, starts: 1},
		"the callback is slow": {callback: func(ctx context.Context) error { <-ctx.Done(); return nil }, kinds: "WrongState", results: []string{"Failed", "Failed"}, starts: 1},
		"a commit fails":       {fault: snaptest.Fault{Op: "UpdateGroupSnapshot", Kind: snaptest.FailLater}, kinds: "Failed", results: []string{"nil", "Failed"}, starts: 1},
		"a commit is lost":     {fault: snaptest.Fault{Op: "UpdateGroupSnapshot", Kind: snaptest.ResetBefore}, kinds: "Unknown", results: []string{"nil", "Unknown"}, starts: 1},
		"bad input":            {spoil: func(g []ontap.GroupTarget) { g[1].Snapshot.Name = "" }, kinds: "Invalid", results: []string{"Failed", "Invalid"}},
		"no client":            {spoil: func(g []ontap.GroupTarget) { g[1].Client = nil }, kinds: "Invalid", results: []string{"Failed", "Invalid"}},
		"a group twice":        {spoil: func(g []ontap.GroupTarget) { g[1] = g[0] }, kinds: "Invalid", results: []string{"Failed", "Invalid"}},
	} {
		Bubble(t, name, func(t *testing.T) {
			var servers []*ontaptest.Server
			var targets []ontap.GroupTarget
			for _, cluster := range []string{"a", "b"} {
				srv, c, vol := fakeVolume(t, ontaptest.Options{Name: cluster, JobDuration: time.Second})
				servers, targets = append(servers, srv), append(targets, ontap.GroupTarget{Client: c, GroupUUID: srv.AddGroup("g", vol).UUID, Snapshot: app})
			}
			groups := []string{targets[0].GroupUUID, targets[1].GroupUUID}
			if tc.fault.Kind != "" {
				servers[1].Inject(tc.fault)
			}
			if tc.spoil != nil {
				tc.spoil(targets)
			}

			start := time.Now()
			results, err := ontap.SnapshotTogether(t.Context(), targets, 0, func(ctx context.Context) error {
				Equal(t, servers[0].Fenced(groups[0]) && servers[1].Fenced(groups[1]) && time.Since(start) == time.Second, true)
				if tc.callback == nil {
					return nil
				}
				return tc.callback(ctx)
			})
			Ends(t, err, tc.kinds)
			Equal(t, Each(results, func(r ontap.GroupResult) string { return Kinds(r.Err) }), tc.results)
			Equal(t, Sent(servers[0].Requests(), "CreateGroupSnapshot"), tc.starts)
			time.Sleep(time.Minute)
			for i, srv := range servers {
				Equal(t, len(srv.GroupSnapshots(groups[i])) == 1, tc.results[i] == "nil")
			}
		})
	}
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

func TestEnsureDoesNotTakeAStartForASnapshot(t *testing.T) {
	for _, lost := range []bool{false, true} {
		Bubble(t, fmt.Sprint(lost), func(t *testing.T) {
			srv, c, vol := fakeVolume(t, ontaptest.Options{})
			group := srv.AddGroup("g", vol).UUID
			if lost {
				srv.Inject(snaptest.Fault{Op: "CreateGroupSnapshot", Kind: snaptest.ResetAfter})
			}
			_, _ = c.GroupSnapshots.Start(t.Context(), group, app, 0)
			Equal(t, Err(c.GroupSnapshots.Start(t.Context(), group, app, 0)) != nil, true)
			Ends(t, Err(c.GroupSnapshots.Ensure(t.Context(), group, app)), "WrongState", "may yet be dropped")
			time.Sleep(8 * time.Second)
			Equal(t, Must(c.GroupSnapshots.Ensure(t.Context(), group, app)).UUID, srv.GroupSnapshots(group)[0].UUID)
		})
	}
	Bubble(t, "read back after a create that proves nothing", func(t *testing.T) {
		srv, c, vol := fakeVolume(t, ontaptest.Options{JobDuration: 8 * time.Second})
		group := srv.AddGroup("g", vol).UUID
		srv.Inject(snaptest.Fault{Op: "CreateGroupSnapshot", Kind: snaptest.ResetAfter}, snaptest.Fault{Op: "CreateGroupSnapshot", Kind: snaptest.AcceptedNotDone})
		Ends(t, Err(c.GroupSnapshots.Start(t.Context(), group, app, time.Minute)), "Unknown")
		Ends(t, Err(c.GroupSnapshots.Ensure(t.Context(), group, app)), "Unknown")
	})
	Bubble(t, "committed", func(t *testing.T) {
		srv, c, vol := fakeVolume(t, ontaptest.Options{})
		pending := Must(c.GroupSnapshots.Start(t.Context(), srv.AddGroup("g", vol).UUID, app, 0))
		OK(t, c.GroupSnapshots.Commit(t.Context(), pending))
		OK(t, c.GroupSnapshots.WaitCommitted(t.Context(), pending))
		Equal(t, Must(c.GroupSnapshots.Ensure(t.Context(), pending.GroupUUID, app)).UUID, pending.UUID)
		Equal(t, time.Now().Before(pending.Deadline), true)
	})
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
