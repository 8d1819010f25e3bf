package interop

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	"github.com/snapsdk/snapsdk/internal/interop/spectest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// cloud is an empty project, on the fake or on real Cinder.
type cloud struct {
	config evs.Config
	// endpoint and token are for requests that the client would never send. The endpoint ends in the project's id.
	endpoint, token string
	isEVS           bool

	newDisk       func(name string) (id string)
	setDiskStatus func(id string, status evs.VolumeStatus)
	setPassword   func(password string)
}

func TestConformanceOfTheFake(t *testing.T) {
	a := spectest.NewAudit(t, "evs")
	t.Cleanup(a.RequireAllExercised)
	exerciseSignIns(t, a)
	for _, options := range []evstest.Options{{Flavor: evstest.Cinder, WholeSeconds: true}, {Flavor: evstest.EVS}} {
		options.WorkDuration = 300 * time.Millisecond
		t.Run(string(options.Flavor), func(t *testing.T) {
			conformance(t, a, func(t *testing.T) cloud {
				srv := evstest.Start(t, options)
				return cloud{
					config: srv.Config(), endpoint: srv.URL() + "/v3/" + evstest.ProjectID, token: srv.IssueToken(), isEVS: options.Flavor == evstest.EVS,
					newDisk:       func(name string) string { return srv.AddVolume(name, 1).ID },
					setDiskStatus: srv.SetVolumeStatus, setPassword: srv.SetPassword,
				}
			})
		})
	}
}

type reply struct {
	status int
	header http.Header
	body   string
}

func send(t *testing.T, method, address, body string, headers ...string) reply {
	t.Helper()
	req := Must(http.NewRequestWithContext(t.Context(), method, address, strings.NewReader(body)))
	req.Header.Set("Content-Type", "application/json")
	for pair := range slices.Chunk(headers, 2) {
		req.Header.Set(pair[0], pair[1])
	}
	resp, err := http.DefaultClient.Do(req)
	OK(t, err)
	defer func() { OK(t, resp.Body.Close()) }()
	return reply{resp.StatusCode, resp.Header, string(Must(io.ReadAll(resp.Body)))}
}

func (c cloud) raw(t *testing.T, method, path, version, body string) reply {
	t.Helper()
	return send(t, method, c.endpoint+path, body, "X-Auth-Token", c.token, "OpenStack-API-Version", "volume "+version)
}

// newClient returns a client that remembers nothing, as in another process.
func (c cloud) newClient() *evs.Client { return Must(evs.New(c.config)) }

func (c cloud) attach(t *testing.T, disk string) {
	t.Helper()
	Equal(t, c.raw(t, "POST", "/volumes/"+disk+"/action", "3.0", `{"os-attach":{"host_name":"h","mountpoint":"/dev/vdb"}}`).status, 202)
}

func (c cloud) detach(t *testing.T, disk string) {
	t.Helper()
	Equal(t, c.raw(t, "POST", "/volumes/"+disk+"/action", "3.0", `{"os-detach":{}}`).status, 202)
}

// observed returns a client that calls after with each request's operation, before it reads the reply.
func observed(cfg evs.Config, after func(op string)) *evs.Client {
	next := http.DefaultTransport
	if cfg.Options.HTTPClient != nil {
		next = cfg.Options.HTTPClient.Transport
	}
	cfg.Options.HTTPClient = &http.Client{Transport: observer{next, after}}
	return Must(evs.New(cfg))
}

type observer struct {
	next  http.RoundTripper
	after func(op string)
}

func (o observer) RoundTrip(req *http.Request) (*http.Response, error) {
	defer o.after(snapsdk.Operation(req.Context()))
	return o.next.RoundTrip(req)
}

// counted returns a client, and a function that gives its requests since the last call, by operation.
func counted(cfg evs.Config) (_ *evs.Client, sent func() map[string]int) {
	var mu sync.Mutex
	counts := map[string]int{}
	c := observed(cfg, func(op string) {
		mu.Lock()
		defer mu.Unlock()
		counts[op]++
	})
	return c, func() map[string]int {
		mu.Lock()
		defer mu.Unlock()
		defer clear(counts)
		return maps.Clone(counts)
	}
}

