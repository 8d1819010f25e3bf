package interop

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// cloud is what the conformance suite runs against.
type cloud struct {
	config evs.Config
	// endpoint ends in the project's id. With token, it serves the requests that the client would never send.
	endpoint, token string
	newDisk         func(name string) string
	isEVS           bool
}

func TestConformanceOfTheFake(t *testing.T) {
	a := newAudit(t, "evs")
	t.Cleanup(a.requireAllExercised)
	exerciseSignIns(t, a)
	for _, flavor := range []evstest.Flavor{evstest.Cinder, evstest.EVS} {
		t.Run(string(flavor), func(t *testing.T) {
			srv := evstest.Start(t, evstest.Options{Flavor: flavor, WorkDuration: 300 * time.Millisecond})
			conformance(t, a, cloud{
				config: srv.Config(), endpoint: srv.URL() + "/v3/" + evstest.ProjectID, token: srv.IssueToken(), isEVS: flavor == evstest.EVS,
				newDisk: func(name string) string { return srv.AddVolume(name, 1).ID },
			})
		})
	}
}

type reply struct {
	status int
	header http.Header
	body   string
}

func send(t *testing.T, method, url, body string, headers ...string) reply {
	t.Helper()
	req := Must(http.NewRequestWithContext(t.Context(), method, url, strings.NewReader(body)))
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

// conformance is the one suite for the fake and for real Cinder. It asks isEVS only where the docs list a difference.
func conformance(t *testing.T, a *audit, target cloud) {
	t.Helper()
	cfg := target.config
	cfg.Options = a.wrap(cfg.Options)
	c := Must(evs.New(cfg))
	for name, test := range map[string]func(*testing.T, cloud, *evs.Client, string){
		"lifecycle": lifecycle, "metadata": metadata, "lists": lists, "restore": restore, "attached": attached, "credentials": credentials,
		"disks": disks, "fleets": fleets,
	} {
		t.Run(name, func(t *testing.T) {
			disk := target.newDisk(name)
			test(t, target, c, disk)
			// Cleaning up shows that a walk survives the deletion of each snapshot.
			mine := c.Snapshots.List(&evs.ListSnapshotsParams{VolumeID: disk, Limit: 2})
			for cursor := ""; ; {
				page := Must(mine.Page(t.Context(), cursor))
				for _, s := range page.Items {
					OK(t, c.Snapshots.Delete(t.Context(), s.ID))
				}
				if cursor = page.Next; cursor == "" {
					break
				}
			}
			Equal(t, Must(mine.Count(t.Context())), 0)
		})
	}
}

func lifecycle(t *testing.T, _ cloud, c *evs.Client, disk string) {
	ctx := t.Context()
	quota := Must(c.Quota.Get(ctx)).Snapshots
	snap := Must(c.Snapshots.BeginCreate(ctx, evs.SnapshotCreate{VolumeID: disk, Name: " größe 1+1 ", Description: "d"}))
	Equal(t, snap, evs.Snapshot{ID: snap.ID, Name: "größe 1+1", Description: "d", Status: "creating", Size: 1, VolumeID: disk, Metadata: evs.Metadata{}, CreatedAt: snap.CreatedAt})
	Equal(t, time.Since(snap.CreatedAt).Abs() < time.Minute, true)
	Ends(t, c.Snapshots.Delete(ctx, snap.ID), "WrongState")
	ready := Must(c.Snapshots.WaitAvailable(ctx, snap.ID))
	Equal(t, ready.Progress == "100%" && ready.ProjectID != "" && ready.UpdatedAt.After(ready.CreatedAt), true)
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
	ctx, before := t.Context(), Must(c.Snapshots.Count(t.Context(), nil))
	var made []evs.Snapshot
	for _, name := range []string{"db-2", "web-1", "db-1", "DB-3", "web-2"} {
		made = append(made, Must(c.Snapshots.BeginCreate(ctx, evs.SnapshotCreate{VolumeID: disk, Name: name})))
	}
	for _, s := range made {
		Must(c.Snapshots.WaitAvailable(ctx, s.ID))
	}
	Equal(t, Must(c.Snapshots.Count(ctx, nil)), before+5)
	for want, params := range map[string]evs.ListSnapshotsParams{
		"web-2 DB-3 db-1 web-1 db-2": {Status: evs.SnapshotStatusAvailable},
		"db-2 web-1 db-1 DB-3 web-2": {SortDir: evs.SortDirAsc, StatusLike: "avail"},
		"DB-3 db-1 db-2 web-1 web-2": {SortKey: "name", SortDir: evs.SortDirAsc, VolumeIDLike: disk[:8]},
		"DB-3 db-1 web-1 db-2":       {Offset: 1},
		"web-1 db-2":                 {Marker: made[2].ID},
		"DB-3 db-1 db-2":             {NameLike: "d_-"},
		"db-1":                       {Name: "db-1"},
		"":                           {Status: evs.SnapshotStatusError},
	} {
		params.VolumeID, params.Limit = disk, 2
		Equal(t, snapshotNames(Must(c.Snapshots.List(&params).Collect(ctx))), want)
		Equal(t, snapshotNames(Must(c.Snapshots.ListDetails(&params).Collect(ctx))), want)
		Equal(t, Must(c.Snapshots.Count(ctx, &params)), len(strings.Fields(want)))
	}
	all := Must(c.Volumes.List(&evs.ListVolumesParams{Limit: 1}).Collect(ctx))
	Equal(t, all[0].ID, disk)
	Equal(t, Must(c.Volumes.List(nil).Count(ctx)), len(all))

	// The traps that the client avoids must be in the fake too.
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
}

func restore(t *testing.T, target cloud, c *evs.Client, disk string) {
	ctx := t.Context()
	older, newest := Must(c.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: disk})), Must(c.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: disk}))
	Ends(t, c.Volumes.Revert(ctx, disk, older.ID), "Invalid")
	begin := c.Volumes.BeginRevert
	if target.isEVS {
		begin = c.Volumes.BeginRollback
	} else { // not through c, whose audit would object to the HTML
		Ends(t, Must(evs.New(target.config)).Volumes.Rollback(ctx, disk, newest.ID), "none", "HTTP 404", "use Revert")
	}
	pending := Must(begin(ctx, disk, newest.ID))
	Equal(t, Must(c.Volumes.Get(ctx, disk)).Status != evs.VolumeStatusAvailable, true)
	OK(t, c.Volumes.WaitRestored(ctx, pending))
	Equal(t, Must(c.Volumes.Get(ctx, disk)).Status, evs.VolumeStatusAvailable)
	Must(c.Snapshots.WaitAvailable(ctx, newest.ID))

	// Now that it is over, only the snapshot can tell, with or without its earlier reading.
	OK(t, c.Volumes.WaitRestored(ctx, pending))
	OK(t, c.Volumes.WaitRestored(ctx, evs.PendingRestore{VolumeID: disk, StatusBefore: pending.StatusBefore, UpdatedBefore: pending.UpdatedBefore}))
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
	Equal(t, Must(Must(evs.New(target.config)).Volumes.Ensure(ctx, "blank", in)).ID, blank.ID)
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

