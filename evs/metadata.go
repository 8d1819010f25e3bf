package evs

import (
	"context"
	"fmt"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// MetadataService reads and changes the keys and values of snapshots. A key that
// holds a slash, or is "." or "..", can be reached only with Get, Merge and Replace.
type MetadataService struct{ service }

// Get returns all of a snapshot's metadata.
func (s *MetadataService) Get(ctx context.Context, snapshotID string) (Metadata, error) {
	return s.all(ctx, getMetadata(snapshotID))
}

// Merge adds or overwrites the given keys, and returns all the metadata.
func (s *MetadataService) Merge(ctx context.Context, snapshotID string, metadata Metadata) (Metadata, error) {
	return s.all(ctx, mergeMetadata(snapshotID, allMetadata{Metadata: metadata}))
}

// Replace makes the given keys the only ones, and returns them. It drops [EnsureKey] too, unless that is among them.
func (s *MetadataService) Replace(ctx context.Context, snapshotID string, metadata Metadata) (Metadata, error) {
	return s.all(ctx, replaceMetadata(snapshotID, allMetadata{Metadata: metadata}))
}

func (s *MetadataService) all(ctx context.Context, call rest.Call) (Metadata, error) {
	reply, err := rest.Get[allMetadata](ctx, s.api, call)
	return reply.Metadata, err
}

// GetKey returns the value of one key. A missing key gives ErrNotFound.
func (s *MetadataService) GetKey(ctx context.Context, snapshotID, key string) (string, error) {
	call := getMetadataKey(snapshotID, key)
	reply, err := rest.Get[oneMetadata](ctx, s.api, call)
	value, found := reply.Meta[key]
	if err == nil && !found {
		err = &snapsdk.Error{Op: call.Op, ResourceID: snapshotID, Message: fmt.Sprintf("the reply is about another key than %q", key)}
	}
	return value, err
}

// SetKey sets one key.
func (s *MetadataService) SetKey(ctx context.Context, snapshotID, key, value string) error {
	_, err := s.api.Do(ctx, setMetadataKey(snapshotID, key, oneMetadata{Meta: Metadata{key: value}}), nil)
	return err
}

// DeleteKey removes one key. A missing key gives ErrNotFound.
func (s *MetadataService) DeleteKey(ctx context.Context, snapshotID, key string) error {
	_, err := s.api.Do(ctx, deleteMetadataKey(snapshotID, key), nil)
	return err
}

// includes reports whether m has each key and value of part.
func (m Metadata) includes(part Metadata) bool {
	for key, want := range part {
		if got, found := m[key]; !found || got != want {
			return false
		}
	}
	return true
}
