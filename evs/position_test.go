package evs_test

import (
	"slices"
	"testing"
	"testing/synctest"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

func TestDefaultOrderKeepsLittle(t *testing.T) {
	list := newCatalog(5000).client("P").Snapshots.List(&evs.ListSnapshotsParams{Limit: 10})
	for p := Must(list.Page(t.Context(), "")); p.Next != ""; p = Must(list.Page(t.Context(), p.Next)) {
		if len(p.Next) > 600 {
			t.Fatalf("a cursor has %d bytes", len(p.Next))
		}
	}
}

func TestCursorOfALongSortedList(t *testing.T) {
	Long(t)
	const n = 7000
	for name, tc := range map[string]struct {
		key   string
		visit func(c *catalog, s evs.Snapshot)
	}{
		"unchanged": {key: "name", visit: func(*catalog, evs.Snapshot) {}},
		"a record slips behind": {key: "name", visit: func(c *catalog, s evs.Snapshot) {
			if s.ID == "2" {
				c.change("0", func(s *evs.Snapshot) { s.Name = "z" })
			}
		}},
		"each deleted": {key: "name", visit: func(c *catalog, s evs.Snapshot) { c.remove(s.ID) }},
		"half deleted": {key: "id", visit: func(c *catalog, s evs.Snapshot) {
			if s.CreatedAt.Minute()%2 == 0 {
				c.remove(s.ID)
			}
		}},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCatalog(n)
			got, err := listedIDs(t, byPage, c, evs.ListSnapshotsParams{SortKey: tc.key, Limit: 500}, func(s evs.Snapshot) { tc.visit(c, s) })
			OK(t, err)
			Equal(t, []int{len(got), len(slices.Compact(slices.Sorted(slices.Values(got))))}, []int{n, n})
		})
	}
}

func TestCursorOfAnotherProject(t *testing.T) {
	c, params := newCatalog(3), &evs.ListSnapshotsParams{Limit: 2}
	cursor := Must(c.client("P").Snapshots.List(params).Page(t.Context(), "")).Next
	Ends(t, Err(c.client("Q").Snapshots.List(params).Page(t.Context(), cursor)), "Invalid", "same project")
	Equal(t, c.requests, 1)

	// A client that signs in learns its project only then.
	synctest.Test(t, func(t *testing.T) {
		srv, first, _ := fakeDisk(t, evstest.Options{}, 3)
		Ends(t, Err(srv.Client().Snapshots.List(params).Page(t.Context(), cursor)), "Invalid", "same project")
		own := Must(first.Snapshots.List(params).Page(t.Context(), "")).Next
		Equal(t, names(Must(srv.Client().Snapshots.List(params).Page(t.Context(), own)).Items), []string{"s1"})
	})
}

// Users store cursors. These must open in every release.
func TestStoredCursors(t *testing.T) {
	const stored = "v1.MkA8wdGYw_57Imxhc3QiOnsiaWQiOiJhIiwiY3JlYXRlZF9hdCI6IjIwMjYtMDEtMDJUMDM6MDQ6MDUuMDAwMDA2WiIsIm5hbWUiOiJuIn19"
	resumed := Must(scripted(t, page("limit=5&marker=a", false, "b")).Snapshots.List(&evs.ListSnapshotsParams{Limit: 5, Offset: 2}).Page(t.Context(), stored))
	Equal(t, names(resumed.Items), []string{"b"})
	Ends(t, Err(scripted(t).Volumes.List(&evs.ListVolumesParams{Offset: 2}).Page(t.Context(), stored)), "Invalid", "another list")

	// This one remembers "a" and "b" of a list in an unknown order.
	const remembering = "v1.zIuQRuCKOxd7Imxhc3QiOnsiaWQiOiJiIiwibmFtZSI6ImIifSwicmVmdXRlZCI6MTUsInRlc3RlZCI6dHJ1ZSwic2VlbiI6InlwZUJFc29idmNvK0krZ1dBRGxaU2c9PSJ9"
	resumed = Must(scripted(t, gone, page("limit=1000", false, "a", "c")).Snapshots.List(nil).Page(t.Context(), remembering))
	Equal(t, names(resumed.Items), []string{"c"})

	// Each of these follows the first two records of a catalog.
	for _, tc := range []struct {
		key, dir, cursor string
		outlivesMarker   bool
	}{
		{"", "", "v1.SpDNAdtgasB7Imxhc3QiOnsiaWQiOiIxIiwiY3JlYXRlZF9hdCI6IjIwMjUtMTItMzFUMjM6NTk6MDBaIiwibmFtZSI6Im4xIn0sInRlc3RlZCI6dHJ1ZX0", true},
		{"name", "asc", "v1.loLet9lZWSd7Imxhc3QiOnsiaWQiOiIxIiwiY3JlYXRlZF9hdCI6IjIwMjUtMTItMzFUMjM6NTk6MDBaIiwibmFtZSI6Im4xIn0sInRlc3RlZCI6dHJ1ZX0", false},
		{"status", "", "v1.c-s0PCAfG-97Imxhc3QiOnsiaWQiOiIxIiwiY3JlYXRlZF9hdCI6IjIwMjUtMTItMzFUMjM6NTk6MDBaIiwibmFtZSI6Im4xIn0sInJlZnV0ZWQiOjE1LCJ0ZXN0ZWQiOnRydWUsInNlZW4iOiJYK3pyWnYvSWJ6aHJockp6L3pUODRRPT0ifQ", true},
		{"id", "asc", "v1.db_P4B-owjt7Imxhc3QiOnsiaWQiOiIxIiwiY3JlYXRlZF9hdCI6IjIwMjUtMTItMzFUMjM6NTk6MDBaIiwibmFtZSI6Im4xIn0sInRlc3RlZCI6dHJ1ZX0", false},
		{"", "", "v2.xYJ_-usvIoF7InRyYWlsIjpbeyJpZCI6IjEiLCJkZXB0aCI6MX1dLCJhdCI6IjIwMjUtMTItMzFUMjM6NTk6MDBaIiwiZm9yZ290Ijp0cnVlfQprhrJz_zT84Q", true},
		{"name", "asc", "v2.Z5DHru1LWs97InRyYWlsIjpbeyJpZCI6IjAiLCJzdGF0ZSI6Mzk1ODAyOTczODA5NjIxODI1LCJkZXB0aCI6MX1dLCJrZWVwcyI6dHJ1ZSwibmV3ZXN0IjoiMjAyNi0wMS0wMVQwMDowMDowMFoifQpf7Otm_8hvOGuGsnP_NPzh", true},
	} {
		c := newCatalog(4)
		list := c.client("P").Snapshots.List(&evs.ListSnapshotsParams{SortKey: tc.key, SortDir: evs.SortDir(tc.dir)})
		Equal(t, names(Must(list.Page(t.Context(), tc.cursor)).Items), []string{"n2", "n3"})
		if c.remove("1"); tc.outlivesMarker {
			Equal(t, names(Must(list.Page(t.Context(), tc.cursor)).Items), []string{"n2", "n3"})
		} else {
			Ends(t, Err(list.Page(t.Context(), tc.cursor)), "none", "list again")
		}
	}
}
