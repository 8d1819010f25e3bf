package ontap

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// ReclaimableSpace returns the bytes that deleting all the named snapshots would
// free (ONTAP 9.10). It can exceed the sum of their own figures, as they share blocks.
func (s *SnapshotService) ReclaimableSpace(ctx context.Context, volumeUUID string, names ...string) (int64, error) {
	return total(ctx, s, volumeUUID, "reclaimable_space", AnyOf(names...), names,
		func(t snapshotTotals) *int64 { return t.ReclaimableSpace })
}

// Delta returns how much data changed, and how much time passed, between two
// snapshots, which are given by name (ONTAP 9.12).
func (s *SnapshotService) Delta(ctx context.Context, volumeUUID, from, to string) (SnapshotDelta, error) {
	return total(ctx, s, volumeUUID, "delta", Is(from)+","+Is(to), []string{from, to},
		func(t snapshotTotals) *SnapshotDelta { return t.Delta })
}

// total reads a figure that ONTAP puts beside a list's records, and makes sure that it covers every name.
func total[T any](ctx context.Context, s *SnapshotService, volumeUUID, field string, filter Match, names []string, pick func(snapshotTotals) *T) (T, error) {
	var none T
	call := listSnapshots(volumeUUID, ListSnapshotsParams{Name: filter, Fields: []string{field}})
	totals, err := rest.Get[struct {
		snapshotTotals

		Links nextLinks `json:"_links"`
	}](ctx, s.api, call)
	if err != nil {
		return none, err
	}
	missing := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return slices.ContainsFunc(totals.Records, func(snap Snapshot) bool { return snap.Name == name })
	})
	if len(missing) > 0 && totals.Links.Next != nil { // the pages' totals cannot be added, as snapshots share blocks
		return none, &snapsdk.Error{Op: call.Op, Message: "ONTAP ran out of time before it had covered every snapshot; try again, or name fewer"}
	}
	if len(missing) > 0 {
		return none, &snapsdk.Error{Op: call.Op, Kind: snapsdk.ErrNotFound, Message: fmt.Sprintf("ONTAP listed no snapshot %q", missing[0])}
	}
	if figure := pick(totals.snapshotTotals); figure != nil {
		return *figure, nil
	}
	return none, &snapsdk.Error{Op: call.Op, Kind: snapsdk.ErrUnsupported, Message: "the reply holds no total " + strings.ReplaceAll(field, "_", " ")}
}

// nextLinks is the part of a reply's links that says that it is not the whole.
type nextLinks struct {
	Next *Link `json:"next"`
}