// leaveSecond sleeps until the second of stamp is over, so that the next change gets a later time on any database.
func leaveSecond(stamp time.Time) {
	time.Sleep(time.Until(stamp.Truncate(time.Second).Add(time.Second)))
}

func decode[T any](t *testing.T, r reply) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(r.body), &value); err != nil || r.status >= http.StatusMultipleChoices {
		t.Fatalf("%d %s: %v", r.status, r.body, err)
	}
	return value
}

func snapshotNames(snapshots []evs.Snapshot) string {
	return strings.Join(Each(snapshots, func(s evs.Snapshot) string { return s.Name }), " ")
}

// conformance runs the same tests on the fake and on real Cinder, each in a new project with one disk.
// A test checks isEVS only where the vendors document a difference.
func conformance(t *testing.T, a *spectest.Audit, newProject func(*testing.T) cloud) {
	t.Helper()
	for name, test := range map[string]func(t *testing.T, target cloud, c *evs.Client, disk string){
		"lifecycle": lifecycle, "metadata": metadata, "lists": lists, "restore": restore, "attached": attached, "credentials": credentials,
		"disks": disks, "batch": batchOfEight, "raw calls": rawCalls, "password change": passwordChange, "small snapshot": smallSnapshot,
		"delete with snapshots": deleteWithSnapshots, "copied metadata": copiedMetadata, "Ensure of an old disk": ensureOfAnOldDisk,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			target := newProject(t)
			cfg := target.config
			cfg.Options = a.Wrap(cfg.Options)
			test(t, target, Must(evs.New(cfg)), target.newDisk(name))
		})
	}
}

func lifecycle(t *testing.T, target cloud, c *evs.Client, disk string) {
	ctx := t.Context()
	quota := Must(c.Quota.Get(ctx)).Snapshots
	snap := Must(c.Snapshots.BeginCreate(ctx, evs.SnapshotCreate{VolumeID: disk, Name: " größe 1+1 ", Description: "d"}))
	Equal(t, snap, evs.Snapshot{ID: snap.ID, Name: "größe 1+1", Description: "d", Status: "creating", Size: 1, VolumeID: disk, Metadata: evs.Metadata{}, CreatedAt: snap.CreatedAt})
	Equal(t, time.Since(snap.CreatedAt).Abs() < time.Minute, true)
	Ends(t, c.Snapshots.Delete(ctx, snap.ID), "WrongState")
	ready := Must(c.Snapshots.WaitAvailable(ctx, snap.ID))
	Equal(t, ready.Progress == "100%" && ready.ProjectID != "" && !ready.UpdatedAt.Before(ready.CreatedAt), true)
	if !target.isEVS { // only the reply to a create has fractions of a second
		Equal(t, snap.CreatedAt.Nanosecond() > 0, true)
		Equal(t, ready.CreatedAt, snap.CreatedAt.Truncate(time.Second))
		Equal(t, ready.UpdatedAt.Nanosecond(), 0)
	}
	Equal(t, Must(c.Quota.Get(ctx)).Snapshots.InUse, quota.InUse+1)
	Equal(t, Must(c.Snapshots.Find(ctx, "größe 1+1")).ID, snap.ID)

	updated := Must(c.Snapshots.Update(ctx, snap.ID, evs.SnapshotUpdate{Name: new("twin")}))
	Equal(t, updated.Name == "twin" && updated.Description == "d" && updated.UpdatedAt.Equal(ready.UpdatedAt), true)
	Ends(t, Err(c.Snapshots.Update(ctx, snap.ID, evs.SnapshotUpdate{Name: new(strings.Repeat("x", 256))})), "Invalid")
	twin := Must(c.Snapshots.Ensure(ctx, "key", evs.SnapshotCreate{VolumeID: disk, Name: "twin"}))
	Equal(t, Must(c.Snapshots.Ensure(ctx, "key", evs.SnapshotCreate{VolumeID: disk})).ID, twin.ID)
	Ends(t, Err(c.Snapshots.Find(ctx, "twin")), "Ambiguous")

	OK(t, c.Snapshots.BeginDelete(ctx, snap.ID))
	Ends(t, c.Snapshots.BeginDelete(ctx, snap.ID), "WrongState")
	OK(t, c.Snapshots.WaitDeleted(ctx, snap.ID))
	Equal(t, Ends(t, c.Snapshots.Delete(ctx, snap.ID), "NotFound").RequestID != "", true)
	Ends(t, Err(c.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: snap.ID})), "NotFound")
}

