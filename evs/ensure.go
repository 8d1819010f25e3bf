package evs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wait"
)

// EnsureKey is the metadata key under which [SnapshotService.Ensure] keeps its key.
const EnsureKey = "snapsdk_ensure_key"

const opEnsure = "EnsureSnapshot"

var errNoSuchKey = fmt.Errorf("no snapshot has the key: %w", snapsdk.ErrNotFound)

// Ensure is a Create that is safe to repeat. It returns the disk's snapshot that
// carries key, once it is available, and creates it with the key if there is
// none. Choose one key for each snapshot that you intend, such as
// "nightly-2026-01-31". A snapshot that failed keeps giving ErrFailed until it is deleted.
//
// The service cannot make a key unique. Two callers that both look before
// either creates make two snapshots, and so can a repeat that overtakes a
// request still on its way. Neither is deleted; later calls return the oldest.
func (s *SnapshotService) Ensure(ctx context.Context, key string, in SnapshotCreate) (Snapshot, error) {
	if strings.TrimSpace(key) != key || key == "" || len(key) > 255 {
		return Snapshot{}, rest.Invalid(opEnsure, errors.New("the key must have 1 to 255 bytes, and no spaces at its ends"))
	}
	if given, set := in.Metadata[EnsureKey]; set && given != key {
		return Snapshot{}, rest.Invalid(opEnsure, fmt.Errorf("the metadata has another value for %s; remove it", EnsureKey))
	}
	tagged := Metadata{EnsureKey: key}
	maps.Copy(tagged, in.Metadata)
	in.Metadata = tagged
	if err := s.api.Check(in.call()); err != nil {
		return Snapshot{}, err
	}

	find := func() (Snapshot, error) { return s.findByKey(ctx, in.VolumeID, key) }
	snap, err := find()
	if errors.Is(err, errNoSuchKey) { // a list that fails with 404 proves nothing
		snap, err = s.BeginCreate(ctx, in)
		// A lost reply is never a reason to create again: nothing would stop a duplicate.
		if errors.Is(err, snapsdk.ErrOutcomeUnknown) {
			if found, lookErr := wait.Visible(ctx, wait.Lag, find); lookErr == nil {
				snap, err = found, nil
			}
		}
	}
	if err != nil {
		return Snapshot{}, err
	}
	return awaitMade(ctx, newWatch(ctx, opEnsure, snap.ID), snap, s.Get)
}

// findByKey returns the oldest snapshot with the key, preferring those that have not failed.
func (s *SnapshotService) findByKey(ctx context.Context, volumeID, key string) (Snapshot, error) {
	var found, failed []Snapshot
	for snap, err := range s.List(&ListSnapshotsParams{VolumeID: volumeID}).All(ctx) {
		switch {
		case err != nil:
			return Snapshot{}, err
		case snap.Metadata[EnsureKey] != key || snap.VolumeID != volumeID:
		case snap.Status == SnapshotStatusDeleting || snap.Status == SnapshotStatusErrorDeleting:
		case snap.Status == SnapshotStatusError:
			failed = append(failed, snap)
		default:
			found = append(found, snap)
		}
	}
	if len(found) == 0 {
		found = failed
	}
	if len(found) == 0 {
		return Snapshot{}, errNoSuchKey
	}
	return slices.MinFunc(found, func(a, b Snapshot) int { return cmp.Or(a.CreatedAt.Compare(b.CreatedAt), strings.Compare(a.ID, b.ID)) }), nil
}
