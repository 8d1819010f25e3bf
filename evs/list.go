package evs

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/url"
	"slices"
	"strconv"

	"github.com/snapsdk/snapsdk"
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
	links   []pageLink
	count   *int
	// more says that records may follow. A link proves neither that nor the opposite.
	more bool
}

// list walks by marker. It never requests a link: those can name an internal
// host, and Cinder's keep the offset, which would skip records on every page.
type list[T any] struct {
	api    *rest.Client
	call   rest.Call
	decode func(body io.Reader, buffer []T) (page[T], error)
	place  func(*T) place
	// vet, if set, judges a page together with its reply.
	vet func(rest.Reply, []T) error
}

func (l list[T]) pager() *paging.Pager[T] {
	if dir := SortDir(l.call.Query.Get("sort_dir")); dir != "" && dir != SortDirAsc && dir != SortDirDesc {
		l.call.Refuse(fmt.Errorf("sort_dir is %q; use asc or desc", dir))
	}
	return rest.Hold[T](new(paging.Pager[T]), &l)
}

func (l *list[T]) Op() string { return l.call.Op }

func (l *list[T]) Identity(context.Context, int) (string, error) {
	return l.call.Identity("limit"), nil
}

type walk[T any] struct {
	*list[T]
	at      string
	visited map[string]bool
}

func (l *list[T]) Walk(from rest.Position) (rest.Walk[T], error) {
	return &walk[T]{l, from.Text, map[string]bool{from.Text: true}}, nil
}

func (w *walk[T]) Position() rest.Position { return rest.Position{Version: 1, Text: w.at} }

func (w *walk[T]) Next(ctx context.Context, buffer []T) (items []T, more bool, err error) {
	if items, w.at, err = w.Fetch(ctx, w.at, buffer); err == nil && w.at != "" && w.visited[w.at] {
		err = rest.Stuck(w.call.Op)
	}
	w.visited[w.at] = true
	return items, w.at != "", err
}

func (l *list[T]) Fetch(ctx context.Context, from string, buffer []T) ([]T, string, error) {
	at, err := parsePosition(from)
	if err != nil {
		return nil, "", rest.Invalid(l.call.Op, err)
	}
	call := l.call
	if from != "" {
		call = l.after(at.Last.ID)
	}
	p, err := l.read(ctx, call, buffer)
	lost := from != "" && markerIsGone(err)
	if lost && at.remembersAll() && !l.call.Query.Has("offset") { // an offset would skip other records now
		lost = false
		p, err = l.read(ctx, l.call, buffer)
	}
	switch {
	case lost:
		p, at, err = l.rescan(ctx, at, buffer)
	case err != nil:
	case l.goesBack(at, p.records.Items):
		err = rest.Stuck(l.call.Op)
	default:
		p.records.Items, at = l.dropRepeats(at, l.advance(at, p.records.Items), p.records.Items)
	}
	if err != nil || !p.more {
		return p.records.Items, "", err
	}
	next, err := json.Marshal(at)
	return p.records.Items, string(next), err
}

// after returns the call for the page after marker, or for the very first if that is empty.
func (l *list[T]) after(marker string) rest.Call {
	call := l.call
	call.Set("marker", marker) // copies the query
	call.Query.Del("offset")
	if marker == "" {
		call.Query.Del("marker")
	}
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
		case linked && len(records) == 0: // worth another try, like a body that was cut off
			return fmt.Errorf("the list does not advance: an empty page says that more follow: %w", io.ErrUnexpectedEOF)
		}
		for i := range records {
			switch l.place(&records[i]).ID {
			case "":
				return errors.New("a record has no id")
			case marker:
				return errors.New("the list does not advance: a page holds its own marker")
			}
		}
		return nil
	})
	if err == nil && l.vet != nil {
		err = l.vet(reply, p.records.Items)
	}
	return p, err
}

// Count asks for the total where the service can give it, and otherwise walks.
// EVS takes with_count only without filters, and its total ignores offset and marker.
func (l *list[T]) Count(ctx context.Context) (int, error) {
	if err := l.api.Check(l.call); err != nil {
		return 0, err
	}
	if !slices.ContainsFunc(slices.Collect(maps.Keys(l.call.Query)), narrows) {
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

func narrows(parameter string) bool {
	return parameter != "limit" && parameter != "sort_key" && parameter != "sort_dir"
}
