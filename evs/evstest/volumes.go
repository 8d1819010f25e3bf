package evstest

import (
	"cmp"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/internal/fake"
)

// The zone and the type of a disk that names none.
const (
	defaultZone = Region + "-01"
	defaultType = "SSD"
)

var (
	zones       = []string{defaultZone, Region + "-02", Region + "-03"}
	volumeTypes = []string{defaultType, "SAS", "GPSSD", "ESSD"}
)

type volume struct {
	resource

	zone, volumeType, snapshotID, sourceVolumeID string
	restores                                     []string
}

func (v *volume) asModel() evs.Volume {
	return evs.Volume{
		ID: v.id, Name: v.name, Description: v.description, Size: v.size, Status: evs.VolumeStatus(v.status), AvailabilityZone: v.zone,
		VolumeType: v.volumeType, SnapshotID: v.snapshotID, SourceVolumeID: v.sourceVolumeID, Metadata: maps.Clone(v.metadata),
		CreatedAt: v.created, UpdatedAt: v.updated,
	}
}

// AddVolume adds an available disk of that many GiB. To set more, use [Server.SeedVolume].
func (s *Server) AddVolume(name string, size int64) evs.Volume {
	return s.SeedVolume(evs.Volume{Name: name, Size: size})
}

// SeedVolume adds a disk without checking it against the service's rules, and
// returns it. It copies the seed's ID, Name, Description, Size, Status,
// AvailabilityZone, VolumeType, SnapshotID, SourceVolumeID, Metadata and CreatedAt.
// By default the disk has a new ID, is available, and is an "SSD" in the zone "eu-de-01".
func (s *Server) SeedVolume(seed evs.Volume) evs.Volume {
	defer s.core.Lock()()
	v := s.newVolume(volumeOrder{
		Name: seed.Name, Description: seed.Description, Size: seed.Size, Zone: seed.AvailabilityZone,
		Type: seed.VolumeType, SnapshotID: seed.SnapshotID, Metadata: seed.Metadata,
	})
	s.adopt(&v.resource, seed.ID, string(seed.Status), seed.CreatedAt)
	v.sourceVolumeID, v.updated = seed.SourceVolumeID, s.stamp()
	return v.asModel()
}

// RemoveVolume makes a disk and its snapshots vanish at once, as if someone else had deleted them.
func (s *Server) RemoveVolume(id string) {
	defer s.core.Lock()()
	s.removeVolume(mustPick(s.volumes, "disk", id))
}

// Volumes returns the disks that the project really has, in the order in which they were added.
func (s *Server) Volumes() (disks []evs.Volume) {
	defer s.core.Lock()()
	for _, v := range s.volumes {
		disks = append(disks, v.asModel())
	}
	return disks
}

// SetVolumeStatus sets a disk's status. Use in-use for an attached disk.
func (s *Server) SetVolumeStatus(id string, status evs.VolumeStatus) {
	defer s.core.Lock()()
	s.setStatus(&mustPick(s.volumes, "disk", id).resource, string(status))
}

// Restores returns the ids of the snapshots that a disk was rolled back or reverted to, oldest first.
func (s *Server) Restores(volumeID string) []string {
	defer s.core.Lock()()
	return slices.Clone(mustPick(s.volumes, "disk", volumeID).restores)
}

func (s *Server) volumeView(v *volume) doc { return v.viewIn(s.seen(&v.resource)) }

func (v *volume) viewIn(now state) doc {
	d, attachments := v.view(now), []doc{}
	if now.status == "in-use" {
		attachments = append(attachments, doc{"attachment_id": v.id, "server_id": nil, "host_name": "host1", "device": "/dev/vdb", "attached_at": d["updated_at"]})
	}
	d["availability_zone"], d["volume_type"], d["snapshot_id"], d["attachments"] = v.zone, v.volumeType, orNull(v.snapshotID), attachments
	d["source_volid"] = orNull(v.sourceVolumeID)
	d["bootable"], d["multiattach"], d["encrypted"], d["metadata"] = "false", false, false, maps.Collect(maps.All(v.metadata))
	return d
}

func (s *Server) listVolumes(r *request) (fake.Reply, error) {
	return collection[*volume]{
		key: "volumes", items: s.volumes, view: s.volumeView,
		filters: map[string]func(*volume) string{
			"name":              func(v *volume) string { return v.name },
			"status":            func(v *volume) string { return s.seen(&v.resource).status },
			"availability_zone": func(v *volume) string { return v.zone },
		},
	}.serve(s, r)
}

func (s *Server) volumeOf(r *request, id string) (*volume, error) {
	if v, ok := pick(s.volumes, id); ok && (r.Method != http.MethodGet || s.seen(&v.resource).status != "") {
		return v, nil
	}
	return nil, missing("disk", id)
}

func (s *Server) getVolume(r *request) (fake.Reply, error) {
	v, err := s.volumeOf(r, r.IDs[0])
	if err != nil {
		return fake.Reply{}, err
	}
	return answer(http.StatusOK, doc{"volume": s.volumeView(v)})
}

// volumeOrder is what a create may ask for.
type volumeOrder struct {
	SnapshotID  string            `json:"snapshot_id"`
	Size        int64             `json:"size"`
	Name        string            `json:"name"`
	Description string            `json:"description"`
	Zone        string            `json:"availability_zone"`
	Type        string            `json:"volume_type"`
	Metadata    map[string]string `json:"metadata"`
}

