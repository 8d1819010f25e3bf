package ontaptest

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/internal/fake"
	"github.com/snapsdk/snapsdk/ontap"
)

const (
	volumeSize = 1 << 30
	blockSize  = 4096
)

type volume struct {
	named

	svm       *svm
	created   time.Time
	policy    *policy
	group     *group
	snapshots []*snapshot // oldest first
	files     files
	splits    []*int64 // the bytes of each pending split
}

// files maps clean paths to contents, which are never changed in place.
type files map[string][]byte

func cleanPath(name string) string { return strings.TrimPrefix(path.Clean("/"+name), "/") }

// AddVolume adds a volume with the policy "default", and its SVM if that is new.
func (s *Server) AddVolume(svmName, name string) ontap.Volume {
	defer s.core.Lock()()
	owner, ok := pick(s.svms, svmName, "")
	if !ok {
		owner = &svm{s.newNamed(svmName)}
		s.svms = append(s.svms, owner)
	}
	if slices.ContainsFunc(s.volumes, func(v *volume) bool { return v.name == name && v.svm == owner }) {
		panic(fmt.Sprintf("ontaptest: the SVM %q already has a volume %q", svmName, name))
	}
	v := &volume{named: s.newNamed(name), svm: owner, created: s.core.Now().Truncate(time.Second), policy: s.policies[0], files: files{}}
	s.volumes = append(s.volumes, v)
	return ontap.Volume{
		UUID: v.uuid, Name: name, SVM: owner.model(), CreateTime: v.created, State: "online", Type: "rw", Style: "flexvol",
		Size: volumeSize, SnapshotPolicy: v.policy.model(),
	}
}

// WriteFile sets the contents of a file, for snapshots, restores and clones to work on.
func (s *Server) WriteFile(volumeUUID, name string, data []byte) {
	defer s.core.Lock()()
	mustPick(s.volumes, "volume", volumeUUID).files[cleanPath(name)] = slices.Clone(data)
}

// ReadFile returns the contents of a file, which may lie under .snapshot/, and whether it exists.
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

var (
	volumeFields = parseFields(`uuid! name! comment create_time svm.name svm.uuid state type style size snapshot_policy.name
		snapshot_policy.uuid snapshot_count@10 snapshot_locking_enabled@12 consistency_group.name@10 consistency_group.uuid@10`)
	assignable = parseFields("snapshot_policy.name snapshot_policy.uuid restore_to.snapshot.name restore_to.snapshot.uuid")
)

func (v *volume) record() record {
	d := doc{
		"uuid": v.uuid, "name": v.name, "create_time": v.created, "svm": v.svm.ref(), "state": "online", "type": "rw", "style": "flexvol",
		"size": volumeSize, "snapshot_policy": v.policy.ref(), "snapshot_count": len(v.snapshots), "snapshot_locking_enabled": true,
	}
	if v.group != nil {
		d["consistency_group"] = v.group.ref()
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

func (s *Server) listVolumes(r *request) (fake.Reply, error) {
	return s.list(r, volumeFields, render(s.volumes, r.seesVolume, (*volume).record))
}

func (s *Server) getVolume(r *request) (fake.Reply, error) {
	v, err := s.volumeOf(r, r.IDs[0])
	if err != nil {
		return fake.Reply{}, err
	}
	return s.one(r, volumeFields, v.record())
}

func (s *Server) updateVolume(r *request) (fake.Reply, error) {
	v, err := s.volumeOf(r, r.IDs[0])
	in := s.body(r, assignable, volumeFields)
	if err := cmp.Or(err, in.err); err != nil {
		return fake.Reply{}, err
	}
	if in.has("snapshot_policy.name") || in.has("snapshot_policy.uuid") {
		return s.assignPolicy(r, in, v.svm, &v.policy)
	}

	either := func(name string) string { return in.textOr(name, r.Query.Get(name)) }
	name, uuid := either("restore_to.snapshot.name"), either("restore_to.snapshot.uuid")
	start, startErr := r.number("restore_to.start_byte", 0, 0, math.MaxInt32)
	count, countErr := r.number("restore_to.byte_count", 0, 0, volumeSize)
	file := r.Query.Get("restore_to.path")
	switch {
	case startErr != nil || countErr != nil || start%blockSize != 0 || count%blockSize != 0:
		return fake.Reply{}, invalid("918251", "restore_to", "The offset and length must be multiples of %d within the volume.", blockSize)
	case file != "" && !s.release.has(10):
		return fake.Reply{}, unexpected("restore_to.path")
	}
	return s.async(r, task{svm: v.svm, work: func() error {
		snap, ok := pick(v.snapshots, name, uuid)
		switch {
		case !ok:
			return missing("1638600", "snapshot", name+uuid)
		case file != "":
			return v.restoreFile(snap, file, cmp.Or(r.Query.Get("restore_to.restore_path"), file), start, count)
		}
		if err := v.checkRestore(snap, s.core.Now()); err != nil {
			return err
		}
		v.restore(snap)
		return nil
	}})
}

func (v *volume) newerThan(snap *snapshot) []*snapshot {
	return v.snapshots[slices.Index(v.snapshots, snap)+1:]
}

func (v *volume) checkRestore(snap *snapshot, now time.Time) error {
	for _, newer := range v.newerThan(snap) {
		switch {
		case newer.owned():
			return failed("1638480", "The newer snapshot %q has an owner.", newer.name)
		case newer.locked(now):
			return failed("9437886", "The newer snapshot %q is locked.", newer.name)
		}
	}
	return nil
}

func (v *volume) restore(snap *snapshot) {
	v.snapshots = v.snapshots[:len(v.snapshots)-len(v.newerThan(snap))]
	v.files = maps.Clone(snap.files)
}

func (v *volume) restoreFile(snap *snapshot, from, to string, start, count int) error {
	data, ok := snap.files[cleanPath(from)]
	if !ok {
		return failed("917864", "The snapshot has no file %q.", from)
	}
	if count > 0 {
		data = splice(v.files[cleanPath(to)], start, data, start, count)
	}
	v.files[cleanPath(to)] = data
	return nil
}

// splice returns a copy of into with up to count bytes of from written at an offset.
func splice(into []byte, at int, from []byte, start, count int) []byte {
	part := from[min(start, len(from)):]
	part = part[:min(count, len(part))]
	if len(part) == 0 {
		return into
	}
	out := make([]byte, max(len(into), at+len(part)))
	copy(out, into)
	copy(out[at:], part)
	return out
}
