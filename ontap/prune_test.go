package ontap_test

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/retention"
	"github.com/snapsdk/snapsdk/snaptest"
)

// listed is a snapshot of the volume "v" in the SVM "svm", taken on that day of January 1999.
func listed(name string, day int, more string) string {
	return fmt.Sprintf(`{"uuid":"id-%s","name":%q,"create_time":"1999-01-%02dT00:00:00Z","volume":{"uuid":"v"}%s}`, name, name, day, more)
}

// These servers ignore every filter.
func TestPlanPruneByWhatTheClusterLists(t *testing.T) {
	s1, s2, s3 := listed("s1", 1, ""), listed("s2", 2, ""), listed("s3", 3, "")
	three := inPages(s1 + "," + s2 + "," + s3)
	inState := func(state string) http.Handler { return inPages(s1, listed("s2", 2, `,"state":"`+state+`"`)) }
	ofType := func(member string) http.Handler {
		return inPages(`{"uuid":"v","name":"db","svm":{"uuid":"svm"}` + member + `},{"uuid":"w","name":"db","type":"rw"}`)
	}
	for name, tc := range map[string]struct {
		volumes, snapshots, groups http.Handler
		version                    string
		fault                      snaptest.Fault
		want                       string
	}{
		"valid":              {snapshots: inState("valid"), want: "s1"},
		"invalid":            {snapshots: inState("invalid"), want: "s2"},
		"unknown":            {snapshots: inState("unknown")},
		"partial":            {snapshots: inState("partial")},
		"pre_conversion":     {snapshots: inState("pre_conversion")},
		"a state yet unseen": {snapshots: inState("archived")},

		"owned":                         {snapshots: inPages(listed("s1", 1, `,"owners":["dump"]`), s2)},
		"locked":                        {snapshots: inPages(listed("s1", 1, `,"snaplock":{"expiry_time":"2099-01-01T00:00:00Z"}`), s2)},
		"locked by the cluster's clock": {snapshots: inPages(listed("s1", 1, `,"snaplock":{"time_until_expiry":"PT1H"}`), s2)},
		"once locked":                   {snapshots: inPages(listed("s1", 1, `,"expiry_time":"1999-06-01T00:00:00Z"`), s2), want: "s1"},

		"invalid while a constituent is offline": {volumes: ofType(`,"type":"rw","state":"mixed"`), snapshots: inState("invalid")},
		"a vault":                                {volumes: ofType(`,"type":"dp"`), snapshots: three},
		"a load-sharing mirror":                  {volumes: ofType(`,"type":"ls"`), snapshots: three},
		"a volume without a type":                {volumes: ofType(""), snapshots: three},

		"a renamed volume comes again":    {snapshots: inPages(s1+","+s2, s1+","+s2), want: "s1"},
		"a snapshot is renamed to remain": {snapshots: inPages(s1+","+s2, strings.Replace(s1, `"s1"`, `"keep"`, 1))},
		"another volume of that name":     {snapshots: inPages(s1, strings.ReplaceAll(s2+","+s3, `"v"`, `"w"`))},
		"a record names no volume":        {snapshots: inPages(s1, s2, `{"uuid":"x","name":"s3"}`), want: "error: none"},

		"a part of an unknown group":      {snapshots: three, groups: inPages(`{"name":"s1","svm":{"uuid":"svm"}}`), want: "s2"},
		"a namesake in another SVM":       {snapshots: three, groups: inPages(`{"name":"s1","svm":{"uuid":"other"}}`), want: "s1 s2"},
		"a group that names no SVM":       {snapshots: three, groups: inPages(`{"name":"s1"}`), want: "s2"},
		"a renamed part":                  {snapshots: three, groups: inPages(`{"name":"g","snapshot_volumes":[{"snapshot":{"uuid":"id-s1"}}]}`), want: "s2"},
		"a clone's copy of a part":        {snapshots: three, groups: inPages(`{"name":"s1","snapshot_volumes":[{"volume":{"uuid":"w"},"snapshot":{"uuid":"id-s1"}}]}`), want: "s1 s2"},
		"a release without groups":        {snapshots: three, version: "9.9.1", want: "s1 s2"},
		"groups fail on the first page":   {snapshots: three, groups: inPages(""), want: "error: Unsupported"},
		"groups fail on the second page":  {snapshots: three, groups: inPages(`{"name":"g"}`, ""), want: "error: Unsupported"},
		"snapshots fail on the last page": {snapshots: inPages(s1, s2, ""), want: "error: Unsupported"},
		"volumes are forbidden":           {volumes: inPages(""), snapshots: three, want: "error: Unsupported"},
		"group snapshots are forbidden":   {snapshots: three, fault: snaptest.Fault{Op: "ListAllGroupSnapshots", Kind: snaptest.Refuse, Status: 403, Code: "6"}, want: "error: Forbidden"},
		"a proxy has no route for groups": {snapshots: three, fault: snaptest.Fault{Op: "ListAllGroupSnapshots", Kind: snaptest.EmptyNotFound}, want: "error: none"},
		"a proxy rejects all about groups": {
			snapshots: three, groups: inPages(""), fault: snaptest.Fault{Op: "ListGroups", Kind: snaptest.GatewayErrorBefore, Status: 405, Times: -1}, want: "error: Unsupported",
		},
	} {
		Bubble(t, name, func(t *testing.T) {
			srv, c, _ := fakeVolume(t, ontaptest.Options{Version: tc.version})
			if tc.volumes == nil {
				tc.volumes = ofType(`,"type":"rw"`)
			}
			srv.Handle("GET /storage/volumes", tc.volumes)
			srv.Handle("GET /storage/volumes/*/snapshots", tc.snapshots)
			if tc.groups != nil {
				srv.Handle("GET /application/consistency-groups/*/snapshots", tc.groups)
			}
			if tc.fault.Kind != "" {
				srv.Inject(tc.fault)
			}
			Equal(t, expired(t, c, keepOne, "v"), tc.want)
		})
	}
}

