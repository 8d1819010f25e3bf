package ontap_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

// scene has one of everything, for any write to act on.
type scene struct {
	*ontap.Client
	volume, snapshot, clone, group, policy, schedule, spareSchedule, node, token string
}

func newScene(t *testing.T) (*ontaptest.Server, scene) {
	t.Helper()
	srv, c, volume, snapshot, clone := fakeClone(t, ontaptest.Options{})
	ctx, s := t.Context(), scene{Client: c, volume: volume, snapshot: snapshot, clone: clone.UUID}
	s.group = srv.AddGroup("app", srv.AddVolume("svm1", "app").UUID).UUID
	locked := keep(1, "hourly")
	locked.RetentionPeriod, locked.SnapmirrorLabel = ontap.RetainDays(1), "l"
	policy := Must(c.Policies.Create(ctx, gold(locked, keep(1, "daily"))))
	s.policy, s.schedule = policy.UUID, policy.Copies[0].Schedule.UUID
	s.spareSchedule = Must(c.Schedules.Create(ctx, ontap.ScheduleCreate{Name: "spare", Interval: time.Hour})).UUID
	s.node = Must(c.Nodes.Find(ctx, "node1")).UUID
	s.token = Must(c.CloneTokens.Create(ctx, s.node, ontap.CloneTokenCreate{ReserveSize: 1, Lifetime: time.Hour})).UUID
	srv.Advance(time.Minute)
	return srv, s
}

func TestOnlyAReadSettlesA202WithoutAJob(t *testing.T) {
	type write = func(context.Context, scene) error
	update := func(in ontap.VolumeUpdate) write {
		return func(ctx context.Context, s scene) error { return s.Volumes.Update(ctx, s.clone, in) }
	}
	rule := func(in ontap.PolicyScheduleUpdate) write {
		return func(ctx context.Context, s scene) error {
			return s.Policies.UpdateSchedule(ctx, s.policy, s.schedule, in)
		}
	}
	policy := func(in ontap.PolicyUpdate) write {
		return func(ctx context.Context, s scene) error { return s.Policies.Update(ctx, s.policy, in) }
	}
	for op, writes := range map[string][]write{
		"CloneVolume": {func(ctx context.Context, s scene) error {
			return Err(s.Volumes.Clone(ctx, s.volume, s.snapshot, ontap.VolumeClone{Name: "new"}))
		}},
		"UpdateVolume": {
			update(ontap.VolumeUpdate{SnapshotLockingEnabled: new(true)}), update(ontap.VolumeUpdate{SnapshotDirectoryAccessEnabled: new(false)}),
			update(ontap.VolumeUpdate{SnapshotReservePercent: new(0)}), update(ontap.VolumeUpdate{JunctionPath: new("")}),
			func(ctx context.Context, s scene) error { return s.Volumes.SetPolicy(ctx, s.volume, s.policy) },
			func(ctx context.Context, s scene) error { return s.Volumes.Split(ctx, s.clone) },
		},
		"DeleteVolume": {func(ctx context.Context, s scene) error { return s.Volumes.Delete(ctx, s.clone) }},
		"CreateGroup": {func(ctx context.Context, s scene) error {
			return Err(s.Groups.Create(ctx, ontap.GroupCreate{Name: "new", Volumes: []ontap.Ref{{UUID: s.volume}}}))
		}},
		"UpdateGroup": {func(ctx context.Context, s scene) error { return s.Groups.SetPolicy(ctx, s.group, s.policy) }},
		"DeleteGroup": {func(ctx context.Context, s scene) error { return s.Groups.Delete(ctx, s.group) }},
		"CreateSchedule": {func(ctx context.Context, s scene) error {
			return Err(s.Schedules.Create(ctx, ontap.ScheduleCreate{Name: "new", Cron: ontap.Cron{Minutes: []int{30, 0}}}))
		}},
		"UpdateSchedule": {func(ctx context.Context, s scene) error {
			return s.Schedules.Update(ctx, s.spareSchedule, ontap.ScheduleUpdate{Interval: time.Minute})
		}, func(ctx context.Context, s scene) error {
			return s.Schedules.Update(ctx, s.schedule, ontap.ScheduleUpdate{Cron: ontap.Cron{Minutes: []int{7}}})
		}},
		"DeleteSchedule": {func(ctx context.Context, s scene) error { return s.Schedules.Delete(ctx, s.spareSchedule) }},
		"CreatePolicy": {func(ctx context.Context, s scene) error {
			return Err(s.Policies.Create(ctx, ontap.PolicyCreate{Name: "new", Copies: []ontap.PolicyScheduleCreate{keep(1, "daily")}}))
		}},
		"UpdatePolicy": {policy(ontap.PolicyUpdate{Enabled: new(false)}), policy(ontap.PolicyUpdate{Comment: new("c")})},
		"DeletePolicy": {func(ctx context.Context, s scene) error { return s.Policies.Delete(ctx, s.policy) }},
		"AddPolicySchedule": {func(ctx context.Context, s scene) error {
			return Err(s.Policies.AddSchedule(ctx, s.policy, keep(1, "weekly")))
		}},
		"UpdatePolicySchedule": {
			rule(ontap.PolicyScheduleUpdate{Count: 2}), rule(ontap.PolicyScheduleUpdate{SnapmirrorLabel: new("")}),
			rule(ontap.PolicyScheduleUpdate{RetentionPeriod: ontap.RetainNone()}),
		},
		"RemovePolicySchedule": {func(ctx context.Context, s scene) error { return s.Policies.RemoveSchedule(ctx, s.policy, s.schedule) }},
		"UpdateSplitLoad":      {func(ctx context.Context, s scene) error { return s.SplitLoads.SetMaximum(ctx, s.node, 1<<30) }},
		"UpdateCloneToken":     {func(ctx context.Context, s scene) error { return s.CloneTokens.Extend(ctx, s.node, s.token, time.Hour) }},
		"DeleteCloneToken":     {func(ctx context.Context, s scene) error { return s.CloneTokens.Delete(ctx, s.node, s.token) }},
	} {
		for _, do := range writes {
			Bubble(t, op, func(t *testing.T) {
				srv, s := newScene(t)
				srv.Inject(snaptest.Fault{Op: op, Kind: snaptest.AcceptedNotDone}, snaptest.Fault{Op: op, Kind: snaptest.AcceptedDone})
				Ends(t, do(t.Context(), s), "Unknown")
				OK(t, do(t.Context(), s))
			})
		}
	}
}

