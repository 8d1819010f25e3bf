package ontap_test

import (
	"context"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

func TestGroupCreateRequests(t *testing.T) {
	checkRequests(t, map[string]call{
		`POST /api/application/consistency-groups {"name":"g","svm":{"name":"vs0"},"volumes":[{"name":"a","provisioning_options":{"action":"add"}}]}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Groups.BeginCreate(ctx, ontap.GroupCreate{Name: "g", SVM: ontap.Ref{Name: "vs0"}, Volumes: []ontap.Ref{{Name: "a"}}}))
		},
	})
}

func TestGroupsAreMadeOfExistingVolumes(t *testing.T) {
	Bubble(t, "9.10", func(t *testing.T) {
		srv, c, db := fakeVolume(t, ontaptest.Options{Version: "9.10.1", JobDuration: time.Second})
		ctx, logs, foreign := t.Context(), srv.AddVolume("svm1", "logs"), srv.AddVolume("svm2", "db").UUID
		create := func(name string, volumes ...ontap.Ref) (ontap.Group, error) {
			return c.Groups.Create(ctx, ontap.GroupCreate{Name: name, SVM: logs.SVM, Volumes: volumes})
		}
		Ends(t, Err(create("app", ontap.Ref{UUID: foreign})), "Invalid", `in the SVM "svm2"`)
		Ends(t, Err(create("app", ontap.Ref{UUID: db, Name: "logs"})), "Invalid", `is called "db"`)
		Ends(t, Err(create("app", ontap.Ref{UUID: db}, ontap.Ref{Name: "db"})), "Invalid", "twice")
		Ends(t, Err(create("app", ontap.Ref{UUID: "missing"})), "NotFound")
		Equal(t, Sent(srv.Requests(), "CreateGroup"), 0)

		group := Must(c.Groups.Create(ctx, ontap.GroupCreate{Name: "app", Volumes: []ontap.Ref{{UUID: db}, {Name: "logs"}}}))
		Equal(t, []ontap.Group{group}, srv.Groups())
		Equal(t, len(group.Volumes), 2)
		Ends(t, Err(create("app", ontap.Ref{UUID: db})), "Exists")
		Ends(t, Err(create("other", ontap.Ref{UUID: db})), "InUse")

		Must(c.GroupSnapshots.Create(ctx, group.UUID, ontap.GroupSnapshotCreate{Name: "s"}))
		OK(t, c.Groups.Delete(ctx, group.UUID))
		Equal(t, []int{len(srv.Groups()), len(srv.Volumes()), len(srv.Snapshots(db))}, []int{0, 3, 1})
		Must(create("again", ontap.Ref{UUID: db}))
	})
}

func TestBadGroupInputSendsNothing(t *testing.T) {
	c, ctx := scripted(t), t.Context()
	group := func(volumes ...ontap.Ref) error {
		return Err(c.Groups.Create(ctx, ontap.GroupCreate{Name: "g", Volumes: volumes}))
	}
	checkInvalid(t, map[string][]error{
		"has no volume": {group()},
		"given twice":   {group(ontap.Ref{Name: "a"}, ontap.Ref{Name: "a"})},
	})
}
