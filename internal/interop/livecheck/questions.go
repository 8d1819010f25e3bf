package main

// These are the places where the SDK or its fake differs from NetApp's API
// description, and where only a cluster can say which is right.

import (
	"cmp"
	"context"
	"errors"
	"net/url"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/ontap"
)

// accepts answers whether ONTAP takes something that the SDK does not rely on.
func (c *check) accepts(name string, err error) line {
	switch {
	case err == nil:
		return line{answered, name, "accepted"}
	case errors.Is(err, snapsdk.ErrInvalid):
		return line{answered, name, "rejected (" + c.explain(name, err) + ")"}
	}
	return c.judgeRead(name, err)
}

// mustAccept is accepts for something that the SDK relies on.
func (c *check) mustAccept(name string, err error) line {
	if err != nil && !errors.Is(err, snapsdk.ErrInvalid) {
		return c.judge(name, err)
	}
	l := c.accepts(name, err)
	if err != nil {
		l.outcome = departs
	}
	return l
}

const (
	batchedLookUp = "batched look-up"
	// These are well formed, and no volume has them as its name or UUID.
	strangerA, strangerB = "00000000-0000-4000-8000-00000000000a", "00000000-0000-4000-8000-00000000000b"
)

// askVolumeFilter looks for a snapshot across volumes twice: with its volume among those that the filter names, and without.
func (c *check) askVolumeFilter(ctx context.Context, o *ontap.Client, snap ontap.Snapshot, name, filter, volume string) line {
	finds := func(volumes ...string) (bool, error) {
		query := url.Values{"name": {string(ontap.Is(snap.Name))}, filter: {string(ontap.AnyOf(volumes...))}}
		for s, err := range ontap.List[ontap.Snapshot](o, "/storage/volumes/*/snapshots", query).All(ctx) {
			if err != nil || s.UUID == snap.UUID && s.Volume.UUID == snap.Volume.UUID {
				return err == nil, err
			}
		}
		return false, nil
	}
	subject := "the " + filter + " filter "
	among, err := finds(strangerA, volume)
	var without bool
	if among {
		without, err = finds(strangerA, strangerB)
	} else if err == nil { // unless the snapshot has just been deleted
		err = cmp.Or(errOf(o.Snapshots.Get(ctx, snap.Volume.UUID, snap.UUID)), error(surprise(subject+"hides a snapshot that it names")))
	}
	switch {
	case errors.Is(err, snapsdk.ErrInvalid):
		return line{answered, name, subject + "is refused (" + c.explain(name, err) + ")"}
	case err != nil:
		return c.judgeRead(name, err)
	case without:
		return line{answered, name, subject + "is ignored"}
	}
	return line{answered, name, subject + "is honoured"}
}

// askAllFlash reads two fields that the fake has for Cinder's driver, and that no release documents.
func (c *check) askAllFlash(ctx context.Context, o *ontap.Client) line {
	params := ontap.ListNodesParams{Fields: []string{"is_all_flash_optimized", "is_all_flash_select_optimized"}, MaxRecords: 1}
	return c.accepts("is_all_flash fields", errOf(o.Nodes.List(&params).Page(ctx, "")))
}

// askSnaplockFilters tries both spellings of a filter. No release's description has both.
func (c *check) askSnaplockFilters(ctx context.Context, o *ontap.Client, volumeUUID string) {
	ask := func(name string, params ontap.ListSnapshotsParams) {
		params.MaxRecords = 1
		c.add(ctx, c.accepts(name+" filter", errOf(o.Snapshots.List(volumeUUID, &params).Page(ctx, ""))))
	}
	ask("snaplock_expiry_time", ontap.ListSnapshotsParams{SnaplockExpiryTime: ontap.Unset})
	ask("snaplock.expiry_time", ontap.ListSnapshotsParams{SnaplockExpiry: ontap.Unset})
}

// testLabel is one that no SnapMirror rule selects.
const testLabel = "livecheck"

