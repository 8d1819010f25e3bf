// Package csicontroller is a small Kubernetes CSI controller for volumes and
// their snapshots, on EVS, Cinder or ONTAP. It uses the SDK's public API alone, so
// that csi-sanity can test that API. It attaches and mounts nothing.
package csicontroller

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"sync"

	"github.com/container-storage-interface/spec/lib/go/csi"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/paging"
)

const (
	gib = 1 << 30
	// pageSize is the most snapshots to ask for at once.
	pageSize = 1000
)

// Backend is the storage behind a controller: [EVS] or [ONTAP]. Its errors are the SDK's.
type Backend interface {
	// ensureVolume returns the volume of that name, whatever its size and source. If there
	// is none, it creates one: from the snapshot, or blank if snapshotID is empty.
	ensureVolume(ctx context.Context, name, snapshotID string, capacity *csi.CapacityRange) (*csi.Volume, error)
	getVolume(ctx context.Context, id string) (*csi.Volume, error)
	deleteVolume(ctx context.Context, id string) error

	// ensureSnapshot returns the snapshot of that name, even if it is another
	// volume's. If there is none it takes one.
	ensureSnapshot(ctx context.Context, name, volumeID string) (*csi.Snapshot, error)
	getSnapshot(ctx context.Context, id string) (*csi.Snapshot, error)
	deleteSnapshot(ctx context.Context, id string) error
	// snapshotPage returns at most limit snapshots, of one volume or, if volumeID is empty, of all.
	snapshotPage(ctx context.Context, volumeID, cursor string, limit int) (paging.Page[*csi.Snapshot], error)
}

// NewServer returns a server of CSI's identity and controller services. Zone holds
// the topology segments of the nodes that can reach the backend.
func NewServer(backend Backend, zone map[string]string) *grpc.Server {
	server := grpc.NewServer(grpc.UnaryInterceptor(translateErrors))
	csi.RegisterIdentityServer(server, identity{})
	csi.RegisterControllerServer(server, &controller{backend: backend, zone: zone})
	return server
}

type controller struct {
	csi.UnimplementedControllerServer

	backend Backend
	zone    map[string]string
	// pending holds the names that are being created. Without it, two calls could give one name to two sources.
	pending sync.Map
}

func (*controller) ControllerGetCapabilities(context.Context, *csi.ControllerGetCapabilitiesRequest) (*csi.ControllerGetCapabilitiesResponse, error) {
	reply := new(csi.ControllerGetCapabilitiesResponse)
	for _, rpc := range []csi.ControllerServiceCapability_RPC_Type{
		csi.ControllerServiceCapability_RPC_CREATE_DELETE_VOLUME, csi.ControllerServiceCapability_RPC_CREATE_DELETE_SNAPSHOT,
		csi.ControllerServiceCapability_RPC_LIST_SNAPSHOTS, csi.ControllerServiceCapability_RPC_GET_SNAPSHOT,
	} {
		reply.Capabilities = append(reply.Capabilities, &csi.ControllerServiceCapability{
			Type: &csi.ControllerServiceCapability_Rpc{Rpc: &csi.ControllerServiceCapability_RPC{Type: rpc}},
		})
	}
	return reply, nil
}

func (c *controller) CreateVolume(ctx context.Context, req *csi.CreateVolumeRequest) (*csi.CreateVolumeResponse, error) {
	snapshotID := req.GetVolumeContentSource().GetSnapshot().GetSnapshotId()
	switch {
	case req.Name == "" || len(req.VolumeCapabilities) == 0:
		return nil, missing("name and volume_capabilities")
	case !supported(req.VolumeCapabilities):
		return nil, status.Error(codes.InvalidArgument, singleNode)
	case req.VolumeContentSource != nil && snapshotID == "":
		return nil, status.Error(codes.InvalidArgument, "a volume's source must be a snapshot")
	}
	release, err := c.admit(req.Name, req.AccessibilityRequirements)
	if err != nil {
		return nil, err
	}
	defer release()

	volume, err := c.backend.ensureVolume(ctx, req.Name, snapshotID, req.CapacityRange)
	if err != nil {
		return nil, err
	}
	if checkCapacity(volume.CapacityBytes, req.CapacityRange) != nil || volume.GetContentSource().GetSnapshot().GetSnapshotId() != snapshotID {
		return nil, status.Errorf(codes.AlreadyExists, "the volume %q has another size or source", req.Name)
	}
	volume.AccessibleTopology = []*csi.Topology{{Segments: c.zone}}
	return &csi.CreateVolumeResponse{Volume: volume}, nil
}

