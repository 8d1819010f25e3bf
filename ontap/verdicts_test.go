package ontap_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
)

// jobless answers every write with a bare 202, and every read with record, alone or as a list.
type jobless struct{ record string }

func (j jobless) RoundTrip(req *http.Request) (*http.Response, error) {
	status, body := http.StatusOK, j.record
	switch {
	case req.Method != http.MethodGet:
		status, body = http.StatusAccepted, "{}"
	case strings.HasSuffix(req.URL.Path, "/snapshots"):
		body = `{"records":[` + j.record + `]}`
	case j.record == "":
		status, body = http.StatusNotFound, refusal(404, "4").Body
	}
	header := http.Header{"Date": {"Fri, 02 Jan 2026 12:00:00 GMT"}}
	return &http.Response{StatusCode: status, Header: header, Body: io.NopCloser(strings.NewReader(body))}, nil
}

func TestA202WithoutAJobNeedsARead(t *testing.T) {
	const (
		absent  = ""
		fresh   = `{"uuid":"S","name":"s","comment":"c","create_time":"2026-01-02T12:00:01Z","snaplock":{"expiry_time":"2030-01-01T00:00:00Z"}}`
		earlier = `{"uuid":"S","name":"s","comment":"c","create_time":"2026-01-01T12:00:00Z"}`
		another = `{"uuid":"S","name":"s","comment":"other"}`
	)
	lock := ontap.SnaplockExpiry{ExpiryTime: time.Date(2030, 1, 1, 0, 0, 0, 5, time.UTC)}
	group := ontap.GroupSnapshotCreate{Name: "s", Comment: "c"}
	type write = func(context.Context, *ontap.Client) error
	for name, tc := range map[string]struct {
		do   write
		want string // when the read gives: absent, fresh, earlier, another
	}{
		"create": {func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Snapshots.Create(ctx, "V", ontap.SnapshotCreate{Name: "s", Comment: "c"}))
		}, "[Unknown nil Unknown Unknown]"},
		"update": {func(ctx context.Context, c *ontap.Client) error {
			return c.Snapshots.Update(ctx, "V", "S", ontap.SnapshotUpdate{Name: "s", Comment: new("c")})
		}, "[Unknown nil nil Unknown]"},
		"lock": {func(ctx context.Context, c *ontap.Client) error {
			return c.Snapshots.Update(ctx, "V", "S", ontap.SnapshotUpdate{Snaplock: lock})
		}, "[Unknown nil Unknown Unknown]"},
		"delete":       {func(ctx context.Context, c *ontap.Client) error { return c.Snapshots.Delete(ctx, "V", "S") }, "[nil Unknown Unknown Unknown]"},
		"group create": {func(ctx context.Context, c *ontap.Client) error { return Err(c.GroupSnapshots.Create(ctx, "G", group)) }, "[Unknown nil Unknown Unknown]"},
		"group start": {func(ctx context.Context, c *ontap.Client) error {
			return Err(c.GroupSnapshots.Start(ctx, "G", group, 0))
		}, "[Unknown nil Unknown Unknown]"},
		"group update": {func(ctx context.Context, c *ontap.Client) error {
			return c.GroupSnapshots.Update(ctx, "G", "S", ontap.GroupSnapshotUpdate{Snaplock: lock})
		}, "[Unknown nil Unknown Unknown]"},
		"group delete": {func(ctx context.Context, c *ontap.Client) error { return c.GroupSnapshots.Delete(ctx, "G", "S") }, "[nil Unknown Unknown Unknown]"},
		"commit": {func(ctx context.Context, c *ontap.Client) error {
			return c.GroupSnapshots.Commit(ctx, ontap.PendingSnapshot{GroupUUID: "G", UUID: "S"})
		}, "[Unknown Unknown Unknown Unknown]"},
		"restore": {func(ctx context.Context, c *ontap.Client) error { return c.Volumes.Restore(ctx, "V", "S") }, "[Unknown Unknown Unknown Unknown]"},
		"begin":   {func(ctx context.Context, c *ontap.Client) error { return Err(c.Snapshots.BeginDelete(ctx, "V", "S")) }, "[Unknown Unknown Unknown Unknown]"},
	} {
		Bubble(t, name, func(t *testing.T) {
			Equal(t, fmt.Sprint(Each([]string{absent, fresh, earlier, another}, func(record string) string {
				cfg := scriptedConfig(t)
				cfg.Options = snapsdk.Options{HTTPClient: &http.Client{Transport: jobless{record}}}
				return Kinds(tc.do(t.Context(), Must(ontap.New(cfg))))
			})), tc.want)
		})
	}
}

func TestEnsureFailsASnapshotThatIsNotWhole(t *testing.T) {
	for state, want := range map[string]string{"": "nil", "valid": "nil", "unknown": "nil", "invalid": "Failed", "partial": "Failed"} {
		listed := Step{Body: `{"records":[{"uuid":"S","name":"s","state":"` + state + `"}]}`}
		for _, steps := range [][]Step{{listed}, {{Body: `{"records":[]}`}, {Status: 201}, listed}} {
			snap, err := scripted(t, steps...).Snapshots.Ensure(t.Context(), "V", ontap.SnapshotCreate{Name: "s"})
			Ends(t, err, want)
			Equal(t, snap.UUID, "S")
		}
	}
	snap, err := scripted(t, Step{
		Body:  `{"records":[{"uuid":"S","name":"s","is_partial":true}]}`,
		Check: func(req *http.Request) { Equal(t, req.URL.Query().Get("fields"), "*,is_partial") },
	}).GroupSnapshots.Ensure(t.Context(), "G", ontap.GroupSnapshotCreate{Name: "s"})
	Ends(t, err, "Failed", "partial")
	Equal(t, snap.UUID, "S")
}

func TestAShortPageHasNoTotal(t *testing.T) {
	const link = `,"_links":{"next":{"href":"/api/storage/volumes/V/snapshots?start.uuid=1"}}}`
	short := Step{Body: `{"records":[{"name":"a"}],"reclaimable_space":1,"delta":{"size_consumed":1}` + link}
	Ends(t, Err(scripted(t, short).Snapshots.ReclaimableSpace(t.Context(), "V", "a", "b")), "none", "ran out of time")
	Ends(t, Err(scripted(t, short).Snapshots.Delta(t.Context(), "V", "a", "b")), "none")
	Equal(t, Must(scripted(t, short).Snapshots.ReclaimableSpace(t.Context(), "V", "a")), 1)
}

func TestAFailedJobEchoesNoSecret(t *testing.T) {
	ctx := snapsdk.WithProgress(t.Context(), func(p snapsdk.Progress) { Equal(t, p.Message, "as [redacted]") })
	failed := jobEnds("J", `"failure","message":"as hunter2","error":{"code":"2","message":"not hunter2"}`)
	Ends(t, scripted(t, accepted, failed).Snapshots.Delete(ctx, "V", "S"), "Invalid Failed", "not [redacted]")
}
