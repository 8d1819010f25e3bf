package ontaptest

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/snapsdk/snapsdk/internal/fake"
	"github.com/snapsdk/snapsdk/ontap"
)

// split is a clone's way to independence.
type split struct{ start, end time.Time }

func (s *Server) cloneInfo(v *volume) ontap.CloneInfo {
	if v.base == nil {
		return ontap.CloneInfo{}
	}
	info := ontap.CloneInfo{IsFlexclone: true, ParentVolume: v.base.volume.model(), ParentSnapshot: v.base.model(), SplitInitiated: v.split != nil}
	if v.split != nil {
		info.SplitCompletePercent = int(100 * s.core.Now().Sub(v.split.start).Seconds() / max(v.split.end.Sub(v.split.start), 1).Seconds())
	}
	return info
}

func (s *Server) cloneDoc(v *volume) doc {
	info := s.cloneInfo(v)
	d := doc{"is_flexclone": info.IsFlexclone}
	if info.IsFlexclone {
		d["parent_volume"], d["parent_snapshot"], d["split_initiated"] = v.base.volume.ref(), v.base.ref(), info.SplitInitiated
		d["parent_svm"] = v.base.volume.svm.ref()
	}
	if info.SplitInitiated {
		d["split_complete_percent"] = info.SplitCompletePercent
	}
	return d
}

// planClone returns the work that makes clone a copy of the snapshot that the request names.
func (s *Server) planClone(in *input, clone *volume) (work func() error, _ error) {
	for _, name := range []string{"aggregates", "size"} {
		if in.has(name) {
			return nil, invalid("918247", name, "The fake's clones have their parent's %s.", name)
		}
	}
	parent, err := s.parentOf(in, clone.svm)
	if err != nil {
		return nil, err
	}
	return func() error {
		if err := cmp.Or(s.checkLicence(), s.checkPresent(parent)); err != nil {
			return err
		}
		base, err := s.baseOf(in, parent)
		if err != nil {
			return err
		}
		base.clones++
		clone.base, clone.files, clone.size, clone.settings, clone.unixOwner = base, maps.Clone(base.files), parent.size, parent.settings, parent.unixOwner
		if parent.policy.svm == nil || parent.policy.svm == clone.svm { // another SVM's policy is out of reach
			clone.policy = parent.policy
		}
		return nil
	}, nil
}

func (s *Server) checkLicence() error {
	if s.options.NoFlexClone {
		return failed("1115127", "The cluster has no FlexClone licence.")
	}
	return nil
}

func (s *Server) parentOf(in *input, owner *svm) (*volume, error) {
	parentSVM, err := s.svmOf(in.text("clone.parent_svm.name"), in.text("clone.parent_svm.uuid"))
	if err != nil {
		return nil, err
	}
	name, uuid := in.text("clone.parent_volume.name"), in.text("clone.parent_volume.uuid")
	candidates := s.volumesOf(cmp.Or(parentSVM, owner))
	parent, ok := pick(candidates, name, uuid)
	_, hasUUID := pick(candidates, "", uuid)
	switch {
	case ok:
		return parent, nil
	case name+uuid == "":
		return nil, invalid("262177", "clone.parent_volume", "The parent volume is missing.")
	case hasUUID:
		return nil, invalid("918236", "clone.parent_volume", "The parent's name and UUID disagree.")
	}
	return nil, missing("918235", "volume", name+uuid)
}

// baseOf returns the snapshot to clone. If the request names none, it takes one of the live volume.
func (s *Server) baseOf(in *input, parent *volume) (*snapshot, error) {
	name, uuid := in.text("clone.parent_snapshot.name"), in.text("clone.parent_snapshot.uuid")
	base, ok := pick(parent.snapshots, name, uuid)
	_, hasUUID := pick(parent.snapshots, "", uuid)
	switch {
	case parent.offline:
		return nil, failed("9437885", "The volume %q is not online.", parent.name)
	case ok:
		return base, nil
	case hasUUID:
		return nil, invalid("918243", "clone.parent_snapshot", "The snapshot's name and UUID disagree.")
	case name+uuid != "":
		return nil, missing("1638600", "snapshot", name+uuid)
	}
	name = "clone_" + in.text("name") + s.core.Now().In(clusterZone).Format(".2006-01-02_150405") + ".0"
	if err := parent.checkRoom(name); err != nil {
		return nil, err
	}
	base = s.capture(parent, name)
	parent.keep(base)
	return base, nil
}

// startSplit has a job that ends as the split begins.
func (s *Server) startSplit(r *request, in *input, v *volume) (fake.Reply, error) {
	if !in.flag("clone.split_initiated", false) || len(in.values) > 1 {
		return fake.Reply{}, invalid("918248", "clone.split_initiated", "A split is started on its own, with the value true.")
	}
	return s.async(r, task{svm: v.svm, work: func() error {
		switch err := s.checkPresent(v); {
		case err != nil:
			return err
		case v.base == nil:
			return invalid("2", "clone.split_initiated", "The volume %q is not a clone.", v.name)
		case v.split != nil:
			return failed("524486", "The volume %q is being split.", v.name)
		}
		started := &split{s.core.Now(), s.core.Now().Add(s.options.SplitDuration)}
		v.split = started
		s.core.After(s.options.SplitDuration, func() {
			if v.split == started {
				v.detach()
			}
		})
		return nil
	}})
}

// StopSplit stops a volume clone's running split, as an administrator can. The volume stays a clone.
func (s *Server) StopSplit(volumeUUID string) {
	defer s.core.Lock()()
	mustPick(s.volumes, "volume", volumeUUID).split = nil
}

// detach releases the snapshot that a clone holds.
func (v *volume) detach() {
	if v.base != nil {
		v.base.clones--
	}
	v.base, v.split = nil, nil
}

func (s *Server) deleteVolume(r *request) (fake.Reply, error) {
	v, err := s.volumeOf(r, r.IDs[0])
	if r.Query.Has("force") && !s.release.has(12) {
		err = unexpected("force")
	}
	if err := cmp.Or(s.checkVolumeWrite(), err); err != nil {
		return fake.Reply{}, err
	}
	return s.async(r, task{svm: v.svm, work: func() error {
		switch err := s.checkPresent(v); {
		case err != nil:
			return err
		case slices.ContainsFunc(v.snapshots, func(p *snapshot) bool { return p.clones > 0 }):
			return failed("524615", "The volume %q has clones.", v.name)
		case v.underSnaplock(s.core.Now()):
			return failed("8", "The volume %q has snapshots under SnapLock.", v.name)
		}
		s.volumes, v.snapshots, v.split = without(s.volumes, v), nil, nil
		s.leaveGroup(v)
		if r.Query.Get("force") == "true" {
			v.detach()
		} else {
			s.core.After(s.options.RecoveryQueue, v.detach)
		}
		return nil
	}})
}
