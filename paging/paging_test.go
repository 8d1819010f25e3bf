package paging

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"strconv"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"

	"github.com/snapsdk/snapsdk/internal/source"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

type item struct {
	N     int
	Same  string
	Tags  []string
	Extra map[string]string
}

// numbers has pages of three, each of which takes a second.
type numbers struct {
	name    string
	pages   int
	failAt  string
	loopTo  string
	fetches atomic.Int32
}

var errScripted = errors.New("scripted")

func (n *numbers) pager() *Pager[item]                { return (*Pager[item])(source.NewHandle[item](n)) }
func (n *numbers) Op() string                         { return "ListNumbers" }
func (n *numbers) Identity() string                   { return n.name }
func (n *numbers) CheckPosition(string) error         { return nil }
func (n *numbers) Count(context.Context) (int, error) { return 3 * n.pages, nil }

func (n *numbers) Fetch(ctx context.Context, position string, buffer []item) ([]item, string, error) {
	n.fetches.Add(1)
	select {
	case <-time.After(time.Second):
	case <-ctx.Done():
		return nil, "", ctx.Err()
	}
	if position != "" && position == n.failAt {
		return nil, "", errScripted
	}
	page, _ := strconv.Atoi(position)
	for i := range 3 {
		buffer = append(buffer, item{N: 3*page + i, Same: "same", Tags: []string{"tag"}})
	}
	if page+1 == n.pages {
		return buffer, n.loopTo, nil
	}
	return buffer, strconv.Itoa(page + 1), nil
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

func TestFailuresEndAWalk(t *testing.T) {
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

func TestCollectKeepsRecordsApart(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		all := Must((&numbers{pages: 3}).pager().Collect(t.Context()))
		Equal(t, len(all), 9)
		for i, it := range all {
			Equal(t, it, item{N: i, Same: "same", Tags: []string{"tag"}})
			it.Tags[0] = "changed"
		}
	})
}

func TestPackLosesNothing(t *testing.T) {
	for _, page := range [][]item{
		nil, {{N: 1, Tags: []string{"a"}}}, {{}, {}, {Same: "last"}}, {{Same: "first"}, {}},
		{{}, {Tags: []string{}, Extra: map[string]string{}}}, {{Extra: map[string]string{"a": "b"}}, {}},
		{{Tags: []string{"a", "b"}}, {Tags: []string{"a", "b"}}}, {{Tags: []string{"a"}}, {Tags: []string{"a"}}, {Tags: []string{"b"}}},
		{{Tags: []string{"a"}}, {}}, {{Tags: []string{}}, {}},
	} {
		Equal(t, pack(page).appendTo(nil), page)
	}
}

func TestPackKeepsTimesIdentical(t *testing.T) {
	type stamped struct{ At time.Time }
	summer, winter := time.FixedZone("", -4*60*60), time.FixedZone("", -5*60*60)
	at := time.Date(2026, 11, 1, 1, 30, 0, 5, summer)
	for name, page := range map[string][]stamped{
		"one zone":       {{at}, {at.Add(-time.Hour)}, {at.Add(time.Nanosecond)}},
		"two zones":      {{at}, {at.Add(time.Hour).In(winter)}},
		"unset first":    {{}, {at.UTC()}},
		"unset later":    {{at.UTC()}, {}},
		"far in advance": {{at}, {at.AddDate(7000, 0, 0)}},
	} {
		if got := pack(page).appendTo(nil); !slices.Equal(got, page) {
			t.Errorf("%s: got %v, want %v", name, got, page)
		}
	}
}

func TestPackIsCompact(t *testing.T) {
	type record struct {
		At   time.Time
		Same string
		Tags []string
	}
	page := make([]record, 100_000)
	for i := range page {
		page[i] = record{At: time.Unix(int64(i), 0), Same: "same", Tags: []string{"tag"}}
	}
	liveBytes := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc) //nolint:gosec // No heap is that large.
	}
	before := liveBytes()
	kept := pack(page)
	// A time's step takes 8 bytes. Any field kept whole would at least double that.
	if perRecord := (liveBytes() - before) / int64(len(page)); perRecord > 12 {
		t.Errorf("a packed record takes %d bytes, want about 8", perRecord)
	}
	runtime.KeepAlive(page)
	runtime.KeepAlive(kept)
}

func TestCursors(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		first := Must((&numbers{name: "a", pages: 2}).pager().Page(t.Context(), ""))
		second := Must((&numbers{name: "a", pages: 2}).pager().Page(t.Context(), first.Next+"\n"))
		Equal(t, []int{first.Items[0].N, second.Items[0].N}, []int{0, 3})
		Equal(t, second.Next, "")

		other := &numbers{name: "b", pages: 2}
		for cursor, phrase := range map[string]string{first.Next: "another list", "v2.AAAA": "newer release", "garbage": "Page.Next", "v1.": "Page.Next"} {
			Ends(t, Err(other.pager().Page(t.Context(), cursor)), "Invalid", phrase)
		}
		Equal(t, other.fetches.Load(), 0)
	})
}

func FuzzCursor(f *testing.F) {
	f.Add("/list?a=b", "/list?start=1", "v1.AAAAAAAAAAAA")
	f.Fuzz(func(t *testing.T, identity, position, other string) {
		if position != "" {
			Equal(t, Must(openCursor(identity, sealCursor(identity, position))), position)
		}
		if opened, err := openCursor(identity, other); err == nil {
			Equal(t, Must(openCursor(identity, sealCursor(identity, opened))), opened)
		}
	})
}
