package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/ontap"
)

// ontapTour does no more to the user's volume than take a snapshot. Restores and
// groups use a clone of that, so no fence stalls the user's writes, the user's
// groups do not matter, and even a restore that goes wrong hits only a copy.
type ontapTour struct {
	*tour
	*ontap.Client

	release ontap.Version // zero if the role may not read it
	parent  ontap.Volume
	base    ontap.Snapshot
	clone   ontap.Volume
}

func (t *ontapTour) write(ctx context.Context) {
	if !t.need(ctx, "find the volume", t.findParent(ctx)) || !t.need(ctx, "take a snapshot", t.takeSnapshot(ctx)) {
		return
	}
	if t.step(ctx, "change the snapshot", t.Snapshots.Update(ctx, t.parent.UUID, t.base.UUID, ontap.SnapshotUpdate{Comment: new(oddComment)})) {
		t.add(ctx, t.askBraces(ctx))
	}

	t.askSnapshotLabel(ctx)
	t.askPolicyLabel(ctx)
	t.askTokenExtension(ctx)

	const cloning = "clone the snapshot"
	if obstacle := t.obstacle(ctx); obstacle != "" {
		t.add(ctx, line{skipped, cloning, obstacle})
	} else if t.step(ctx, cloning, t.makeClone(ctx)) {
		t.step(ctx, "list the clone", listedAsClone(ctx, t.Client, t.clone))
		t.step(ctx, "change the clone", t.changeClone(ctx))
		t.askSlash(ctx)
		t.askTwoPhase(ctx)
		return
	}
	t.add(ctx, line{skipped, "restores and groups", "they are tried only on a clone"})
}

func (t *ontapTour) findParent(ctx context.Context) (err error) {
	switch svm, name, qualified := strings.Cut(t.volume, "/"); {
	case isUUID(t.volume):
		t.parent, err = t.Volumes.Get(ctx, t.volume)
	case qualified:
		t.parent, err = t.Volumes.Find(ctx, svm, name)
	default:
		t.parent, err = t.Volumes.Find(ctx, "", t.volume)
	}
	return err
}

func (t *ontapTour) takeSnapshot(ctx context.Context) error {
	return t.create(ctx, thing{
		noun: "snapshot",
		find: func(ctx context.Context) (string, error) {
			snap, err := t.Snapshots.Find(ctx, t.parent.UUID, t.name)
			return snap.UUID, err
		},
		remove: func(ctx context.Context, id string) error { return t.Snapshots.Delete(ctx, t.parent.UUID, id) },
	}, func() (_ string, err error) {
		t.base, err = t.Snapshots.Create(ctx, t.parent.UUID, ontap.SnapshotCreate{Name: t.name})
		return t.base.UUID, err
	})
}

const oddComment = "a|b {c} d*"

// askBraces filters by the snapshot's comment, which is full of operators.
func (t *ontapTour) askBraces(ctx context.Context) line {
	const name = "braces in filters"
	var wrong []string
	for _, probe := range []struct {
		filter  ontap.Match
		matches bool
	}{
		{ontap.Is(oddComment), true},
		{ontap.AnyOf("x*", oddComment), true},
		{ontap.Is("a*"), false},
		{ontap.Not(ontap.Is(oddComment)), false},
	} {
		found, err := t.Snapshots.List(t.parent.UUID, &ontap.ListSnapshotsParams{Name: ontap.Is(t.name), Comment: probe.filter}).Collect(ctx)
		switch {
		case errors.Is(err, snapsdk.ErrInvalid):
			wrong = append(wrong, fmt.Sprintf("%s is refused (%s)", probe.filter, t.explain(name, err)))
		case err != nil:
			return t.judge(name, err)
		case probe.matches && len(found) == 0:
			wrong = append(wrong, fmt.Sprintf("%s does not match", probe.filter))
		case !probe.matches && len(found) > 0:
			wrong = append(wrong, fmt.Sprintf("%s matches", probe.filter))
		}
	}
	if len(wrong) > 0 {
		return line{departs, name, fmt.Sprintf("for the comment %q, %s", oddComment, strings.Join(wrong, "; "))}
	}
	return line{answered, name, "they make a value literal: alone, nested, in a list and negated"}
}

// obstacle says why a clone might not be deletable at once, or is "".
func (t *ontapTour) obstacle(ctx context.Context) string {
	if t.release.Generation == 9 && t.release.Major < 12 {
		return "before 9.12 a deleted clone holds its snapshot for hours"
	}
	var volume struct {
		Snaplock struct {
			Type string `json:"type"`
		} `json:"snaplock"`
	}
	err := t.Do(ctx, snapsdk.Request{Path: "/storage/volumes/{uuid}", IDs: []string{t.parent.UUID}, Query: url.Values{"fields": {"snaplock.type"}}}, &volume)
	switch {
	case err != nil:
		return "the volume's SnapLock type cannot be read: " + t.explain("read the SnapLock type", err)
	case t.parent.SnapshotLockingEnabled, volume.Snaplock.Type != "" && volume.Snaplock.Type != "non_snaplock":
		return "the volume locks files or snapshots, and so would its clone"
	}
	return ""
}

func (t *ontapTour) makeClone(ctx context.Context) error {
	return t.create(ctx, thing{
		noun: "clone",
		find: func(ctx context.Context) (string, error) {
			v, err := t.Volumes.Find(ctx, t.parent.SVM.Name, t.name)
			if err == nil && !v.IsCloneOf(t.parent.UUID, t.base.UUID) {
				return "", errNameTaken
			}
			return v.UUID, err
		},
		remove: t.purge,
	}, func() (_ string, err error) {
		t.clone, err = t.Volumes.Clone(ctx, t.parent.UUID, t.base.UUID, ontap.VolumeClone{Name: t.name})
		return t.clone.UUID, err
	})
}