func metadata(t *testing.T, _ cloud, c *evs.Client, disk string) {
	ctx := t.Context()
	id := Must(c.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: disk, Metadata: evs.Metadata{"a": "1"}})).ID
	Equal(t, Must(c.Metadata.Merge(ctx, id, evs.Metadata{"b": "2"})), evs.Metadata{"a": "1", "b": "2"})
	Equal(t, Must(c.Metadata.Replace(ctx, id, evs.Metadata{"c": "3"})), evs.Metadata{"c": "3"})
	for _, key := range []string{"app:tier 1", "a?b#c", "v1.2"} {
		OK(t, c.Metadata.SetKey(ctx, id, key, "größe"))
		Equal(t, Must(c.Metadata.GetKey(ctx, id, key)), "größe")
		OK(t, c.Metadata.DeleteKey(ctx, id, key))
		Ends(t, c.Metadata.DeleteKey(ctx, id, key), "NotFound")
	}
	Ends(t, c.Metadata.SetKey(ctx, id, "long", strings.Repeat("x", 256)), "Limit")
	Equal(t, Must(c.Metadata.Get(ctx, id)), evs.Metadata{"c": "3"})
	Equal(t, Must(c.Metadata.Replace(ctx, id, nil)), evs.Metadata{})
}

func lists(t *testing.T, target cloud, c *evs.Client, disk string) {
	ctx := t.Context()
	Must(c.Snapshots.BeginCreate(ctx, evs.SnapshotCreate{VolumeID: target.newDisk("other"), Name: "db-1"}))
	var oldestFirst []evs.Snapshot
	for _, name := range []string{"db-2", "web-1", "db-1", "DB-0", "web-2"} {
		oldestFirst = append(oldestFirst, Must(c.Snapshots.BeginCreate(ctx, evs.SnapshotCreate{VolumeID: disk, Name: name})))
	}
	for i, s := range oldestFirst {
		oldestFirst[i] = Must(c.Snapshots.WaitAvailable(ctx, s.ID))
	}
	// Creation times can be equal, and then the id decides.
	slices.SortFunc(oldestFirst, func(a, b evs.Snapshot) int { return cmp.Or(a.CreatedAt.Compare(b.CreatedAt), cmp.Compare(a.ID, b.ID)) })
	newestFirst := slices.Clone(oldestFirst)
	slices.Reverse(newestFirst)

	Equal(t, Must(c.Snapshots.Count(ctx, nil)), 6)
	for _, test := range []struct {
		params evs.ListSnapshotsParams
		want   string
	}{
		{evs.ListSnapshotsParams{Status: evs.SnapshotStatusAvailable}, snapshotNames(newestFirst)},
		{evs.ListSnapshotsParams{SortDir: evs.SortDirAsc, StatusLike: "avail"}, snapshotNames(oldestFirst)},
		{evs.ListSnapshotsParams{SortKey: "name", SortDir: evs.SortDirAsc, VolumeIDLike: disk[:8]}, "DB-0 db-1 db-2 web-1 web-2"},
		{evs.ListSnapshotsParams{Offset: 1}, snapshotNames(newestFirst[1:])},
		{evs.ListSnapshotsParams{Marker: newestFirst[2].ID}, snapshotNames(newestFirst[3:])},
		{evs.ListSnapshotsParams{NameLike: "d_-", SortKey: "name"}, "db-2 db-1 DB-0"},
		{evs.ListSnapshotsParams{Name: "db-1"}, "db-1"},
		{evs.ListSnapshotsParams{Name: "DB-1"}, ""}, // MariaDB's own comparison ignores case
		{evs.ListSnapshotsParams{Status: evs.SnapshotStatusError}, ""},
	} {
		params, want := test.params, test.want
		params.VolumeID, params.Limit = disk, 2
		Equal(t, snapshotNames(Must(c.Snapshots.List(&params).Collect(ctx))), want)
		Equal(t, snapshotNames(Must(c.Snapshots.ListDetails(&params).Collect(ctx))), want)
		Equal(t, Must(c.Snapshots.Count(ctx, &params)), len(strings.Fields(want)))
	}
	all := Must(c.Volumes.List(&evs.ListVolumesParams{Limit: 1}).Collect(ctx))
	Equal(t, slices.Sorted(slices.Values(Each(all, func(v evs.Volume) string { return v.Name }))), []string{"lists", "other"})
	Equal(t, all[0].CreatedAt.Before(all[1].CreatedAt), false)
	Equal(t, Must(c.Volumes.List(nil).Count(ctx)), 2)

	// The fake must have the quirks that the client works around.
	mine := "/snapshots?volume_id=" + disk
	type page struct {
		Snapshots []json.RawMessage       `json:"snapshots"`
		Links     []struct{ Href string } `json:"snapshots_links"`
	}
	Equal(t, len(decode[page](t, target.raw(t, "GET", mine+"&name~=db", "3.0", "")).Snapshots), 5)
	Equal(t, strings.Contains(decode[page](t, target.raw(t, "GET", mine+"&limit=2&offset=3", "3.0", "")).Links[0].Href, "offset=3"), true)
	for request, status := range map[string]int{
		"3.31 &colour=red": 400, "3.30 &colour=red": 200, "3.44 &with_count=true": 400, "3.29 &sort_key=name": 400, "3.0 &sort_key=size": 400,
		"3.99 ": 406, "3.0 &marker=" + disk: 404, "3.0 &offset=-1": 400,
		"3.0 &limit=5000": map[bool]int{true: 400, false: 200}[target.isEVS], "3.45 &with_count=true": map[bool]int{true: 400, false: 200}[target.isEVS],
	} {
		version, query, _ := strings.Cut(request, " ")
		Equal(t, fmt.Sprint(request, target.raw(t, "GET", mine+query, version, "").status), fmt.Sprint(request, status))
	}

	// Paging goes on when each page is deleted before the next is read.
	pager := c.Snapshots.List(&evs.ListSnapshotsParams{VolumeID: disk, Limit: 2})
	var deleted []evs.Snapshot
	for cursor := ""; ; {
		page := Must(pager.Page(ctx, cursor))
		Must(c.Snapshots.DeleteMany(ctx, page.Items))
		if deleted, cursor = append(deleted, page.Items...), page.Next; cursor == "" {
			break
		}
	}
	Equal(t, snapshotNames(deleted), snapshotNames(newestFirst))
	Equal(t, Must(pager.Count(ctx)), 0)
}

