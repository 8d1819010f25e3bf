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
// disks, so the key can spread. The SDK keeps such a copy from counting:
//
//   - Ensure replaces a key in the given metadata with its own.
//   - Create drops a key that it can tell was copied from a disk.
//   - Ensure ignores a disk that another program restored or cloned from the one
//     with the key. To tell them apart, it records what its own disk was made
//     from, under the metadata key "snapsdk_ensure_origin".
//
// If you copy metadata yourself, remove EnsureKey from it, because three kinds of
// copy look just like the original:
//
//   - A snapshot whose key was copied from another snapshot.
//   - A disk made in the same way as the original: from the same snapshot, or empty.
//   - A copy of a disk that an early release of this SDK made, since those releases
//     did not record "snapsdk_ensure_origin". Ensure still recognizes a clone of such
//     a disk, and a disk restored from its snapshot while that snapshot exists.
//
// Among such look-alikes, Ensure returns the oldest that is not in the status error.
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
