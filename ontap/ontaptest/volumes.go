package ontaptest

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/internal/fake"
	"github.com/snapsdk/snapsdk/ontap"
)

const (
	// volumeSize is that of AddVolume. It also bounds the ranges of any volume's files, which lie in memory.
	volumeSize = 1 << 30
	blockSize  = 4096
)

type volume struct {
	named
	settings
	unixOwner

	svm       *svm
	created   time.Time
	size      int64
	policy    *policy
	group     *group
	snapshots []*snapshot // oldest first
	files     files
	splits    []*int64 // the bytes of each pending split of files

	kind              string // ONTAP's type
	comment, junction string
	offline           bool
	base              *snapshot // what it is a clone of, or nil
	split             *split
	invisibleBefore   time.Time // in lists
}

// files maps clean paths to contents, which are never changed in place.
type files map[string][]byte

func cleanPath(name string) string { return strings.TrimPrefix(path.Clean("/"+name), "/") }

// AddVolume adds a volume of 1 GiB with the snapshot policy "default", and returns it.
// It creates the SVM if need be, and panics if the SVM has a volume of that name.
func (s *Server) AddVolume(svmName, name string) ontap.Volume {
	defer s.core.Lock()()
	owner, ok := pick(s.svms, svmName, "")
	if !ok {
		owner = &svm{s.newNamed(svmName)}
		s.svms = append(s.svms, owner)
	}
	if err := s.checkVolumeName(owner, name); err != nil {
		panic(fmt.Sprintf("ontaptest: %v", err))
	}
	v := s.newVolume(owner, name)
	s.volumes = append(s.volumes, v)
	return s.volumeModel(v)
}

func (s *Server) newVolume(owner *svm, name string) *volume {
	return &volume{
		named: s.newNamed(name), settings: settings{snapshotDirectory: true, reservePercent: 5},
		svm: owner, kind: "rw", size: volumeSize, created: s.core.Now().Truncate(time.Second), policy: s.policies[0], files: files{},
	}
}

// Volumes returns the volumes in the fake, clones included, oldest first.
func (s *Server) Volumes() (volumes []ontap.Volume) {
	defer s.core.Lock()()
	for _, v := range s.volumes {
		volumes = append(volumes, s.volumeModel(v))
	}
	return volumes
}

func (s *Server) volumeModel(v *volume) ontap.Volume {
	model := ontap.Volume{
		UUID: v.uuid, Name: v.name, Comment: v.comment, SVM: v.svm.model(), CreateTime: v.created, State: v.state(), Type: v.kind, Style: "flexvol",
		Size: v.size, SnapshotPolicy: v.policy.model(), SnapshotCount: len(v.snapshots), SnapshotLockingEnabled: v.locking,
		SnapshotDirectoryAccessEnabled: v.snapshotDirectory, Clone: s.cloneInfo(v), NAS: ontap.VolumeNAS{Path: v.junction},
		Space: ontap.VolumeSpace{Snapshot: ontap.SnapshotSpace{ReservePercent: int(v.reservePercent)}},
	}
	if v.group != nil {
		model.ConsistencyGroup = v.group.top().model()
	}
	return model
}

// SetOffline takes a volume offline, or brings it back online. An offline volume can be neither snapshotted nor cloned.
func (s *Server) SetOffline(volumeUUID string, offline bool) {
	defer s.core.Lock()()
	mustPick(s.volumes, "volume", volumeUUID).offline = offline
}

// SetVolumeType makes a volume a SnapMirror destination ("dp"), a load-sharing mirror ("ls")
// or writable again ("rw"), and panics on any other type. A mirror takes no snapshots of
// its own, so seed them with [Server.AddSnapshot]. Nothing stops their deletion.
func (s *Server) SetVolumeType(volumeUUID, volumeType string) {
	defer s.core.Lock()()
	if !slices.Contains([]string{"rw", "dp", "ls"}, volumeType) {
		panic(fmt.Sprintf("ontaptest: the volume type %q is not rw, dp or ls", volumeType))
	}
	mustPick(s.volumes, "volume", volumeUUID).kind = volumeType
}

// WriteFile creates or replaces a file in a volume, so that a test can see what
// snapshots, restores and clones do to the data.
func (s *Server) WriteFile(volumeUUID, name string, data []byte) {
	defer s.core.Lock()()
	mustPick(s.volumes, "volume", volumeUUID).files[cleanPath(name)] = slices.Clone(data)
}

// ReadFile returns the contents of a file, and whether it exists.
// To read the file as a snapshot has it, use [ontap.SnapshotPath].
func (s *Server) ReadFile(volumeUUID, name string) ([]byte, bool) {
	defer s.core.Lock()()
	data, ok := mustPick(s.volumes, "volume", volumeUUID).read(name)
	return slices.Clone(data), ok
}

func (v *volume) read(name string) ([]byte, bool) {
	from, name := v.files, cleanPath(name)
	if below, ok := strings.CutPrefix(name, ".snapshot/"); ok {
		snapshotName, file, _ := strings.Cut(below, "/")
		snap, found := pick(v.snapshots, snapshotName, "")
		if !found {
			return nil, false
		}
		from, name = snap.files, file
	}
	data, ok := from[name]
	return data, ok
}

