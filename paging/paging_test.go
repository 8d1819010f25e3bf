package paging

import (
	"context"
	"errors"
	"strconv"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"

	"github.com/snapsdk/snapsdk/internal/listing"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

type item struct{ N int }

// numbers has pages of three, each of which takes a second.
type numbers struct {
	pages   int
	failAt  string
	loopTo  string
	fetches atomic.Int32
}

var errScripted = errors.New("scripted")

func (n *numbers) pager() *Pager[item] { return From(n.fetch) }

func (n *numbers) fetch(ctx context.Context, cursor string) (Page[item], error) {
	n.fetches.Add(1)
	select {
	case <-time.After(time.Second):
	case <-ctx.Done():
		return Page[item]{}, ctx.Err()
	}
	if cursor != "" && cursor == n.failAt {
		return Page[item]{}, errScripted
	}
	page, _ := strconv.Atoi(cursor)
	items := []item{{3 * page}, {3*page + 1}, {3*page + 2}}
	if page+1 == n.pages {
		return Page[item]{items, n.loopTo}, nil
	}
	return Page[item]{items, strconv.Itoa(page + 1)}, nil
}

func TestAll(t *testing.T) {
	Bubble(t, "reads one page ahead, and no more", func(t *testing.T) {
		list, start, seen := &numbers{pages: 5}, time.Now(), 0
		for it, err := range list.pager().All(t.Context()) {
			time.Sleep(time.Second)
			OK(t, err)
			Equal(t, it.N, seen)
			Equal(t, int(list.fetches.Load()), min(seen/3+2, 5))
			seen++
		}
		Equal(t, seen, 15)
		Equal(t, time.Since(start), 16*time.Second) // only the first fetch is waited for
	})
	Bubble(t, "is lazy, and break stops the fetch at once", func(t *testing.T) {
		list, start := &numbers{pages: 5}, time.Now()
		records := list.pager().All(t.Context())
		Equal(t, list.fetches.Load(), 0)
		for _, err := range records {
			OK(t, err)
			break
		}
		Equal(t, time.Since(start), time.Second)
		time.Sleep(time.Minute)
		Equal(t, list.fetches.Load() <= 2, true)
	})
	Bubble(t, "a cancellation is an error, not an end", func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		var errs []error
		for _, err := range (&numbers{pages: 1}).pager().All(ctx) {
			errs = append(errs, err)
			cancel()
		}
		Equal(t, len(errs) == 2 && errors.Is(errs[1], context.Canceled), true)
	})
}

func TestFailuresEndAList(t *testing.T) {
	for name, list := range map[string]*numbers{"a failed page": {pages: 5, failAt: "2"}, "a loop": {pages: 3, loopTo: "1"}} {
		Bubble(t, name, func(t *testing.T) {
			records, errs := 0, 0
			for _, err := range list.pager().All(t.Context()) {
				if err != nil {
					errs++
				} else {
					records++
				}
			}
			Equal(t, []int{records, errs}, []int{6, 1})
			all, err := list.pager().Collect(t.Context())
			Equal(t, all == nil && err != nil, true)
		})
	}
}

func TestStubPassesCursorsAndErrorsThrough(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		Equal(t, Must((&numbers{pages: 4}).pager().Count(t.Context())), 12)
		list := (&numbers{pages: 4, failAt: "2"}).pager()
		Equal(t, Must(list.Page(t.Context(), "1")), Page[item]{[]item{{3}, {4}, {5}}, "2"})
		var last error
		for _, last = range list.All(t.Context()) { //nolint:revive // Only the end matters.
		}
		for _, err := range []error{last, Err(list.Page(t.Context(), "2")), Err(list.Collect(t.Context())), Err(list.Count(t.Context()))} {
			Equal(t, err == errScripted, true) //nolint:errorlint // It must be the very same.
		}
	})
}

func TestStubKeepsItsItemsApart(t *testing.T) {
	items := []int{1, 2}
	list := Of(items...)
	items[0], Must(list.Page(t.Context(), "")).Items[1] = 0, 0
	Equal(t, Must(list.Collect(t.Context())), []int{1, 2})
	Ends(t, Err(list.Page(t.Context(), "2")), "Invalid")

	reusing := From(func(_ context.Context, cursor string) (Page[int], error) {
		items[0]++
		return Page[int]{items[:1], map[string]string{"": "last"}[cursor]}, nil
	})
	Equal(t, Must(reusing.Collect(t.Context())), []int{1, 2})
}

func TestEndlessStubStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	endless := From(func(_ context.Context, cursor string) (Page[int], error) {
		cancel()
		return Page[int]{Next: cursor + "x"}, nil
	})
	Equal(t, errors.Is(Err(endless.Collect(ctx)), context.Canceled), true)
}

func TestZeroPagerIsEmpty(t *testing.T) {
	for _, list := range []*Pager[int]{nil, {}, Of[int](), From[int](nil)} {
		for n, err := range list.All(t.Context()) {
			t.Errorf("yielded %d, %v", n, err)
		}
		Equal(t, Must(list.Collect(t.Context())), []int{})
		Equal(t, Must(list.Page(t.Context(), "")), Page[int]{})
		Equal(t, Must(list.Count(t.Context())), 0)
	}
}

// named stands for a service's list, whose cursors are sealed.
type named struct {
	stub[item]
	name string
}

func (n named) Identity(context.Context, int) (string, error) { return n.name, nil }

func TestCursors(t *testing.T) {
	at := listing.Position{Version: 2, Text: "1"}
	cursor := Must(encodeCursor(t.Context(), named{name: "a"}, at))
	Equal(t, Must(decodeCursor(t.Context(), named{name: "a"}, cursor+"\n")), at)

	other := listing.Hold[item](new(Pager[item]), named{name: "b"})
	for cursor, phrase := range map[string]string{
		cursor: "another list", "v4.AAAA": "newer release", "garbage": "Page.Next", "v1.": "Page.Next", "v0" + cursor[2:]: "Page.Next",
	} {
		Ends(t, Err(other.Page(t.Context(), cursor)), "Invalid", phrase)
	}
}

func FuzzCursor(f *testing.F) {
	f.Add("/list?a=b", "/list?start=1", "v1.AAAAAAAAAAAA")
	f.Fuzz(func(t *testing.T, identity, position, other string) {
		ctx, list := t.Context(), named{name: identity}
		if at := (listing.Position{Version: 1, Text: position}); position != "" {
			Equal(t, Must(decodeCursor(ctx, list, Must(encodeCursor(ctx, list, at)))), at)
		}
		if opened, err := decodeCursor(ctx, list, other); err == nil && other != "" {
			Equal(t, Must(decodeCursor(ctx, list, Must(encodeCursor(ctx, list, opened)))), opened)
		}
	})
}
