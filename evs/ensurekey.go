package evs

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"strings"

	"github.com/snapsdk/snapsdk"
)

// EnsureKey is the metadata key under which [SnapshotService.Ensure] and
// [VolumeService.Ensure] store their key.
//
// Backup tools copy metadata from a disk to its snapshots, and on to restored
// disks. A key that is copied in this way does not count:
//
//   - Ensure replaces it with its own key.
//   - Create leaves it out, if it comes from a disk that Ensure made, or from the
//     disk whose data is being copied.
//   - Ensure ignores a copy that another program made. To tell, it records a disk's
//     source under the metadata key "snapsdk_ensure_origin".
//
// Some copies look just like the original, and Ensure returns such a copy unless
// an older record has the key and is not in the status error. To rule that out, remove EnsureKey from metadata that
// you copy. These cannot be recognised:
//
//   - A snapshot with a key that was copied from another snapshot.
//   - A disk that another program made from the same snapshot as the original, or
//     blank if the original was.
//   - A copy from a disk that has the key but no origin, unless the copy is a clone,
//     or was made from a snapshot of that disk, which still exists.
const EnsureKey = "snapsdk_ensure_key"

// originKey holds "v1:<hash of the key>:<source>" on a disk that Ensure made. It is
// a stored format. The hash voids an origin that stayed behind when the key was changed.
const originKey = "snapsdk_ensure_origin"

func originPrefix(key string) string {
	sum := sha256.Sum256([]byte(key))
	return fmt.Sprintf("v1:%x:", sum[:4])
}

// sourceName names what a disk is made from, in an origin.
func sourceName(snapshotID string) string { return cmp.Or(strings.ToLower(snapshotID), "blank") }

// origin returns the source of the disk that Ensure made for m's key, if m records one.
func (m Metadata) origin() (source string, recorded bool) {
	return strings.CutPrefix(m[originKey], originPrefix(m[EnsureKey]))
}

// withoutKey returns a copy of m without Ensure's entries. It is never nil.
func (m Metadata) withoutKey() Metadata {
	others := Metadata{}
	maps.Copy(others, m)
	delete(others, EnsureKey)
	delete(others, originKey)
	return others
}

// withKey returns a copy of m that has key in place of any other.
func (m Metadata) withKey(key string) Metadata {
	m = m.withoutKey()
	m[EnsureKey] = key
	return m
}

// dropCopiedKey returns the metadata for a record that Create makes from a disk's data.
// A key that is not provably a copy stays, as a caller may set one for Ensure to find.
func dropCopiedKey(ctx context.Context, m Metadata, readDisk reader[Volume], sourceID string) Metadata {
	_, copied := m.origin()
	if key := m[EnsureKey]; key != "" && !copied && sourceID != "" {
		source, err := readDisk(ctx, sourceID) // a role that may not read it may still create
		copied = err == nil && source.Metadata[EnsureKey] == key
	}
	if copied {
		return m.withoutKey()
	}
	return m
}

// hasCopiedKey reports whether the snapshot's key is a disk's.
func (s Snapshot) hasCopiedKey() bool {
	_, copied := s.Metadata.origin()
	return copied
}

// hasCopiedKey reports whether the disk's own fields show that Ensure did not make it.
func (v Volume) hasCopiedKey() bool {
	source, recorded := v.Metadata.origin()
	isClone := v.SourceVolumeID != "" && v.SnapshotID == ""
	return isClone || recorded && source != sourceName(v.SnapshotID)
}

// inheritsKey reports whether a disk without an origin is a restored copy of another disk with its key.
func (s *VolumeService) inheritsKey(ctx context.Context, disk Volume) (bool, error) {
	if _, recorded := disk.Metadata.origin(); recorded || disk.SnapshotID == "" {
		return false, nil
	}
	source, err := s.diskOf(ctx, disk.SnapshotID)
	if errors.Is(err, snapsdk.ErrNotFound) || errors.Is(err, snapsdk.ErrForbidden) {
		return false, nil
	}
	return source.Metadata[EnsureKey] == disk.Metadata[EnsureKey], err
}

// diskOf reads the disk that a snapshot was taken of. The snapshot's own key would
// prove nothing, since one key may serve both a snapshot and the disk made from it.
func (s *VolumeService) diskOf(ctx context.Context, snapshotID string) (Volume, error) {
	snap, err := s.snapshots().Get(ctx, snapshotID)
	if err != nil {
		return Volume{}, err
	}
	return s.Get(ctx, snap.VolumeID)
}
