package ontaptest_test

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func start(t *testing.T, options ontaptest.Options) (srv *ontaptest.Server, c *ontap.Client, volumeUUID string) {
	t.Helper()
	options.InMemory = true
	srv = ontaptest.Start(t, options)
	return srv, srv.Client(), srv.AddVolume("svm1", "db").UUID
}

func refused(t *testing.T, err error, kinds, code string) {
	t.Helper()
	Equal(t, Ends(t, err, kinds).Code, code)
}

func file(srv *ontaptest.Server, vol, name string) string {
	data, _ := srv.ReadFile(vol, name)
	return string(data)
}

// These requests are written by hand, as the client would never send most of them.
func TestStrictness(t *testing.T) {
	srv, _, vol := start(t, ontaptest.Options{Version: "9.13.1"})
	snap := srv.AddSnapshot(vol, ontap.Snapshot{Name: "s"})
	list := "/storage/volumes/" + vol + "/snapshots"
	for request, want := range map[string]string{
		"GET " + list:                                                         `200 {"num_records":1,"records":[{"name":"s","uuid":"` + snap.UUID + `"}]}`,
		"GET " + list + "?fields=svm,!svm.uuid":                               `"svm":{"name":"svm1"}`,
		"GET " + list + "?svm.name=svm1":                                      `"svm":{"name":"svm1"}`,
		"GET " + list + "?return_records=false":                               `200 {"num_records":1}`,
		"GET " + list + "?size=>100KB&name=x,s*":                              `"num_records":1`,
		"GET " + list + "?colour=red":                                         "262179",
		"GET " + list + "?snaplock.expired=true":                              "262179",
		"GET " + list + "?fields=colour":                                      "262197",
		"GET " + list + "?size=big":                                           "262185",
		"GET " + list + "?order_by=colour":                                    "262268",
		"GET " + list + "?return_timeout=121":                                 "262185",
		"GET " + list + " {}":                                                 "262198",
		"GET " + list + "/..":                                                 `"name":"db"`,
		"DELETE " + list:                                                      "262185",
		"DELETE " + list + "?name=*":                                          "262185",
		`POST /storage/volumes {"name":"v","svm.name":"svm1"}`:                "918242",
		`POST /storage/volumes {"name":"v","clone.is_flexclone":true}`:        "2621707",
		`POST /storage/volumes {"name":"v","svm.name":"svm1","nas.path":"v"}`: "918252",
		"PATCH /storage/volumes/" + vol + ` {"clone.split_initiated":true,"nas.path":""}`:                 "918248",
		"PATCH /storage/volumes/" + vol + `?restore_to.snapshot.name=s {"nas.path":""}`:                   "918251",
		`POST /cluster/schedules {"name":"s","cron":{"hours":[1]}}`:                                       "262177",
		`POST /cluster/schedules {"name":"s","cron":{"minutes":[60]}}`:                                    "459760",
		`POST /cluster/schedules {"name":"s","cron":{"minutes":[1]},"interval":"PT1H"}`:                   "459760",
		`POST /cluster/schedules {"name":"s","interval":"3600"}`:                                          "459760",
		`POST /application/consistency-groups {"name":"g","volumes":[{"name":"db"}]}`:                     "262185",
		`POST /application/consistency-groups {"name":"g","volumes":[{"uuid":"V"}]}`:                      "262196",
		`POST /storage/snapshot-policies {"name":"p","copies":[{"schedule.uuid":"H","count":1}]}`:         "262196",
		`POST /storage/file/clone {"volume.uuid":"` + vol + `","source_path":"a","destination_path":"b"}`: "262177",
		"GET /storage/snapshot-policies?name=default&fields=copies":                                       `"retention_period":"PT0S"`,
		"GET /storage/nothing":                                                              `404 {"error":{"code":"3"`,
		"POST " + list + ` {"name":"a","colour":1}`:                                         "262179",
		"POST " + list + ` {"name":"a","size":1}`:                                           "262196",
		"POST " + list + ` {"comment":"a"}`:                                                 "262177",
		"POST " + list + ` {"name":`:                                                        "262199",
		"POST " + list + `?name=a {"name":"a"}`:                                             "262179",
		"PATCH " + list + "/" + snap.UUID + " {}":                                           "262190",
		"PATCH " + list + "/" + snap.UUID + ` {"svm.name":"a"}`:                             "262196",
		`POST /storage/snapshot-policies {"name":"p","copies":[{"schedule.name":"daily"}]}`: "1638407",
		`POST /storage/snapshot-policies {"name":"p","copies":[{"count":1}]}`:               "1638408",
		`POST /storage/snapshot-policies {"name":"p","copies":[{"schedule.name":"daily","count":1,"retention_period":"P1Y1M"}]}`:                                "918253",
		`POST /storage/snapshot-policies {"name":"p2","enabled":"true","copies":[{"schedule.name":"daily","count":"5"}]}`:                                       "201 {}",
		`POST /storage/file/clone {"volume.name":"db","volume.uuid":"` + vol + `","source_path":"/a","destination_path":"b"}`:                                   "917812",
		`POST /storage/file/clone {"volume.name":"db","volume.uuid":"` + vol + `","source_path":"a","destination_path":"a","range":["0:1:2"]}`:                  "917898",
		`POST /storage/file/clone {"volume.name":"db","volume.uuid":"` + vol + `","source_path":"a","destination_path":"b","range":["0:1:2"],"is_backup":true}`: "13565988",
	} {
		answers(t, srv, request, want)
	}
}