func (s *Server) newVolume(in volumeOrder) *volume {
	v := &volume{
		resource: s.newResource(in.Name, in.Description, in.Size, in.Metadata),
		zone:     cmp.Or(in.Zone, defaultZone), volumeType: cmp.Or(in.Type, defaultType), snapshotID: in.SnapshotID,
	}
	s.volumes = append(s.volumes, v)
	return v
}

func (s *Server) removeVolume(v *volume) {
	s.volumes = slices.DeleteFunc(s.volumes, func(other *volume) bool { return other == v })
	s.removeSnapshotsOf(v)
}

func (s *Server) removeSnapshotsOf(v *volume) {
	s.snapshots = slices.DeleteFunc(s.snapshots, func(p *snapshot) bool { return p.volume == v })
}

func (s *Server) createVolume(r *request) (fake.Reply, error) {
	var body struct {
		Volume volumeOrder `json:"volume"`
	}
	if err := s.decode(r, &body); err != nil {
		return fake.Reply{}, err
	}
	in := body.Volume
	if in.SnapshotID != "" {
		if err := s.inherit(r, &in); err != nil {
			return fake.Reply{}, err
		}
	}
	if err := cmp.Or(s.checkOrder(in), s.checkMetadata(in.Metadata)); err != nil {
		return fake.Reply{}, err
	}
	in.Name = strings.TrimSpace(in.Name)
	v := s.newVolume(in)
	s.begin(r, &v.resource, transition{during: "creating", failure: "error", succeed: func() { s.setStatus(&v.resource, "available") }})
	return v.createReply("volume", v.viewIn(v.state))
}

// inherit checks an order against its snapshot. Cinder fills in what the order
// leaves out, while EVS's manual demands it.
func (s *Server) inherit(r *request, in *volumeOrder) error {
	p, err := s.snapshotOf(r, in.SnapshotID)
	if err != nil {
		return err
	}
	if !s.isEVS() {
		in.Size, in.Zone, in.Type = cmp.Or(in.Size, p.size), cmp.Or(in.Zone, p.volume.zone), cmp.Or(in.Type, p.volume.volumeType)
	}
	switch {
	case p.status != "available" && (p.status != "backing-up" || !s.isEVS()):
		return invalid("EVS.2043", "The snapshot's status must be available; it is %s.", p.status)
	case s.isEVS() && strings.Contains(p.name, "bk_snapshot_"):
		return invalid("", "A backup's snapshot cannot be made into a disk.")
	case in.Size < p.size:
		return invalid("EVS.1010", "The size must be at least the snapshot's, %d GiB.", p.size)
	case in.Zone != p.volume.zone:
		return invalid("EVS.2054", "The zone must be that of the snapshot's disk.")
	case in.Type != p.volume.volumeType && s.isEVS():
		return invalid("EVS.2096", "The type must be that of the snapshot's disk.")
	}
	return nil
}

// checkOrder holds only a blank disk to EVS's minimum of 10 GiB. The vendor also allows system
// disks from 1 GiB, and does not say which range applies to a disk from a snapshot.
func (s *Server) checkOrder(in volumeOrder) error {
	knownType := in.Type == "" || slices.Contains(volumeTypes, in.Type)
	switch {
	case s.tooLong(in.Name, in.Description):
		return errTooLong
	case in.Size < 1:
		return invalid("EVS.1010", "The size must be at least 1 GiB.")
	case s.isEVS() && in.SnapshotID == "" && (in.Size < 10 || in.Size > 32768):
		return invalid("EVS.1010", "A blank disk must have 10 to 32768 GiB.")
	case !slices.Contains(zones, in.Zone) && (in.Zone != "" || s.isEVS()):
		return invalid("EVS.1036", "The zone must be one of %s.", strings.Join(zones, ", "))
	case !knownType && s.isEVS():
		return invalid("EVS.1020", "The type must be one of %s.", strings.Join(volumeTypes, ", "))
	case !knownType:
		return missing("disk type", in.Type)
	}
	return nil
}

// deleteVolume on EVS takes a disk's snapshots with it. The user guide says so,
// and the API reference only of cascade=true; the fake plays the harsher reading.
func (s *Server) deleteVolume(r *request) (fake.Reply, error) {
	v, err := s.volumeOf(r, r.IDs[0])
	if err != nil {
		return fake.Reply{}, err
	}
	cascade, snapshots := strings.EqualFold(r.Query.Get("cascade"), "true"), s.snapshotsOf(v)
	busy := func(p *snapshot) bool { return !slices.Contains([]string{"available", "error", "deleting"}, p.status) }
	switch {
	case v.status == "error_deleting" && s.isEVS():
		return fake.Reply{}, &refusal{http.StatusInternalServerError, "EVS.2020", "An earlier deletion of the disk failed."}
	case !slices.Contains([]string{"available", "error", "error_extending", "error_restoring", "error_rollbacking"}, v.status):
		return fake.Reply{}, invalid("EVS.1046", "The disk's status must be available or an error; it is %s.", v.status)
	case !cascade && !s.isEVS() && len(snapshots) > 0:
		return fake.Reply{}, invalid("", "The disk's status must be available or an error, and it must have no snapshots.")
	case cascade && slices.ContainsFunc(snapshots, busy):
		return fake.Reply{}, invalid("EVS.1047", "Each snapshot's status must be available or error.")
	}
	deletion := transition{during: "deleting", failure: "error_deleting", succeed: func() { s.removeVolume(v) }}
	if cascade {
		for _, p := range snapshots {
			s.setStatus(&p.resource, "deleting")
		}
		deletion.finally = func() { s.removeSnapshotsOf(v) } // they go first, so even if the disk then stays
	}
	s.begin(r, &v.resource, deletion)
	return answer(http.StatusAccepted, nil)
}
