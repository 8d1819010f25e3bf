package paging

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"

	"github.com/snapsdk/snapsdk/internal/listing"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// A cursor is "v", its version, "." and the unpadded URL-safe Base64 of a checksum
// followed by the position. The checksum is the first 8 bytes of the SHA-256 of
// the list's identity, a zero byte and the position. Users store cursors, so a new
// form of position or identity needs a new version, and the old ones must still open.
const (
	newestCursor  = 3
	checksumBytes = 8
)

func checksum[T any](ctx context.Context, list listing.List[T], at listing.Position) ([]byte, error) {
	identity, err := list.Identity(ctx, at.Version)
	sum := sha256.Sum256([]byte(identity + "\x00" + at.Text))
	return sum[:checksumBytes], err
}

func encodeCursor[T any](ctx context.Context, list listing.List[T], at listing.Position) (string, error) {
	sum, err := checksum(ctx, list, at)
	return fmt.Sprintf("v%d.%s", at.Version, base64.RawURLEncoding.EncodeToString(append(sum, at.Text...))), err
}

func decodeCursor[T any](ctx context.Context, list listing.List[T], cursor string) (at listing.Position, err error) {
	if cursor == "" {
		return at, nil
	}
	prefix, encoded, _ := strings.Cut(strings.TrimSpace(cursor), ".")
	if _, err := fmt.Sscanf(prefix, "v%d", &at.Version); err == nil && at.Version > newestCursor {
		return at, rest.Invalid(list.Op(), errors.New("the cursor was made by a newer release of snapsdk; upgrade, or start again with an empty one"))
	}
	raw, err := base64.RawURLEncoding.DecodeString(encoded)
	if at.Version < 1 || prefix != fmt.Sprint("v", at.Version) || err != nil || len(raw) <= checksumBytes {
		return at, rest.Invalid(list.Op(), errors.New("the cursor is not one from Page.Next; pass that unchanged, or an empty one to start"))
	}
	at.Text = string(raw[checksumBytes:])
	sum, err := checksum(ctx, list, at)
	if err == nil && !bytes.Equal(raw[:checksumBytes], sum) {
		err = rest.Invalid(list.Op(), errors.New("the cursor is damaged or belongs to another list; use the same project, parent, filters and order"))
	}
	return at, err
}
