package ontap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/jobs"
)

// GroupCreate is a consistency group to make of existing volumes.
type GroupCreate struct {
	// Name is required, and must be free in the SVM.
	Name string
	// SVM is the one that owns the volumes. It is optional if a volume is given by
	// its UUID, or if Config.SVM is set.
	SVM Ref
	// Volumes lists the members, each by its name, its UUID or both.
	Volumes []Ref
}

// Create makes a group of existing volumes, and returns it. It returns ErrInUse if a
// volume is in another group, and may return ErrWrongState if one has snapshot locking on.
func (s *GroupService) Create(ctx context.Context, in GroupCreate) (Group, error) {
	in, err := s.withNames(ctx, in)
	if err != nil {
		return Group{}, err
	}
	r, err := s.apply(ctx, withReturnTimeout(ctx, in.call(), maxReturnTimeout))
	if err != nil {
		return Group{}, err
	}
	uuid := r.newID("consistency-groups")
	return readMade(ctx, r, uuid, func() (Group, error) {
		if uuid != "" {
			return s.Get(ctx, uuid)
		}
		return find(ctx, "FindGroup", wanted{"group", in.SVM.Name, in.Name}, s.List(&ListGroupsParams{Name: lookup(in.Name)}), func(g Group) bool {
			return g.Name == in.Name && g.ParentConsistencyGroup.isZero() && createdIn(in.SVM, ScopeSVM, g.SVM)
		})
	}, func(g Group) bool {
		lacking := func(v Ref) bool { return !slices.ContainsFunc(g.Volumes, v.is) }
		return len(g.Volumes) == len(in.Volumes) && !slices.ContainsFunc(in.Volumes, lacking)
	})
}

// BeginCreate starts [GroupService.Create]. Once the job has ended, Find returns the group.
func (s *GroupService) BeginCreate(ctx context.Context, in GroupCreate) (jobs.Job, error) {
	in, err := s.withNames(ctx, in)
	if err != nil {
		return jobs.Job{}, err
	}
	return s.begin(ctx, in.call())
}

func (in GroupCreate) call() rest.Call {
	request, problem := groupRequest{Name: in.Name, SVM: in.SVM.key()}, checkName(in.Name)
	if len(in.Volumes) == 0 {
		problem = cmp.Or(problem, errors.New("the group has no volume; add one to Volumes"))
	}
	for i, v := range in.Volumes {
		// Without the action, ONTAP would provision a new volume of that name.
		request.Volumes = append(request.Volumes, groupMember{Name: v.Name, ProvisioningOptions: provisioning{Action: "add"}})
		if v.UUID != "" || v.Name == "" {
			problem = cmp.Or(problem, ontapapi.CheckID(fmt.Sprintf("Volumes[%d].UUID", i), v.UUID))
		}
		if slices.ContainsFunc(in.Volumes[:i], v.is) {
			problem = cmp.Or(problem, fmt.Errorf("the volume %q is given twice; keep one", cmp.Or(v.Name, v.UUID)))
		}
	}
	call := createGroup(request)
	call.Refuse(problem)
	return call
}

// withNames looks up the volumes that have a UUID. ONTAP takes members by name
// alone, which in another SVM or after a renaming would be another volume.
func (s *GroupService) withNames(ctx context.Context, in GroupCreate) (GroupCreate, error) {
	call := in.call()
	var uuids []string
	for _, v := range in.Volumes {
		if v.UUID != "" {
			uuids = append(uuids, v.UUID)
		}
	}
	if err := s.api.Check(call); err != nil || len(uuids) == 0 {
		return in, err
	}
	params := ListVolumesParams{UUID: AnyOf(uuids...), Fields: []string{"name", "svm.name", "svm.uuid"}}
	volumes, err := (&VolumeService{s.service}).List(&params).Collect(ctx)
	if err != nil {
		return in, err
	}
	in.Volumes = slices.Clone(in.Volumes)
	for i, member := range in.Volumes {
		if member.UUID == "" {
			continue
		}
		j := slices.IndexFunc(volumes, func(v Volume) bool { return v.UUID == member.UUID })
		if j < 0 {
			return in, &snapsdk.Error{Op: call.Op, Kind: snapsdk.ErrNotFound, Message: fmt.Sprintf("there is no volume %.80q", member.UUID)}
		}
		v := volumes[j]
		switch in.SVM = cmp.Or(in.SVM.key(), v.SVM); {
		case member.contradicts(Ref{Name: v.Name}):
			return in, rest.Invalid(call.Op, fmt.Errorf("the volume %s is called %q, not %q", v.UUID, v.Name, member.Name))
		case !createdIn(in.SVM, ScopeSVM, v.SVM):
			return in, rest.Invalid(call.Op, fmt.Errorf("the volume %q is in the SVM %q, and the group is not", v.Name, v.SVM.Name))
		}
		in.Volumes[i].Name = v.Name
	}
	return in, nil
}