func (c *controller) ValidateVolumeCapabilities(ctx context.Context, req *csi.ValidateVolumeCapabilitiesRequest) (*csi.ValidateVolumeCapabilitiesResponse, error) {
	if req.VolumeId == "" || len(req.VolumeCapabilities) == 0 {
		return nil, missing("volume_id and volume_capabilities")
	}
	if _, err := c.backend.getVolume(ctx, req.VolumeId); err != nil {
		return nil, err
	}
	if !supported(req.VolumeCapabilities) {
		return &csi.ValidateVolumeCapabilitiesResponse{Message: singleNode}, nil
	}
	return &csi.ValidateVolumeCapabilitiesResponse{
		Confirmed: &csi.ValidateVolumeCapabilitiesResponse_Confirmed{VolumeCapabilities: req.VolumeCapabilities},
	}, nil
}

func (c *controller) DeleteVolume(ctx context.Context, req *csi.DeleteVolumeRequest) (*csi.DeleteVolumeResponse, error) {
	if req.VolumeId == "" {
		return nil, missing("volume_id")
	}
	return new(csi.DeleteVolumeResponse), ignoreNotFound(c.backend.deleteVolume(ctx, req.VolumeId))
}

func (c *controller) CreateSnapshot(ctx context.Context, req *csi.CreateSnapshotRequest) (*csi.CreateSnapshotResponse, error) {
	if req.Name == "" || req.SourceVolumeId == "" {
		return nil, missing("name and source_volume_id")
	}
	release, err := c.admit(req.Name, req.AccessibilityRequirements)
	if err != nil {
		return nil, err
	}
	defer release()

	snap, err := c.backend.ensureSnapshot(ctx, req.Name, req.SourceVolumeId)
	if err != nil {
		return nil, err
	}
	if snap.SourceVolumeId != req.SourceVolumeId {
		return nil, status.Errorf(codes.AlreadyExists, "the snapshot %q is of the volume %s", req.Name, snap.SourceVolumeId)
	}
	// The optional accessible_topology stays out: csi-sanity 5.6 compares protobuf's private state too, so no value passes.
	return &csi.CreateSnapshotResponse{Snapshot: snap}, nil
}

func (c *controller) GetSnapshot(ctx context.Context, req *csi.GetSnapshotRequest) (*csi.GetSnapshotResponse, error) {
	if req.SnapshotId == "" {
		return nil, missing("snapshot_id")
	}
	snap, err := c.backend.getSnapshot(ctx, req.SnapshotId)
	if err != nil {
		return nil, err
	}
	return &csi.GetSnapshotResponse{Snapshot: snap}, nil
}

func (c *controller) DeleteSnapshot(ctx context.Context, req *csi.DeleteSnapshotRequest) (*csi.DeleteSnapshotResponse, error) {
	if req.SnapshotId == "" {
		return nil, missing("snapshot_id")
	}
	return new(csi.DeleteSnapshotResponse), ignoreNotFound(c.backend.deleteSnapshot(ctx, req.SnapshotId))
}

func (c *controller) ListSnapshots(ctx context.Context, req *csi.ListSnapshotsRequest) (*csi.ListSnapshotsResponse, error) {
	if req.MaxEntries < 0 {
		return nil, status.Error(codes.InvalidArgument, "max_entries is negative")
	}
	list := c.listPages
	if req.SnapshotId != "" {
		list = c.listOne
	}
	page, err := list(ctx, req)
	if err != nil {
		return nil, err
	}
	reply := &csi.ListSnapshotsResponse{NextToken: page.Next}
	for _, snap := range page.Items {
		reply.Entries = append(reply.Entries, &csi.ListSnapshotsResponse_Entry{Snapshot: snap})
	}
	return reply, nil
}

