package csicontroller

import (
	"context"
	"fmt"
	"net"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/container-storage-interface/spec/lib/go/csi"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"
	"google.golang.org/grpc/test/bufconn"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/snaptest"
)

// These tests cover what CSI's specification demands and csi-sanity does not try.

// caller plays Kubernetes.
type caller struct {
	csi.ControllerClient
	storage

	t *testing.T
}

func dial(t *testing.T, s storage) caller {
	t.Helper()
	listener := bufconn.Listen(1 << 16)
	serve(t, s.backend, listener)
	conn := Must(grpc.NewClient("passthrough:///controller", grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithContextDialer(func(ctx context.Context, _ string) (net.Conn, error) { return listener.DialContext(ctx) })))
	t.Cleanup(func() { OK(t, conn.Close()) })
	return caller{csi.NewControllerClient(conn), s, t}
}

// onFakes runs a test on each fake, on the clock of testing/synctest.
func onFakes(t *testing.T, test func(*testing.T, caller)) {
	t.Helper()
	Bubble(t, "ONTAP", func(t *testing.T) { test(t, dial(t, onONTAPFake(t, true))) })
	Bubble(t, "EVS", func(t *testing.T) { test(t, dial(t, onEVSFake(t, evstest.EVS, true))) })
	Bubble(t, "Cinder", func(t *testing.T) { test(t, dial(t, onEVSFake(t, evstest.Cinder, true))) })
}

func volumeRequest(name, snapshotID string) *csi.CreateVolumeRequest {
	return &csi.CreateVolumeRequest{
		Name: name, CapacityRange: &csi.CapacityRange{RequiredBytes: 2 * gib}, VolumeContentSource: newVolume("", 0, snapshotID).ContentSource,
		VolumeCapabilities: []*csi.VolumeCapability{{AccessMode: &csi.VolumeCapability_AccessMode{Mode: csi.VolumeCapability_AccessMode_SINGLE_NODE_WRITER}}},
	}
}

func (c caller) volume(name, snapshotID string) string {
	return Must(c.CreateVolume(c.t.Context(), volumeRequest(name, snapshotID))).Volume.VolumeId
}

func (c caller) snapshot(name, volumeID string) string {
	return Must(c.CreateSnapshot(c.t.Context(), &csi.CreateSnapshotRequest{Name: name, SourceVolumeId: volumeID})).Snapshot.SnapshotId
}

func hasCode(t *testing.T, err error, want codes.Code) {
	t.Helper()
	if status.Code(err) != want {
		t.Errorf("the code is not %v: %v", want, err)
	}
}

func TestCSITokensOnFakes(t *testing.T) { onFakes(t, testTokens) }

func TestCSITokensOnRealCinder(t *testing.T) {
	t.Parallel()
	testTokens(t, dial(t, onRealCinder(t)))
}

func testTokens(t *testing.T, c caller) {
	volume := c.volume("db", "")
	var made []string
	for i := range 4 {
		made = append(made, c.snapshot(fmt.Sprint("snapshot ", i), volume))
	}
	list := func(req *csi.ListSnapshotsRequest) (ids []string, next string) {
		reply := Must(c.ListSnapshots(t.Context(), req))
		return Each(reply.Entries, func(e *csi.ListSnapshotsResponse_Entry) string { return e.Snapshot.SnapshotId }), reply.NextToken
	}
	first, token := list(&csi.ListSnapshotsRequest{MaxEntries: 2})
	Equal(t, len(first), 2)

	for _, bad := range []*csi.ListSnapshotsRequest{
		{StartingToken: "invalid-token"}, {StartingToken: token[:len(token)-4]}, {StartingToken: token, SourceVolumeId: volume},
	} {
		hasCode(t, Err(c.ListSnapshots(t.Context(), bad)), codes.Aborted)
	}

	// A token still works after its last snapshot is deleted, and with another max_entries.
	Must(c.DeleteSnapshot(t.Context(), &csi.DeleteSnapshotRequest{SnapshotId: first[1]}))
	second, token := list(&csi.ListSnapshotsRequest{StartingToken: token, MaxEntries: 1})
	rest, token := list(&csi.ListSnapshotsRequest{StartingToken: token})
	Equal(t, len(second), 1)
	Equal(t, token, "")
	Equal(t, slices.Sorted(slices.Values(slices.Concat(first, second, rest))), slices.Sorted(slices.Values(made)))
}

