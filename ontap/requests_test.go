package ontap_test

import (
	"context"
	"net/http"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
)

const (
	snapshots      = "/api/storage/volumes/V/snapshots"
	groupSnapshots = "/api/application/consistency-groups/G/snapshots"
	policies       = "/api/storage/snapshot-policies"
	clone          = "/api/storage/file/clone"
)

type call = func(context.Context, *ontap.Client) error

// TestExactRequests includes the request examples of the manuals, less their read-only fields.
func TestExactRequests(t *testing.T) {
	at := time.Date(2024, 2, 28, 10, 11, 10, 999, time.FixedZone("", 19800))
	cloneOf := func(in ontap.FileCloneCreate) call {
		return func(ctx context.Context, c *ontap.Client) error { return c.FileClones.Create(ctx, in) }
	}
	for want, do := range map[string]call{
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
		`PATCH /api/storage/volumes/V?restore_to.snapshot.uuid=S&return_timeout=5`: func(ctx context.Context, c *ontap.Client) error {
			return c.Volumes.Restore(ctx, "V", "S")
		},
		`PATCH /api/storage/volumes/V?restore_to.byte_count=8192&restore_to.path=a b&restore_to.restore_path=c&restore_to.snapshot.uuid=S&restore_to.start_byte=0`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Volumes.BeginRestoreFile(ctx, "V", "S", ontap.FileRestore{Path: "a b", RestorePath: "c", ByteCount: 8192}))
		},
		`PATCH /api/storage/volumes/V {"snapshot_policy":{"uuid":"P"}}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Volumes.BeginSetPolicy(ctx, "V", "P"))
		},
		`PATCH /api/storage/volumes/V {"clone":{"split_initiated":true}}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Volumes.BeginSplit(ctx, "V"))
		},
		`PATCH /api/storage/volumes/V {"nas":{"path":""},"snapshot_directory_access_enabled":false,"space":{"snapshot":{"reserve_percent":0}}}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Volumes.BeginUpdate(ctx, "V", ontap.VolumeUpdate{JunctionPath: new(""), SnapshotDirectoryAccessEnabled: new(false), SnapshotReservePercent: new(0)}))
		},
		`DELETE /api/storage/volumes/V?return_timeout=5`: func(ctx context.Context, c *ontap.Client) error { return c.Volumes.Delete(ctx, "V") },
		`DELETE /api/storage/volumes/V`:                  func(ctx context.Context, c *ontap.Client) error { return Err(c.Volumes.BeginDelete(ctx, "V")) },

		`GET /api/application/consistency-groups/*/snapshots?fields=*&is_partial=true&max_records=1000&missing_namespaces.name=n`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.GroupSnapshots.ListAll(&ontap.ListGroupSnapshotsParams{IsPartial: ontap.Is(true), MissingNamespacesName: "n"}).Collect(ctx))
		},
		`POST ` + groupSnapshots + `?return_records=true {"comment":"c","consistency_type":"crash","name":"s","snapmirror_label":"l"}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.GroupSnapshots.BeginCreate(ctx, "G", ontap.GroupSnapshotCreate{Name: "s", Comment: "c", ConsistencyType: ontap.ConsistencyTypeCrash, SnapmirrorLabel: "l"}))
		},
		`POST ` + groupSnapshots + `?action=start&action_timeout=7&return_records=true&return_timeout=3 {"consistency_type":"application","name":"s","write_fence":false}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.GroupSnapshots.Start(ctx, "G", ontap.GroupSnapshotCreate{Name: "s", ConsistencyType: ontap.ConsistencyTypeApplication, WriteFence: new(false)}, 7*time.Second))
		},
		`PATCH ` + groupSnapshots + `/S?action=commit&return_timeout=5`: func(ctx context.Context, c *ontap.Client) error {
			return c.GroupSnapshots.Commit(ctx, ontap.PendingSnapshot{GroupUUID: "G", UUID: "S"})
		},
		`PATCH ` + groupSnapshots + `/S {"snaplock":{"expiry_time":"2024-02-28T04:41:10Z"}}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.GroupSnapshots.BeginUpdate(ctx, "G", "S", ontap.GroupSnapshotUpdate{Snaplock: ontap.SnaplockExpiry{ExpiryTime: at}}))
		},
		`DELETE ` + groupSnapshots + `/S`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.GroupSnapshots.BeginDelete(ctx, "G", "S"))
		},
		`PATCH /api/application/consistency-groups/G {"restore_to":{"snapshot":{"uuid":"S"}}}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Groups.BeginRestore(ctx, "G", "S"))
		},
		`PATCH /api/application/consistency-groups/G {"snapshot_policy":{"uuid":"P"}}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Groups.BeginSetPolicy(ctx, "G", "P"))
		},

		`POST /api/application/consistency-groups {"name":"g","svm":{"name":"vs0"},"volumes":[{"name":"a","provisioning_options":{"action":"add"}}]}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Groups.BeginCreate(ctx, ontap.GroupCreate{Name: "g", SVM: ontap.Ref{Name: "vs0"}, Volumes: []ontap.Ref{{Name: "a"}}}))
		},
		`DELETE /api/application/consistency-groups/G?return_timeout=5`: func(ctx context.Context, c *ontap.Client) error { return c.Groups.Delete(ctx, "G") },
		`DELETE /api/application/consistency-groups/G`:                  func(ctx context.Context, c *ontap.Client) error { return Err(c.Groups.BeginDelete(ctx, "G")) },
		`DELETE /api/cluster/schedules/H`:                               func(ctx context.Context, c *ontap.Client) error { return c.Schedules.Delete(ctx, "H") },

		`PATCH ` + policies + `/P/schedules/H {"retention_period":"PT0S"}`: func(ctx context.Context, c *ontap.Client) error {
			return c.Policies.UpdateSchedule(ctx, "P", "H", ontap.PolicyScheduleUpdate{RetentionPeriod: Must(ontap.ParseRetention("PT0S"))})
		},
		`PATCH ` + policies + `/P {"enabled":false}`: func(ctx context.Context, c *ontap.Client) error {
			return c.Policies.Update(ctx, "P", ontap.PolicyUpdate{Enabled: new(false)})
		},
		`DELETE ` + policies + `/P`: func(ctx context.Context, c *ontap.Client) error { return c.Policies.Delete(ctx, "P") },
		`PATCH ` + policies + `/P/schedules/H {"count":3,"retention_period":"infinite"}`: func(ctx context.Context, c *ontap.Client) error {
			return c.Policies.UpdateSchedule(ctx, "P", "H", ontap.PolicyScheduleUpdate{Count: 3, RetentionPeriod: ontap.RetainForever()})
		},

		`POST ` + clone + `?return_timeout=5 {"destination_path":"f2_c1","source_path":"f1","volume":{"name":"vol1","uuid":"V"}}`: cloneOf(ontap.FileCloneCreate{
			Volume: ontap.Ref{Name: "vol1", UUID: "V", Links: ontap.Links{Self: ontap.Link{Href: "/api/x"}}}, SourcePath: "f1", DestinationPath: "f2_c1",
		}),
		`POST ` + clone + `?return_timeout=5 {"autodelete":true,"destination_path":"d/b","overwrite_destination":true,"range":["0:0:2","2:2:1"],"source_path":"./.snapshot/s/a","token_uuid":"T","volume":{"name":"vol1","uuid":"V"}}`: cloneOf(ontap.FileCloneCreate{
			Volume: ontap.Ref{Name: "vol1", UUID: "V"}, SourcePath: ontap.SnapshotPath("s", "a"), DestinationPath: "d/b", Autodelete: true, OverwriteDestination: true,
			TokenUUID: "T", Ranges: []ontap.BlockRange{{Count: 2}, {Source: 2, Destination: 2, Count: 1}},
		}),
		`PATCH ` + clone + `/split-loads/N {"load":{"maximum":17592186044416}}`: func(ctx context.Context, c *ontap.Client) error {
			return c.SplitLoads.SetMaximum(ctx, "N", 16<<40)
		},
		`POST ` + clone + `/tokens?return_records=true {"expiry_time":{"limit":"4200"},"node":{"uuid":"N"},"reserve_size":41943040}`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.CloneTokens.Create(ctx, "N", ontap.CloneTokenCreate{ReserveSize: 40 << 20, Lifetime: 70 * time.Minute}))
		},
		`PATCH ` + clone + `/tokens/N/T {"expiry_time":{"limit":"5400"}}`: func(ctx context.Context, c *ontap.Client) error {
			return c.CloneTokens.Extend(ctx, "N", "T", 90*time.Minute-time.Millisecond)
		},
		`DELETE ` + clone + `/tokens/N/T`: func(ctx context.Context, c *ontap.Client) error { return c.CloneTokens.Delete(ctx, "N", "T") },
	} {
		Bubble(t, want[:min(len(want), 60)], func(t *testing.T) {
			OK(t, do(t.Context(), scripted(t, Step{Want: want, Body: `{"uuid":"S","records":[{"uuid":"S"}]}`})))
		})
	}
}

func TestCreatePolicyRequest(t *testing.T) {
	c := scripted(t,
		Step{Status: 201, Header: location("https://cluster.invalid" + policies + "/P"), Want: `POST ` + policies + `?return_records=true {"comment":"policy comment",` +
			`"copies":[{"count":5,"prefix":"xyz","retention_period":"PT20M","schedule":{"name":"5min"}}],"enabled":true,"name":"new_policy","svm":{"name":"vs0"}}`},
		Step{Want: "GET " + policies + "/P", Body: `{"uuid":"P"}`})
	Equal(t, Must(c.Policies.Create(t.Context(), ontap.PolicyCreate{
		Name: "new_policy", Enabled: new(true), Comment: "policy comment", SVM: ontap.Ref{Name: "vs0"},
		Copies: []ontap.PolicyScheduleCreate{{Schedule: ontap.Ref{Name: "5min"}, Count: 5, Prefix: "xyz", RetentionPeriod: ontap.RetainMinutes(20)}},
	})).UUID, "P")
}

func TestCreateScheduleRequest(t *testing.T) {
	for body, in := range map[string]ontap.ScheduleCreate{
		`{"cron":{"hours":[2],"minutes":[0],"weekdays":[0]},"name":"s"}`: {Name: "s", Cron: ontap.Cron{Minutes: []int{0}, Hours: []int{2}, Weekdays: []int{0}}},
		`{"interval":"PT1H30M","name":"s","svm":{"name":"vs0"}}`:         {Name: "s", SVM: ontap.Ref{Name: "vs0"}, Interval: 90 * time.Minute},
	} {
		c := scripted(t,
			Step{Want: "POST /api/cluster/schedules?return_records=true " + body, Status: 201, Header: location("/api/cluster/schedules/H")},
			Step{Want: "GET /api/cluster/schedules/H", Body: `{"uuid":"H"}`})
		Equal(t, Must(c.Schedules.Create(t.Context(), in)).UUID, "H")
	}
}

func TestFileCloneLooksUpItsVolume(t *testing.T) {
	post := Step{Want: `POST ` + clone + ` {"destination_path":"b","source_path":"a","volume":{"name":"db","uuid":"V"}}`, Status: 201}
	for given, read := range map[ontap.Ref]Step{
		{UUID: "V"}:  {Want: "GET /api/storage/volumes/V?fields=name", Body: `{"name":"db"}`},
		{Name: "db"}: {Want: "GET /api/storage/volumes?fields=name,uuid&max_records=1000&name=db", Body: `{"records":[{"name":"db","uuid":"V"}]}`},
	} {
		Must(scripted(t, read, post).FileClones.BeginCreate(t.Context(), ontap.FileCloneCreate{Volume: given, SourcePath: "a", DestinationPath: "b"}))
	}
	c := scripted(t, Step{Body: `{"records":[{"name":"db","uuid":"V"},{"name":"db","uuid":"W"}]}`})
	Ends(t, c.FileClones.Create(t.Context(), ontap.FileCloneCreate{Volume: ontap.Ref{Name: "db"}, SourcePath: "a", DestinationPath: "b"}), "Ambiguous")
}

func TestQueryEncoding(t *testing.T) {
	c := scripted(t, Step{Body: `{"records":[]}`, Check: func(r *http.Request) {
		Equal(t, r.URL.RawQuery, "comment=a%2Bb%20%26c%3Dd%23&fields=%2A&max_records=1000")
	}})
	Must(c.Snapshots.List("V", &ontap.ListSnapshotsParams{Comment: ontap.Is("a+b &c=d#")}).Collect(t.Context()))
}

func TestBadIDsSendNothing(t *testing.T) {
	c, ctx, in := scripted(t), t.Context(), ontap.SnapshotCreate{Name: "s"}
	for _, id := range []string{"", " ", ".", "..", "*", "a/b", `a\b`, "a\n", "a*", "a|b", "!a", ">0", "a..z"} {
		for _, err := range []error{
			c.Snapshots.Delete(ctx, "V", id), c.Snapshots.Delete(ctx, id, "S"), Err(c.Snapshots.Create(ctx, id, in)), Err(c.Snapshots.Ensure(ctx, id, in)),
			Err(c.Snapshots.List(id, nil).Collect(ctx)), Err(c.Snapshots.Count(ctx, id, nil)), c.Volumes.Restore(ctx, "V", id), c.Volumes.SetPolicy(ctx, "V", id),
			c.Volumes.RestoreFile(ctx, "V", id, ontap.FileRestore{Path: "f"}), c.Groups.Restore(ctx, "G", id), c.Groups.SetPolicy(ctx, "G", id),
			c.GroupSnapshots.Commit(ctx, ontap.PendingSnapshot{GroupUUID: "G", UUID: id}), c.Policies.RemoveSchedule(ctx, "P", id), c.Jobs.Cancel(ctx, id),
			c.CloneTokens.Delete(ctx, "N", id), Err(c.CloneTokens.Create(ctx, id, ontap.CloneTokenCreate{ReserveSize: 1})), Err(c.SplitStatus.Wait(ctx, id)),
			Err(c.Volumes.Clone(ctx, "V", id, ontap.VolumeClone{Name: "c"})), Err(c.Volumes.BeginClone(ctx, id, "S", ontap.VolumeClone{Name: "c"})),
			Err(c.Volumes.ListClones("V", id).Collect(ctx)), Err(c.Volumes.ListClones(id, "S").Count(ctx)),
			c.Volumes.Split(ctx, id), c.Volumes.WaitSplit(ctx, id), c.Volumes.Delete(ctx, id), c.Groups.Delete(ctx, id), c.Schedules.Delete(ctx, id),
			Err(c.Groups.Create(ctx, ontap.GroupCreate{Name: "g", Volumes: []ontap.Ref{{UUID: id}}})),
			c.FileClones.Create(ctx, ontap.FileCloneCreate{Volume: ontap.Ref{UUID: id}, SourcePath: "a", DestinationPath: "b"}),
		} {
			Ends(t, err, "Invalid")
		}
	}
}

func TestBadInputSendsNothing(t *testing.T) {
	c, ctx := scripted(t), t.Context()
	list := func(p ontap.ListSnapshotsParams) error { return Err(c.Snapshots.List("V", &p).Collect(ctx)) }
	file := func(f ontap.FileRestore) error { return c.Volumes.RestoreFile(ctx, "V", "S", f) }
	start := func(timeout time.Duration) error {
		return Err(c.GroupSnapshots.Start(ctx, "G", ontap.GroupSnapshotCreate{Name: "s"}, timeout))
	}
	policy := func(copies ...ontap.PolicyScheduleCreate) error {
		return Err(c.Policies.Create(ctx, ontap.PolicyCreate{Name: "p", Copies: copies}))
	}
	cloned := func(from, to string, backup bool, ranges ...ontap.BlockRange) error {
		return c.FileClones.Create(ctx, ontap.FileCloneCreate{Volume: ontap.Ref{UUID: "V"}, SourcePath: from, DestinationPath: to, IsBackup: backup, Ranges: ranges})
	}
	blocks := func(from, to, n int64) ontap.BlockRange {
		return ontap.BlockRange{Source: from, Destination: to, Count: n}
	}
	schedule := func(cron ontap.Cron, interval time.Duration) error {
		Ends(t, c.Schedules.Update(ctx, "H", ontap.ScheduleUpdate{Cron: cron, Interval: interval}), "Invalid")
		return Err(c.Schedules.Create(ctx, ontap.ScheduleCreate{Name: "s", Cron: cron, Interval: interval}))
	}
	group := func(volumes ...ontap.Ref) error {
		return Err(c.Groups.Create(ctx, ontap.GroupCreate{Name: "g", Volumes: volumes}))
	}
	hourly := ontap.PolicyScheduleCreate{Schedule: ontap.Ref{Name: "hourly"}, Count: 1}
	var mixed ontap.Retention
	OK(t, mixed.UnmarshalText([]byte("P1Y10M")))

	for phrase, errs := range map[string][]error{
		"name is empty":      {Err(c.Snapshots.Create(ctx, "V", ontap.SnapshotCreate{})), Err(c.Snapshots.Find(ctx, "V", "")), Err(c.GroupSnapshots.Ensure(ctx, "G", ontap.GroupSnapshotCreate{}))},
		"UTF-8":              {Err(c.Snapshots.Ensure(ctx, "V", ontap.SnapshotCreate{Name: "a\xff"}))},
		"changes nothing":    {c.Snapshots.Update(ctx, "V", "S", ontap.SnapshotUpdate{}), c.Policies.Update(ctx, "P", ontap.PolicyUpdate{}), c.GroupSnapshots.Update(ctx, "G", "S", ontap.GroupSnapshotUpdate{})},
		"at least 1":         {list(ontap.ListSnapshotsParams{MaxRecords: -1}), cloned("a", "b", false, blocks(0, 0, 0))},
		"from 1 to 120 s":    {list(ontap.ListSnapshotsParams{ReturnTimeout: 30}), list(ontap.ListSnapshotsParams{ReturnTimeout: time.Hour})},
		"set Name":           {Err(c.Volumes.Clone(ctx, "V", "S", ontap.VolumeClone{}))},
		"JunctionPath must":  {Err(c.Volumes.Clone(ctx, "V", "S", ontap.VolumeClone{Name: "c", JunctionPath: "c"})), c.Volumes.Update(ctx, "V", ontap.VolumeUpdate{JunctionPath: new("/")})},
		"cannot be negative": {Err(c.Volumes.Clone(ctx, "V", "S", ontap.VolumeClone{Name: "c", UID: new(-1)})), Err(c.Volumes.Clone(ctx, "V", "S", ontap.VolumeClone{Name: "c", GID: new(-1)}))},
		"file to write":      {file(ontap.FileRestore{Path: "f", RestorePath: "/"})},
		"from 0 to 100":      {c.Volumes.Update(ctx, "V", ontap.VolumeUpdate{SnapshotReservePercent: new(101)})},
		"at least one field": {c.Volumes.Update(ctx, "V", ontap.VolumeUpdate{})},
		"either Cron or":     {schedule(ontap.Cron{}, 0), schedule(ontap.Cron{Minutes: []int{0}}, time.Hour)},
		"every minute":       {schedule(ontap.Cron{Hours: []int{2}}, 0)},
		"is not allowed":     {schedule(ontap.Cron{Minutes: []int{60}}, 0), schedule(ontap.Cron{Minutes: []int{0}, Months: []int{0}}, 0)},
		"whole seconds":      {schedule(ontap.Cron{}, 5), schedule(ontap.Cron{}, -time.Hour)},
		"has no volume":      {group()},
		"empty entry":        {list(ontap.ListSnapshotsParams{Fields: []string{""}})},
		"unbalanced braces":  {list(ontap.ListSnapshotsParams{Name: ontap.AnyOf("ok", "a}|*|{b")})},
		"AnyOf got no":       {list(ontap.ListSnapshotsParams{Name: ontap.AnyOf[string]()}), Err(c.Snapshots.ReclaimableSpace(ctx, "V"))},
		"Not takes one":      {list(ontap.ListSnapshotsParams{Name: ontap.Not(ontap.AnyOf("a", "b"))})},
		"of a prefix":        {list(ontap.ListSnapshotsParams{Name: ontap.HasPrefix("a|")})},
		"the whole volume":   {file(ontap.FileRestore{}), file(ontap.FileRestore{Path: " "}), file(ontap.FileRestore{Path: "/"}), file(ontap.FileRestore{Path: "a/..", RestorePath: "b"})},
		"multiples of 4096":  {file(ontap.FileRestore{Path: "f", ByteCount: 100})},
		"without ByteCount":  {file(ontap.FileRestore{Path: "f", StartByte: 4096})},
		"at least 0":         {file(ontap.FileRestore{Path: "f", ByteCount: -4096})},
		"from 5 to 120 s":    {start(4999 * time.Millisecond), start(121 * time.Second), start(-time.Second), start(7)},
		"has no schedule":    {policy()},
		"set Count":          {policy(ontap.PolicyScheduleCreate{Schedule: hourly.Schedule}), c.Policies.UpdateSchedule(ctx, "P", "H", ontap.PolicyScheduleUpdate{Count: -1})},
		"set Schedule.Name":  {policy(ontap.PolicyScheduleCreate{Count: 1}), Err(c.Policies.AddSchedule(ctx, "P", ontap.PolicyScheduleCreate{Count: 1}))},
		"given twice":        {policy(hourly, hourly), group(ontap.Ref{Name: "a"}, ontap.Ref{Name: "a"})},
		"different Prefix":   {policy(hourly, ontap.PolicyScheduleCreate{Schedule: ontap.Ref{Name: "daily"}, Count: 1, Prefix: "hourly"})},
		"use one unit":       {c.Policies.UpdateSchedule(ctx, "P", "H", ontap.PolicyScheduleUpdate{RetentionPeriod: mixed}), Err(ontap.ParseRetention("PT1M30S"))},
		"leading slash":      {cloned("/a", "b", false), cloned("a", "/b", false)},
		"names no":           {cloned("", "b", false), cloned(ontap.SnapshotPath("", "d/a"), "b", false)},
		"same file":          {cloned("a", "./a", false)},
		"at least one range": {cloned("a", "b", false, []ontap.BlockRange{}...)},
		"unset IsBackup":     {cloned("a", "b", true, blocks(0, 0, 1))},
		"the sources of":     {cloned("a", "b", false, blocks(9, 0, 1), blocks(0, 20, 10))},
		"the destinations o": {cloned("a", "b", false, blocks(0, 0, 2), blocks(5, 1, 2))},
		"within one file":    {cloned("a", "./a", false, blocks(0, 1, 2)), cloned("a", "a", false, blocks(0, 10, 2), blocks(11, 20, 1))},
		"out of bounds":      {cloned("a", "b", false, blocks(1<<63-1, 0, 2)), cloned("a", "b", false, blocks(0, -1, 2))},
		"4 KiB to 675 TiB":   {c.SplitLoads.SetMaximum(ctx, "N", 4095), c.SplitLoads.SetMaximum(ctx, "N", 676<<40)},
		"bytes to reserve":   {Err(c.CloneTokens.Create(ctx, "N", ontap.CloneTokenCreate{ReserveSize: -1}))},
		"make it positive":   {c.CloneTokens.Extend(ctx, "N", "T", 0), Err(c.CloneTokens.Create(ctx, "N", ontap.CloneTokenCreate{ReserveSize: 1, Lifetime: -1}))},
	} {
		for _, err := range errs {
			Ends(t, err, "Invalid", phrase)
		}
	}
}