func restore(t *testing.T, target cloud, c *evs.Client, disk string) {
	ctx := t.Context()
	older := Must(c.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: disk}))
	leaveSecond(older.CreatedAt) // or Cinder could take either for the newest
	newest := Must(c.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: disk}))
	Ends(t, c.Volumes.Revert(ctx, disk, older.ID), "Invalid")
	begin := c.Volumes.BeginRevert
	if target.isEVS {
		begin = c.Volumes.BeginRollback
	} else { // c checks replies against the spec, and this one is HTML
		Ends(t, target.newClient().Volumes.Rollback(ctx, disk, newest.ID), "none", "HTTP 404", "use Revert")
	}
	pending := Must(begin(ctx, disk, newest.ID))
	Equal(t, Must(c.Volumes.Get(ctx, disk)).Status != evs.VolumeStatusAvailable, true)
	OK(t, c.Volumes.WaitRestored(ctx, pending))
	Equal(t, Must(c.Volumes.Get(ctx, disk)).Status, evs.VolumeStatusAvailable)
	newest = Must(c.Snapshots.WaitAvailable(ctx, newest.ID))

	// A wait that starts after the end goes by the times, whether or not it knows the snapshot.
	OK(t, c.Volumes.WaitRestored(ctx, pending))
	OK(t, c.Volumes.WaitRestored(ctx, evs.PendingRestore{VolumeID: disk, StatusBefore: pending.StatusBefore, UpdatedBefore: pending.UpdatedBefore}))

	// Another change to the disk is not taken for a restore that was never sent.
	unsent := pending
	unsent.UpdatedBefore, unsent.SnapshotUpdatedBefore = Must(c.Volumes.Get(ctx, disk)).UpdatedAt, newest.UpdatedAt
	leaveSecond(newest.UpdatedAt)
	target.attach(t, disk)
	target.detach(t, disk)
	Equal(t, Must(c.Volumes.Get(ctx, disk)).UpdatedAt.After(unsent.UpdatedBefore), true)
	brief, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	Equal(t, errors.Is(c.Volumes.WaitRestored(brief, unsent), snapsdk.ErrOutcomeUnknown), true)
}

