package evs_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/paging"
	"github.com/snapsdk/snapsdk/snaptest"
)

// page answers the given query with snapshots whose ids are also their names.
func page(query string, linked bool, ids ...string) Step {
	body := `{"snapshots":[` + strings.Join(Each(ids, func(id string) string { return fmt.Sprintf(`{"id":%q,"name":%q}`, id, id) }), ",") + `]`
	if linked {
		body += `,"snapshots_links":[{"rel":"next","href":"https://elsewhere.invalid/v2?offset=9"}]`
	}
	return Step{Want: "GET /v3/P/snapshots?" + query, Body: body + "}"}
}

func TestEndingsOfAList(t *testing.T) {
	const first, second = "limit=2&offset=1", "limit=2&marker=b"
	for name, tc := range map[string]struct {
		steps  []Step
		want   string
		phrase string // of the error
	}{
		"a full page without a link":  {steps: []Step{page(first, false, "a", "b"), page(second, false, "c")}, want: "a b c"},
		"a short page with a link":    {steps: []Step{page(first, true, "b"), page(second, false, "c")}, want: "b c"},
		"an empty last page":          {steps: []Step{page(first, true, "a", "b"), page(second, false)}, want: "a b"},
		"an empty page with a link":   {steps: slices.Repeat([]Step{page(first, true)}, 4), phrase: "does not advance"},
		"a marker that is ignored":    {steps: []Step{page(first, true, "a", "b"), page(second, true, "a", "b")}, phrase: "does not advance"},
		"not a list":                  {steps: []Step{{Body: `{"snapshots":null}`}}, phrase: "not a list"},
		"a record without an id":      {steps: []Step{page(first, false, "")}, phrase: "no id"},
		"a lost marker without times": {steps: []Step{page(first, true, "a", "b"), gone, page("limit=1000", false, "a", "c")}, phrase: "list again"},
	} {
		Bubble(t, name, func(t *testing.T) {
			got, err := scripted(t, tc.steps...).Snapshots.List(&evs.ListSnapshotsParams{Limit: 2, Offset: 1}).Collect(t.Context())
			if tc.phrase != "" {
				Ends(t, err, "none", tc.phrase)
				return
			}
			OK(t, err)
			Equal(t, strings.Join(names(got), " "), tc.want)
		})
	}
}

func TestFuzzyFilterIsNeverDroppedSilently(t *testing.T) {
	for _, tc := range []struct{ version, name, kinds string }{
		{"volume 3.34", "anything", "nil"}, {"volume 3.0", "my-db", "Unsupported"}, {"", "my-DxB", "nil"}, {"", "web", "Unsupported"},
	} {
		step := page("limit=1000&name~=d_b", false, tc.name)
		step.Header = http.Header{"OpenStack-API-Version": {tc.version}}
		Ends(t, Err(scripted(t, step).Snapshots.List(&evs.ListSnapshotsParams{NameLike: "d_b"}).Collect(t.Context())), tc.kinds)
	}
}

func TestCountWalksWhereItMust(t *testing.T) {
	const counting = "limit=1&with_count=true"
	all := page("limit=1000", false, "a", "b", "c")
	for name, steps := range map[string][]Step{
		"a total":             {{Body: `{"snapshots":[{"id":"a"}],"count":3}`}},
		"a count of the page": {{Body: `{"snapshots":[{"id":"a"}],"count":1}`}, all},
		"no count":            {page(counting, false, "a"), all},
		"an old service":      {{Status: 406}, all},
	} {
		t.Run(name, func(t *testing.T) { Equal(t, Must(scripted(t, steps...).Snapshots.Count(t.Context(), nil)), 3) })
	}
	Equal(t, Must(scripted(t, page("limit=1000&name=a", false, "a")).Snapshots.Count(t.Context(), &evs.ListSnapshotsParams{Name: "a"})), 1)
}

func TestWalkSurvivesDeletions(t *testing.T) {
	for name, params := range map[string]evs.ListSnapshotsParams{
		"newest first": {Limit: 3}, "oldest first": {Limit: 1, SortDir: evs.SortDirAsc}, "by name": {Limit: 4, SortKey: "name"},
		"in an unknown order": {Limit: 3, SortKey: "status"}, "one by one in it": {Limit: 1, SortKey: "status"},
		"by id": {Limit: 2, SortKey: "id"}, "from an offset": {Limit: 3, Offset: 5},
	} {
		for _, every := range []int{1, 2} {
			Bubble(t, fmt.Sprint(name, every), func(t *testing.T) {
				srv, c, disk := fakeDisk(t, evstest.Options{}, 12)
				for _, name := range []string{"Tie", "tie", "TIE", "tie"} {
					srv.AddSnapshot(disk, evs.Snapshot{Name: name, CreatedAt: time.Now().Add(-time.Hour)})
				}
				want := Must(c.Snapshots.List(&params).Collect(t.Context()))

				// By pages, so that no read-ahead wins the race with the deletion.
				var got []evs.Snapshot
				for cursor := ""; len(got) == 0 || cursor != ""; {
					p := Must(srv.Client().Snapshots.List(&params).Page(t.Context(), cursor))
					for i, s := range slices.Backward(p.Items) {
						if (len(p.Items)-1-i)%every == 0 {
							srv.RemoveSnapshot(s.ID)
						}
					}
					got, cursor = append(got, p.Items...), p.Next
				}
				Equal(t, got, want)
			})
		}
	}
	Bubble(t, "more than can be remembered", func(t *testing.T) {
		srv, c, _ := fakeDisk(t, evstest.Options{}, 5001)
		list := c.Snapshots.List(&evs.ListSnapshotsParams{SortKey: "status"})
		var last paging.Page[evs.Snapshot]
		for range 5 {
			last = Must(list.Page(t.Context(), last.Next))
		}
		Equal(t, names(Must(list.Page(t.Context(), last.Next)).Items), []string{"s1"})
		srv.RemoveSnapshot(last.Items[999].ID)
		Ends(t, Err(list.Page(t.Context(), last.Next)), "none", "default order")
	})
	Bubble(t, "a rescan of several pages", func(t *testing.T) {
		srv, c, _ := fakeDisk(t, evstest.Options{}, 2100)
		list := c.Snapshots.List(&evs.ListSnapshotsParams{Offset: 1050})
		first := Must(list.Page(t.Context(), ""))
		srv.RemoveSnapshot(first.Items[999].ID)
		last := Must(list.Page(t.Context(), first.Next))
		Equal(t, fmt.Sprint(len(last.Items), last.Items[0].Name, last.Next), "50s50")
	})
}

