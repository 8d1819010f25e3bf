package contract

import (
	"context"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/batch"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

// contractCall is a use of the client. It must succeed from the release since, and fail before that.
type contractCall struct {
	name    string
	since   string
	cluster ontaptest.Options // what is special about it
	run     func(site) error
}

// scenario is a way for ONTAP to answer writes. Each makes the client send other requests.
type scenario struct {
	name        string
	jobDuration time.Duration
	links       bool
	jobless     bool
}

var scenarios = []scenario{
	{name: "jobs outlast the reply, with HAL links", jobDuration: 6 * time.Second, links: true},
	{name: "jobs end at once"},
	{name: "a 202 names no job", jobless: true}, // so the client reads the result
}

// play makes the call against a new fake of that version, on simulated time, with the client's options wrapped.
func (call contractCall) play(t *testing.T, version string, s scenario, wrap func(snapsdk.Options) snapsdk.Options) (err error) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		options := call.cluster
		options.InMemory, options.Version, options.JobDuration, options.SplitDuration = true, version, s.jobDuration, s.jobDuration
		srv := ontaptest.Start(t, options)
		cfg := srv.Config()
		cfg.Options, cfg.Links = wrap(cfg.Options), s.links
		err = call.run(newSite(t.Context(), srv, Must(ontap.New(cfg))))
	})
	return err
}

// site is the cluster on which one call of the contract test runs. Its own methods
// add what only some calls need, through admin, whose traffic is not checked.
type site struct {
	*ontap.Client // the one under test

	ctx   context.Context
	srv   *ontaptest.Server
	admin *ontap.Client

	svm              ontap.Ref
	volume, snapshot string // "db", which holds the file "f", and its snapshot "base"
	later            time.Time
}

func newSite(ctx context.Context, srv *ontaptest.Server, client *ontap.Client) site {
	volume := srv.AddVolume("svm1", "db")
	srv.WriteFile(volume.UUID, "f", []byte("data"))
	return site{
		Client: client, ctx: ctx, srv: srv, admin: srv.Client(), svm: volume.SVM, later: time.Now().Add(time.Hour),
		volume: volume.UUID, snapshot: srv.AddSnapshot(volume.UUID, ontap.Snapshot{Name: "base"}).UUID,
	}
}

// volumes returns enough volumes for a batch to combine its reads.
func (s site) volumes() (uuids []string) {
	for i := range 2 * batch.WorthListing {
		uuids = append(uuids, s.srv.AddVolume("svm1", fmt.Sprint("vol", i)).UUID)
	}
	return uuids
}

func (s site) clone() string {
	return Must(s.admin.Volumes.Clone(s.ctx, s.volume, s.snapshot, ontap.VolumeClone{Name: "copy", JunctionPath: "/copy"})).UUID
}

func (s site) group() string {
	if groups := s.srv.Groups(); len(groups) > 0 {
		return groups[0].UUID
	}
	return s.srv.AddGroup("app", s.volume).UUID
}

func (s site) groupSnapshot() string {
	return Must(s.admin.GroupSnapshots.Create(s.ctx, s.group(), ontap.GroupSnapshotCreate{Name: "whole", Comment: "c", SnapmirrorLabel: "l"})).UUID
}

// schedule returns one that belongs to the SVM.
func (s site) schedule() ontap.Ref {
	made := Must(s.admin.Schedules.Create(s.ctx, ontap.ScheduleCreate{Name: "night", SVM: s.svm, Cron: everyCronField}))
	return ontap.Ref{Name: made.Name, UUID: made.UUID}
}

var everyCronField = ontap.Cron{Minutes: []int{0}, Hours: []int{1}, Days: []int{2}, Weekdays: []int{3}, Months: []int{4}}

func (s site) gold(schedules ...ontap.Ref) ontap.PolicyCreate {
	return ontap.PolicyCreate{Name: "gold", Comment: "c", Enabled: new(true), SVM: s.svm, Copies: Each(schedules, func(schedule ontap.Ref) ontap.PolicyScheduleCreate {
		return ontap.PolicyScheduleCreate{Schedule: schedule, Count: 2, SnapmirrorLabel: "l"}
	})}
}

// policy returns "gold", with the schedules "hourly" and "daily", and the UUID of "daily".
func (s site) policy() (policy, schedule string) {
	policy = Must(s.admin.Policies.Create(s.ctx, s.gold(ontap.Ref{Name: "hourly"}, ontap.Ref{Name: "daily"}))).UUID
	return policy, Must(s.admin.Schedules.Find(s.ctx, "", "daily")).UUID
}

func (s site) node() string { return Must(s.admin.Nodes.Find(s.ctx, "node1")).UUID }

func (s site) token() (node, token string) {
	node = s.node()
	return node, Must(s.admin.CloneTokens.Create(s.ctx, node, ontap.CloneTokenCreate{ReserveSize: 1 << 20, Lifetime: time.Hour})).UUID
}

// fill gives every list a record, with as many fields set as the fake knows.
func (s site) fill() {
	s.srv.AddSnapshot(s.volume, ontap.Snapshot{
		Name: "locked", Comment: "c", SnapmirrorLabel: "l", State: ontap.SnapshotStateValid, ExpiryTime: s.later, SnaplockExpiryTime: s.later,
	})
	s.clone()
	s.schedule()
	s.token()
	Must(s.admin.Schedules.Create(s.ctx, ontap.ScheduleCreate{Name: "often", Interval: time.Hour}))
	_ = s.admin.Snapshots.Delete(s.ctx, s.volume, s.snapshot) // the clone holds it, which makes a failed job
	s.srv.LockGroupSnapshot(s.group(), s.groupSnapshot(), s.later)
	s.srv.AddParentGroup("parent", s.group())
	s.policy()
}