func disks(t *testing.T, target cloud, c *evs.Client, disk string) {
	ctx := t.Context()
	origin, snap := Must(c.Volumes.Get(ctx, disk)), Must(c.Snapshots.BeginCreate(ctx, evs.SnapshotCreate{VolumeID: disk}))
	in := evs.VolumeCreate{SnapshotID: snap.ID, Name: "verify", Description: "d", Metadata: evs.Metadata{"run": snap.ID}}
	Ends(t, Err(c.Volumes.Create(ctx, in)), "WrongState")
	Must(c.Snapshots.WaitAvailable(ctx, snap.ID))

	begun := Must(c.Volumes.BeginCreate(ctx, in))
	Equal(t, begun.Status, evs.VolumeStatusCreating)
	Equal(t, Must(c.Volumes.Find(ctx, "verify")).ID, begun.ID)
	clone := Must(c.Volumes.WaitAvailable(ctx, Must(c.Volumes.FindByMetadata(ctx, "run", snap.ID)).ID))
	Equal(t, clone, evs.Volume{
		ID: begun.ID, Name: "verify", Description: "d", Status: evs.VolumeStatusAvailable, SnapshotID: snap.ID, Metadata: in.Metadata, Attachments: []evs.Attachment{},
		Size: origin.Size, AvailabilityZone: origin.AvailabilityZone, VolumeType: origin.VolumeType, CreatedAt: clone.CreatedAt, UpdatedAt: clone.UpdatedAt,
	})
	OK(t, c.Volumes.Delete(ctx, clone.ID))
	Ends(t, c.Volumes.Delete(ctx, clone.ID), "NotFound")
	Ends(t, Err(c.Volumes.Create(ctx, evs.VolumeCreate{SnapshotID: clone.ID})), "NotFound")
	Ends(t, Err(c.Volumes.Create(ctx, evs.VolumeCreate{Size: 10, AvailabilityZone: "nowhere"})), "Invalid")

	in = evs.VolumeCreate{Size: 10, AvailabilityZone: origin.AvailabilityZone}
	blank := Must(c.Volumes.Ensure(ctx, "blank", in))
	Equal(t, Must(target.newClient().Volumes.Ensure(ctx, "blank", in)).ID, blank.ID)
	Equal(t, blank.Size == 10 && blank.SnapshotID == "", true)
	snap = Must(c.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: blank.ID}))
	Ends(t, Err(c.Volumes.Create(ctx, evs.VolumeCreate{SnapshotID: snap.ID, Size: 9})), "Invalid")
	Ends(t, c.Volumes.Delete(ctx, blank.ID), "InUse", snap.ID)
	if !target.isEVS {
		Equal(t, target.raw(t, "DELETE", "/volumes/"+blank.ID, "3.0", "").status, 400)
	}
	OK(t, c.Snapshots.Delete(ctx, snap.ID))
	OK(t, c.Volumes.BeginDelete(ctx, blank.ID))
	OK(t, c.Volumes.WaitDeleted(ctx, blank.ID))
}

