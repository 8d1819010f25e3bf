package snaptest_test

import (
	"context"
	"net/http"
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestAPathThatIsNotModelled(t *testing.T) {
	type doer interface {
		Do(context.Context, snapsdk.Request, any) error
	}
	for name, tc := range map[string]struct {
		client doer
		kind   string
	}{
		"ONTAP":  {ontaptest.Start(t, ontaptest.Options{InMemory: true}).Client(), "Unsupported"},
		"EVS":    {evstest.Start(t, evstest.Options{InMemory: true}).Client(), "Unsupported"},
		"Cinder": {evstest.Start(t, evstest.Options{InMemory: true, Flavor: evstest.Cinder}).Client(), "none"},
	} {
		for _, method := range []string{http.MethodGet, http.MethodDelete} {
			t.Run(name+"/"+method, func(t *testing.T) {
				err := tc.client.Do(t.Context(), snapsdk.Request{Method: method, Path: "/things/{id}", IDs: []string{"7"}}, nil)
				Ends(t, err, tc.kind, "The fake does not model "+method+" /things/7. Add it with Server.Handle.")
				if text := err.Error(); strings.Contains(text, "gateway") || strings.Contains(text, "release") {
					t.Errorf("it blames the service: %v", err)
				}
			})
		}
	}
}

func TestAnOperationThatTheReleaseLacks(t *testing.T) {
	srv := ontaptest.Start(t, ontaptest.Options{InMemory: true, Version: "9.9.1"})
	Ends(t, Err(srv.Client().Groups.List(nil).Collect(t.Context())), "Unsupported", "This release has no such operation")
}

func TestRequestLogSize(t *testing.T) {
	cluster := ontaptest.Start(t, ontaptest.Options{InMemory: true, RequestLogSize: 2})
	cloud := evstest.Start(t, evstest.Options{InMemory: true, RequestLogSize: 2})
	for _, path := range []string{"/a", "/b", "/c"} {
		_ = cluster.Client().Do(t.Context(), snapsdk.Request{Path: path}, nil)
		_ = cloud.Client().Do(t.Context(), snapsdk.Request{Path: path}, nil)
	}
	paths := func(r snaptest.Request) string { return r.Path }
	Equal(t, Each(cluster.Requests(), paths), []string{"/api/b", "/api/c"})
	Equal(t, Each(cloud.Requests(), paths), []string{"/v3/auth/tokens", "/v3/" + evstest.ProjectID + "/c"})
}

func TestWrapChangesASignedRequest(t *testing.T) {
	srv := evstest.Start(t, evstest.Options{InMemory: true})
	srv.Wrap("POST /snapshots", replaceInBody("sent", "changed"))
	client := Must(evs.New(evs.Config{
		Endpoint: srv.URL(), ProjectID: evstest.ProjectID, AccessKey: evstest.AccessKey, SecretKey: evstest.SecretKey, Options: srv.Config().Options,
	}))
	snap := Must(client.Snapshots.Create(t.Context(), evs.SnapshotCreate{VolumeID: srv.AddVolume("db", 10).ID, Description: "sent"}))
	Equal(t, snap.Description, "changed")
}
