package interop

import (
	"context"
	"crypto/rand"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/snapsdk/snapsdk/evs"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// survivesRotation requires that a write succeeds, once, when rotate replaces the credentials of a client that has signed in.
// Cinder trusts a token for five minutes after it has checked it, so the change comes before the token's first use.
func survivesRotation(t *testing.T, cfg evs.Config, disk string, first evs.Credentials, rotate func() evs.Credentials) {
	t.Helper()
	var current atomic.Pointer[evs.Credentials]
	current.Store(&first)
	cfg.CredentialSource = evs.CredentialFunc(func(context.Context) (evs.Credentials, error) { return *current.Load(), nil })
	rotateOnce := sync.OnceFunc(func() { current.Store(new(rotate())) })
	var sent []string
	c := observed(cfg, func(op string) {
		sent = append(sent, op)
		rotateOnce()
	})

	Must(c.Snapshots.BeginCreate(t.Context(), evs.SnapshotCreate{VolumeID: disk}))
	Equal(t, sent, []string{"SignIn", "CreateSnapshot", "SignIn", "CreateSnapshot"})
	Equal(t, Must(c.Snapshots.Count(t.Context(), nil)), 1)
}

func passwordChange(t *testing.T, target cloud, _ *evs.Client, disk string) {
	cfg := target.config
	cfg.Password = ""
	survivesRotation(t, cfg, disk, evs.Credentials{Password: target.config.Password}, func() evs.Credentials {
		password := rand.Text()
		target.setPassword(password)
		return evs.Credentials{Password: password}
	})
	Ends(t, Err(target.newClient().Quota.Get(t.Context())), "Unauthorized")
}

func TestRealApplicationCredentials(t *testing.T) {
	o := realOpenStack(t)
	project := o.newProject(t)
	_, user := passwordToken(t, project.config, project.config.Username, project.config.Password)
	path := "/users/" + user + "/application_credentials"
	issue := func(t *testing.T) evs.Credentials {
		id, secret := o.create(t, project.token, path, "application_credential", fmt.Sprintf(`{"name":%q}`, rand.Text()))
		return evs.Credentials{ApplicationCredentialID: id, ApplicationCredentialSecret: secret}
	}
	revoke := func(t *testing.T, old evs.Credentials) {
		Equal(t, o.keystone(t, "DELETE", path+"/"+old.ApplicationCredentialID, "").status, 204)
	}

	t.Run("replaced", func(t *testing.T) {
		old := issue(t)
		survivesRotation(t, evs.Config{AuthURL: o.demo.AuthURL}, project.newDisk("db"), old, func() evs.Credentials {
			defer revoke(t, old)
			return issue(t)
		})
	})
	t.Run("deleted", func(t *testing.T) {
		current := issue(t)
		revoke(t, current)
		c, sent := counted(evs.Config{AuthURL: o.demo.AuthURL, CredentialSource: evs.CredentialFunc(func(context.Context) (evs.Credentials, error) {
			return current, nil
		})})
		Equal(t, Ends(t, Err(c.Quota.Get(t.Context())), "Unauthorized").StatusCode, 404)
		Equal(t, Ends(t, Err(c.Quota.Get(t.Context())), "Unauthorized").RetryAfter > 0, true)
		Equal(t, sent(), map[string]int{"SignIn": 1})

		current = issue(t) // the backoff does not hold up new credentials
		Must(c.Quota.Get(t.Context()))
	})
}
