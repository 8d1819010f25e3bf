package interop

import (
	"fmt"
	"os"
	"testing"

	"github.com/snapsdk/snapsdk/evs"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// seeded is how many snapshots with-cinder adds.
const seeded = 2500

func passwordToken(t *testing.T, cfg evs.Config, user, password string) (token, userID string) {
	t.Helper()
	r := send(t, "POST", cfg.AuthURL+"/auth/tokens", fmt.Sprintf(`{"auth":{"identity":{"methods":["password"],"password":{"user":`+
		`{"name":%q,"password":%q,"domain":{"id":"default"}}}},"scope":{"project":{"id":%q}}}}`, user, password, cfg.ProjectID))
	return r.header.Get("X-Subject-Token"), decode[struct {
		Token struct{ User struct{ ID string } }
	}](t, r).Token.User.ID
}

func TestRealCinder(t *testing.T) {
	if os.Getenv("SNAPSDK_THROWAWAY_CINDER") == "" {
		t.Skip("run it with make integration")
	}
	cfg := Must(evs.ConfigFromEnv())
	c, ctx := Must(evs.New(cfg)), t.Context()
	token, userID := passwordToken(t, cfg, cfg.Username, cfg.Password)
	target := cloud{config: cfg, endpoint: os.Getenv("CINDER_ENDPOINT"), token: token}
	target.newDisk = func(name string) string {
		return Must(c.Volumes.Create(ctx, evs.VolumeCreate{Name: name, Size: 1})).ID
	}

	// Cinder charges the seeded snapshots to the quota only at the first create.
	OK(t, c.Snapshots.Delete(ctx, Must(c.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: os.Getenv("CINDER_VOLUME_ID")})).ID))

	t.Run("every snapshot once", func(t *testing.T) {
		for _, params := range []evs.ListSnapshotsParams{{}, {Limit: 500}, {Offset: 10}, {Offset: 10, Limit: 249}} {
			want := make([]string, seeded-params.Offset)
			for i := range want {
				want[i] = fmt.Sprintf("seed-%06d", len(want)-i)
			}
			Equal(t, Each(Must(c.Snapshots.List(&params).Collect(ctx)), func(s evs.Snapshot) string { return s.Name }), want)
		}
		Equal(t, Must(c.Snapshots.Count(ctx, nil)), seeded)
	})
	t.Run("conformance", func(t *testing.T) { conformance(t, newAudit(t, "evs"), target) })
	t.Run("application credential", func(t *testing.T) {
		made := decode[map[string]struct{ ID, Secret string }](t, send(t, "POST", cfg.AuthURL+"/users/"+userID+"/application_credentials",
			`{"application_credential":{"name":"interop"}}`, "X-Auth-Token", token))["application_credential"]
		for _, byID := range []evs.Config{{ApplicationCredentialID: made.ID}, {ApplicationCredentialName: "interop", Username: cfg.Username}} {
			byID.AuthURL, byID.ApplicationCredentialSecret = cfg.AuthURL, made.Secret
			Equal(t, Must(Must(evs.New(byID)).Quota.Get(ctx)).Snapshots.InUse, seeded)
		}
	})
	admin := target
	admin.token, _ = passwordToken(t, cfg, "admin", os.Getenv("CINDER_ADMIN_PASSWORD"))
	t.Run("a disk's state forbids a snapshot", func(t *testing.T) {
		disk := target.newDisk("unfit")
		for _, reset := range []string{`"status":"maintenance"`, `"status":"available","migration_status":"migrating"`, `"status":"error","migration_status":"none"`} {
			Equal(t, admin.raw(t, "POST", "/volumes/"+disk+"/action", "3.0", `{"os-reset_status":{`+reset+`}}`).status, 202)
			Ends(t, Err(c.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: disk})), "WrongState")
		}
		OK(t, c.Volumes.Delete(ctx, disk))
	})
	t.Run("quota", func(t *testing.T) {
		Equal(t, admin.raw(t, "PUT", "/os-quota-sets/"+cfg.ProjectID, "3.0", fmt.Sprintf(`{"quota_set":{"snapshots":%d}}`, seeded)).status, 200)
		Equal(t, Ends(t, Err(c.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: os.Getenv("CINDER_VOLUME_ID")})), "Limit").Attempts, 1)
	})
}
