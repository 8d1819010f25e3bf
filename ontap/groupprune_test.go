package ontap_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

// groupSite is a group of two volumes with the snapshots s1 to s3, oldest first, and a namesake in another SVM.
type groupSite struct {
	*ontaptest.Server

	c           *ontap.Client
	group, logs string
}

// part returns the UUID of one volume's part of sN.
func (s groupSite) part(n int) string { return s.Snapshots(s.logs)[n-1].UUID }

func (s groupSite) expired(t *testing.T, c *ontap.Client) string {
	t.Helper()
	plan, err := c.GroupSnapshots.PlanPrune(t.Context(), []string{s.group, s.group, "vanished"}, keepOne, time.Now())
	if err != nil {
		Equal(t, plan, nil)
		return "error: " + Kinds(err)
	}
	return strings.Join(Each(plan.Expired(), func(snap ontap.GroupSnapshot) string { return snap.Name }), " ")
}

func newGroupSite(t *testing.T, version string) groupSite {
	srv, c, db := fakeVolume(t, ontaptest.Options{Version: version, MaxPageSize: 2})
	s := groupSite{Server: srv, c: c, logs: srv.AddVolume("svm1", "logs").UUID}
	s.group = srv.AddGroup("shop", db, s.logs).UUID
	namesake := srv.AddGroup("shop", srv.AddVolume("svm2", "db").UUID).UUID
	for _, name := range []string{"s1", "s2", "s3"} {
		Must(c.GroupSnapshots.Create(t.Context(), s.group, ontap.GroupSnapshotCreate{Name: name}))
		Must(c.GroupSnapshots.Create(t.Context(), namesake, ontap.GroupSnapshotCreate{Name: name}))
		time.Sleep(time.Hour)
	}
	return s
}

// replacing replaces text in a fake's replies.
func replacing(old, replacement string) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			reply := httptest.NewRecorder()
			next.ServeHTTP(reply, r)
			w.WriteHeader(reply.Code)
			fmt.Fprint(w, strings.ReplaceAll(reply.Body.String(), old, replacement))
		})
	}
}

func TestGroupPlanPrune(t *testing.T) {
	forbid := func(op string) func(*testing.T, groupSite) {
		return func(_ *testing.T, s groupSite) {
			s.Inject(snaptest.Fault{Op: op, Kind: snaptest.Refuse, Status: 403, Code: "6"})
		}
	}
	for name, tc := range map[string]struct {
		prepare func(*testing.T, groupSite)
		want    string
	}{
		"the newest stays": {func(*testing.T, groupSite) {}, "s1 s2"},
		"one that lacks a volume stays, and does not count": {func(t *testing.T, s groupSite) {
			OK(t, s.c.Snapshots.Delete(t.Context(), s.logs, s.part(3)))
		}, "s1"},
		"so does one with an invalid part": {func(_ *testing.T, s groupSite) {
			s.Wrap("GET /storage/volumes/*/snapshots", replacing(`"name":"s3"`, `"name":"s3","state":"invalid"`))
		}, "s1"},
		"a part is locked": {func(t *testing.T, s groupSite) {
			OK(t, s.c.Snapshots.Update(t.Context(), s.logs, s.part(1), ontap.SnapshotUpdate{ExpiryTime: time.Now().Add(time.Hour)}))
		}, "s2"},
		"a part is owned":         {func(_ *testing.T, s groupSite) { s.SetOwners(s.logs, s.part(2), "snapmirror") }, "s1"},
		"a vault":                 {func(_ *testing.T, s groupSite) { s.SetVolumeType(s.logs, "dp") }, ""},
		"groups are forbidden":    {forbid("ListGroups"), "error: Forbidden"},
		"their snapshots are":     {forbid("ListAllGroupSnapshots"), "error: Forbidden"},
		"volumes are forbidden":   {forbid("ListVolumes"), "error: Forbidden"},
		"snapshots are forbidden": {forbid("ListAllSnapshots"), "error: Forbidden"},
	} {
		for _, version := range []string{"9.10.1", "9.17.1"} {
			Bubble(t, name+" on "+version, func(t *testing.T) {
				s := newGroupSite(t, version)
				tc.prepare(t, s)
				Equal(t, s.expired(t, s.c), tc.want)
			})
		}
	}

	Bubble(t, "locked", func(t *testing.T) {
		s := newGroupSite(t, "")
		s.LockGroupSnapshot(s.group, s.GroupSnapshots(s.group)[0].UUID, time.Now().Add(time.Hour))
		Equal(t, s.expired(t, s.c), "s2")
	})
	Bubble(t, "deleted by what the plan holds", func(t *testing.T) {
		s := newGroupSite(t, "")
		for _, snap := range Must(s.c.GroupSnapshots.PlanPrune(t.Context(), []string{s.group}, keepOne, time.Now())).Expired() {
			OK(t, s.c.GroupSnapshots.Delete(t.Context(), snap.ConsistencyGroup.UUID, snap.UUID))
		}
		Equal(t, names(s.Snapshots(s.logs)), []string{"s3"})
	})
}

// Where volumes are hidden, as on ASA r2, only the group snapshot's own record can tell.
func TestGroupPlanPruneWithoutVolumes(t *testing.T) {
	hideVolumes := func(s groupSite) { s.Handle("GET /storage/volumes", inPages(" ")) }
	Bubble(t, "partial", func(t *testing.T) {
		s := newGroupSite(t, "")
		OK(t, s.c.Snapshots.Delete(t.Context(), s.logs, s.part(3)))
		hideVolumes(s)
		Equal(t, s.expired(t, s.c), "s1")
	})
	Bubble(t, "not committed", func(t *testing.T) {
		s := newGroupSite(t, "")
		Must(s.c.GroupSnapshots.Start(t.Context(), s.group, ontap.GroupSnapshotCreate{Name: "s4"}, time.Minute))
		Equal(t, s.expired(t, s.Client()), "s1 s2") // another client sees that its parts are missing
		hideVolumes(s)
		Equal(t, s.expired(t, s.c), "s1 s2")
	})
	for _, replicated := range []string{"shop", "parent"} {
		for isSource, want := range map[bool]string{true: "s1 s2", false: ""} {
			Bubble(t, fmt.Sprintf("%s is replicated, is_source=%t", replicated, isSource), func(t *testing.T) {
				s := newGroupSite(t, "")
				if replicated == "parent" {
					s.AddParentGroup("parent", s.group)
				}
				hideVolumes(s)
				name := fmt.Sprintf(`"name":%q`, replicated)
				s.Wrap("GET /application/consistency-groups", replacing(name, fmt.Sprintf(`%s,"replication_relationships":[{"is_source":%t}]`, name, isSource)))
				Equal(t, s.expired(t, s.c), want)
			})
		}
	}
	Bubble(t, "listed under the parent too", func(t *testing.T) {
		s := newGroupSite(t, "")
		parent := s.AddParentGroup("parent", s.group).UUID
		hideVolumes(s)
		record := func(group string, day int) string {
			return fmt.Sprintf(`{"uuid":"%d","name":"s%[1]d","create_time":"1999-01-0%[1]dT00:00:00Z","consistency_group":{"uuid":%q}}`, day, group)
		}
		s.Handle("GET /application/consistency-groups/*/snapshots",
			inPages(record(s.group, 1), record(s.group, 2), record(s.group, 3), record(s.group, 3), record(parent, 1)))
		Equal(t, s.expired(t, s.c), "s2")
		Equal(t, s.Requests()[len(s.Requests())-6].Query.Get("consistency_group.name"), "parent|shop")
	})
}
