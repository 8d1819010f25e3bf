package ontap

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/internal/batch"
	"github.com/snapsdk/snapsdk/internal/filter"
	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/paging"
	"github.com/snapsdk/snapsdk/retention"
)

// PlanPrune decides which snapshots of the volumes have expired under the rule. It only
// reads: to delete them, pass the plan's Expired to [SnapshotService.DeleteMany].
//
// Besides what [retention.Decide] always keeps, it protects:
//
//   - a snapshot that is owned or locked;
//   - a volume's part of a group snapshot, whose deletion would spoil the whole;
//   - every snapshot of a volume that is not of the type rw, such as a SnapMirror vault;
//   - a snapshot whose state is neither valid nor invalid, or is invalid while its volume is not online.
//
// A snapshot in any state but valid is unusable. One without a state is usable.
//
// A volume that is named twice counts once, and one that does not exist has nothing
// in the plan. No volumes give an empty plan. The role must be able to read volumes,
// snapshots and consistency groups; if any read fails, there is no plan.
func (s *SnapshotService) PlanPrune(ctx context.Context, volumeUUIDs []string, rule retention.Rule, now time.Time) (retention.Plan[Snapshot], error) {
	const op = "PlanPruneSnapshots"
	if err := checkPlan(op, "a volume's UUID", volumeUUIDs, rule, now); err != nil {
		return nil, err
	}
	volumes, err := s.volumesByUUID(ctx, volumeUUIDs)
	if err != nil {
		return nil, err
	}
	snapshots, err := s.snapshotsOf(ctx, volumes, namesToRead(rule))
	if err != nil || len(snapshots) == 0 {
		return nil, err
	}
	// These are read last, so that they include a group snapshot that was taken meanwhile.
	parts, err := s.readGroupParts(ctx, svmsOf(volumes))
	if err != nil {
		return nil, err
	}
	return retention.Decide(rule, now, snapshots, func(snap Snapshot) retention.Item {
		volume := volumes[snap.Volume.UUID]
		item := describeSnapshot(snap, volume, now)
		if parts.has(snap, volume) {
			item.Protected = addReason(item.Protected, "part of a group snapshot")
		}
		return item
	})
}

// checkPlan finds a bad rule or UUID before any request is sent.
func checkPlan(op, what string, uuids []string, rule retention.Rule, now time.Time) error {
	if _, err := retention.Decide(rule, now, nil, func(item retention.Item) retention.Item { return item }); err != nil {
		return rest.Restate(op, err)
	}
	for _, uuid := range uuids {
		if err := ontapapi.CheckID(what, uuid); err != nil {
			return rest.Invalid(op, err)
		}
	}
	return nil
}

// describeSnapshot applies the guards that a snapshot's own record and its volume's decide.
func describeSnapshot(snap Snapshot, volume Volume, now time.Time) retention.Item {
	item := retention.Item{
		Volume: volume.UUID, Name: snap.Name, Created: snap.CreateTime,
		Unusable: snap.State != "" && snap.State != SnapshotStateValid,
	}
	if snap.Owned() {
		item.Protected = "owned by " + strings.Join(snap.Owners, ", ")
	}
	if snap.Locked(now) {
		item.Protected = addReason(item.Protected, lockReason(snap.LockedUntil()))
	}
	if item.Unusable && snap.State != SnapshotStateInvalid {
		item.Protected = addReason(item.Protected, "state "+string(snap.State))
	}
	if isOnline := volume.State == "" || volume.State == "online"; item.Unusable && !isOnline { // it may be valid again afterwards
		item.Protected = addReason(item.Protected, "the volume is "+volume.State)
	}
	switch volume.Type {
	case "rw":
	case "":
		item.Protected = addReason(item.Protected, "the volume's type is unknown")
	default:
		item.Protected = addReason(item.Protected, "on a volume of the type "+volume.Type)
	}
	return item
}

func lockReason(until time.Time) string {
	if until.IsZero() {
		return "locked"
	}
	return "locked until " + until.UTC().Format(time.DateOnly)
}

