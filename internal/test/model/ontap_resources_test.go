package model

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"time"

	"pgregory.net/rapid"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/snaptest"
)

func (o cluster) volumes(keep func(ontap.Volume) bool) int { return count(o.srv.Volumes(), keep) }

// clone returns a new clone, and the volume that it depends on.
func (o cluster) clone() (clone, parent string) {
	parent = o.volume()
	return Must(o.peer.Volumes.Clone(context.Background(), parent, o.seed(parent).UUID, ontap.VolumeClone{Name: o.unique()})).UUID, parent
}

func (o cluster) volumeActions() actions {
	c, w := o.c, o.world
	return actions{
		"clone": func() {
			snap, name := o.seed(o.volume()), w.unique()
			if pick(w, "taken", false, false, true) {
				o.srv.AddVolume("svm", name)
			}
			w.write(func(ctx context.Context) error {
				return Err(c.Volumes.Clone(ctx, snap.Volume.UUID, snap.UUID, ontap.VolumeClone{Name: name}))
			}, func() int {
				return o.volumes(func(v ontap.Volume) bool { return v.IsCloneOf(snap.Volume.UUID, snap.UUID) })
			})
		},
		"split": func() {
			clone, _ := o.clone()
			w.write(func(ctx context.Context) error { return c.Volumes.Split(ctx, clone) },
				func() int {
					return o.volumes(func(v ontap.Volume) bool { return v.UUID == clone && !v.Clone.IsFlexclone })
				})
		},
		"delete a volume": func() {
			clone, parent := o.clone()
			target := pick(w, "target", clone, clone, parent)
			w.remove(func(ctx context.Context) error { return c.Volumes.Delete(ctx, target) },
				func() bool { return o.volumes(func(v ontap.Volume) bool { return v.UUID == target }) > 0 })
		},
		"do": func() {
			snap := o.seed(o.volume())
			request := snapsdk.Request{Method: http.MethodDelete, Path: "/storage/volumes/{volume}/snapshots/{uuid}", IDs: []string{snap.Volume.UUID, snap.UUID}}
			w.remove(func(ctx context.Context) error { return c.Do(ctx, request, nil) }, func() bool { return o.has(snap) })
		},
		"do on an added route": func() { w.doOnAddedRoute(o.srv.Handle, c.Do) },
		"change a volume": func() {
			vol := o.volume()
			before := Must(o.peer.Volumes.Get(context.Background(), vol))
			in := pickEvenly(w, "change",
				ontap.VolumeUpdate{SnapshotLockingEnabled: new(!before.SnapshotLockingEnabled)},
				ontap.VolumeUpdate{SnapshotDirectoryAccessEnabled: new(!before.SnapshotDirectoryAccessEnabled)},
				ontap.VolumeUpdate{SnapshotReservePercent: new(0)}, ontap.VolumeUpdate{JunctionPath: new("/" + w.unique())})
			w.write(func(ctx context.Context) error { return c.Volumes.Update(ctx, vol, in) },
				func() int { return once(Must(o.peer.Volumes.Get(context.Background(), vol)) != before) })
		},
	}
}

