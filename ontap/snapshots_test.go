package ontap_test

import (
	"context"
	"strings"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestSnapshotRequests(t *testing.T) {
	at := time.Date(2024, 2, 28, 10, 11, 10, 999, time.FixedZone("", 19800))
	checkRequests(t, map[string]call{
		`GET ` + snapshots + `?fields=*&max_records=1000`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Snapshots.List("V", nil).Collect(ctx))
		},
		`GET /api/storage/volumes/*/snapshots?create_time=<2024-02-28T04:41:10.000000999Z&fields=name,svm.name&max_records=5&name={a*}&order_by=size desc,name&return_timeout=30&size=1..4096`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Snapshots.ListAll(&ontap.ListSnapshotsParams{
				Name: ontap.Is("a*"), CreateTime: ontap.LessThan(at), Size: ontap.Between(1, 4096),
				Fields: []string{"name", "svm.name"}, OrderBy: []string{"size desc", "name"}, MaxRecords: 5, ReturnTimeout: 30 * time.Second,
			}).Collect(ctx))
		},
		`GET ` + snapshots + `?owners=!null&return_records=false`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Snapshots.Count(ctx, "V", &ontap.ListSnapshotsParams{Owners: ontap.Not(ontap.Unset), OrderBy: []string{"name"}}))
		},
		`GET /api/storage/volumes/a%3Fb%23c%25d%20e/snapshots/S?fields=*,delta`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Snapshots.Get(ctx, "a?b#c%d e", "S", "*", "delta"))
		},
		`POST ` + snapshots + ` {"comment":"Store this copy.","name":"snapshot_copy"}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Snapshots.BeginCreate(ctx, "V", ontap.SnapshotCreate{Name: "snapshot_copy", Comment: "Store this copy."}))
		},
		`POST ` + snapshots + ` {"expiry_time":"2024-02-28T04:41:10Z","name":"s","snaplock_expiry_time":"2024-02-28T04:41:10Z","snapmirror_label":"l"}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Snapshots.BeginCreate(ctx, "V", ontap.SnapshotCreate{Name: "s", ExpiryTime: at, SnaplockExpiryTime: at, SnapmirrorLabel: "l"}))
		},
		`PATCH ` + snapshots + `/S?return_timeout=5 {"name":"snapshot_copy_new"}`: func(ctx context.Context, c *ontap.Client) error {
			return c.Snapshots.Update(ctx, "V", "S", ontap.SnapshotUpdate{Name: "snapshot_copy_new"})
		},
		`PATCH ` + snapshots + `/S {"comment":""}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Snapshots.BeginUpdate(ctx, "V", "S", ontap.SnapshotUpdate{Comment: new("")}))
		},
		`DELETE ` + snapshots + `/S?return_timeout=5`: func(ctx context.Context, c *ontap.Client) error { return c.Snapshots.Delete(ctx, "V", "S") },
		`DELETE ` + snapshots + `/S?return_timeout=1`: func(ctx context.Context, c *ontap.Client) error {
			ctx, cancel := context.WithTimeout(ctx, 3*time.Second)
			defer cancel()
			return c.Snapshots.Delete(ctx, "V", "S")
		},
	})
}

func TestCreate(t *testing.T) {
	in := ontap.SnapshotCreate{Name: "s"}
	Bubble(t, "a quick job needs no poll", func(t *testing.T) {
		srv, c, vol := fakeVolume(t, ontaptest.Options{JobDuration: 300 * time.Millisecond})
		start := time.Now()
		snap := Must(c.Snapshots.Create(t.Context(), vol, in))
		Equal(t, snap.UUID, srv.Snapshots(vol)[0].UUID)
		Equal(t, len(srv.Requests()) == 2 && time.Since(start) == 300*time.Millisecond && !snap.CreateTime.IsZero(), true)
	})
	for lag, kinds := range map[time.Duration]string{5 * time.Second: "nil", time.Minute: "Unknown"} {
		Bubble(t, "the record lags", func(t *testing.T) {
			srv, c, vol := fakeVolume(t, ontaptest.Options{})
			srv.Inject(snaptest.Fault{Kind: snaptest.LagRead, Delay: lag})
			if e := Ends(t, Err(c.Snapshots.Create(t.Context(), vol, in)), kinds); kinds != "nil" {
				Equal(t, e.JobUUID != "", true)
			}
		})
	}
	for _, options := range []ontaptest.Options{{}, {JobDuration: time.Minute}, {JobDuration: time.Minute, Version: "9.8"}} {
		Bubble(t, "a taken name has one kind", func(t *testing.T) {
			srv, c, vol := fakeVolume(t, options)
			srv.AddSnapshot(vol, ontap.Snapshot{Name: "s"})
			kinds := "Exists"
			if options.JobDuration > 0 {
				kinds += " Failed"
			}
			Equal(t, Ends(t, Err(c.Snapshots.Create(t.Context(), vol, in)), kinds).Code, "525059")
		})
	}
}

func TestWhatBlocksDeletion(t *testing.T) {
	now := time.Now()
	past, future := now.Add(-time.Hour), now.Add(time.Hour)
	for name, tc := range map[string]struct {
		snap          ontap.Snapshot
		owned, locked bool
	}{
		"nothing":                 {},
		"a dependent owner":       {ontap.Snapshot{Owners: []string{"snapmirror_dependent"}}, true, false},
		"an old expiry":           {ontap.Snapshot{ExpiryTime: past}, false, false},
		"an expiry":               {ontap.Snapshot{ExpiryTime: future, Snaplock: ontap.Snaplock{Expired: true}}, false, true},
		"SnapLock before 9.15":    {ontap.Snapshot{SnaplockExpiryTime: future}, false, true},
		"a slow compliance clock": {ontap.Snapshot{Snaplock: ontap.Snaplock{ExpiryTime: past, TimeUntilExpiry: time.Minute}}, false, true},
		"a fast compliance clock": {ontap.Snapshot{Snaplock: ontap.Snaplock{ExpiryTime: future, Expired: true}}, false, false},
	} {
		t.Run(name, func(t *testing.T) {
			Equal(t, []bool{tc.snap.Owned(), tc.snap.Locked(now), tc.snap.Deletable(now)}, []bool{tc.owned, tc.locked, !tc.owned && !tc.locked})
		})
	}
}

func TestBadSnapshotInputSendsNothing(t *testing.T) {
	c, ctx := scripted(t), t.Context()
	list := func(p ontap.ListSnapshotsParams) error { return Err(c.Snapshots.List("V", &p).Collect(ctx)) }
	checkInvalid(t, map[string][]error{
		"name is empty":   {Err(c.Snapshots.Create(ctx, "V", ontap.SnapshotCreate{})), Err(c.Snapshots.Find(ctx, "V", ""))},
		"UTF-8":           {Err(c.Snapshots.Ensure(ctx, "V", ontap.SnapshotCreate{Name: "a\xff"}))},
		"changes nothing": {c.Snapshots.Update(ctx, "V", "S", ontap.SnapshotUpdate{})},
		"at least 1":      {list(ontap.ListSnapshotsParams{MaxRecords: -1})},
		"from 1 to 120 s": {list(ontap.ListSnapshotsParams{ReturnTimeout: 30}), list(ontap.ListSnapshotsParams{ReturnTimeout: time.Hour})},
		"empty entry":     {list(ontap.ListSnapshotsParams{Fields: []string{""}})},
	})
}

func TestAnInnerArrayOfStringsMeetsTheMemoryLimit(t *testing.T) {
	Long(t)
	c := scripted(t, Step{Body: `{"records":[{"owners":[` + strings.Repeat(`"",`, 5_000_000) + `""]}]}`})
	Ends(t, Err(c.Snapshots.ListAll(nil).Collect(t.Context())), "Limit", "MaxReplyBytes")
}