// purge keeps the clone out of the recovery queue, where it would go on holding the snapshot.
func (t *ontapTour) purge(ctx context.Context, uuid string) error {
	err := t.Do(ctx, snapsdk.Request{Method: http.MethodDelete, Path: "/storage/volumes/{uuid}", IDs: []string{uuid}, Query: url.Values{"force": {"true"}}}, nil)
	if errors.Is(err, snapsdk.ErrInvalid) {
		return t.Volumes.Delete(ctx, uuid)
	}
	return err
}

func (t *ontapTour) changeClone(ctx context.Context) error {
	percent := t.clone.Space.Snapshot.ReservePercent/2 + 1
	if err := t.Volumes.Update(ctx, t.clone.UUID, ontap.VolumeUpdate{SnapshotReservePercent: &percent}); err != nil {
		return err
	}
	space, err := t.Volumes.SnapshotSpace(ctx, t.clone.UUID)
	return cmp.Or(err, expect(space.ReservePercent == percent, "the new snapshot reserve does not show"))
}

// askSlash restores a file with and without a leading slash, and clones the
// result to see that it is there. Without a real file, it can only compare the refusals.
func (t *ontapTour) askSlash(ctx context.Context) {
	snap, err := t.Snapshots.Create(ctx, t.clone.UUID, ontap.SnapshotCreate{Name: t.name + "_files"})
	if !t.step(ctx, "snapshot the clone", err) {
		return
	}
	file := cmp.Or(strings.TrimLeft(t.file, "/"), t.name+"_absent")
	for _, form := range []struct{ word, slash string }{{"with", "/"}, {"without", ""}} {
		name, to := "restore "+form.word+" a slash", t.name+"_"+form.word
		err := t.Volumes.RestoreFile(ctx, t.clone.UUID, snap.UUID, ontap.FileRestore{Path: form.slash + file, RestorePath: form.slash + to})
		e, _ := errors.AsType[*snapsdk.Error](err)
		switch l := t.judge(name, err); {
		case err == nil && t.file == "":
			t.add(ctx, line{departs, name, "it succeeded for a file that does not exist"})
		case err == nil:
			t.add(ctx, line{answered, name, "it succeeded"})
			t.step(ctx, "clone the restored file", t.FileClones.Create(ctx, ontap.FileCloneCreate{
				Volume: ontap.Ref{UUID: t.clone.UUID, Name: t.clone.Name}, SourcePath: to, DestinationPath: to + "_clone",
			}))
		case l.outcome == skipped, e == nil, e.Code == "", e.Is(snapsdk.ErrOutcomeUnknown): // ONTAP has not judged the path
			t.add(ctx, l)
		case t.file == "":
			t.add(ctx, line{answered, name, "for a file that does not exist: " + l.detail + "; give -file to try a real one"})
		default:
			t.add(ctx, line{answered, name, "it was refused: " + l.detail})
		}
	}
}

func (t *ontapTour) askTwoPhase(ctx context.Context) {
	var group ontap.Group
	err := t.create(ctx, thing{
		noun: "group",
		find: func(ctx context.Context) (string, error) {
			g, err := t.Groups.Find(ctx, t.parent.SVM.Name, t.name)
			return g.UUID, err
		},
		remove: t.Groups.Delete,
	}, func() (_ string, err error) {
		group, err = t.Groups.Create(ctx, ontap.GroupCreate{Name: t.name, Volumes: []ontap.Ref{{UUID: t.clone.UUID}}})
		return group.UUID, err
	})
	if !t.step(ctx, "group the clone", err) {
		return
	}

	t.add(ctx, line{answered, "status of the grouping", t.replyTo("CreateGroup")})

	pending, err := t.GroupSnapshots.Start(ctx, group.UUID, ontap.GroupSnapshotCreate{Name: t.name + "_group"}, 30*time.Second)
	if !t.step(ctx, "start a group snapshot", err) {
		return
	}
	t.add(ctx, line{answered, "status of the start", t.replyTo("CreateGroupSnapshot")})
	t.add(ctx, t.askListed(ctx, pending))
	if t.step(ctx, "commit it", t.GroupSnapshots.Commit(ctx, pending)) {
		t.add(ctx, t.askGroupSnapshotBody(ctx, pending))
		t.step(ctx, "delete it", t.GroupSnapshots.Delete(ctx, group.UUID, pending.UUID))
	}
}

// replyTo describes the latest reply to an operation.
func (t *ontapTour) replyTo(op string) string {
	t.mu.Lock()
	defer t.mu.Unlock()
	reply := t.latest[op]
	var body struct{ Job *struct{} }
	_ = json.Unmarshal(reply.Body, &body) // the check against the spec reports a broken one
	return fmt.Sprintf("HTTP %d; a job: %s; a Location: %s", reply.Status, yesOrNo(body.Job != nil), yesOrNo(reply.Header.Get("Location") != ""))
}

func (t *ontapTour) askListed(ctx context.Context, pending ontap.PendingSnapshot) line {
	const name = "before the commit"
	listed, err := t.GroupSnapshots.List(pending.GroupUUID, nil).Collect(ctx)
	if err == nil {
		_, err = t.GroupSnapshots.Get(ctx, pending.GroupUUID, pending.UUID)
	}
	if err != nil && !errors.Is(err, snapsdk.ErrNotFound) {
		return t.judge(name, err)
	}
	isListed := slices.ContainsFunc(listed, func(s ontap.GroupSnapshot) bool { return s.UUID == pending.UUID })
	return line{answered, name, fmt.Sprintf("listed: %s; readable: %s", yesOrNo(isListed), yesOrNo(err == nil))}
}

func yesOrNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}
