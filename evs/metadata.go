package evs

import (
	"context"
	"fmt"
	"maps"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// MetadataService reads and changes the keys and values of snapshots.
//
// A write returns nil once its reply, or else a read within 10 s, shows the
// result. Otherwise its error matches ErrOutcomeUnknown.
//
// A key that holds a slash, or is "." or "..", works only with Get, Merge and Replace.
// On Cinder with MariaDB, writing a key overwrites one that differs only in case.
//
// The vendors' references are https://docs.otc.t-systems.com/elastic-volume-service/api-ref/
// and https://docs.openstack.org/api-ref/block-storage/v3/#volume-snapshots-snapshots.
type MetadataService struct{ service }

// Get returns all of a snapshot's metadata.
func (s *MetadataService) Get(ctx context.Context, snapshotID string) (Metadata, error) {
	reply, err := rest.Get[allMetadata](ctx, s.api, getMetadata(snapshotID))
	return reply.Metadata, err
}

// Merge adds or overwrites the given keys, and returns all the metadata.
func (s *MetadataService) Merge(ctx context.Context, snapshotID string, metadata Metadata) (Metadata, error) {
	return s.write(ctx, mergeMetadata(snapshotID, allMetadata{Metadata: metadata}), snapshotID,
		func(all Metadata) bool { return all.includes(metadata) })
}

// Replace makes the given keys the only ones, and returns them. It drops [EnsureKey] too, unless that is among them.
func (s *MetadataService) Replace(ctx context.Context, snapshotID string, metadata Metadata) (Metadata, error) {
	return s.write(ctx, replaceMetadata(snapshotID, allMetadata{Metadata: metadata}), snapshotID, func(all Metadata) bool {
		own := maps.Clone(all) // EVS protects some keys of its own
		maps.DeleteFunc(own, func(key, _ string) bool { return strings.HasPrefix(key, "__system__") })
		return all.includes(metadata) && metadata.includes(own)
	})
}

func (s *MetadataService) write(ctx context.Context, call rest.Call, snapshotID string, shows func(Metadata) bool) (Metadata, error) {
	switch reply, err := send[allMetadata](ctx, s.api, call); {
	case err != nil:
		return nil, err
	case reply != nil && reply.Metadata != nil && shows(reply.Metadata):
		return reply.Metadata, nil
	}
	return confirm(ctx, call.Op, snapshotID, s.Get, shows)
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
	want := Metadata{key: value}
	call := setMetadataKey(snapshotID, key, oneMetadata{Meta: want})
	reply, err := send[oneMetadata](ctx, s.api, call)
	if err != nil || reply != nil && reply.Meta.includes(want) {
		return err
	}
	_, err = confirm(ctx, call.Op, snapshotID, s.Get, func(all Metadata) bool { return all.includes(want) })
	return err
}

// DeleteKey removes one key. A missing key gives ErrNotFound.
func (s *MetadataService) DeleteKey(ctx context.Context, snapshotID, key string) error {
	call := deleteMetadataKey(snapshotID, key)
	reply, err := send[struct{}](ctx, s.api, call) // the service's 200 has nothing to show
	if err != nil || reply != nil {
		return err
	}
	_, err = confirm(ctx, call.Op, snapshotID, s.Get, func(all Metadata) bool {
		_, found := all[key]
		return !found
	})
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
