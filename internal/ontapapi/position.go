package ontapapi

import (
	"crypto/sha256"
	"encoding/binary"
	"strings"

	"github.com/snapsdk/snapsdk/internal/listing"
	"github.com/snapsdk/snapsdk/internal/wire"
)

// idsInCursor is how many of the last records a sorted list's cursor remembers.
const idsInCursor = 8

// sortedPosition returns a version 3 position: the link, a newline, and 8 bytes for each id.
func sortedPosition(link string, ids []uint64) listing.Position {
	text, _ := binary.Append([]byte(link+"\n"), binary.BigEndian, ids) // it fails only on other types
	return listing.Position{Version: 3, Text: string(text)}
}

// parsePosition reads a position of any version.
func parsePosition(at listing.Position) (link string, ids []uint64) {
	if at.Version == 2 { // a checksum in 16 hex digits, which is not needed, and then the link
		return at.Text[min(16, len(at.Text)):], nil
	}
	link, packed, _ := strings.Cut(at.Text, "\n")
	for ; len(packed) >= 8; packed = packed[8:] {
		ids = append(ids, binary.BigEndian.Uint64([]byte(packed[:8])))
	}
	return link, ids
}

// noID is the id of every record without a UUID.
const noID = 0

// recordKey is what identifies a record. A snapshot's UUID is not enough, since a clone's snapshot shares its parent's.
type recordKey struct {
	UUID string `json:"uuid"`
	// A list that we do not model may hold anything in these.
	Volume      wire.Raw `json:"volume"`
	Group       wire.Raw `json:"consistency_group"`
	StorageUnit wire.Raw `json:"storage_unit"`
}

// id is stored in cursors, so it must not change.
func (k recordKey) id() uint64 {
	if k.UUID == "" {
		return noID
	}
	text := k.UUID
	for _, raw := range []wire.Raw{k.Volume, k.Group, k.StorageUnit} {
		if len(raw) > 0 {
			var parent recordKey
			_ = wire.Unmarshal(raw, &parent)
			text += "/" + parent.UUID
		}
	}
	sum := sha256.Sum256([]byte(text))
	return binary.BigEndian.Uint64(sum[:])
}

// decodeWithID is a decoder that also notes each record's id.
func (w *walk[T]) decodeWithID(record *T, r *wire.Reader) {
	var k recordKey
	raw := r.Raw()
	r.Within(raw, func() { w.decode(record, r) })
	r.Within(raw, func() { wire.Standard(&k, r) })
	w.ids = append(w.ids, k.id())
}