func TestCSILifeOfASnapshot(t *testing.T) {
	onFakes(t, func(t *testing.T, c caller) {
		ctx, volume := t.Context(), c.volume("données/1", "")
		snap := c.snapshot("daily *", volume)
		deleteVolume := func(id string) error { return Err(c.DeleteVolume(ctx, &csi.DeleteVolumeRequest{VolumeId: id})) }
		hasCode(t, deleteVolume(volume), codes.FailedPrecondition)

		tooSmall := volumeRequest("copy", snap)
		tooSmall.CapacityRange = &csi.CapacityRange{LimitBytes: gib}
		hasCode(t, Err(c.CreateVolume(ctx, tooSmall)), codes.OutOfRange)
		elsewhere := &csi.TopologyRequirement{Requisite: []*csi.Topology{{Segments: map[string]string{"snapsdk.example/zone": "b"}}}}
		hasCode(t, Err(c.CreateSnapshot(ctx, &csi.CreateSnapshotRequest{Name: "far", SourceVolumeId: volume, AccessibilityRequirements: elsewhere})), codes.ResourceExhausted)

		clone := c.volume("copy", snap)
		Equal(t, c.volume("copy", snap), clone)
		hasCode(t, Err(c.CreateVolume(ctx, volumeRequest("copy", ""))), codes.AlreadyExists)
		Equal(t, c.count(), stock{Volumes: 2, Snapshots: 1})

		for range 2 {
			hasCode(t, deleteVolume(clone), codes.OK)
			hasCode(t, Err(c.DeleteSnapshot(ctx, &csi.DeleteSnapshotRequest{SnapshotId: snap})), codes.OK)
			hasCode(t, Err(c.GetSnapshot(ctx, &csi.GetSnapshotRequest{SnapshotId: snap})), codes.NotFound)
			hasCode(t, Err(c.CreateVolume(ctx, volumeRequest("late", snap))), codes.NotFound)
			hasCode(t, deleteVolume(volume), codes.OK)
		}
		Equal(t, c.count(), stock{})
	})
}

// createVolumeOp is what a fake calls the request that makes a volume.
func (c caller) createVolumeOp() string {
	if _, ok := c.backend.(ONTAP); ok {
		return "CloneVolume"
	}
	return "CreateVolume"
}

// callTimeout is shorter than the SDK's wait for a lagging read, so that calls end with an unknown outcome.
const callTimeout = 2 * time.Second

// settle repeats a call, as Kubernetes does, for as long as its code says that the work may be going on.
func settle[Request, Reply any](t *testing.T, call func(context.Context, Request, ...grpc.CallOption) (Reply, error), req Request) Reply {
	t.Helper()
	for start := time.Now(); ; time.Sleep(time.Second) {
		ctx, cancel := context.WithTimeout(t.Context(), callTimeout)
		reply, err := call(ctx, req)
		cancel()
		if !slices.Contains([]codes.Code{codes.Unavailable, codes.DeadlineExceeded, codes.Aborted}, status.Code(err)) || time.Since(start) > time.Hour {
			OK(t, err)
			return reply
		}
	}
}

func TestCSIRepeatsMakeNoTwins(t *testing.T) {
	for _, kind := range []snaptest.Kind{
		snaptest.ResetBefore, snaptest.ResetAfter, snaptest.GatewayTimeout, snaptest.StallBody,
		snaptest.AcceptedNotDone, snaptest.AcceptedDone, snaptest.LagRead,
	} {
		t.Run(string(kind), func(t *testing.T) {
			onFakes(t, func(t *testing.T, c caller) {
				strike := func(op string) {
					fault := snaptest.Fault{Op: op, Kind: kind}
					if kind == snaptest.LagRead {
						fault.Delay = 3 * callTimeout
					}
					c.inject(fault)
				}
				strike(c.createVolumeOp())
				volume := settle(t, c.CreateVolume, volumeRequest("db", "")).Volume
				strike("CreateSnapshot")
				snap := settle(t, c.CreateSnapshot, &csi.CreateSnapshotRequest{Name: "daily", SourceVolumeId: volume.VolumeId}).Snapshot
				strike(c.createVolumeOp())
				settle(t, c.CreateVolume, volumeRequest("copy", snap.SnapshotId))
				Equal(t, c.count(), stock{Volumes: 2, Snapshots: 1})
			})
		})
	}
}