func addReason(reasons, reason string) string { return strings.TrimPrefix(reasons+"; "+reason, "; ") }

// namesToRead returns the filter for the snapshots that a rule needs. Only a limit counts those of other names.
func namesToRead(rule retention.Rule) Match {
	if rule.Limit > 0 {
		return ""
	}
	return prefixLookup(rule.Prefix)
}

// prefixLookup is [lookup] for a prefix.
func prefixLookup(prefix string) Match {
	m := HasPrefix(prefix)
	if _, refused := filter.Refused(string(m)); refused {
		return ""
	}
	return m
}

// svmsOf matches the UUIDs of the volumes' SVMs, or everything if it would not fit
// in a URL beside another filter. Replies on an SVM's own address may leave the SVM out.
func svmsOf(volumes map[string]Volume) Match {
	const maxSVMs = 10
	svms := map[string]bool{}
	for _, v := range volumes {
		svms[v.SVM.UUID] = true
	}
	if svms[""] || len(svms) > maxSVMs {
		return ""
	}
	return AnyOf(slices.Sorted(maps.Keys(svms))...)
}

// volumesByUUID reads those of the volumes that exist.
func (s service) volumesByUUID(ctx context.Context, uuids []string) (map[string]Volume, error) {
	return listByUUID(ctx, uuids, func(v Volume) string { return v.UUID }, func(m Match) *paging.Pager[Volume] {
		return list[Volume](s, listVolumes(ListVolumesParams{UUID: m, Fields: []string{"name", "type", "state", "svm.uuid"}}))
	})
}

// listByUUID returns the records that exist, and no others even if a filter is ignored.
func listByUUID[T any](ctx context.Context, uuids []string, uuidOf func(T) string, list func(Match) *paging.Pager[T]) (map[string]T, error) {
	wanted, found := map[string]bool{}, map[string]T{}
	for _, uuid := range uuids {
		wanted[strings.ToLower(uuid)] = true
	}
	for chunk := range slices.Chunk(slices.Compact(slices.Sorted(slices.Values(uuids))), batch.MaxKeysInURL) {
		for record, err := range list(AnyOf(chunk...)).All(ctx) {
			if err != nil {
				return nil, err
			}
			if uuid := uuidOf(record); wanted[strings.ToLower(uuid)] {
				found[uuid] = record
			}
		}
	}
	return found, nil
}

// snapshotKey identifies a snapshot. Its UUID alone does not, since a clone has its parent's.
type snapshotKey struct{ volumeUUID, uuid string }

// snapshotsOf returns the volumes' snapshots whose names match, each once. ONTAP documents no filter
// on a volume's UUID, so it goes by name. A volume that is renamed meanwhile may lose some of
// its snapshots from the list, which can only make a plan keep more.
func (s service) snapshotsOf(ctx context.Context, volumes map[string]Volume, name Match) ([]Snapshot, error) {
	volumeNames := map[string]bool{}
	for _, v := range volumes {
		volumeNames[v.Name] = true
	}
	var snapshots []Snapshot
	indexes, svms := map[snapshotKey]int{}, svmsOf(volumes)
	for chunk := range chunkNames(slices.Sorted(maps.Keys(volumeNames))) {
		params := ListSnapshotsParams{Name: name, VolumeName: AnyOf(chunk...), SVMUUID: svms}
		for snap, err := range (&SnapshotService{s}).ListAll(&params).All(ctx) {
			if err != nil {
				return nil, err
			}
			if snap.Volume.UUID == "" {
				return nil, rest.Restate("ListAllSnapshots", errors.New("a record names no volume"))
			}
			key := snapshotKey{snap.Volume.UUID, snap.UUID}
			if i, seen := indexes[key]; seen {
				snapshots[i] = snap
			} else if _, wanted := volumes[key.volumeUUID]; wanted {
				indexes[key], snapshots = len(snapshots), append(snapshots, snap)
			}
		}
	}
	return snapshots, nil
}
