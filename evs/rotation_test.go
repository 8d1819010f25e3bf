package evs_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// vault is a CredentialSource that a test can change.
type vault struct {
	mu          sync.Mutex
	credentials evs.Credentials
	err         error
	asked       int
}

func (v *vault) Credentials(context.Context) (evs.Credentials, error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.asked++
	return v.credentials, v.err
}

func (v *vault) set(credentials evs.Credentials, err error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.credentials, v.err = credentials, err
}

func rotating(t *testing.T, first evs.Credentials) (*evstest.Server, *vault, *evs.Client) {
	t.Helper()
	srv, _, _ := fakeDisk(t, evstest.Options{TokenLifetime: time.Hour, SecurityToken: "temporary"}, 0)
	cfg, source := srv.Config(), &vault{credentials: first}
	cfg.Password, cfg.CredentialSource = "", source
	return srv, source, Must(evs.New(cfg))
}

var (
	firstPassword = evs.Credentials{Password: evstest.Password}
	temporaryKey  = evs.Credentials{AccessKey: evstest.AccessKey, SecretKey: evstest.SecretKey, SecurityToken: "temporary"}
	appCredential = evs.Credentials{ApplicationCredentialID: evstest.ApplicationCredentialID, ApplicationCredentialSecret: evstest.ApplicationCredentialSecret}
)

func TestCredentialSource(t *testing.T) {
	Bubble(t, "a password is asked for at each sign-in", func(t *testing.T) {
		srv, source, c := rotating(t, firstPassword)
		crowd(t, c, "nil")
		srv.SetPassword("second")
		source.set(evs.Credentials{Password: "second\n"}, nil)
		crowd(t, c, "nil")
		Equal(t, []int{source.asked, Sent(srv.Requests(), "SignIn")}, []int{2, 2})
	})
	Bubble(t, "an application credential may come from files that end in a line break", func(t *testing.T) {
		_, _, c := rotating(t, evs.Credentials{
			ApplicationCredentialID: evstest.ApplicationCredentialID + "\n", ApplicationCredentialSecret: evstest.ApplicationCredentialSecret + "\r\n"})
		OK(t, Err(c.Quota.Get(t.Context())))
	})
	Bubble(t, "a valid token outlasts the source's outage", func(t *testing.T) {
		_, source, c := rotating(t, firstPassword)
		crowd(t, c, "nil")
		source.set(evs.Credentials{}, errors.New("no vault"))
		time.Sleep(56 * time.Minute)
		crowd(t, c, "nil")
		synctest.Wait()
		time.Sleep(5 * time.Minute)
		Equal(t, Ends(t, Err(c.Quota.Get(t.Context())), "Unauthorized", "CredentialSource", "no vault").StatusCode, 0)
		source.set(firstPassword, nil)
		crowd(t, c, "nil")
	})
	for name, tc := range map[string]struct{ stale, fresh evs.Credentials }{
		"password":               {evs.Credentials{Password: "stale"}, firstPassword},
		"user":                   {evs.Credentials{Username: "gone", Password: evstest.Password}, firstPassword},
		"application credential": {evs.Credentials{ApplicationCredentialID: "gone", ApplicationCredentialSecret: "stale"}, appCredential},
		"security token":         {evs.Credentials{AccessKey: evstest.AccessKey, SecretKey: evstest.SecretKey, SecurityToken: "stale"}, temporaryKey},
		"password, then a key":   {evs.Credentials{Password: "stale"}, temporaryKey},
		"key, then a password":   {evs.Credentials{AccessKey: "gone", SecretKey: "stale"}, firstPassword},
	} {
		Bubble(t, "a stale one backs off, and a new one is tried at once/"+name, func(t *testing.T) {
			srv, source, c := rotating(t, tc.stale)
			crowd(t, c, "Unauthorized")
			Equal(t, len(srv.Requests()), 1)
			source.set(tc.fresh, nil)
			crowd(t, c, "nil")
		})
	}
	Bubble(t, "a key is asked for before each request, and looked up once", func(t *testing.T) {
		srv, source, c := rotating(t, temporaryKey)
		for range 3 {
			Must(c.Quota.Get(t.Context()))
		}
		Equal(t, []any{source.asked, operationsSeen(srv)}, []any{3, "FindProjects GetCatalog GetQuota GetQuota GetQuota"})
	})
	t.Run("a sign-in whose password was replaced meanwhile is sent again", func(t *testing.T) {
		source := &vault{credentials: evs.Credentials{Password: "old"}}
		rotate := func(*http.Request) { source.set(evs.Credentials{Password: "new"}, nil) }
		c := Must(evs.New(evs.Config{AuthURL: "iam.invalid", Username: "u", ProjectID: "P", CredentialSource: source, Options: Script(t,
			Step{Status: 401, Check: rotate}, signedIn("", "volumev3 public r https://evs.invalid"), deletesKeyAt(t, "https://evs.invalid"))}))
		OK(t, c.Metadata.DeleteKey(t.Context(), "S", "k"))
	})
	t.Run("a request whose key was replaced meanwhile is sent again", func(t *testing.T) {
		source := &vault{credentials: evs.Credentials{AccessKey: "old", SecretKey: "s"}}
		rotate := func(*http.Request) { source.set(evs.Credentials{AccessKey: "new", SecretKey: "s"}, nil) }
		c := Must(evs.New(evs.Config{Region: "eu-de", ProjectID: "P", CredentialSource: source, Options: Script(t,
			Step{Status: 401, Check: rotate}, deletesKeyAt(t, "https://evs.eu-de.otc.t-systems.com"), Step{Status: 401})}))
		OK(t, c.Metadata.DeleteKey(t.Context(), "S", "k"))
		Equal(t, Ends(t, c.Metadata.DeleteKey(t.Context(), "S", "k"), "Unauthorized").Attempts, 1)
	})
}

