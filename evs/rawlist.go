package evs

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/listing"
	"github.com/snapsdk/snapsdk/internal/wire"
	"github.com/snapsdk/snapsdk/paging"
)

// List lists a collection that this package does not cover, at any path below
// /v3/{project_id}. The key names the reply's array of records, and T is a struct
// with encoding/json's tags, or json.RawMessage.
//
//	backups := evs.List[Backup](c, "/backups/detail", "backups", url.Values{"volume_id": {id}})
//	types := evs.List[VolumeType](c, "/types", "volume_types", nil)
//
// It sends "limit" and, as "marker", the last id that it has read. It goes on after a
// full page, or if the reply has a next link. The loop may delete what it reads. In
// query, "limit" is the page size, and "sort_key" and "sort_dir" set the order.
// Escape an id in the path with [url.PathEscape].
//
// Use [Client.Do] for a collection that needs a microversion, or whose records have no "id".
func List[T any](c *Client, path, key string, query url.Values) *paging.Pager[T] {
	call := rawCall("List", snapsdk.Request{Path: path, Query: query}, nil)
	switch size := pageSize(query); {
	case key == "":
		call.Refuse(errors.New(`the key is empty; name the reply's array, such as "backups"`))
	case size < 1 || size > maxPageSize:
		call.Refuse(fmt.Errorf("limit is %d; it must be from 1 to %d", size, maxPageSize))
	case query.Has("sort"):
		call.Refuse(errors.New("paging cannot follow the parameter sort; use sort_key and sort_dir"))
	}
	return listing.Hold[T](new(paging.Pager[T]), rawList[T]{&list[rawRecord[T]]{
		api: c.api, call: call, key: query.Get("sort_key"), ascending: SortDir(query.Get("sort_dir")) == SortDirAsc,
		sortKey: func(r *rawRecord[T]) sortKey { return r.sortKey },
		decode:  func(body io.Reader, _ []rawRecord[T]) (page[rawRecord[T]], error) { return decodeRawPage[T](body, key) },
	}})
}

// rawRecord is a caller's record, with the fields that paging needs and T may lack.
type rawRecord[T any] struct {
	value   T
	sortKey sortKey
}

func decodeRawPage[T any](body io.Reader, key string) (p page[rawRecord[T]], _ error) {
	var members map[string]wire.Raw
	if err := wire.Decode(body, &members); err != nil {
		return p, err
	}
	if members[key] == nil {
		return p, fmt.Errorf("it has no %q; its keys are %.200q", key, slices.Sorted(maps.Keys(members)))
	}
	var values []T
	var keys []struct {
		ID        string    `json:"id"`
		Name      string    `json:"name"`
		Status    string    `json:"status"`
		CreatedAt time.Time `json:"created_at"`
	}
	if err := cmp.Or(wire.DecodeStandard(bytes.NewReader(members[key]), &values), wire.Unmarshal(members[key], &keys)); err != nil {
		return p, err
	}
	p.records.Present = values != nil
	for i, at := range keys {
		p.records.Items = append(p.records.Items, rawRecord[T]{values[i], sortKey{id: at.ID, name: at.Name, status: at.Status, created: at.CreatedAt}})
	}
	for name, links := range members {
		if strings.HasSuffix(name, "_links") { // not always the key's: volume_types has volume_type_links
			return p, wire.Unmarshal(links, &p.links)
		}
	}
	return p, nil
}

// rawList and rawIterator yield the callers' values of a list of rawRecords.
type (
	rawList[T any]     struct{ listing.List[rawRecord[T]] }
	rawIterator[T any] struct{ listing.Iterator[rawRecord[T]] }
)

func (l rawList[T]) Iterate(from listing.Position) (listing.Iterator[T], error) {
	records, err := l.List.Iterate(from)
	return rawIterator[T]{records}, err
}

// Count reads the whole list, since few collections take with_count.
func (l rawList[T]) Count(ctx context.Context) (total int, _ error) {
	for _, err := range listing.Hold[T](new(paging.Pager[T]), l).All(ctx) {
		if err != nil {
			return 0, err
		}
		total++
	}
	return total, nil
}

func (it rawIterator[T]) Next(ctx context.Context, buffer []T) ([]T, bool, error) {
	records, more, err := it.Iterator.Next(ctx, nil)
	values := buffer[:0]
	for _, r := range records {
		values = append(values, r.value)
	}
	return values, more, err
}