func TestWalkThatJumpsBackFails(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		srv, c, _ := fakeDisk(t, evstest.Options{}, 5)
		srv.Inject(snaptest.Fault{Kind: snaptest.LoopLink, Skip: 3})
		Ends(t, Err(c.Snapshots.List(&evs.ListSnapshotsParams{Limit: 1}).Collect(t.Context())), "none", "does not advance")
	})
}

// MySQL's default collation puts _ after the letters, unlike either order that the client knows.
func TestUnknownCollationIsNoLoop(t *testing.T) {
	named := func(names ...string) Step {
		return Step{Body: `{"snapshots":[` + strings.Join(Each(names, func(name string) string {
			return fmt.Sprintf(`{"id":%q,"name":%q,"created_at":"2026-01-02T03:04:05"}`, name, name)
		}), ",") + `]}`}
	}
	list := scripted(t, named("dba", "dbz"), named("db_a")).Snapshots.List(&evs.ListSnapshotsParams{Limit: 2, SortKey: "name", SortDir: evs.SortDirAsc})
	Equal(t, names(Must(list.Collect(t.Context()))), []string{"dba", "dbz", "db_a"})
}

func TestLostMarkerIsNeverGuessed(t *testing.T) {
	for name, params := range map[string]evs.ListSnapshotsParams{
		"an unrevealed collation":         {SortKey: "name"}, // "B" precedes "a" by bytes, and follows it if case is folded
		"an unknown order with an offset": {SortKey: "status", Offset: 1},
	} {
		Bubble(t, name, func(t *testing.T) {
			srv, c, disk := fakeDisk(t, evstest.Options{}, 0)
			srv.AddSnapshot(disk, evs.Snapshot{Name: "B"})
			srv.AddSnapshot(disk, evs.Snapshot{Name: "a"})
			params.Limit, params.SortDir = 1, evs.SortDirAsc
			list := c.Snapshots.List(&params)
			first := Must(list.Page(t.Context(), ""))
			srv.RemoveSnapshot(first.Items[0].ID)
			Ends(t, Err(list.Page(t.Context(), first.Next)), "none", "default order")
		})
	}
}

func TestCursor(t *testing.T) {
	// Users store cursors. This one must open in every release.
	const stored = "v1.MkA8wdGYw_57Imxhc3QiOnsiaWQiOiJhIiwiY3JlYXRlZF9hdCI6IjIwMjYtMDEtMDJUMDM6MDQ6MDUuMDAwMDA2WiIsIm5hbWUiOiJuIn19"
	first := Step{Body: `{"snapshots":[{"id":"a","name":"n","created_at":"2026-01-02T03:04:05.000006"}]}`}
	Equal(t, Must(scripted(t, first).Snapshots.List(&evs.ListSnapshotsParams{Limit: 1, Offset: 2}).Page(t.Context(), "")).Next, stored)
	resumed := Must(scripted(t, page("limit=5&marker=a", false, "b")).Snapshots.List(&evs.ListSnapshotsParams{Limit: 5, Offset: 2}).Page(t.Context(), stored))
	Equal(t, names(resumed.Items), []string{"b"})

	// So must this one, which remembers "a" and "b" of a list in an unknown order.
	const remembering = "v1.zIuQRuCKOxd7Imxhc3QiOnsiaWQiOiJiIiwibmFtZSI6ImIifSwicmVmdXRlZCI6MTUsInRlc3RlZCI6dHJ1ZSwic2VlbiI6InlwZUJFc29idmNvK0krZ1dBRGxaU2c9PSJ9"
	Equal(t, Must(scripted(t, page("limit=2", false, "a", "b")).Snapshots.List(&evs.ListSnapshotsParams{Limit: 2}).Page(t.Context(), "")).Next, remembering)
	resumed = Must(scripted(t, gone, page("limit=1000", false, "a", "c")).Snapshots.List(nil).Page(t.Context(), remembering))
	Equal(t, names(resumed.Items), []string{"c"})
	Ends(t, Err(scripted(t).Volumes.List(&evs.ListVolumesParams{Offset: 2}).Page(t.Context(), stored)), "Invalid", "another list")
}
