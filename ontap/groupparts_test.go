package ontap_test

import (
	"net/http"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/retention"
)

func TestPlanPruneKeepsThePartsOfGroupSnapshots(t *testing.T) {
	for _, version := range []string{"9.10.1", "9.11.1", "9.12.1", "9.17.1"} {
		Bubble(t, version, func(t *testing.T) {
			srv, c, member := fakeVolume(t, ontaptest.Options{Version: version})
			outsider := srv.AddVolume("svm1", "outsider").UUID
			child := srv.AddGroup("child", member).UUID
			for name, group := range map[string]string{"s_child": child, "s_parent": srv.AddParentGroup("parent", child).UUID} {
				Must(c.GroupSnapshots.Create(t.Context(), group, ontap.GroupSnapshotCreate{Name: name}))
			}
			srv.AddSnapshot(outsider, ontap.Snapshot{Name: "s_parent"})
			time.Sleep(72 * time.Hour)
			seedDays(srv, member, 2)
			seedDays(srv, outsider, 1)
			Equal(t, expired(t, c, keepOne, member), "s1")
			Equal(t, expired(t, c, keepOne, outsider), "s_parent")
		})
	}

	Bubble(t, "taken during the plan", func(t *testing.T) {
		srv, c, member := fakeVolume(t, ontaptest.Options{})
		group := srv.AddGroup("g", member).UUID
		srv.Wrap("GET /storage/volumes/*/snapshots", func(next http.Handler) http.Handler {
			return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				Must(srv.Client().GroupSnapshots.Create(r.Context(), group, ontap.GroupSnapshotCreate{Name: "s_group"}))
				next.ServeHTTP(w, r)
			})
		})
		plan := Must(c.Snapshots.PlanPrune(t.Context(), []string{member}, retention.Rule{Prefix: "s", AllowNone: true}, time.Now().Add(time.Hour)))
		Equal(t, Each(plan, func(d retention.Decision[ontap.Snapshot]) string { return d.Reason }), []string{"part of a group snapshot"})
	})
}
