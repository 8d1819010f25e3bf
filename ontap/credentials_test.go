package ontap_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

// withPasswords returns a client whose source gives the passwords in turn, and then keeps giving the last.
func withPasswords(srv *ontaptest.Server, passwords ...string) *ontap.Client {
	cfg := srv.Config()
	cfg.Password, cfg.CredentialSource = "", ontap.CredentialFunc(func(context.Context) (ontap.Credentials, error) {
		next := ontap.Credentials{Password: passwords[0]}
		if len(passwords) > 1 {
			passwords = passwords[1:]
		}
		return next, nil
	})
	return Must(ontap.New(cfg))
}

func statusesSeen(srv *ontaptest.Server) string {
	return fmt.Sprint(Each(srv.Requests(), func(r snaptest.Request) int { return r.Status }))
}

func TestCredentialSource(t *testing.T) {
	Bubble(t, "a changed password costs no rejection", func(t *testing.T) {
		srv, fixed, _ := fakeVolume(t, ontaptest.Options{})
		c := withPasswords(srv, ontaptest.Password, "second\r\n")
		Must(c.Cluster.Get(t.Context()))
		srv.SetPassword("second")
		Must(c.Cluster.Get(t.Context()))
		Ends(t, Err(fixed.Cluster.Get(t.Context())), "Unauthorized")
		Equal(t, statusesSeen(srv), "[200 200 401]")
	})
	Bubble(t, "a write that meets the change is sent again", func(t *testing.T) {
		srv, _, vol := fakeVolume(t, ontaptest.Options{})
		srv.SetPassword("second")
		Must(withPasswords(srv, ontaptest.Password, "second").Snapshots.Create(t.Context(), vol, ontap.SnapshotCreate{Name: "s"}))
		Equal(t, statusesSeen(srv), "[401 201 200]")
	})
	Bubble(t, "a stale password backs off, and a new one is tried at once", func(t *testing.T) {
		srv, _, _ := fakeVolume(t, ontaptest.Options{})
		c := withPasswords(srv, "stale", "stale", "stale", "stale", "stale", ontaptest.Password)
		for _, want := range []time.Duration{0, 0, 10 * time.Second} {
			Equal(t, Ends(t, Err(c.Cluster.Get(t.Context())), "Unauthorized", `the user "admin"`).RetryAfter, want)
		}
		Must(c.Cluster.Get(t.Context()))
		Equal(t, statusesSeen(srv), "[401 401 200]")
	})
	t.Run("a source that fails", func(t *testing.T) {
		cause := fmt.Errorf("no vault: %w", snapsdk.ErrNotFound)
		deleteWith := func(source ontap.CredentialFunc) error {
			return Must(ontap.New(ontap.Config{Endpoint: "c.invalid", CredentialSource: source, Options: Script(t)})).Policies.Delete(t.Context(), "P")
		}
		giving := func(c ontap.Credentials, err error) ontap.CredentialFunc {
			return func(context.Context) (ontap.Credentials, error) { return c, err }
		}
		err := deleteWith(giving(ontap.Credentials{}, cause))
		Equal(t, Ends(t, err, "Unauthorized", "CredentialSource", "no vault").StatusCode, 0)
		Equal(t, errors.Is(err, cause), true)
		Ends(t, deleteWith(giving(ontap.Credentials{Password: "p"}, nil)), "Unauthorized", "is empty")
		Ends(t, deleteWith(giving(ontap.Credentials{Username: "a:b", Password: "p"}, nil)), "Unauthorized", "colon")
		Ends(t, deleteWith(nil), "Unauthorized", "is nil")
		Ends(t, Err(ontap.New(ontap.Config{Endpoint: "c.invalid", Password: "p", CredentialSource: ontap.CredentialFunc(nil)})), "Invalid", "keep one")
	})
}

func TestCredentialsAndDebugShowNoPassword(t *testing.T) {
	credentials := ontap.Credentials{Username: "admin", Password: "hunter2"}
	var out strings.Builder
	cfg := scriptedConfig(t, Step{Status: 400, Body: "hunter2 YWRtaW46aHVudGVyMg=="})
	cfg.Password, cfg.Options.Debug = "", &out
	cfg.CredentialSource = ontap.CredentialFunc(func(context.Context) (ontap.Credentials, error) { return credentials, nil })
	err := Must(ontap.New(cfg)).Policies.Delete(t.Context(), "P")
	fmt.Fprintf(&out, "%v %v %+v %#v %s", err, cfg, credentials, &credentials, Must(json.Marshal(credentials)))
	if text := out.String(); strings.Contains(text, "hunter2") || strings.Contains(text, "aHVudGVy") || !strings.Contains(text, "> Authorization: [redacted]") {
		t.Error(text)
	}
}

func TestPasswordFile(t *testing.T) {
	// start returns a fake, and the Config that the variables give for it.
	start := func(t *testing.T) (*ontaptest.Server, ontap.Config) {
		Home(t, "password="+ontaptest.Password+"\n")
		srv := ontaptest.Start(t, ontaptest.Options{InMemory: true})
		cfg := Must(fromEnv(t, "ENDPOINT="+srv.URL(), "USERNAME="+ontaptest.Username, "PASSWORD_FILE=password"))
		cfg.Options = srv.Config().Options
		return srv, cfg
	}
	Bubble(t, "a change of password costs no rejection", func(t *testing.T) {
		srv, cfg := start(t)
		Equal(t, strings.Contains(fmt.Sprintf("%+v %#v", cfg, cfg.CredentialSource), ontaptest.Password), false)
		Equal(t, cfg.CredentialSource == Must(ontap.ConfigFromEnv()).CredentialSource, true)
		c := Must(ontap.New(cfg))
		Must(c.Cluster.Get(t.Context()))

		srv.SetPassword(" new one ")
		OK(t, os.Truncate("password", 0))
		Ends(t, Err(c.Cluster.Get(t.Context())), "Unauthorized", "ONTAP_PASSWORD_FILE", "is empty")
		time.AfterFunc(100*time.Millisecond, func() { _ = os.WriteFile("password", []byte("\ufeff new one \r\n"), 0o600) })
		Must(c.Cluster.Get(t.Context()))
		Equal(t, statusesSeen(srv), "[200 200]")
	})
	for name, override := range map[string]func(*ontap.Config, *ontaptest.Server){
		"password": func(cfg *ontap.Config, _ *ontaptest.Server) { cfg.Password = "own" },
		"source": func(cfg *ontap.Config, _ *ontaptest.Server) {
			cfg.CredentialSource = ontap.CredentialFunc(func(context.Context) (ontap.Credentials, error) { return ontap.Credentials{Password: "own"}, nil })
		},
		"token": func(cfg *ontap.Config, srv *ontaptest.Server) {
			cfg.Username, cfg.TokenSource = "", func(context.Context) (string, error) { return srv.IssueToken(), nil }
		},
	} {
		Bubble(t, "the program's own "+name+" wins", func(t *testing.T) {
			srv, cfg := start(t)
			srv.SetPassword("own")
			override(&cfg, srv)
			Must(Must(ontap.New(cfg)).Cluster.Get(t.Context()))
		})
	}
}