func TestANamesakeIsNoEvidence(t *testing.T) {
	Bubble(t, "202", func(t *testing.T) {
		srv, s := newScene(t)
		srv.Inject(snaptest.Fault{Kind: snaptest.AcceptedNotDone, Times: -1})
		ctx := t.Context()
		for _, err := range []error{
			Err(s.Volumes.Clone(ctx, s.volume, s.snapshot, ontap.VolumeClone{Name: "db"})),
			Err(s.Volumes.Clone(ctx, s.volume, s.snapshot, ontap.VolumeClone{Name: "verify", Comment: "another run"})),
			Err(s.Groups.Create(ctx, ontap.GroupCreate{Name: "app", Volumes: []ontap.Ref{{UUID: s.volume}}})),
			Err(s.Schedules.Create(ctx, ontap.ScheduleCreate{Name: "spare", Interval: time.Minute})),
			Err(s.Schedules.Create(ctx, ontap.ScheduleCreate{Name: "hourly", Cron: ontap.Cron{Minutes: []int{6}}})),
			Err(s.Policies.Create(ctx, gold(keep(1, "hourly"), keep(1, "daily")))),
			Err(s.Policies.AddSchedule(ctx, s.policy, keep(2, "daily"))),
		} {
			Ends(t, err, "Unknown", "not the one requested")
		}
	})
}

func TestSomeWritesLeaveNothingToRead(t *testing.T) {
	Bubble(t, "202", func(t *testing.T) {
		srv, s := newScene(t)
		srv.Inject(snaptest.Fault{Kind: snaptest.AcceptedDone, Times: -1})
		ctx := t.Context()
		Ends(t, s.Volumes.Restore(ctx, s.volume, s.snapshot), "Unknown")
		Ends(t, s.FileClones.Create(ctx, ontap.FileCloneCreate{Volume: ontap.Ref{UUID: s.volume}, SourcePath: "f", DestinationPath: "g"}), "Unknown")
		Ends(t, Err(s.CloneTokens.Create(ctx, s.node, ontap.CloneTokenCreate{ReserveSize: 1})), "Unknown")
	})
}

// jobless answers every write with a bare 202, and every read with record, alone or as a list.
type jobless struct{ record string }

func (j jobless) RoundTrip(req *http.Request) (*http.Response, error) {
	status, body := http.StatusOK, j.record
	switch {
	case req.Method != http.MethodGet:
		status, body = http.StatusAccepted, "{}"
	case strings.HasSuffix(req.URL.Path, "/snapshots"):
		body = `{"records":[` + j.record + `]}`
	case j.record == "":
		status, body = http.StatusNotFound, errorReply(404, "4").Body
	}
	header := http.Header{"Date": {"Fri, 02 Jan 2026 12:00:00 GMT"}}
	return &http.Response{StatusCode: status, Header: header, Body: io.NopCloser(strings.NewReader(body))}, nil
}

