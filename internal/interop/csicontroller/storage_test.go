package csicontroller

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/container-storage-interface/spec/lib/go/csi"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

// storage is an empty backend for one test.
type storage struct {
	backend Backend
	count   func() stock
	// inject is nil on a real service.
	inject func(...snaptest.Fault)
}

// stock is what a backend holds.
type stock struct{ Volumes, Snapshots int }

// work is how long the fakes take over a write, so that the waits are exercised.
const work = 20 * time.Millisecond

// onONTAPFake plays a busy cluster that cuts its pages short, and keeps deleted volumes as a real one does.
func onONTAPFake(t *testing.T, inMemory bool) storage {
	srv := ontaptest.Start(t, ontaptest.Options{
		JobDuration: work, SplitDuration: time.Second / 2, MaxPageSize: 1, RecoveryQueue: 12 * time.Hour, InMemory: inMemory,
	})
	srv.AddVolume("svm1", "svm1_root")
	return storage{ONTAP{Client: srv.Client(), SVM: "svm1", Aggregate: ontaptest.Aggregate}, func() (s stock) {
		for _, volume := range srv.Volumes()[1:] {
			s.Volumes++
			s.Snapshots += volume.SnapshotCount
		}
		return s
	}, srv.Inject}
}

func onEVSFake(t *testing.T, flavor evstest.Flavor, inMemory bool) storage {
	srv := evstest.Start(t, evstest.Options{Flavor: flavor, WorkDuration: work, InMemory: inMemory})
	backend := EVS{Client: srv.Client()}
	if flavor == evstest.EVS {
		backend.AvailabilityZone, backend.VolumeType, backend.MinGiB = "eu-de-01", "SSD", 10
	}
	return storage{backend, func() (s stock) {
		for _, disk := range srv.Volumes() {
			s.Volumes++
			s.Snapshots += len(srv.Snapshots(disk.ID))
		}
		return s
	}, srv.Inject}
}

// onRealCinder gives the user demo an empty project, because its own holds the seeded snapshots.
func onRealCinder(t *testing.T) storage {
	if os.Getenv("SNAPSDK_THROWAWAY_CINDER") == "" {
		t.Skip("run it with make integration")
	}
	cfg := Must(evs.ConfigFromEnv())
	admin := keystone{t: t, url: cfg.AuthURL}
	admin.token = admin.send("POST", "/auth/tokens", fmt.Sprintf(`{"auth":{"identity":{"methods":["password"],"password":{"user":`+
		`{"name":"admin","password":%q,"domain":{"id":"default"}}}},"scope":{"project":{"id":%q}}}}`, os.Getenv("CINDER_ADMIN_PASSWORD"), cfg.ProjectID)).token
	project := admin.send("POST", "/projects", fmt.Sprintf(`{"project":{"name":"csi-%s"}}`, rand.Text())).Project.ID
	user, role := admin.send("GET", "/users?name="+cfg.Username, "").Users[0].ID, admin.send("GET", "/roles?name=member", "").Roles[0].ID
	admin.send("PUT", "/projects/"+project+"/users/"+user+"/roles/"+role, "")

	cfg.ProjectID, cfg.ProjectName = project, ""
	client := Must(evs.New(cfg))
	return storage{backend: EVS{Client: client}, count: func() stock {
		return stock{Must(client.Volumes.List(nil).Count(t.Context())), Must(client.Snapshots.Count(t.Context(), nil))}
	}}
}

type keystone struct {
	t          *testing.T
	url, token string
}

type keystoneReply struct {
	Project      struct{ ID string }
	Users, Roles []struct{ ID string }
	token        string
}

func (k keystone) send(method, path, body string) keystoneReply {
	k.t.Helper()
	req := Must(http.NewRequestWithContext(k.t.Context(), method, k.url+path, strings.NewReader(body)))
	req.Header = http.Header{"Content-Type": {"application/json"}, "X-Auth-Token": {k.token}}
	resp, err := http.DefaultClient.Do(req)
	OK(k.t, err)
	defer func() { OK(k.t, resp.Body.Close()) }()
	data, reply := Must(io.ReadAll(resp.Body)), keystoneReply{token: resp.Header.Get("X-Subject-Token")}
	if resp.StatusCode >= http.StatusMultipleChoices || len(bytes.TrimSpace(data)) > 0 && json.Unmarshal(data, &reply) != nil {
		k.t.Fatalf("%s %s: %d %s", method, path, resp.StatusCode, data)
	}
	return reply
}

var zone = map[string]string{"snapsdk.example/zone": "a"}

// serve runs a controller until the test ends.
func serve(t *testing.T, backend Backend, listener net.Listener) {
	server := NewServer(backend, zone)
	csi.RegisterNodeServer(server, idleNode{})
	served := make(chan error)
	go func() { served <- server.Serve(listener) }()
	t.Cleanup(func() {
		server.GracefulStop()
		OK(t, <-served)
	})
}

// idleNode is a node on which nothing is mounted. The suite asks it for its zone, and to unmount each volume that it deletes.
type idleNode struct{ csi.UnimplementedNodeServer }

func (idleNode) NodeGetInfo(context.Context, *csi.NodeGetInfoRequest) (*csi.NodeGetInfoResponse, error) {
	return &csi.NodeGetInfoResponse{NodeId: "idle", AccessibleTopology: &csi.Topology{Segments: zone}}, nil
}

func (idleNode) NodeGetCapabilities(context.Context, *csi.NodeGetCapabilitiesRequest) (*csi.NodeGetCapabilitiesResponse, error) {
	return new(csi.NodeGetCapabilitiesResponse), nil
}

func (idleNode) NodeUnpublishVolume(context.Context, *csi.NodeUnpublishVolumeRequest) (*csi.NodeUnpublishVolumeResponse, error) {
	return new(csi.NodeUnpublishVolumeResponse), nil
}