func TestPlanPruneAndDelete(t *testing.T) {
	Bubble(t, "a volume, its vault and a namesake", func(t *testing.T) {
		srv, c, db := fakeVolume(t, ontaptest.Options{MaxPageSize: 2})
		vault, namesake := srv.AddVolume("svm1", "vault").UUID, srv.AddVolume("svm2", "db").UUID
		srv.SetVolumeType(vault, "dp")
		for _, uuid := range []string{db, vault, namesake} {
			seedDays(srv, uuid, 3)
		}
		Ends(t, Err(c.Snapshots.Create(t.Context(), vault, ontap.SnapshotCreate{Name: "own"})), "WrongState")

		plan := Must(c.Snapshots.PlanPrune(t.Context(), []string{db, vault, db, "vanished"}, keepOne, time.Now()))
		Equal(t, len(plan), 6)
		Must(c.Snapshots.DeleteMany(t.Context(), plan.Expired()))
		Equal(t, Each([]string{db, vault, namesake}, func(uuid string) int { return len(srv.Snapshots(uuid)) }), []int{1, 3, 3})
	})
	Bubble(t, "a limit counts other names", func(t *testing.T) {
		srv, c, db := fakeVolume(t, ontaptest.Options{})
		seedDays(srv, db, 3)
		srv.AddSnapshot(db, ontap.Snapshot{Name: "other"})
		Equal(t, expired(t, c, retention.Rule{Prefix: "s", Last: 9, Limit: 3}, db), "s1")
	})
	Bubble(t, "a prefix stays text", func(t *testing.T) {
		srv, c, db := fakeVolume(t, ontaptest.Options{})
		for _, name := range []string{"s*|{1", "s*|{2", "sa"} {
			srv.AddSnapshot(db, ontap.Snapshot{Name: name})
		}
		Equal(t, expired(t, c, retention.Rule{Prefix: "s*|{", Last: 1}, db), "s*|{1")
	})
}