func (c *controller) listOne(ctx context.Context, req *csi.ListSnapshotsRequest) (found paging.Page[*csi.Snapshot], _ error) {
	snap, err := c.backend.getSnapshot(ctx, req.SnapshotId)
	if err == nil && (req.SourceVolumeId == "" || req.SourceVolumeId == snap.SourceVolumeId) {
		found.Items = append(found.Items, snap)
	}
	return found, ignoreNotFound(err)
}

// listPages joins the SDK's pages, which may be short, until it has
// max_entries or the list ends. The tokens are the SDK's cursors.
func (c *controller) listPages(ctx context.Context, req *csi.ListSnapshotsRequest) (found paging.Page[*csi.Snapshot], _ error) {
	for found.Next = req.StartingToken; ; {
		limit := pageSize
		if req.MaxEntries > 0 {
			limit = min(limit, int(req.MaxEntries)-len(found.Items))
		}
		page, err := c.backend.snapshotPage(ctx, req.SourceVolumeId, found.Next, limit)
		switch {
		case req.StartingToken != "" && errors.Is(err, snapsdk.ErrInvalid):
			return found, status.Error(codes.Aborted, err.Error())
		case req.SourceVolumeId != "" && errors.Is(err, snapsdk.ErrNotFound): // a volume that is gone has no snapshots
			return paging.Page[*csi.Snapshot]{}, nil
		case err != nil:
			return found, err
		}
		found.Items, found.Next = append(found.Items, page.Items...), page.Next
		if found.Next == "" || req.MaxEntries > 0 && len(found.Items) >= int(req.MaxEntries) {
			return found, nil
		}
	}
}

// admit checks that a create allows our zone, and reserves its name until release is called.
func (c *controller) admit(name string, where *csi.TopologyRequirement) (release func(), _ error) {
	ours := func(t *csi.Topology) bool { return maps.Equal(t.GetSegments(), c.zone) }
	if zones := where.GetRequisite(); len(zones) > 0 && !slices.ContainsFunc(zones, ours) {
		return nil, status.Errorf(codes.ResourceExhausted, "the storage can be reached only from %v", c.zone)
	}
	if _, taken := c.pending.LoadOrStore(name, true); taken {
		return nil, status.Errorf(codes.Aborted, "another call is creating %q", name)
	}
	return func() { c.pending.Delete(name) }, nil
}

const singleNode = "only the access mode SINGLE_NODE_WRITER is supported"

func supported(capabilities []*csi.VolumeCapability) bool {
	return !slices.ContainsFunc(capabilities, func(c *csi.VolumeCapability) bool {
		return c.GetAccessMode().GetMode() != csi.VolumeCapability_AccessMode_SINGLE_NODE_WRITER
	})
}

// wholeGiB returns the smallest size in whole GiB that is as large as required.
func wholeGiB(capacity *csi.CapacityRange) int64 {
	return (max(capacity.GetRequiredBytes(), 1)-1)/gib + 1
}

func checkCapacity(bytes int64, capacity *csi.CapacityRange) error {
	if bytes < capacity.GetRequiredBytes() || bytes > cmp.Or(capacity.GetLimitBytes(), bytes) {
		return status.Errorf(codes.OutOfRange, "the volume would have %d bytes", bytes)
	}
	return nil
}

func newVolume(id string, bytes int64, snapshotID string) *csi.Volume {
	volume := &csi.Volume{VolumeId: id, CapacityBytes: bytes}
	if snapshotID != "" {
		volume.ContentSource = &csi.VolumeContentSource{
			Type: &csi.VolumeContentSource_Snapshot{Snapshot: &csi.VolumeContentSource_SnapshotSource{SnapshotId: snapshotID}},
		}
	}
	return volume
}

func convertPage[T any](page paging.Page[T], convert func(T) *csi.Snapshot) paging.Page[*csi.Snapshot] {
	converted := paging.Page[*csi.Snapshot]{Next: page.Next}
	for _, item := range page.Items {
		converted.Items = append(converted.Items, convert(item))
	}
	return converted
}