// answers sends "METHOD /path body", and fails the test unless "status body" of the reply holds want.
func answers(t *testing.T, srv *ontaptest.Server, request, want string) {
	t.Helper()
	parts := append(strings.SplitN(request, " ", 3), "")
	req := Must(http.NewRequestWithContext(t.Context(), parts[0], srv.URL()+"/api"+parts[1], strings.NewReader(parts[2])))
	req.SetBasicAuth(ontaptest.Username, ontaptest.Password)
	req.Header.Set("Accept", "application/json")
	resp, err := srv.Config().Options.HTTPClient.Do(req)
	OK(t, err)
	if got := fmt.Sprintf("%d %s", resp.StatusCode, Must(io.ReadAll(resp.Body))); !strings.Contains(got, want) {
		t.Errorf("%s: %s lacks %s", request, got, want)
	}
	OK(t, resp.Body.Close())
}

func TestOwnersAndLocks(t *testing.T) {
	srv, c, vol := start(t, ontaptest.Options{})
	ctx, hour := t.Context(), srv.Now().Add(time.Hour)
	owned := srv.AddSnapshot(vol, ontap.Snapshot{Name: "owned", Owners: []string{"snapmirror"}})
	expiring := Must(c.Snapshots.Create(ctx, vol, ontap.SnapshotCreate{Name: "expiring", ExpiryTime: hour}))
	locked := Must(c.Snapshots.Create(ctx, vol, ontap.SnapshotCreate{Name: "locked", Snaplock: ontap.SnaplockExpiry{ExpiryTime: hour}}))
	Equal(t, expiring.Locked(srv.Now()) && locked.Locked(srv.Now()), true)

	refused(t, c.Snapshots.Delete(ctx, vol, owned.UUID), "InUse", "1638543")
	refused(t, c.Snapshots.Delete(ctx, vol, expiring.UUID), "InUse", "1638555")
	refused(t, c.Snapshots.Delete(ctx, vol, locked.UUID), "InUse", "1638555")
	refused(t, c.Snapshots.Update(ctx, vol, locked.UUID, ontap.SnapshotUpdate{Name: "new"}), "InUse", "1638555")
	refused(t, c.Snapshots.Update(ctx, vol, locked.UUID, ontap.SnapshotUpdate{SnaplockExpiryTime: srv.Now()}), "Invalid", "1638554")
	refused(t, c.Volumes.Restore(ctx, vol, owned.UUID), "InUse", "9437886")

	srv.Advance(time.Hour)
	srv.SetOwners(vol, owned.UUID)
	for _, s := range Must(c.Snapshots.List(vol, nil).Collect(ctx)) {
		Equal(t, s.Deletable(srv.Now()), true)
		OK(t, c.Snapshots.Delete(ctx, vol, s.UUID))
	}
	refused(t, c.Snapshots.Delete(ctx, vol, owned.UUID), "NotFound", "1638600")
}

func TestAVolumeHolds1023Snapshots(t *testing.T) {
	srv, c, vol := start(t, ontaptest.Options{})
	for i := range 1022 {
		srv.AddSnapshot(vol, ontap.Snapshot{Name: fmt.Sprint("s", i)})
	}
	Must(c.Snapshots.Create(t.Context(), vol, ontap.SnapshotCreate{Name: "last"}))
	refused(t, Err(c.Snapshots.Create(t.Context(), vol, ontap.SnapshotCreate{Name: "over"})), "Limit", "525062")
	Equal(t, Must(c.Snapshots.Ensure(t.Context(), vol, ontap.SnapshotCreate{Name: "last"})).Name, "last")
}

