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
	"github.com/snapsdk/snapsdk/internal/source"
	"github.com/snapsdk/snapsdk/internal/wire"
	"github.com/snapsdk/snapsdk/paging"
)

const (
	maxPageSize       = 1000
	countMicroversion = 45
	// maxRescans bounds how often one page starts over because its markers keep vanishing.
	maxRescans = 20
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
	return (*paging.Pager[T])(source.NewHandle[T](&l))
}

func (l *list[T]) Op() string { return l.call.Op }

func (l *list[T]) Identity() string { return l.call.Identity("limit") }

// position is where a walk stands. Its JSON is part of stored cursors.
type position struct {
	Last place `json:"last"`
	// Refuted has a bit for each variant of the order that the records so far contradict.
	Refuted variants `json:"refuted,omitzero"`
	// Tested says that the other variants have held for at least one pair of records.
	Tested bool `json:"tested,omitzero"`
}

func parsePosition(s string) (at position, err error) {
	if s != "" && (json.Unmarshal([]byte(s), &at) != nil || at.Last.ID == "") {
		err = errors.New("the cursor holds no marker; start again with an empty one")
	}
	return at, err
}

func (l *list[T]) CheckPosition(s string) error {
	_, err := parsePosition(s)
	return err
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
	switch {
	case err == nil && l.goesBack(at, p.records.Items):
		err = source.Stuck(l.call.Op)
	case err == nil:
		at = l.advance(at, p.records.Items)
	case from != "" && markerIsGone(err):
		p, at, err = l.rescan(ctx, at, buffer)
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

func markerIsGone(err error) bool {
	e, ok := errors.AsType[*snapsdk.Error](err)
	return ok && (e.Is(snapsdk.ErrNotFound) || e.Code == "EVS.1024")
}

// goesBack reports whether a page starts before its marker, in an order that has held until now.
func (l *list[T]) goesBack(at position, records []T) bool {
	if len(records) == 0 || !at.Tested || at.Refuted == allVariants {
		return false
	}
	o, first := orderOf(l.call.Query), l.place(&records[0])
	return o.beyondDispute(at.Last, first) && at.Refuted|o.refutedBy(at.Last, first) == allVariants
}

// advance moves a position over records, noting which variants of the order they contradict.
func (l *list[T]) advance(at position, records []T) position {
	o := orderOf(l.call.Query)
	for i := range records {
		next := l.place(&records[i])
		if at.Last.ID != "" {
			at.Refuted, at.Tested = at.Refuted|o.refutedBy(at.Last, next), true
		}
		at.Last = next
	}
	return at
}

// rescan finds a walk's place again after its marker was deleted. It reads from
// the start, and drops the records that sort before the lost one.
func (l *list[T]) rescan(ctx context.Context, lost position, buffer []T) (page[T], position, error) {
	o, scan := orderOf(l.call.Query), position{Refuted: lost.Refuted, Tested: lost.Tested}
	visited := map[string]bool{}
	for restarts := 0; restarts < maxRescans; {
		if visited[scan.Last.ID] {
			return page[T]{}, lost, source.Stuck(l.call.Op)
		}
		visited[scan.Last.ID] = true
		call := l.after(scan.Last.ID)
		call.Set("limit", strconv.Itoa(maxPageSize))
		p, err := l.read(ctx, call, buffer)
		if scan.Last.ID != "" && markerIsGone(err) {
			restarts, scan.Last, visited = restarts+1, place{}, map[string]bool{}
			continue
		}
		if err != nil {
			return page[T]{}, lost, err
		}

		records := p.records.Items
		if scan.Last.ID != "" && l.goesBack(scan, records) {
			return page[T]{}, lost, source.Stuck(l.call.Op)
		}
		scan = l.advance(scan, records)
		first, sure := o.firstAfter(lost.Last, scan.Refuted, len(records), func(i int) place { return l.place(&records[i]) })
		if !sure {
			break
		}
		if first == len(records) && p.more {
			continue
		}
		kept := records[first:min(len(records), first+pageSize(l.call.Query))]
		p.more = p.more || first+len(kept) < len(records)
		p.records.Items = kept
		if len(kept) > 0 {
			scan.Last = l.place(&kept[len(kept)-1])
		}
		return p, scan, nil
	}
	return page[T]{}, lost, &snapsdk.Error{Op: l.call.Op, ResourceID: lost.Last.ID,
		Message: "the record that marked the walk's place was deleted, and this order does not show where it stood; list again, in the default order"}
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
