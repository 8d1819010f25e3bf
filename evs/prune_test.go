package evs_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/retention"
	"github.com/snapsdk/snapsdk/snaptest"
)

var keepOne = retention.Rule{Prefix: "s", Last: 1}

// expired returns the names that a plan deletes, or the kinds of its error.
func expired(t *testing.T, c *evs.Client, rule retention.Rule, diskIDs ...string) string {
	t.Helper()
	plan, err := c.Snapshots.PlanPrune(t.Context(), diskIDs, rule, time.Now())
	if err != nil {
		Equal(t, plan, nil)
		return "error: " + Kinds(err)
	}
	return strings.Join(names(plan.Expired()), " ")
}

func TestPlanPrune(t *testing.T) {
	atMostThree := retention.Rule{Prefix: "s", Last: 9, Limit: 3}
	backup := evs.Metadata{"__system__enableActive": "true"}
	for name, tc := range map[string]struct {
		rule   retention.Rule
		newest evs.Snapshot
		want   string
	}{
		"available":         {keepOne, evs.Snapshot{Name: "s4"}, "s1 s2 s3"},
		"failed":            {keepOne, evs.Snapshot{Name: "s4", Status: evs.SnapshotStatusError}, "s1 s2 s4"},
		"being made":        {keepOne, evs.Snapshot{Name: "s4", Status: evs.SnapshotStatusCreating}, "s1 s2"},
		"being deleted":     {keepOne, evs.Snapshot{Name: "s4", Status: evs.SnapshotStatusDeleting}, "s1 s2"},
		"not deletable":     {keepOne, evs.Snapshot{Name: "s4", Status: evs.SnapshotStatusErrorDeleting}, "s1 s2"},
		"an unseen status":  {keepOne, evs.Snapshot{Name: "s4", Status: "archived"}, "s1 s2"},
		"a backup's":        {keepOne, evs.Snapshot{Name: "s4", Metadata: backup}, "s1 s2"},
		"a backup's failed": {keepOne, evs.Snapshot{Name: "s4", Metadata: backup, Status: evs.SnapshotStatusError}, "s1 s2"},

		"another's takes a place":     {atMostThree, evs.Snapshot{Name: "manual"}, "s1"},
		"a busy one takes a place":    {atMostThree, evs.Snapshot{Name: "s4", Status: evs.SnapshotStatusBackingUp}, "s1"},
		"a backup's takes none":       {atMostThree, evs.Snapshot{Name: "autobk_snapshot_1"}, ""},
		"not even under the own name": {atMostThree, evs.Snapshot{Name: "s4", Metadata: backup}, ""},
	} {
		Bubble(t, name, func(t *testing.T) {
			srv, c, disk := fakeDisk(t, evstest.Options{}, 3)
			srv.AddSnapshot(disk, tc.newest)
			time.Sleep(time.Minute)
			Equal(t, expired(t, c, tc.rule, disk, disk, "vanished"), tc.want)
		})
	}

	for name, fails := range map[string]bool{"is stuck": false, "has failed": true} {
		Bubble(t, "a deletion that "+name+" costs no second snapshot until the next night", func(t *testing.T) {
			options := evstest.Options{WorkDuration: 1000 * time.Hour}
			if fails {
				options.WorkDuration = time.Second
			}
			srv, c, disk := fakeDisk(t, options, 4)
			srv.Inject(snaptest.Fault{Op: "DeleteSnapshot", Kind: snaptest.FailLater})
			OK(t, c.Snapshots.BeginDelete(t.Context(), srv.Snapshots(disk)[0].ID))
			time.Sleep(12 * time.Hour)
			Equal(t, expired(t, c, atMostThree, disk), "")
			time.Sleep(11 * time.Hour)
			Equal(t, expired(t, c, atMostThree, disk), "s2")
		})
	}
}

func TestADeletionWithoutATimeCostsNoSecondSnapshot(t *testing.T) {
	for _, status := range []string{"deleting", "error_deleting"} {
		c := scripted(t, Step{Body: `{"snapshots":[
			{"id":"3","name":"s3","volume_id":"d","status":"available","created_at":"1999-01-03T00:00:00","updated_at":null},
			{"id":"2","name":"s2","volume_id":"d","status":"available","created_at":"1999-01-02T00:00:00","updated_at":null},
			{"id":"1","name":"s1","volume_id":"d","status":"` + status + `","created_at":"1999-01-01T00:00:00","updated_at":null}]}`})
		Equal(t, expired(t, c, retention.Rule{Prefix: "s", Last: 2, Limit: 2}, "d"), "")
	}
}

func TestPlanPruneReads(t *testing.T) {
	for name, tc := range map[string]struct{ disks, others, requests int }{
		"one disk is listed by itself":           {1, 50, 1},
		"many share the project's list":          {20, 50, 1},
		"unless that is much longer than theirs": {3, 500, 5},
	} {
		Bubble(t, name, func(t *testing.T) {
			srv, c, _ := fakeDisk(t, evstest.Options{Flavor: evstest.Cinder}, tc.others)
			var ids []string
			for i := range tc.disks {
				ids = append(ids, srv.AddVolume(fmt.Sprint(i), 10).ID)
				srv.AddSnapshot(ids[i], evs.Snapshot{Name: "s_old"})
				srv.AddSnapshot(ids[i], evs.Snapshot{Name: "s_recent"})
			}
			time.Sleep(time.Minute)
			Equal(t, expired(t, c, keepOne, ids...), strings.TrimSpace(strings.Repeat("s_old ", tc.disks)))
			sent := Sent(srv.Requests(), "ListSnapshots")
			if sent > tc.requests {
				t.Errorf("%d requests", sent)
			}

			srv.Inject(snaptest.Fault{Op: "ListSnapshots", Kind: snaptest.Refuse, Status: 403, Skip: max(sent-2, 0), Times: -1})
			Equal(t, expired(t, c, keepOne, ids...), "error: Forbidden")
		})
	}

	const twoDisks = `{"snapshots":[
		{"id":"4","name":"s4","volume_id":"other","status":"available","created_at":"1999-01-04T00:00:00"},
		{"id":"3","name":"s3","volume_id":"other","status":"available","created_at":"1999-01-03T00:00:00"},
		{"id":"2","name":"s2","volume_id":"d","status":"available","created_at":"1999-01-02T00:00:00"},
		{"id":"1","name":"s1","volume_id":"d","status":"available","created_at":"1999-01-01T00:00:00"}]}`
	c := serving(t, map[string]func(*http.Request) Step{"GET /snapshots": inTurn(Step{Body: twoDisks})}) // it ignores the filter
	Equal(t, expired(t, c, keepOne, "D", "d"), "s1")
	Equal(t, expired(t, c, keepOne, "D", "e", "f"), "s1")
	Equal(t, expired(t, scripted(t, gone), keepOne, "d"), "")
}

func TestPlanPruneSendsNothing(t *testing.T) {
	c := scripted(t)
	Equal(t, expired(t, c, keepOne), "")
	Ends(t, Err(c.Snapshots.PlanPrune(t.Context(), nil, retention.Rule{Prefix: "s"}, time.Now())), "Invalid", "PlanPrune", "keeps nothing")
	for _, id := range []string{"", "*", "a/b"} {
		Ends(t, Err(c.Snapshots.PlanPrune(t.Context(), []string{"d", id}, keepOne, time.Now())), "Invalid", "disk's id")
	}
}
