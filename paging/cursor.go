package paging

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"regexp"
	"strings"
)

// A version 1 cursor is "v1." and the unpadded URL-safe Base64 of a checksum
// followed by the position. The checksum is the first 8 bytes of the SHA-256 of
// the list's identity, a zero byte and the position. Users store cursors, so a
// new format needs a new prefix, and this one must still open.
const (
	cursorPrefix  = "v1."
	checksumBytes = 8
)

var anyVersion = regexp.MustCompile(`^v\d+\.`)

func checksum(identity, position string) []byte {
	sum := sha256.Sum256([]byte(identity + "\x00" + position))
	return sum[:checksumBytes]
}

func sealCursor(identity, position string) string {
	return cursorPrefix + base64.RawURLEncoding.EncodeToString(append(checksum(identity, position), position...))
}

func openCursor(identity, cursor string) (position string, err error) {
	encoded, known := strings.CutPrefix(strings.TrimSpace(cursor), cursorPrefix)
	if !known && anyVersion.MatchString(encoded) {
		return "", errors.New("the cursor was made by a newer release of snapsdk; upgrade, or start again with an empty one")
	}
	raw, err := base64.RawURLEncoding.DecodeString(encoded)
	if !known || err != nil || len(raw) <= checksumBytes {
		return "", errors.New("the cursor is not one from Page.Next; pass that unchanged, or an empty one to start")
	}
	position = string(raw[checksumBytes:])
	if !bytes.Equal(raw[:checksumBytes], checksum(identity, position)) {
		return "", errors.New("the cursor is damaged or belongs to another list; use the same parent, filters and order")
	}
	return position, nil
}