func TestPlanPruneSendsNothing(t *testing.T) {
	c := scripted(t)
	for _, plan := range []func([]string, retention.Rule, time.Time) error{
		func(uuids []string, rule retention.Rule, now time.Time) error {
			return Err(c.Snapshots.PlanPrune(t.Context(), uuids, rule, now))
		},
		func(uuids []string, rule retention.Rule, now time.Time) error {
			return Err(c.GroupSnapshots.PlanPrune(t.Context(), uuids, rule, now))
		},
	} {
		OK(t, plan(nil, keepOne, time.Now()))
		Ends(t, plan(nil, retention.Rule{Last: 1}, time.Now()), "Invalid", "PlanPrune", "Prefix")
		Ends(t, plan([]string{"v"}, keepOne, time.Time{}), "Invalid", "zero time")
		for _, uuid := range []string{"", "*", "a|b", "a/b"} {
			Ends(t, plan([]string{"v", uuid}, keepOne, time.Now()), "Invalid", "UUID")
		}
	}
}

func TestPlanPruneRequests(t *testing.T) {
	Long(t)
	Bubble(t, "1,000 volumes", func(t *testing.T) {
		srv, c, _ := fakeVolume(t, ontaptest.Options{})
		var uuids []string
		for i := range 1000 {
			uuids = append(uuids, srv.AddVolume(fmt.Sprint("svm", i%4), fmt.Sprintf("trident_pvc_%036d", i)).UUID)
			seedDays(srv, uuids[i], 3)
		}
		Equal(t, len(Must(c.Snapshots.PlanPrune(t.Context(), uuids, keepOne, time.Now())).Expired()), 2000)
		if sent := len(srv.Requests()); sent > 40 {
			t.Errorf("%d requests", sent)
		}

		// The cluster's snapshots fill three pages.
		before := len(srv.Requests())
		Equal(t, expired(t, c, keepOne, uuids[0]), "s1 s2")
		Equal(t, len(srv.Requests())-before, 3)
	})
}

// manySnapshots is a cluster where every volume exists, is named by its UUID, and has a page of that many snapshots.
type manySnapshots int

func (n manySnapshots) RoundTrip(r *http.Request) (*http.Response, error) {
	var records []string
	query, links := r.URL.Query(), "{}"
	switch r.URL.Path {
	case "/api/storage/volumes":
		for uuid := range strings.SplitSeq(query.Get("uuid"), "|") {
			records = append(records, fmt.Sprintf(`{"uuid":%q,"name":%[1]q,"type":"rw"}`, uuid))
		}
	case "/api/storage/volumes/*/snapshots":
		volume, others, more := strings.Cut(query.Get("volume.name"), "|")
		for i := range int(n) {
			records = append(records, strings.Replace(listed(fmt.Sprint("s", i), 1+i%28, ""), `"v"`, `"`+volume+`"`, 1))
		}
		if query.Set("volume.name", others); more {
			links = fmt.Sprintf(`{"next":{"href":"%s?%s"}}`, r.URL.Path, query.Encode())
		}
	}
	body := fmt.Sprintf(`{"records":[%s],"_links":%s}`, strings.Join(records, ","), links)
	return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(strings.NewReader(body))}, nil
}

// BenchmarkPlanPrune reports the time for each snapshot, which stays level if the whole grows linearly.
func BenchmarkPlanPrune(b *testing.B) {
	const perVolume = 1000
	for _, volumes := range []int{10, 100, 1000} {
		b.Run(fmt.Sprint(volumes*perVolume, " snapshots"), func(b *testing.B) {
			var uuids []string
			for i := range volumes {
				uuids = append(uuids, fmt.Sprint("v", i))
			}
			options := snapsdk.Options{HTTPClient: &http.Client{Transport: manySnapshots(perVolume)}}
			c := Must(ontap.New(ontap.Config{Endpoint: "cluster.invalid", Username: "admin", Password: "hunter2", Options: options}))
			for b.Loop() {
				Equal(b, len(Must(c.Snapshots.PlanPrune(b.Context(), uuids, keepOne, time.Now())).Expired()), volumes*(perVolume-1))
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*volumes*perVolume), "ns/snapshot")
		})
	}
}
