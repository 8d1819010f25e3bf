package evs

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/url"
	"slices"
	"strconv"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/listing"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wire"
	"github.com/snapsdk/snapsdk/paging"
)

const (
	maxPageSize       = 1000
	countMicroversion = 45
)

// page is what snapshotPage and volumePage have in common.
type page[T any] struct {
	records wire.List[T]
	keys    []sortKey
	links   []pageLink
	count   *int
	// more says that records may follow. A link proves neither that nor the opposite.
	more bool
}

// list pages by marker. It never requests a link: those can name an internal
// host, and Cinder's keep the offset, which would skip records on every page.
type list[T any] struct {
	api     *rest.Client
	call    rest.Call
	decode  func(body io.Reader, buffer []T) (page[T], error)
	sortKey func(*T) sortKey
	// check, if set, checks a page together with its reply.
	check func(rest.Reply, []T) error

	key       string
	ascending bool
	// exactName, if set, drops the records of other names. Cinder on MariaDB
	// filters without regard to case, accents or trailing spaces.
	exactName string
}

func (l list[T]) pager() *paging.Pager[T] {
	l.exactName = l.call.Query.Get("name")
	dir := SortDir(l.call.Query.Get("sort_dir"))
	if l.key, l.ascending = l.call.Query.Get("sort_key"), dir == SortDirAsc; dir != "" && dir != SortDirAsc && dir != SortDirDesc {
		l.call.Refuse(fmt.Errorf("sort_dir is %q; use asc or desc", dir))
	}
	return listing.Hold[T](new(paging.Pager[T]), &l)
}

func (l *list[T]) Op() string { return l.call.Op }

// Identity includes the project from version 2 on.
func (l *list[T]) Identity(ctx context.Context, version int) (string, error) {
	if err := l.api.Check(l.call); err != nil || version == 1 {
		return l.call.Identity("limit"), err
	}
	project, err := l.api.Project(ctx)
	if err != nil {
		return "", rest.Restate(l.call.Op, err)
	}
	return project + l.call.Identity("limit"), nil
}

// sorted reports whether the order is not that of creation, so that records can move in it.
func (l *list[T]) sorted() bool { return l.key != "" && l.key != "created_at" }

// unmoved reports whether a and b are one record, which has not moved in the list's order.
func (l *list[T]) unmoved(a, b sortKey) bool {
	switch l.key {
	case "", "created_at", "id":
		return a.id == b.id
	case "name", "display_name":
		return a.id == b.id && a.name == b.name
	case "size":
		return a.id == b.id && a.size == b.size
	}
	return a.id == b.id && a.state() == b.state()
}

// skips reports whether the list leaves out records at its start.
func (l *list[T]) skips() bool { return l.call.Query.Has("offset") || l.call.Query.Has("marker") }

// fromStart returns all that the service lists, from the very start, in the largest pages and without the given parameters.
func (l list[T]) fromStart(without ...string) *list[T] {
	l.call.Set("limit", strconv.Itoa(maxPageSize)) // copies the query
	l.exactName = ""
	for _, name := range append(without, "offset", "marker") {
		l.call.Query.Del(name)
	}
	return &l
}

func (l *list[T]) unsorted() *list[T] { return l.fromStart("sort_key", "sort_dir") }

// after returns the call for the page after marker, or for the very first if that is empty.
func (l *list[T]) after(marker string, limit int) rest.Call {
	call := l.fromStart().call
	call.Set("limit", strconv.Itoa(min(limit, maxPageSize)))
	rest.Param(&call, "marker", marker)
	return call
}

func pageSize(query url.Values) int {
	if limit, err := strconv.Atoi(query.Get("limit")); err == nil {
		return limit
	}
	return maxPageSize
}

func (l *list[T]) read(ctx context.Context, call rest.Call, buffer []T) (p page[T], err error) {
	// Without a limit, EVS cuts a long list off and says nothing.
	call.SetDefault("limit", strconv.Itoa(maxPageSize))
	marker := call.Query.Get("marker")
	reply, err := l.api.Do(ctx, call, func(body io.Reader) (err error) {
		if p, err = l.decode(body, buffer); err != nil {
			return err
		}
		records := p.records.Items
		linked := slices.ContainsFunc(p.links, func(link pageLink) bool { return link.Rel == "next" })
		p.more = linked || len(records) >= pageSize(call.Query)
		switch {
		case !p.records.Present:
			return errors.New("it is not a list")
		case linked && len(records) == 0: // worth another attempt, like a body that was cut off
			return fmt.Errorf("the list does not advance: an empty page says that more follow: %w", io.ErrUnexpectedEOF)
		}
		p.keys = make([]sortKey, len(records))
		for i := range records {
			switch p.keys[i] = l.sortKey(&records[i]); p.keys[i].id {
			case "":
				return errors.New("a record has no id")
			case marker:
				return errors.New("the list does not advance: the server ignored the parameter marker")
			}
		}
		return nil
	})
	if err == nil && l.check != nil {
		err = l.check(reply, p.records.Items)
	}
	return p, err
}

// Count asks for the total where the service can give it, and otherwise reads the list.
// EVS takes with_count only without filters, and its total ignores offset and marker.
func (l *list[T]) Count(ctx context.Context) (int, error) {
	if err := l.api.Check(l.call); err != nil {
		return 0, err
	}
	if !slices.ContainsFunc(slices.Collect(maps.Keys(l.call.Query)), isFilter) {
		call := l.call
		call.Query, call.Microversion = url.Values{"with_count": {"true"}, "limit": {"1"}}, countMicroversion
		p, err := l.read(ctx, call, nil)
		if err != nil && !errors.Is(err, snapsdk.ErrUnsupported) {
			return 0, err
		}
		// EVS's manual leaves open whether the count is the page's, so a 1 proves nothing.
		if err == nil && p.count != nil && (*p.count > 1 || !p.more) {
			return *p.count, nil
		}
	}
	total := 0
	for _, err := range l.pager().All(ctx) {
		if err != nil {
			return 0, err
		}
		total++
	}
	return total, nil
}

func isFilter(parameter string) bool {
	return parameter != "limit" && parameter != "sort_key" && parameter != "sort_dir"
}
