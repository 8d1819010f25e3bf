package main

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"testing"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

// addRecordsToSort gives a new cluster three volumes, and its first volume three snapshots.
func (c cluster) addRecordsToSort() {
	for i := range 2 {
		c.AddVolume("private_svm", fmt.Sprint("private_", i))
		c.AddSnapshot(c.volume, ontap.Snapshot{Name: fmt.Sprint("private_", i)})
	}
}

func TestTheFakeResumesByOffset(t *testing.T) {
	c := newCluster(t, ontaptest.Options{InMemory: true})
	onONTAP(t, c.Config(), plan{}).finish(t.Context()).has(t, exitOK,
		"skipped ontap sorted volumes cannot tell how it resumes: it gave fewer", "skipped ontap sorted snapshots cannot tell how it resumes: it gave fewer")
	c.addRecordsToSort()
	onONTAP(t, c.Config(), plan{}).finish(t.Context()).has(t, exitOK,
		"answer ontap sorted volumes it resumes by offset", "answer ontap sorted snapshots it resumes by offset")
	for _, r := range c.Requests() {
		Equal(t, r.Method, http.MethodGet)
	}
}

// sorter plays a cluster's sorted lists. Its links hold the next record's UUID if
// their parameter is start.uuid, and otherwise its position.
type sorter struct {
	parameter string
	// countsHidden takes a position from the list as it is before a filter is applied.
	countsHidden  bool
	ignoresFilter bool
	// losesAfter, if set, is the number of replies after which the first record is deleted.
	losesAfter int
}

func (s sorter) meddler() meddler {
	var all []ontap.Ref
	for i := range 5 {
		all = append(all, ontap.Ref{Name: fmt.Sprint("private_", i), UUID: fmt.Sprintf("%08d-0000-4000-8000-000000000000", i)})
	}
	replies := 0
	return func(req *http.Request, next http.RoundTripper) (*http.Response, error) {
		query := req.URL.Query()
		if !query.Has("order_by") {
			return next.RoundTrip(req)
		}
		page := s.page(all, query)
		if replies++; replies == s.losesAfter {
			all = all[1:]
		}
		return reply(http.StatusOK, "application/json", string(Must(json.Marshal(page))))
	}
}

func (s sorter) page(all []ontap.Ref, query url.Values) (page sortedPage) {
	filter := func(records []ontap.Ref) []ontap.Ref {
		return slices.DeleteFunc(slices.Clone(records), func(r ontap.Ref) bool { return !s.ignoresFilter && query.Get("uuid") == "!"+r.UUID })
	}
	cursor, size := query.Get(s.parameter), Must(strconv.Atoi(query.Get("max_records")))
	position, _ := strconv.Atoi(cursor) // zero on the first page
	remaining, nextCursor := filter(all)[position:], strconv.Itoa(position+size)
	if s.countsHidden {
		remaining = filter(all[position:])
	}
	if s.parameter == "start.uuid" {
		remaining = slices.DeleteFunc(filter(all), func(r ontap.Ref) bool { return r.UUID < cursor })
		nextCursor = remaining[size].UUID
	}
	query.Set(s.parameter, nextCursor)
	page.Records, page.Links.Next.Href = remaining[:size], "/api/private?"+query.Encode()
	return page
}

func TestHowASortedListResumes(t *testing.T) {
	const cannotTell = "skipped ontap sorted volumes cannot tell how it resumes: "
	const refusal = `{"error":{"code":"262268","message":"private"}}`
	const three = `{"records":[{"uuid":"private1"},{"uuid":"private2"},{"uuid":"private3"}]}`
	unlinked := meddler(func(req *http.Request, next http.RoundTripper) (*http.Response, error) {
		if req.URL.Query().Get("max_records") == "3" {
			return reply(200, "application/json", three)
		}
		return intercept("Do", "order_by", 200, `{"records":[{"uuid":"private1"}]}`)(req, next)
	})
	for _, tc := range []struct {
		want   string
		code   int
		meddle meddler
	}{
		{"answer ontap sorted volumes it resumes by key", exitOK, sorter{parameter: "start.uuid"}.meddler()},
		{"answer ontap sorted snapshots it resumes by key", exitOK, sorter{parameter: "start.uuid"}.meddler()},
		{"answer ontap sorted volumes it resumes by offset", exitOK, sorter{parameter: "offset"}.meddler()},
		{"DEPARTS ontap sorted volumes it resumes by position", exitFindings, sorter{parameter: "start.index"}.meddler()},
		{cannotTell + "its link and its pages fit neither", exitOK, sorter{parameter: "start.index", countsHidden: true}.meddler()},
		{cannotTell + "its link and its pages fit neither", exitOK, sorter{parameter: "offset", countsHidden: true}.meddler()},
		{cannotTell + "its link does not honour a filter", exitOK, sorter{parameter: "start.uuid", ignoresFilter: true}.meddler()},
		{cannotTell + "it changed meanwhile", exitOK, sorter{parameter: "offset", losesAfter: 3}.meddler()},
		{cannotTell + "a page of one record", exitOK, intercept("Do", "order_by", 200, three)},
		{cannotTell + "its first page has no usable link", exitOK, unlinked},
		{cannotTell + "its link does not lead", exitOK, intercept("Do", "offset=", 200, `{"records":[]}`)},
		{cannotTell + "invalid input, HTTP 400, code 262268", exitOK, intercept("Do", "order_by", 400, refusal)},
		{cannotTell + "invalid input, HTTP 400", exitOK, intercept("Do", "uuid=%21", 400, refusal)},
	} {
		Bubble(t, tc.want, func(t *testing.T) {
			c := newCluster(t, ontaptest.Options{InMemory: true})
			c.addRecordsToSort()
			cfg := c.Config()
			tc.meddle.in(&cfg.Options)
			onONTAP(t, cfg, plan{}).finish(t.Context()).has(t, tc.code, tc.want)
		})
	}
}
