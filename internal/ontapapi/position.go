package ontapapi

import (
	"crypto/sha256"
	"encoding/binary"
	"slices"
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

// parents are the members that identify a record together with its UUID. A
// clone's snapshot, for one, has the same UUID as its parent's.
var parents = [...]string{"volume", "consistency_group", "storage_unit"}

// readID reads a record's id. Ids are stored in cursors, so they must not change.
func readID(r *wire.Reader) uint64 {
	var uuid string
	var parentUUIDs [len(parents)]string
	for name := range r.Members {
		switch i := slices.Index(parents[:], string(name)); {
		case string(name) == "uuid":
			uuid = r.Text()
		case i >= 0 && r.AtObject(): // a list that we do not model may hold anything here
			parentUUIDs[i] = "/" + readUUID(r)
		default:
			r.Skip()
		}
	}
	if uuid == "" {
		return noID
	}
	sum := sha256.Sum256([]byte(uuid + strings.Join(parentUUIDs[:], "")))
	return binary.BigEndian.Uint64(sum[:])
}

func readUUID(r *wire.Reader) (uuid string) {
	for name := range r.Members {
		if string(name) == "uuid" {
			uuid = r.Text()
		} else {
			r.Skip()
		}
	}
	return uuid
}

// decodeWithID is a decoder that also notes each record's id.
func (it *iterator[T]) decodeWithID(record *T, r *wire.Reader) {
	raw := r.Raw()
	r.Within(raw, func() { it.decode(record, r) })
	r.Within(raw, func() { it.ids = append(it.ids, readID(r)) })
}
