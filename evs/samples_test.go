package evs_test

import (
	"net/http"
	"testing"
	"testing/synctest"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

func replying(t *testing.T, sample string, then ...Step) *evs.Client {
	t.Helper()
	return scripted(t, append([]Step{{Body: Sample(t, "evs/"+sample)}}, then...)...)
}

func instant(text string) time.Time { return Must(time.Parse(time.RFC3339, text+"Z")) }

func TestListSamples(t *testing.T) {
	ctx, none := t.Context(), evs.Metadata{}
	list := Must(replying(t, "otc-snapshots-list").Snapshots.List(nil).Collect(ctx))
	Equal(t, names(list), []string{"test01", "test02", "test03", "test04"})
	Decoded(t, list[0], evs.Snapshot{ID: "b836dc3d-4e10-4ea4-a34c-8f6b0460a583", Name: "test01", Size: 1, Status: "available", Metadata: none,
		VolumeID: "ba5730ea-8621-4ae8-b702-ff0ffc12c209", CreatedAt: instant("2016-02-16T16:54:14.981520")})
	Equal(t, Must(replying(t, "otc-snapshots-list").Snapshots.Count(ctx, nil)), 4)

	Decoded(t, Must(replying(t, "otc-snapshots-detail").Snapshots.ListDetails(nil).Collect(ctx))[1], evs.Snapshot{
		ID: "b3253e26-5c37-48dd-8bf2-8795dd1e848f", Name: "name_xx2-snap", Size: 5, Status: "available", Metadata: none, Progress: "100%",
		VolumeID: "ae11e59c-bd56-434a-a00c-04757e1c066d", CreatedAt: instant("2013-06-19T09:08:08"),
		ProjectID: "d6c277ba8820452e83df36f33c9fa561", UserID: "48d70679b8644035846b2cb53633c256"})
	Ends(t, Err(replying(t, "otc-snapshots-detail").Snapshots.Find(ctx, "name_xx2-snap")), "Ambiguous")

	Decoded(t, Must(replying(t, "cinder-snapshots-list").Snapshots.Find(ctx, "snap-001")), evs.Snapshot{
		ID: "2c228773-50eb-422d-be7e-b5c6ced0c7a9", Name: "snap-001", Description: "Daily backup", Size: 10, Status: "creating", Metadata: evs.Metadata{"key": "v3"},
		VolumeID: "428ec041-b999-40d8-8a54-9e98b19406cc", CreatedAt: instant("2019-03-11T16:29:08.973832")})
	detail := Must(replying(t, "cinder-snapshots-detail-3.41").Snapshots.ListDetails(nil).Collect(ctx))[0]
	Equal(t, []string{detail.Progress, detail.ProjectID, detail.UserID}, []string{"0%", "89afd400-b646-4bbc-b12b-c0a4d63e5bd3", "c853ca26-e8ea-4797-8a52-ee124a013d0e"})

	// The links of these two name other hosts and paths.
	cloud := replying(t, "otc-cloudsnapshots-detail", page("limit=1000&marker=fc05d5d7-7e99-42fb-b6f2-9ddd1b990e67&name=test03", false))
	Equal(t, Must(cloud.Snapshots.Find(ctx, "test03")).UpdatedAt, instant("2018-06-06T10:58:47.349051"))
	disks := replying(t, "otc-volumes-list", Step{Want: "GET /v3/P/volumes/detail?limit=1000&marker=3f1b98ec-a8b5-4e92-a727-88def62d5ad3", Body: `{"volumes":[]}`})
	Decoded(t, Must(disks.Volumes.List(nil).Collect(ctx))[1], evs.Volume{ID: "2bce4552-9a7d-48fa-8484-abbbf64b206e", Name: "zjb_u25_test"})
}

func TestSingleSamples(t *testing.T) {
	const disk = "5aa119a8-d25b-45a7-8d1b-88e127885635"
	ctx, at := t.Context(), instant("2013-02-25T03:56:53.081642")
	want := evs.Snapshot{ID: "ffa9bc5e-1172-4021-acaf-cdcd78a9584d", Name: "snap-001", Description: "Daily backup", Size: 1, Status: "creating",
		Metadata: evs.Metadata{}, VolumeID: disk, CreatedAt: at, UpdatedAt: at}
	Decoded(t, Must(replying(t, "otc-snapshot-create").Snapshots.BeginCreate(ctx, evs.SnapshotCreate{VolumeID: disk})), want)
	want.ID, want.Status = "f9faf7df-fdc1-4093-9ef3-5cba06eef995", "available"
	Decoded(t, Must(replying(t, "otc-snapshot-update").Snapshots.Update(ctx, "S", evs.SnapshotUpdate{Name: new("snap-001")})), want)
	got := Must(replying(t, "otc-snapshot-get").Snapshots.WaitAvailable(ctx, "S"))
	Equal(t, got.CreatedAt.Equal(instant("2013-02-25T04:13:17")) && got.UpdatedAt.IsZero() && got.Progress == "100%", true)
	Equal(t, Must(replying(t, "cinder-snapshot-get-3.65").Snapshots.Get(ctx, "S")).ID, "4a584cae-e4ce-429b-9154-d4c9eb8fda4c")

	Equal(t, Must(replying(t, "otc-metadata-get").Metadata.Get(ctx, "S")), evs.Metadata{"key1": "value1", "key2": "value2"})
	Equal(t, Must(replying(t, "otc-metadata-key-get").Metadata.GetKey(ctx, "S", "key1")), "value1")
	Decoded(t, Must(replying(t, "otc-quota").Quota.Get(ctx)), evs.Quota{
		Snapshots: evs.Usage{Limit: 10, InUse: 6}, Volumes: evs.Usage{Limit: -1, InUse: 108}, Gigabytes: evs.Usage{Limit: 42790, InUse: 2792}})

	updated := instant("2016-02-03T02:19:29.895237")
	Decoded(t, Must(replying(t, "otc-volume-get").Volumes.Get(ctx, "V")), evs.Volume{
		ID: "591ac654-26d8-41be-bb77-4f90699d2d41", Name: "restore_backup_0115efb3-678c-4a9e-bff6-d3cd278238b9", Status: "error_restoring", Size: 40,
		Description: "auto-created_from_restore_from_backup", AvailabilityZone: "az-dc-1", Multiattach: true, Attachments: []evs.Attachment{},
		Metadata: evs.Metadata{}, CreatedAt: instant("2016-02-03T02:19:11.723797"), UpdatedAt: updated})
	c := replying(t, "otc-volume-get", gone, Step{Want: `POST /v2/P/cloudsnapshots/S/rollback {"rollback":{"volume_id":"V"}}`, Status: 202, Body: Sample(t, "evs/otc-rollback")})
	Equal(t, Must(c.Volumes.BeginRollback(ctx, "V", "S")), evs.PendingRestore{VolumeID: "V", StatusBefore: "error_restoring", UpdatedBefore: updated})
}

func TestErrorSamples(t *testing.T) {
	for sample, want := range map[string]struct {
		status                          int
		kinds, code, message, requestID string
	}{
		"otc-error-generic":              {403, "Forbidden", "XXX", "XXXX", ""},
		"otc-error-itemnotfound":         {404, "NotFound", "XXX", "XXXX", ""},
		"otc-error-badrequest-lowercase": {400, "Invalid", "XXX", "XXXX", ""},
		"gateway-error-no-such-api":      {404, "Unsupported", "APIG.0101", "not published", "acbc548ac6f2a0dbdb9e3518a7c0ff84"},
		"gateway-error-bad-token":        {401, "Unauthorized", "APIG.0301", "decrypt token fail", "******"},
		"iam-error":                      {400, "Invalid", "400", "required property", ""},
	} {
		c := scripted(t, Step{Status: want.status, Body: Sample(t, "evs/"+sample)})
		e := Ends(t, Err(c.Snapshots.List(nil).Collect(t.Context())), want.kinds, want.message)
		Equal(t, []string{e.Code, e.RequestID}, []string{want.code, want.requestID})
	}
}

// The sample's token lasts an hour, which shows in when it is renewed.
func TestTokenSample(t *testing.T) {
	token := Step{Status: 201, Body: Sample(t, "evs/iam-token"), Header: http.Header{"X-Subject-Token": {"T"}}}
	synctest.Test(t, func(t *testing.T) {
		use := Step{Want: "DELETE /v3/P/snapshots/S/metadata/k"}
		c := Must(evs.New(evs.Config{AuthURL: "iam.invalid", Endpoint: "evs.invalid/v3/P", Username: "u", Password: "p", Options: Script(t, token, use, use, token, use)}))
		for _, pause := range []time.Duration{0, 54 * time.Minute, 7 * time.Minute} {
			time.Sleep(pause)
			OK(t, c.Metadata.DeleteKey(t.Context(), "S", "k"))
		}
	})
}