func TestCSIFailedCreatesLeaveNothing(t *testing.T) {
	onFakes(t, func(t *testing.T, c caller) {
		c.inject(snaptest.Fault{Op: c.createVolumeOp(), Kind: snaptest.FailLater}, snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.FailLater})
		hasCode(t, Err(c.CreateVolume(t.Context(), volumeRequest("db", ""))), codes.Internal)
		volume := c.volume("db", "")
		hasCode(t, Err(c.CreateSnapshot(t.Context(), &csi.CreateSnapshotRequest{Name: "daily", SourceVolumeId: volume})), codes.Internal)
		c.snapshot("daily", volume)
		Equal(t, c.count(), stock{Volumes: 1, Snapshots: 1})
	})
}

// A proxy's 404 must not pass for "already deleted", or Kubernetes would forget a snapshot that is still there.
func TestCSIDoubtfulDeleteIsNoSuccess(t *testing.T) {
	onFakes(t, func(t *testing.T, c caller) {
		req := &csi.DeleteSnapshotRequest{SnapshotId: c.snapshot("daily", c.volume("db", ""))}
		for _, kind := range []snaptest.Kind{snaptest.EmptyNotFound, snaptest.ResetBefore, snaptest.BadGateway} {
			c.inject(snaptest.Fault{Op: "DeleteSnapshot", Kind: kind})
			hasCode(t, Err(c.DeleteSnapshot(t.Context(), req)), codes.Unavailable)
		}
		Equal(t, c.count().Snapshots, 1)
		Must(c.DeleteSnapshot(t.Context(), req))
		Equal(t, c.count().Snapshots, 0)
	})
}

func TestCSICodeOfAFailedJobIsItsCause(t *testing.T) {
	Equal(t, codeOf(&snapsdk.Error{Kind: snapsdk.ErrInUse, Err: snapsdk.ErrFailed}), codes.FailedPrecondition)
	Equal(t, codeOf(&snapsdk.Error{Kind: snapsdk.ErrLimit, Err: snapsdk.ErrFailed}), codes.ResourceExhausted)
	Equal(t, codeOf(&snapsdk.Error{Kind: snapsdk.ErrFailed}), codes.Internal)
}

func TestCSIDeleteResumesASplit(t *testing.T) {
	Bubble(t, "ONTAP", func(t *testing.T) {
		c := dial(t, onONTAPFake(t, true))
		snap := c.snapshot("daily", c.volume("db", ""))
		req := &csi.DeleteVolumeRequest{VolumeId: c.volume("copy", snap)}
		brief, cancel := context.WithTimeout(t.Context(), 2*work)
		defer cancel()
		Equal(t, Err(c.DeleteVolume(brief, req)) != nil, true)
		Must(c.DeleteVolume(t.Context(), req))
		Must(c.DeleteSnapshot(t.Context(), &csi.DeleteSnapshotRequest{SnapshotId: snap}))
		Equal(t, c.count(), stock{Volumes: 1})
	})
}

func TestCSIOneCreateOfANameAtATime(t *testing.T) {
	onFakes(t, func(t *testing.T, c caller) {
		one, other := c.volume("one", ""), c.volume("other", "")
		var first sync.WaitGroup
		first.Go(func() { c.snapshot("daily", one) })
		time.Sleep(work / 2)
		hasCode(t, Err(c.CreateSnapshot(t.Context(), &csi.CreateSnapshotRequest{Name: "daily", SourceVolumeId: other})), codes.Aborted)
		first.Wait()
		Equal(t, c.count().Snapshots, 1)
	})
}
