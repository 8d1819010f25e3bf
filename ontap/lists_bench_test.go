package ontap_test

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
)

// fixedReply is a transport that answers every request with one body.
type fixedReply string

func (body fixedReply) RoundTrip(*http.Request) (*http.Response, error) {
	return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(strings.NewReader(string(body)))}, nil
}

func BenchmarkListPage(b *testing.B) {
	records := make([]string, 1000)
	for i := range records {
		records[i] = fmt.Sprintf(`{"uuid":"402b6c73-73a0-4e89-a58a-%012d","name":"hourly.%d","create_time":"2026-01-02T03:05:00Z","state":"valid",`+
			`"volume":{"uuid":"0353dc05-405f-11e9-acb6-005056bbc848","name":"db"},"svm":{"name":"svm1"}}`, i, i)
	}
	transport := fixedReply(`{"records":[` + strings.Join(records, ",") + `]}`)
	c := Must(ontap.New(ontap.Config{Endpoint: "ontap.invalid", Username: "u", Password: "p", Options: snapsdk.Options{HTTPClient: &http.Client{Transport: transport}}}))
	for name, list := range map[string]func() error{
		"snapshots": func() error { return Err(c.Snapshots.List("V", nil).Collect(b.Context())) },
		"sorted": func() error {
			return Err(c.Snapshots.List("V", &ontap.ListSnapshotsParams{OrderBy: []string{"name"}}).Collect(b.Context()))
		},
		"volumes": func() error { return Err(c.Volumes.List(nil).Collect(b.Context())) },
	} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if err := list(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