func TestRestore(t *testing.T) {
	srv, c, vol := start(t, ontaptest.Options{})
	ctx, group := t.Context(), srv.AddGroup("g", vol).UUID
	srv.WriteFile(vol, "f", []byte("old"))
	old := Must(c.GroupSnapshots.Create(ctx, group, ontap.GroupSnapshotCreate{Name: "old"}))
	srv.WriteFile(vol, "f", []byte("new"))
	newer := Must(c.GroupSnapshots.Create(ctx, group, ontap.GroupSnapshotCreate{Name: "new"}))
	member := old.SnapshotVolumes[0].Snapshot.UUID

	OK(t, c.Volumes.RestoreFile(ctx, vol, member, ontap.FileRestore{Path: "f", RestorePath: "g"}))
	Equal(t, fmt.Sprint(file(srv, vol, "f"), file(srv, vol, "g"), len(srv.Snapshots(vol))), "newold2")
	OK(t, c.Volumes.Restore(ctx, vol, member))
	Equal(t, fmt.Sprint(file(srv, vol, "f"), file(srv, vol, "g"), len(srv.Snapshots(vol))), "old1")

	spoiled := Must(c.GroupSnapshots.Get(ctx, group, newer.UUID, "is_partial", "missing_volumes"))
	Equal(t, spoiled.IsPartial && spoiled.MissingVolumes[0].UUID == vol && !Must(c.GroupSnapshots.Get(ctx, group, newer.UUID)).IsPartial, true)
	refused(t, c.Groups.Restore(ctx, group, newer.UUID), "WrongState", "53411918")
	OK(t, c.Groups.Restore(ctx, group, old.UUID))
	Equal(t, len(srv.GroupSnapshots(group)), 1)
}

func TestGroupSnapshots(t *testing.T) {
	srv, c, vol := start(t, ontaptest.Options{})
	ctx, group, in := t.Context(), srv.AddGroup("g", vol).UUID, ontap.GroupSnapshotCreate{Name: "s"}
	Must(c.GroupSnapshots.Start(ctx, group, in, time.Minute))
	refused(t, Err(c.GroupSnapshots.Create(ctx, group, in)), "WrongState", "53411918")
	srv.Advance(time.Minute)
	Equal(t, srv.Fenced(group) || len(srv.Snapshots(vol)) > 0, false)

	snap := Must(c.GroupSnapshots.Create(ctx, group, in))
	Equal(t, snap.WriteFence, false)
	refused(t, Err(c.GroupSnapshots.Create(ctx, group, in)), "none", "53411921")
	refused(t, c.GroupSnapshots.Update(ctx, group, snap.UUID, ontap.GroupSnapshotUpdate{Snaplock: ontap.SnaplockExpiry{ExpiryTime: srv.Now()}}), "Unsupported", "53412017")
	srv.SetOwners(vol, snap.SnapshotVolumes[0].Snapshot.UUID, "snapmirror")
	refused(t, c.GroupSnapshots.Delete(ctx, group, snap.UUID), "InUse", "53412008")
	srv.LockGroupSnapshot(group, snap.UUID, srv.Now().Add(time.Hour))
	refused(t, c.GroupSnapshots.Delete(ctx, group, snap.UUID), "InUse", "53412007")
}

func TestPolicies(t *testing.T) {
	srv, c, vol := start(t, ontaptest.Options{})
	ctx, hourly := t.Context(), ontap.PolicyScheduleCreate{Schedule: ontap.Ref{Name: "hourly"}, Count: 1000}
	create := func(c *ontap.Client, svm string) (ontap.Policy, error) {
		return c.Policies.Create(ctx, ontap.PolicyCreate{Name: "p", SVM: ontap.Ref{Name: svm}, Copies: []ontap.PolicyScheduleCreate{hourly}})
	}
	ours, clusters := Must(create(c, "svm1")), Must(create(c, ""))
	Equal(t, []ontap.Policy{Must(c.Policies.Find(ctx, "svm1", "p")), Must(c.Policies.Find(ctx, "", "p"))}, []ontap.Policy{ours, clusters})
	refused(t, Err(create(c, "svm1")), "Exists", "1638527")
	refused(t, Err(create(c, "nowhere")), "NotFound", "2621462")

	add := func(name, prefix string, count int) error {
		return Err(c.Policies.AddSchedule(ctx, ours.UUID, ontap.PolicyScheduleCreate{Schedule: ontap.Ref{Name: name}, Prefix: prefix, Count: count}))
	}
	refused(t, add("hourly", "other", 1), "Exists", "1638410")
	refused(t, add("daily", "hourly", 1), "Invalid", "1638508")
	refused(t, add("daily", "", 24), "Limit", "1638451")
	refused(t, add("never", "", 1), "NotFound", "1638413")
	refused(t, c.Policies.RemoveSchedule(ctx, ours.UUID, ours.Copies[0].Schedule.UUID), "WrongState", "1638411")
	OK(t, c.Groups.SetPolicy(ctx, srv.AddGroup("g", vol).UUID, ours.UUID))
	refused(t, c.Policies.Delete(ctx, ours.UUID), "InUse", "1638415")
	refused(t, c.Policies.Delete(ctx, Must(c.Policies.Find(ctx, "", "none")).UUID), "Forbidden", "1638431")
}