// askSnapshotLabel clears a label by sending an empty one, which 9.19's description forbids.
func (t *ontapTour) askSnapshotLabel(ctx context.Context) {
	setLabel := func(label string) error {
		return t.Snapshots.Update(ctx, t.parent.UUID, t.base.UUID, ontap.SnapshotUpdate{SnapmirrorLabel: &label})
	}
	if !t.step(ctx, "label the snapshot", setLabel(testLabel)) {
		return
	}
	err := setLabel("")
	if err == nil {
		snap, readErr := t.Snapshots.Get(ctx, t.parent.UUID, t.base.UUID)
		err = cmp.Or(readErr, expect(snap.SnapmirrorLabel != testLabel, "it was accepted, but the label stays"))
	}
	t.add(ctx, t.mustAccept("empty snapshot label", err))
}

// askPolicyLabel does the same to a policy of its own, which is switched off and which no volume uses.
func (t *ontapTour) askPolicyLabel(ctx context.Context) {
	var policy ontap.Policy
	err := t.create(ctx, thing{
		noun: "policy",
		find: func(ctx context.Context) (string, error) {
			p, err := t.Policies.Find(ctx, t.parent.SVM.Name, t.name)
			return p.UUID, err
		},
		remove: t.Policies.Delete,
	}, func() (_ string, err error) {
		policy, err = t.Policies.Create(ctx, ontap.PolicyCreate{
			Name: t.name, SVM: t.parent.SVM, Enabled: new(false),
			Copies: []ontap.PolicyScheduleCreate{{Schedule: ontap.Ref{Name: "daily"}, Count: 1, SnapmirrorLabel: testLabel}},
		})
		return policy.UUID, err
	})
	if t.step(ctx, "make a policy", err) {
		t.add(ctx, t.mustAccept("empty schedule label", t.clearLabel(ctx, policy.UUID)))
	}
}

func (t *ontapTour) clearLabel(ctx context.Context, policyUUID string) error {
	schedules, err := t.Policies.ListSchedules(policyUUID, nil).Collect(ctx)
	if err = cmp.Or(err, expect(len(schedules) == 1, "the new policy does not list its one schedule")); err != nil {
		return err
	}
	uuid := schedules[0].Schedule.UUID
	if err := t.Policies.UpdateSchedule(ctx, policyUUID, uuid, ontap.PolicyScheduleUpdate{SnapmirrorLabel: new("")}); err != nil {
		return err
	}
	schedule, err := t.Policies.GetSchedule(ctx, policyUUID, uuid)
	return cmp.Or(err, expect(schedule.SnapmirrorLabel != testLabel, "it was accepted, but the label stays"))
}

// askTokenExtension leaves out reserve_size, which the description requires. The token
// reserves the least that it can and expires within a minute, so the clean-up need not know it.
func (t *ontapTour) askTokenExtension(ctx context.Context) {
	const name = "extend a token"
	nodes, err := t.Nodes.List(&ontap.ListNodesParams{MaxRecords: pageSize}).Page(ctx, "")
	if err != nil || len(nodes.Items) == 0 { // an SVM's account sees none
		t.add(ctx, line{skipped, name, "no node can be read"})
		return
	}
	node := nodes.Items[0].UUID
	token, err := t.CloneTokens.Create(ctx, node, ontap.CloneTokenCreate{ReserveSize: 4096, Lifetime: 45 * time.Second})
	if t.step(ctx, "make a clone token", err) {
		t.add(ctx, t.mustAccept(name, t.CloneTokens.Extend(ctx, node, token.UUID, time.Minute)))
		t.step(ctx, "delete the token", t.CloneTokens.Delete(ctx, node, token.UUID))
	}
}

// askGroupSnapshotBody sends a body where the description defines none. Its time is past, so it can lock nothing.
func (t *ontapTour) askGroupSnapshotBody(ctx context.Context, snap ontap.PendingSnapshot) line {
	const name = "group snapshot's body"
	past := ontap.SnaplockExpiry{ExpiryTime: time.Date(2020, time.January, 1, 0, 0, 0, 0, time.UTC)}
	err := t.GroupSnapshots.Update(ctx, snap.GroupUUID, snap.UUID, ontap.GroupSnapshotUpdate{Snaplock: past})
	// These say that the time is too early, that the snapshot has no retention, or that the platform has none.
	if e, ok := errors.AsType[*snapsdk.Error](err); ok && (e.Code == "53412015" || e.Code == "53412016" || e.Code == "53412017") {
		return line{answered, name, "understood (" + t.explain(name, err) + ")"}
	}
	return t.accepts(name, err)
}