// The marks follow a cluster's recorded replies, in which "*" names the policy but gives no UUID.
var (
	volumeFields = parseFields(`uuid! name! comment create_time svm.name svm.uuid state type style size snapshot_policy.name
		snapshot_policy.uuid$ snapshot_count@10 snapshot_locking_enabled@12 snapshot_directory_access_enabled@13
		consistency_group.name@10 consistency_group.uuid@10 nas.path$ nas.uid$ nas.gid$ is_svm_root$ error_state.is_inconsistent$ snaplock.type$
		clone.is_flexclone clone.parent_volume.name$ clone.parent_volume.uuid$ clone.parent_snapshot.name$ clone.parent_snapshot.uuid$
		clone.parent_svm.name$ clone.parent_svm.uuid$ clone.split_initiated$ clone.split_complete_percent$ space.snapshot.reserve_percent$ space.snapshot.used$
		space.snapshot.reserve_size$@9 space.snapshot.space_used_percent$@9 space.snapshot.reserve_available$@10`)
	assignable    = parseFields("snapshot_policy.name snapshot_policy.uuid restore_to.snapshot.name restore_to.snapshot.uuid")
	volumeChanges = slices.Concat(assignable, parseFields(`clone.split_initiated comment nas.path nas.uid nas.gid space.snapshot.reserve_percent
		snapshot_locking_enabled@12 snapshot_directory_access_enabled@13`))
)

func (v *volume) state() string {
	if v.offline {
		return "offline"
	}
	return "online"
}

func (v *volume) snapshotSpace() doc {
	reserve, used := v.size*v.reservePercent/100, int64(0)
	for _, p := range v.snapshots {
		used += p.size
	}
	d := doc{"reserve_percent": v.reservePercent, "reserve_size": reserve, "used": used, "reserve_available": max(reserve-used, 0), "space_used_percent": 0}
	if reserve > 0 {
		d["space_used_percent"] = 100 * used / reserve
	}
	return d
}

func (s *Server) volumeRecord(v *volume) record {
	d := doc{
		"uuid": v.uuid, "name": v.name, "comment": v.comment, "create_time": v.created, "svm": v.svm.ref(), "state": v.state(),
		"type": v.kind, "style": "flexvol", "size": v.size, "is_svm_root": false, "error_state": doc{"is_inconsistent": false},
		"snapshot_policy": v.policy.ref(), "snapshot_count": len(v.snapshots), "snapshot_locking_enabled": v.locking,
		"snapshot_directory_access_enabled": v.snapshotDirectory, "space": doc{"snapshot": v.snapshotSpace()},
		"nas": doc{"path": v.junction, "uid": v.uid, "gid": v.gid}, "clone": s.cloneDoc(v), "snaplock": doc{"type": "non_snaplock"},
	}
	if v.group != nil {
		d["consistency_group"] = v.group.top().ref()
	}
	return record{"/storage/volumes/" + v.uuid, d}
}

func (r *request) seesVolume(v *volume) bool { return r.sees(v.svm) }

func (s *Server) volumeOf(r *request, uuid string) (*volume, error) {
	if v, ok := pick(s.volumes, "", uuid); ok && r.seesVolume(v) {
		return v, nil
	}
	return nil, missing("918235", "volume", uuid)
}

func (s *Server) volumesOf(owner *svm) []*volume {
	return slices.DeleteFunc(slices.Clone(s.volumes), func(v *volume) bool { return v.svm != owner })
}

// checkPresent is for a job, during which its volume may have been deleted.
func (s *Server) checkPresent(v *volume) error {
	if !slices.Contains(s.volumes, v) {
		return missing("918235", "volume", v.uuid)
	}
	return nil
}

func (s *Server) checkVolumeName(owner *svm, name string) error {
	if slices.ContainsFunc(s.volumes, func(v *volume) bool { return v.name == name && v.svm == owner }) {
		return failed("917526", "The SVM %q already has a volume %q.", owner.name, name)
	}
	return nil
}

func (s *Server) checkVolumeWrite() error {
	if s.options.ASAr2 {
		return invalid("918701", "", "This platform lets no volume be changed.")
	}
	return nil
}

func (s *Server) listVolumes(r *request) (fake.Reply, error) {
	shown := func(v *volume) bool { return r.seesVolume(v) && !s.core.Now().Before(v.invisibleBefore) }
	return s.list(r, volumeFields, render(s.volumes, shown, s.volumeRecord))
}

func (s *Server) getVolume(r *request) (fake.Reply, error) {
	v, err := s.volumeOf(r, r.IDs[0])
	if err != nil {
		return fake.Reply{}, err
	}
	return s.one(r, volumeFields, s.volumeRecord(v))
}

func (s *Server) updateVolume(r *request) (fake.Reply, error) {
	v, err := s.volumeOf(r, r.IDs[0])
	in := s.body(r, volumeChanges, volumeFields)
	restores, assigns := r.actsByQuery() || in.hasUnder("restore_to"), in.hasUnder("snapshot_policy")
	switch err = cmp.Or(s.checkVolumeWrite(), err, in.err); {
	case err != nil:
		return fake.Reply{}, err
	case in.has("clone.split_initiated"):
		return s.startSplit(r, in, v)
	case restores && (assigns || in.changesSettings()):
		return fake.Reply{}, invalid("918251", "restore_to", "A restore changes nothing else.")
	case restores:
		return s.restoreVolume(r, in, v)
	}
	return s.changeSettings(r, in, v)
}