func (o cluster) setUpActions() actions {
	c, w, srv := o.c, o.world, o.srv
	groups := func(name string) int { return count(srv.Groups(), func(g ontap.Group) bool { return g.Name == name }) }
	schedules := func(name string) int {
		return count(srv.Schedules(), func(s ontap.Schedule) bool { return s.Name == name })
	}
	return actions{
		"create a group": func() {
			name, vol, rivals := w.unique(), o.volume(), pick(w, "namesakes", 0, 0, 1)
			if rivals > 0 {
				srv.AddGroup(name, o.volume())
			}
			w.write(func(ctx context.Context) error {
				return Err(c.Groups.Create(ctx, ontap.GroupCreate{Name: name, Volumes: []ontap.Ref{{UUID: vol}}}))
			}, func() int { return groups(name) - rivals })
		},
		"delete a group": func() {
			vol := o.volume()
			group := srv.AddGroup(w.unique(), vol)
			w.remove(func(ctx context.Context) error { return c.Groups.Delete(ctx, group.UUID) }, func() bool { return groups(group.Name) > 0 })
			if o.volumes(func(v ontap.Volume) bool { return v.UUID == vol }) == 0 {
				w.violated("the group took its volume with it")
			}
		},
		"create a schedule": func() {
			in, rivals := ontap.ScheduleCreate{Name: w.unique(), Interval: time.Hour}, pick(w, "namesakes", 0, 0, 1)
			if pick(w, "cron", false, true) {
				in.Interval, in.Cron = 0, ontap.Cron{Minutes: []int{5}}
			}
			if rivals > 0 {
				Must(o.peer.Schedules.Create(context.Background(), ontap.ScheduleCreate{Name: in.Name, Interval: time.Minute}))
			}
			w.write(func(ctx context.Context) error { return Err(c.Schedules.Create(ctx, in)) }, func() int { return schedules(in.Name) - rivals })
		},
		"delete a schedule": func() {
			schedule := Must(o.peer.Schedules.Create(context.Background(), ontap.ScheduleCreate{Name: w.unique(), Interval: time.Hour}))
			w.remove(func(ctx context.Context) error { return c.Schedules.Delete(ctx, schedule.UUID) }, func() bool { return schedules(schedule.Name) > 0 })
		},
		"apply a policy": o.applyPolicy,
	}
}

// drawPolicy returns a policy, and its description in the form of [cluster.policy].
func (o cluster) drawPolicy(name string) (ontap.PolicyCreate, []string) {
	in := ontap.PolicyCreate{Name: name, Comment: pick(o.world, "comment", "", "ours")}
	described := []string{"comment " + in.Comment}
	for _, schedule := range rapid.SliceOfNDistinct(rapid.SampledFrom([]string{"hourly", "daily", "weekly"}), 1, 3, rapid.ID).Draw(o.T, "schedules") {
		rule := ontap.PolicyScheduleCreate{Schedule: ontap.Ref{Name: schedule}, Count: pick(o.world, "count", 1, 2)}
		in.Copies, described = append(in.Copies, rule), append(described, fmt.Sprint(schedule, rule.Count))
	}
	slices.Sort(described)
	return in, described
}

// policy describes the true state of a policy.
func (o cluster) policy(name string) (described []string) {
	for _, p := range o.srv.Policies() {
		if p.Name == name {
			described = append(described, "comment "+p.Comment)
			described = append(described, Each(p.Copies, func(rule ontap.PolicySchedule) string { return fmt.Sprint(rule.Schedule.Name, rule.Count) })...)
		}
	}
	slices.Sort(described)
	return described
}

// applyPolicy has its own oracle, since Apply makes several writes and may stop between them.
func (o cluster) applyPolicy() {
	w, name := o.world, o.unique()
	if pick(w, "exists", true, true, false) {
		earlier, _ := o.drawPolicy(name)
		Must(o.peer.Policies.Create(context.Background(), earlier))
	}
	in, want := o.drawPolicy(name)
	before, changed := o.policy(name), false
	apply := func(ctx context.Context) (err error) {
		_, changed, err = o.c.Policies.Apply(ctx, in)
		return err
	}

	err := w.troubled(apply)
	switch after := o.policy(name); {
	case err == nil && !slices.Equal(after, want):
		w.violated("nil, but the policy is %v, not %v", after, want)
	case Kinds(err) == "Unknown":
		w.ended("unknown")
	case changed == slices.Equal(after, before):
		w.violated("changed is %v, and the policy went from %v to %v; the error is %v", changed, before, after, err)
	case err != nil:
		w.ended("refused")
	default:
		w.ended("done")
	}

	w.settle()
	if err := apply(context.Background()); err != nil || !slices.Equal(o.policy(name), want) {
		w.violated("a repeat in peace left %v, not %v; the error is %v", o.policy(name), want, err)
	}
	sent := len(o.srv.Requests())
	err = apply(context.Background())
	if writes := count(o.srv.Requests()[sent:], func(r snaptest.Request) bool { return r.Method != http.MethodGet }); err != nil || changed || writes > 0 {
		w.violated("with nothing to do, Apply made %d writes, said changed is %v, and gave %v", writes, changed, err)
	}
}
