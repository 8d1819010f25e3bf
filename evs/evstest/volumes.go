package evstest

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/internal/fake"
)

const zone = Region + "-01"

type volume struct {
	resource

	restores []string
}

// AddVolume adds an available disk of that many GiB.
func (s *Server) AddVolume(name string, size int64) evs.Volume {
	defer s.core.Lock()()
	v := &volume{resource: resource{id: s.core.NewID(), name: name, size: size, created: s.stamp()}}
	s.setStatus(&v.resource, "available")
	s.volumes = append(s.volumes, v)
	return evs.Volume{
		ID: v.id, Name: name, Size: size, Status: evs.VolumeStatusAvailable, AvailabilityZone: zone, VolumeType: "SSD",
		CreatedAt: v.created, UpdatedAt: v.updated,
	}
}

// SetVolumeStatus sets a disk's status; in-use plays an attached disk.
func (s *Server) SetVolumeStatus(id string, status evs.VolumeStatus) {
	defer s.core.Lock()()
	s.setStatus(&mustPick(s.volumes, "disk", id).resource, string(status))
}

// Restores returns the ids of the snapshots that a disk was put back to, oldest first.
func (s *Server) Restores(volumeID string) []string {
	defer s.core.Lock()()
	return slices.Clone(mustPick(s.volumes, "disk", volumeID).restores)
}

func (s *Server) volumeView(v *volume) doc {
	now := s.seen(&v.resource)
	d, attachments := v.view(now), []doc{}
	if now.status == "in-use" {
		attachments = append(attachments, doc{"attachment_id": v.id, "server_id": nil, "host_name": "host1", "device": "/dev/vdb", "attached_at": d["updated_at"]})
	}
	d["availability_zone"], d["volume_type"], d["snapshot_id"], d["attachments"] = zone, "SSD", nil, attachments
	d["bootable"], d["multiattach"], d["encrypted"], d["metadata"] = "false", false, false, doc{}
	return d
}

func (s *Server) listVolumes(r *request) (fake.Reply, error) {
	return collection[*volume]{
		key: "volumes", items: s.volumes, view: s.volumeView,
		filters: map[string]func(*volume) string{
			"name":              func(v *volume) string { return v.name },
			"status":            func(v *volume) string { return s.seen(&v.resource).status },
			"availability_zone": func(*volume) string { return zone },
		},
	}.serve(s, r)
}

func (s *Server) volumeOf(id string) (*volume, error) {
	if v, ok := pick(s.volumes, id); ok {
		return v, nil
	}
	return nil, missing("disk", id)
}

func (s *Server) getVolume(r *request) (fake.Reply, error) {
	v, err := s.volumeOf(r.IDs[0])
	if err != nil {
		return fake.Reply{}, err
	}
	return answer(http.StatusOK, doc{"volume": s.volumeView(v)})
}

func (s *Server) rollback(r *request) (fake.Reply, error) {
	var body struct {
		Rollback struct {
			VolumeID string `json:"volume_id"`
			Name     string `json:"name"`
		} `json:"rollback"`
	}
	p, err := s.snapshotOf(r, r.IDs[0])
	switch err = cmp.Or(r.decode(&body), err); {
	case err != nil:
		return fake.Reply{}, err
	case body.Rollback.VolumeID != p.volume.id:
		return fake.Reply{}, invalid("EVS.1002", "A snapshot can roll back only its own disk.")
	case strings.Contains(p.name, "bk_snapshot_"):
		return fake.Reply{}, invalid("", "A backup's snapshot cannot be rolled back to.")
	case p.status != "available":
		return fake.Reply{}, invalid("EVS.2043", "The snapshot's status must be available; it is %s.", p.status)
	case p.volume.status != "available" && p.volume.status != "error_rollbacking":
		return fake.Reply{}, invalid("", "The disk's status must be available or error_rollbacking; it is %s.", p.volume.status)
	}
	s.restore(r, p, "rollbacking", transition{during: "rollbacking", failure: "error_rollbacking"})
	return answer(http.StatusAccepted, doc{"rollback": doc{"volume_id": p.volume.id}})
}

// restore leaves the snapshot available however it ends: only the disk shows a failure.
func (s *Server) restore(r *request, p *snapshot, snapshotStatus string, t transition) {
	v := p.volume
	s.setStatus(&p.resource, snapshotStatus)
	t.succeed = func() {
		v.restores = append(v.restores, p.id)
		s.setStatus(&v.resource, "available")
	}
	t.finally = func() { s.setStatus(&p.resource, "available") }
	s.begin(r, &v.resource, t)
}

// volumeAction serves the revert, and as much of attaching as makes a disk in-use.
func (s *Server) volumeAction(r *request) (fake.Reply, error) {
	var body map[string]map[string]string
	v, err := s.volumeOf(r.IDs[0])
	switch err = cmp.Or(r.decode(&body), err); {
	case err != nil:
		return fake.Reply{}, err
	case body["os-attach"] != nil:
		s.setStatus(&v.resource, "in-use")
	case body["os-detach"] != nil:
		s.setStatus(&v.resource, "available")
	case body["revert"] == nil || s.isEVS():
		return fake.Reply{}, invalid("", "There is no such action.")
	case r.version < 40:
		return fake.Reply{}, missing("action below 3.40", "revert")
	default:
		if err := s.revert(r, v, body["revert"]["snapshot_id"]); err != nil {
			return fake.Reply{}, err
		}
	}
	return answer(http.StatusAccepted, nil)
}

func (s *Server) revert(r *request, v *volume, snapshotID string) error {
	snapshots := s.snapshotsOf(v)
	slices.SortFunc(snapshots, func(a, b *snapshot) int { return b.created.Compare(a.created) })
	switch {
	case len(snapshots) == 0 || snapshots[0].id != snapshotID:
		return invalid("", "The snapshot %q is not the disk's newest.", snapshotID)
	case v.status != "available" || snapshots[0].status != "available":
		return &refusal{http.StatusConflict, "", "The disk and the snapshot must be available."}
	}
	s.restore(r, snapshots[0], "restoring", transition{during: "reverting", failure: "error"})
	return nil
}

func (s *Server) getQuota(r *request) (fake.Reply, error) {
	if !strings.EqualFold(r.Query.Get("usage"), "true") || r.IDs[0] != ProjectID {
		return fake.Reply{}, invalid("", "The fake gives only its own project's quota, with usage.")
	}
	var gigabytes int64
	for _, v := range s.volumes {
		gigabytes += v.size
	}
	for _, p := range s.snapshots {
		gigabytes += p.size
	}
	usage := func(inUse any, limit int) doc { return doc{"in_use": inUse, "limit": limit, "reserved": 0} }
	return answer(http.StatusOK, doc{"quota_set": doc{
		"id": ProjectID, "snapshots": usage(len(s.snapshots), cmp.Or(s.options.SnapshotQuota, -1)),
		"volumes": usage(len(s.volumes), -1), "gigabytes": usage(gigabytes, -1),
	}})
}
