package interop

import (
	"crypto/rand"
	"fmt"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/internal/interop/spectest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// seeded is how many snapshots with-cinder adds to the project demo. Each 500 share a creation time.
const seeded = 2500

// openStack is the real Keystone and Cinder that with-cinder has started.
type openStack struct {
	// demo signs in to the project that holds the seeded snapshots.
	demo       evs.Config
	adminToken string
	// admin sends requests to Cinder as an administrator, who can reach every project's resources.
	admin cloud
}

func realOpenStack(t *testing.T) openStack {
	t.Helper()
	if os.Getenv("SNAPSDK_THROWAWAY_CINDER") == "" {
		t.Skip("run it with make integration")
	}
	o := openStack{demo: Must(evs.ConfigFromEnv())}
	o.adminToken, _ = passwordToken(t, o.demo, "admin", os.Getenv("CINDER_ADMIN_PASSWORD"))
	o.admin = cloud{endpoint: os.Getenv("CINDER_ENDPOINT"), token: o.adminToken}
	return o
}

func passwordToken(t *testing.T, cfg evs.Config, user, password string) (token, userID string) {
	t.Helper()
	r := send(t, "POST", cfg.AuthURL+"/auth/tokens", fmt.Sprintf(`{"auth":{"identity":{"methods":["password"],"password":{"user":`+
		`{"name":%q,"password":%q,"domain":{"id":"default"}}}},"scope":{"project":{"id":%q}}}}`, user, password, cfg.ProjectID))
	return r.header.Get("X-Subject-Token"), decode[struct {
		Token struct{ User struct{ ID string } }
	}](t, r).Token.User.ID
}

// keystone sends a request to Keystone as an administrator.
func (o openStack) keystone(t *testing.T, method, path, body string) reply {
	t.Helper()
	return send(t, method, o.demo.AuthURL+path, body, "X-Auth-Token", o.adminToken)
}

// create makes something in Keystone, such as a project, user, trust or application credential.
func (o openStack) create(t *testing.T, token, path, kind, properties string) (id, secret string) {
	t.Helper()
	r := send(t, "POST", o.demo.AuthURL+path, fmt.Sprintf(`{%q:%s}`, kind, properties), "X-Auth-Token", token)
	made := decode[map[string]struct{ ID, Secret string }](t, r)[kind]
	return made.ID, made.Secret
}

// resetStatus overwrites the status of a disk or snapshot.
func (o openStack) resetStatus(t *testing.T, path, fields string) {
	t.Helper()
	Equal(t, o.admin.raw(t, "POST", path+"/action", "3.0", `{"os-reset_status":{`+fields+`}}`).status, 202)
}

// newProject makes an empty project with a member of its own, so that tests can run in parallel.
func (o openStack) newProject(t *testing.T) cloud {
	t.Helper()
	cfg := o.demo
	cfg.ProjectName, cfg.Username, cfg.Password = rand.Text(), rand.Text(), rand.Text()
	cfg.ProjectID, _ = o.create(t, o.adminToken, "/projects", "project", fmt.Sprintf(`{"name":%q}`, cfg.ProjectName))
	user, _ := o.create(t, o.adminToken, "/users", "user", fmt.Sprintf(`{"name":%q,"password":%q}`, cfg.Username, cfg.Password))
	member := decode[struct{ Roles []struct{ ID string } }](t, o.keystone(t, "GET", "/roles?name=member", "")).Roles[0].ID
	Equal(t, o.keystone(t, "PUT", "/projects/"+cfg.ProjectID+"/users/"+user+"/roles/"+member, "").status, 204)

	token, _ := passwordToken(t, cfg, cfg.Username, cfg.Password)
	endpoint := strings.TrimSuffix(o.admin.endpoint, o.demo.ProjectID) + cfg.ProjectID
	c := Must(evs.New(evs.Config{Endpoint: endpoint, Token: token}))
	return cloud{
		config: cfg, endpoint: endpoint, token: token,
		newDisk: func(name string) string {
			return Must(c.Volumes.Create(t.Context(), evs.VolumeCreate{Name: name, Size: 1})).ID
		},
		setDiskStatus: func(id string, status evs.VolumeStatus) {
			o.resetStatus(t, "/volumes/"+id, fmt.Sprintf(`"status":%q`, status))
		},
		setPassword: func(password string) {
			Equal(t, o.keystone(t, "PATCH", "/users/"+user, fmt.Sprintf(`{"user":{"password":%q}}`, password)).status, 200)
			leaveSecond(time.Now()) // Keystone also revokes the tokens that it issues in the rest of this second
		},
	}
}

func TestRealCinder(t *testing.T) {
	o := realOpenStack(t)
	t.Run("conformance", func(t *testing.T) { conformance(t, spectest.NewAudit(t, "evs"), o.newProject) })

	t.Run("every snapshot once", func(t *testing.T) {
		c := Must(evs.New(o.demo))
		for _, params := range []evs.ListSnapshotsParams{{}, {Limit: 500}, {Offset: 10}, {Offset: 10, Limit: 249}} {
			want := make([]string, seeded-params.Offset)
			for i := range want {
				want[i] = fmt.Sprintf("seed-%06d", len(want)-i)
			}
			Equal(t, Each(Must(c.Snapshots.List(&params).Collect(t.Context())), func(s evs.Snapshot) string { return s.Name }), want)
		}
		Equal(t, Must(c.Snapshots.Count(t.Context(), nil)), seeded)
	})
	t.Run("Offset among equal times, while statuses change", func(t *testing.T) {
		params := &evs.ListSnapshotsParams{Offset: 3, Limit: 2}
		firstPage := Must(Must(evs.New(o.demo)).Snapshots.List(params).Page(t.Context(), "")).Items
		Equal(t, firstPage[0].CreatedAt, firstPage[1].CreatedAt)
		setStatus := func(status string) {
			for _, s := range firstPage {
				o.resetStatus(t, "/snapshots/"+s.ID, fmt.Sprintf(`"status":%q`, status))
			}
		}
		defer setStatus("available")
		change := sync.OnceFunc(func() { setStatus("error") })
		c := observed(o.demo, func(op string) {
			if op == "ListSnapshots" {
				change()
			}
		})
		var listed []evs.Snapshot
		for s, err := range c.Snapshots.List(params).All(t.Context()) {
			OK(t, err)
			if listed = append(listed, s); len(listed) == 5 {
				break
			}
		}
		Equal(t, snapshotNames(listed), "seed-002497 seed-002496 seed-002495 seed-002494 seed-002493")
	})
	t.Run("collections that the fake lacks", func(t *testing.T) {
		type record struct {
			Name string `json:"name"`
		}
		c := Must(evs.New(o.demo))
		Equal(t, len(Must(evs.List[record](c, "/backups/detail", "backups", nil).Collect(t.Context()))), 0)

		for range 2 {
			Equal(t, o.admin.raw(t, "POST", "/types", "3.0", fmt.Sprintf(`{"volume_type":{"name":%q}}`, rand.Text())).status, 200)
		}
		want := decode[map[string][]record](t, o.admin.raw(t, "GET", "/types", "3.0", ""))["volume_types"]
		Equal(t, len(want) > 2, true)
		Equal(t, Must(evs.List[record](c, "/types", "volume_types", url.Values{"limit": {"1"}}).Collect(t.Context())), want)
	})
	t.Run("a disk's state forbids a snapshot", func(t *testing.T) {
		project := o.newProject(t)
		c, disk := project.newClient(), project.newDisk("unfit")
		for _, reset := range []string{`"status":"maintenance"`, `"status":"available","migration_status":"migrating"`, `"status":"error","migration_status":"none"`} {
			o.resetStatus(t, "/volumes/"+disk, reset)
			Ends(t, Err(c.Snapshots.Create(t.Context(), evs.SnapshotCreate{VolumeID: disk})), "WrongState")
		}
		OK(t, c.Volumes.Delete(t.Context(), disk))
	})
	t.Run("quota", func(t *testing.T) {
		project := o.newProject(t)
		c, disk := project.newClient(), project.newDisk("full")
		Equal(t, o.admin.raw(t, "PUT", "/os-quota-sets/"+project.config.ProjectID, "3.0", `{"quota_set":{"snapshots":0}}`).status, 200)
		Equal(t, Ends(t, Err(c.Snapshots.Create(t.Context(), evs.SnapshotCreate{VolumeID: disk})), "Limit").Attempts, 1)
	})
}