func TestTunnel(t *testing.T) {
	srv, c, vol := start(t, ontaptest.Options{})
	ctx, theirs, cfg := t.Context(), srv.AddVolume("svm2", "db"), srv.Config()
	Ends(t, Err(c.Volumes.Find(ctx, "", "db")), "Ambiguous")
	cfg.SVMUUID = theirs.SVM.UUID
	c = Must(ontap.New(cfg))
	Equal(t, Must(c.Volumes.Find(ctx, "", "db")).UUID, theirs.UUID)
	Ends(t, Err(c.Snapshots.Create(ctx, vol, ontap.SnapshotCreate{Name: "s"})), "NotFound")
	refused(t, c.Policies.Update(ctx, theirs.SnapshotPolicy.UUID, ontap.PolicyUpdate{Enabled: new(false)}), "Forbidden", "1638531")
}

func TestClonesAndTokens(t *testing.T) {
	srv, c, vol := start(t, ontaptest.Options{})
	ctx := t.Context()
	node := Must(c.Nodes.Find(ctx, "node1")).UUID
	srv.WriteFile(vol, "a", append(bytes.Repeat([]byte("x"), 4096), "tail"...))
	in := ontap.FileCloneCreate{Volume: ontap.Ref{UUID: vol}, SourcePath: "a", DestinationPath: "b", Ranges: []ontap.BlockRange{{Source: 1, Count: 1}}}
	OK(t, c.FileClones.Create(ctx, in))
	in.Ranges = nil
	refused(t, c.FileClones.Create(ctx, in), "none", "13565952")
	Equal(t, file(srv, vol, "b"), "tail")
	in.OverwriteDestination = true

	OK(t, c.SplitLoads.SetMaximum(ctx, node, 8192))
	srv.AddSplit(vol, 4096, time.Hour)
	token := Must(c.CloneTokens.Create(ctx, node, ontap.CloneTokenCreate{ReserveSize: 1}))
	Equal(t, Must(c.SplitLoads.Get(ctx, node)).Load, ontap.Load{Maximum: 8192, Current: 4096, TokenReserved: 4096})
	refused(t, Err(c.CloneTokens.Create(ctx, node, ontap.CloneTokenCreate{ReserveSize: 1})), "none", "13565959")
	refused(t, c.FileClones.Create(ctx, in), "none", "13565952")
	in.TokenUUID = token.UUID
	OK(t, c.FileClones.Create(ctx, in))
	Equal(t, file(srv, vol, "b"), file(srv, vol, "a"))

	srv.Advance(time.Minute)
	refused(t, Err(c.CloneTokens.Get(ctx, node, token.UUID)), "NotFound", "13565958")
	Equal(t, Must(c.SplitLoads.Get(ctx, node)).Load.Allowable, 4096)
}

func TestOlderReleases(t *testing.T) {
	Bubble(t, "split status", func(t *testing.T) {
		srv, c, vol := start(t, ontaptest.Options{Version: "9.14.1"})
		srv.AddSplit(vol, 7, time.Hour)
		Equal(t, Must(c.SplitStatus.Get(t.Context(), vol)).UnsplitSize, 7)
		began := time.Now()
		Must(c.SplitStatus.Wait(t.Context(), vol))
		Equal(t, time.Since(began).Truncate(time.Minute), time.Hour)
	})
	Bubble(t, "no groups, and jobs that expire", func(t *testing.T) {
		srv, c, vol := start(t, ontaptest.Options{Version: "9.8"})
		Ends(t, Err(c.Groups.List(nil).Collect(t.Context())), "Unsupported")
		job := Must(c.Snapshots.BeginCreate(t.Context(), vol, ontap.SnapshotCreate{Name: "s"}))
		Ends(t, c.Jobs.Cancel(t.Context(), job.UUID), "WrongState")
		srv.Advance(5 * time.Minute)
		Ends(t, Err(c.Jobs.Wait(t.Context(), job)), "Unknown")
	})
}

func TestAFaultThatCannotStrikePanics(t *testing.T) {
	srv, _, _ := start(t, ontaptest.Options{})
	for _, fault := range []snaptest.Fault{{Op: "CreateSnapshots", Kind: snaptest.CutBody}, {Op: "GetJob", Kind: snaptest.EmptyPage}, {}} {
		func() {
			defer func() { Equal(t, recover() != nil, true) }()
			srv.Inject(fault)
		}()
	}
}