func TestUnusableCredentialSource(t *testing.T) {
	for phrase, cfg := range map[string]evs.Config{
		"keep one":          {AuthURL: "iam.invalid", Password: "p"},
		"no endpoint":       {ProjectID: "P"},
		"Options.AllowHTTP": {AuthURL: "http://iam.invalid", Endpoint: "evs.invalid/v3/P"},
	} {
		cfg.CredentialSource = new(vault)
		Ends(t, Err(evs.New(cfg)), "Invalid", phrase)
	}
	for phrase, source := range map[string]evs.CredentialSource{
		"have no Password": new(vault),
		"without a user":   &vault{credentials: firstPassword},
		"keep one":         &vault{credentials: evs.Credentials{Password: "p", ApplicationCredentialSecret: "s"}},
		"is nil":           evs.CredentialFunc(nil),
	} {
		c := Must(evs.New(evs.Config{AuthURL: "iam.invalid", ProjectID: "P", CredentialSource: source, Options: Script(t)}))
		Ends(t, c.Snapshots.Delete(t.Context(), "S"), "Unauthorized", "CredentialSource", phrase)
	}
}

func TestADeletedApplicationCredentialIsARejection(t *testing.T) {
	signIn := func(steps ...Step) *evs.Client {
		return Must(evs.New(evs.Config{AuthURL: "iam.invalid", ApplicationCredentialID: "A", ApplicationCredentialSecret: "s", Options: Script(t, steps...)}))
	}
	c := signIn(Step{Status: 404, Body: `{"error":{"code":404,"message":"Could not find Application Credential: A.","title":"Not Found"}}`})
	Equal(t, strings.Contains(Ends(t, c.Snapshots.Delete(t.Context(), "S"), "Unauthorized", `credential "A"`).Message, "endpoint"), false)
	Equal(t, Ends(t, c.Snapshots.Delete(t.Context(), "S"), "Unauthorized", "not sent").RetryAfter > 0, true)

	wrongPath := Step{Status: 404, Body: `{"error":{"code":404,"message":"The resource could not be found.","title":"Not Found"}}`}
	c = signIn(wrongPath, wrongPath)
	for range 2 {
		Ends(t, c.Snapshots.Delete(t.Context(), "S"), "none", "check the endpoint")
	}
}

func TestCredentialsAndDebugShowNoSecret(t *testing.T) {
	for _, credentials := range []evs.Credentials{firstPassword, appCredential, temporaryKey} {
		Bubble(t, credentials.String(), func(t *testing.T) {
			srv, _, _ := fakeDisk(t, evstest.Options{SecurityToken: "temporary"}, 0)
			var out strings.Builder
			cfg := srv.Config()
			cfg.Password, cfg.CredentialSource, cfg.Options.Debug = "", &vault{credentials: credentials}, &out
			Must(Must(evs.New(cfg)).Quota.Get(t.Context()))
			fmt.Fprintf(&out, "%v %+v %#v %s", cfg, credentials, &credentials, Must(json.Marshal(credentials)))
			for _, secret := range []string{evstest.Password, evstest.ApplicationCredentialSecret, evstest.AccessKey, evstest.SecretKey, "temporary", "token-"} {
				Equal(t, strings.Contains(out.String(), secret), false)
			}
			Equal(t, strings.Count(out.String(), "\n< 20"), len(srv.Requests()))
		})
	}
}