func TestA202WithoutAJobNeedsARead(t *testing.T) {
	const (
		absent  = ""
		fresh   = `{"uuid":"S","name":"s","comment":"c","create_time":"2026-01-02T12:00:01Z","snaplock":{"expiry_time":"2030-01-01T00:00:00Z"}}`
		earlier = `{"uuid":"S","name":"s","comment":"c","create_time":"2026-01-01T12:00:00Z"}`
		another = `{"uuid":"S","name":"s","comment":"other"}`
	)
	lock := ontap.SnaplockExpiry{ExpiryTime: time.Date(2030, 1, 1, 0, 0, 0, 5, time.UTC)}
	group := ontap.GroupSnapshotCreate{Name: "s", Comment: "c"}
	type write = func(context.Context, *ontap.Client) error
	for name, tc := range map[string]struct {
		do   write
		want string // when the read gives: absent, fresh, earlier, another
	}{
		"create": {func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Snapshots.Create(ctx, "V", ontap.SnapshotCreate{Name: "s", Comment: "c"}))
		}, "[Unknown nil Unknown Unknown]"},
		"update": {func(ctx context.Context, c *ontap.Client) error {
			return c.Snapshots.Update(ctx, "V", "S", ontap.SnapshotUpdate{Name: "s", Comment: new("c")})
		}, "[Unknown nil nil Unknown]"},
		"lock": {func(ctx context.Context, c *ontap.Client) error {
			return c.Snapshots.Update(ctx, "V", "S", ontap.SnapshotUpdate{Snaplock: lock})
		}, "[Unknown nil Unknown Unknown]"},
		"delete":       {func(ctx context.Context, c *ontap.Client) error { return c.Snapshots.Delete(ctx, "V", "S") }, "[nil Unknown Unknown Unknown]"},
		"group create": {func(ctx context.Context, c *ontap.Client) error { return Err(c.GroupSnapshots.Create(ctx, "G", group)) }, "[Unknown nil Unknown Unknown]"},
		"group start": {func(ctx context.Context, c *ontap.Client) error {
			return Err(c.GroupSnapshots.Start(ctx, "G", group, 0))
		}, "[Unknown nil Unknown Unknown]"},
		"group update": {func(ctx context.Context, c *ontap.Client) error {
			return c.GroupSnapshots.Update(ctx, "G", "S", ontap.GroupSnapshotUpdate{Snaplock: lock})
		}, "[Unknown nil Unknown Unknown]"},
		"group delete": {func(ctx context.Context, c *ontap.Client) error { return c.GroupSnapshots.Delete(ctx, "G", "S") }, "[nil Unknown Unknown Unknown]"},
		"commit": {func(ctx context.Context, c *ontap.Client) error {
			return c.GroupSnapshots.Commit(ctx, ontap.PendingSnapshot{GroupUUID: "G", UUID: "S"})
		}, "[Unknown Unknown Unknown Unknown]"},
		"restore": {func(ctx context.Context, c *ontap.Client) error { return c.Volumes.Restore(ctx, "V", "S") }, "[Unknown Unknown Unknown Unknown]"},
		"begin":   {func(ctx context.Context, c *ontap.Client) error { return Err(c.Snapshots.BeginDelete(ctx, "V", "S")) }, "[Unknown Unknown Unknown Unknown]"},
	} {
		Bubble(t, name, func(t *testing.T) {
			Equal(t, fmt.Sprint(Each([]string{absent, fresh, earlier, another}, func(record string) string {
				cfg := scriptedConfig(t)
				cfg.Options = snapsdk.Options{HTTPClient: &http.Client{Transport: jobless{record}}}
				return Kinds(tc.do(t.Context(), Must(ontap.New(cfg))))
			})), tc.want)
		})
	}
}

func TestANamesakeWithoutTheLockIsNoEvidence(t *testing.T) {
	until := time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
	for field, in := range map[string]ontap.SnapshotCreate{
		"expiry_time": {Name: "s", ExpiryTime: until}, "snaplock_expiry_time": {Name: "s", SnaplockExpiryTime: until},
	} {
		for record, want := range map[string]string{`{"name":"s"}`: "Unknown", `{"name":"s","` + field + `":"2030-01-01T00:00:00Z"}`: "nil"} {
			Ends(t, Err(scripted(t, Step{Status: 202}, Step{Body: `{"records":[` + record + `]}`}).Snapshots.Create(t.Context(), "V", in)), want)
		}
	}
}