func batchOfEight(t *testing.T, target cloud, _ *evs.Client, disk string) {
	ctx := t.Context()
	in := []evs.SnapshotCreate{{VolumeID: disk}}
	for len(in) < 8 {
		in = append(in, evs.SnapshotCreate{VolumeID: target.newDisk("batch")})
	}
	// Each step has a new client, which remembers nothing of the step before.
	step := func(name string, call func(*evs.SnapshotService) ([]evs.SnapshotResult, error)) ([]evs.Snapshot, map[string]int) {
		c, sent := counted(target.config)
		start := time.Now()
		results, err := call(c.Snapshots)
		OK(t, err)
		requests := sent()
		t.Logf("%s: %.1f s, %v", name, time.Since(start).Seconds(), requests)
		Equal(t, len(results), len(in))
		for i, r := range results {
			OK(t, r.Err)
			Equal(t, []string{r.VolumeID, r.Snapshot.VolumeID, string(r.Snapshot.Status)}, []string{in[i].VolumeID, in[i].VolumeID, "available"})
		}
		return Each(results, func(r evs.SnapshotResult) evs.Snapshot { return r.Snapshot }), requests
	}
	ensure := func(s *evs.SnapshotService) ([]evs.SnapshotResult, error) { return s.EnsureMany(ctx, "nightly", in) }
	id := func(s evs.Snapshot) string { return s.ID }

	made, requests := step("EnsureMany", ensure)
	Equal(t, requests["CreateSnapshot"], 8)
	Equal(t, requests["GetSnapshot"] <= 2*8, true) // the polls are shared lists, however long the work takes

	found, requests := step("EnsureMany again", ensure)
	Equal(t, Each(found, id), Each(made, id))
	Equal(t, requests, map[string]int{"SignIn": 1, "ListSnapshotDetails": 1})

	deleted, requests := step("DeleteMany", func(s *evs.SnapshotService) ([]evs.SnapshotResult, error) { return s.DeleteMany(ctx, made) })
	Equal(t, deleted, made)
	Equal(t, requests["DeleteSnapshot"], 8)
	Equal(t, requests["GetSnapshot"] <= 3*8, true)
	Equal(t, Must(target.newClient().Snapshots.Count(ctx, nil)), 0)
}

func attached(t *testing.T, target cloud, c *evs.Client, disk string) {
	ctx := t.Context()
	target.attach(t, disk)
	volume := Must(c.Volumes.Get(ctx, disk))
	Equal(t, volume.Status == evs.VolumeStatusInUse && volume.Attachments[0].Device == "/dev/vdb" && !volume.Bootable, true)
	Ends(t, Err(c.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: disk})), "WrongState")
	Ends(t, c.Volumes.Delete(ctx, disk), "WrongState")
	snap := Must(c.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: disk, Force: true}))
	if target.isEVS {
		Ends(t, c.Volumes.Rollback(ctx, disk, snap.ID), "WrongState")
	} else {
		Ends(t, c.Volumes.Revert(ctx, disk, snap.ID), "WrongState")
	}
	Equal(t, target.raw(t, "POST", "/snapshots", "3.0", `{"snapshot":{"volume_id":"`+disk+`","force":true,"colour":"red"}}`).status, 400)
}

func rawCalls(t *testing.T, target cloud, _ *evs.Client, disk string) {
	c := target.newClient() // raw calls have no spec to be checked against
	ctx := t.Context()
	type record struct {
		ID   string `json:"id"`
		Name string `json:"name"`
	}
	create := func(name string) snapsdk.Request {
		return snapsdk.Request{Method: "POST", Path: "/snapshots", Body: map[string]evs.SnapshotCreate{"snapshot": {VolumeID: disk, Name: name}}}
	}
	var made struct {
		Snapshot record `json:"snapshot"`
	}
	Equal(t, Ends(t, c.Do(ctx, create("a"), &made), "Unknown").StatusCode, 202)
	want := []record{{made.Snapshot.ID, "a"}}
	for _, name := range []string{"b", "c"} {
		OK(t, c.BeginDo(ctx, create(name), &made))
		want = append(want, record{made.Snapshot.ID, name})
	}
	Ends(t, c.BeginDo(ctx, snapsdk.Request{Method: "DELETE", Path: "/snapshots/" + disk}, nil), "NotFound")

	query := url.Values{"limit": {"2"}, "sort_key": {"display_name"}, "sort_dir": {"asc"}}
	Equal(t, Must(evs.List[record](c, "/snapshots/detail", "snapshots", query).Collect(ctx)), want)
}

func credentials(t *testing.T, target cloud, _ *evs.Client, disk string) {
	wrong := target.config
	wrong.Password = "not the password"
	for kinds, configs := range map[string][]evs.Config{
		"nil": {
			{Endpoint: target.endpoint, Token: target.token},
			{AuthURL: wrong.AuthURL, Token: target.token, ProjectName: wrong.ProjectName, ProjectDomainName: wrong.UserDomainName},
		},
		"Unauthorized": {wrong, {Endpoint: target.endpoint, Token: "not-a-token"}},
		"Invalid":      {{Endpoint: target.endpoint[:len(target.endpoint)-4] + "0000", Token: target.token}},
	} {
		for _, cfg := range configs {
			Ends(t, Err(Must(evs.New(cfg)).Volumes.Get(t.Context(), disk)), kinds)
		}
	}
}