func fleets(t *testing.T, target cloud, c *evs.Client, disk string) {
	ctx := t.Context()
	in := []evs.SnapshotCreate{{VolumeID: disk}, {VolumeID: target.newDisk("second")}, {VolumeID: target.newDisk("third")}, {VolumeID: target.newDisk("fourth")}}
	snapshots := func(results []evs.SnapshotResult, err error) []evs.Snapshot {
		OK(t, err)
		return Each(results, func(r evs.SnapshotResult) evs.Snapshot { return r.Snapshot })
	}
	made := snapshots(c.Snapshots.EnsureMany(ctx, "fleet", in))
	for i, again := range snapshots(Must(evs.New(target.config)).Snapshots.EnsureMany(ctx, "fleet", in)) {
		Equal(t, again.ID == made[i].ID && again.VolumeID == in[i].VolumeID && made[i].Status == evs.SnapshotStatusAvailable, true)
	}
	Equal(t, snapshots(c.Snapshots.DeleteMany(ctx, made)), made)
	for _, item := range in[1:] {
		OK(t, c.Volumes.Delete(ctx, item.VolumeID))
	}
}

func attached(t *testing.T, target cloud, c *evs.Client, disk string) {
	ctx := t.Context()
	Equal(t, target.raw(t, "POST", "/volumes/"+disk+"/action", "3.0", `{"os-attach":{"host_name":"h","mountpoint":"/dev/vdb"}}`).status, 202)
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
