package evs_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

func TestOutcomesOfAList(t *testing.T) {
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
		"a lost marker without times": {steps: []Step{page(first, true, "a", "b"), gone, page("limit=4", false, "z", "c")}, phrase: "list again"},
		"a marker that is always lost": {steps: []Step{
			page(first, true, "a", "b"), gone, page("limit=4", true, "a", "b"), gone, page("limit=16", true, "a", "b"),
		}, phrase: "does not advance"},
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

func TestCountReadsTheListWhereItMust(t *testing.T) {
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

// A batch of snapshots shares a second, and becomes available while it is listed.
func TestOffsetWhileTiedRecordsChangeStatus(t *testing.T) {
	for _, key := range []string{"", "created_at", "id", "name"} {
		Bubble(t, key, func(t *testing.T) {
			srv, c, disk := fakeDisk(t, evstest.Options{Flavor: evstest.Cinder, WholeSeconds: true, WorkDuration: time.Minute}, 0)
			for i := range 6 {
				Must(c.Snapshots.BeginCreate(t.Context(), evs.SnapshotCreate{VolumeID: disk, Name: fmt.Sprint("s", i)}))
			}
			want := names(Must(c.Snapshots.List(&evs.ListSnapshotsParams{SortKey: key}).Collect(t.Context())))[1:]
			srv.Wrap("GET /snapshots", func(next http.Handler) http.Handler {
				return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
					next.ServeHTTP(w, r)
					srv.Advance(time.Minute)
				})
			})
			got, err := c.Snapshots.List(&evs.ListSnapshotsParams{SortKey: key, Offset: 1, Limit: 2}).Collect(t.Context())
			OK(t, err)
			Equal(t, names(got), want)
			Equal(t, [2]evs.SnapshotStatus{got[0].Status, got[4].Status}, [2]evs.SnapshotStatus{"creating", "available"})
		})
	}
}

// MariaDB compares names without regard to case, accents or trailing spaces.
func TestNameFilterIsExact(t *testing.T) {
	c := newCatalog(0) // it ignores the filter
	for i, name := range []string{"DB", "dB", "db ", "db", "ďb", "db"} {
		c.add(evs.Snapshot{ID: fmt.Sprint(i), Name: name, CreatedAt: newYear})
	}
	for _, offset := range []int{0, 1} {
		params := evs.ListSnapshotsParams{Name: "db", Limit: 2, Offset: offset}
		for _, iterate := range iterations {
			Equal(t, Must(listedIDs(t, iterate, c, params, nil)), []string{"3", "5"})
		}
		Equal(t, Must(c.client("P").Snapshots.Count(t.Context(), &params)), 2)
	}
	disks := scripted(t, Step{Body: `{"volumes":[{"id":"1","name":"DB"},{"id":"2","name":"db"}]}`}).Volumes.List(&evs.ListVolumesParams{Name: "db"})
	Equal(t, Must(disks.Collect(t.Context())), []evs.Volume{{ID: "2", Name: "db"}})
}

func TestSmallReplyLimitFitsAPageWithMetadata(t *testing.T) {
	records := make([]string, 1000)
	for i := range records {
		records[i] = fmt.Sprintf(`{"id":"%036d","volume_id":"%036[1]d","name":"s%[1]d","status":"available","created_at":"2026-01-02T03:04:05.000000","metadata":{`, i)
		for key := range 10 {
			records[i] += fmt.Sprintf(`"key%d":"value%[1]d",`, key)
		}
		records[i] = strings.TrimSuffix(records[i], ",") + "}}"
	}
	options := Script(t, Step{Body: `{"snapshots":[` + strings.Join(records, ",") + "]}"}, Step{Body: `{"snapshots":[]}`})
	options.MaxReplyBytes = 1 << 20
	got, err := Must(evs.New(evs.Config{Endpoint: "evs.invalid", ProjectID: "P", Token: "secret-token", Options: options})).Snapshots.List(nil).Collect(t.Context())
	OK(t, err)
	Equal(t, [2]int{len(got), len(got[999].Metadata)}, [2]int{1000, 10})
}
