package evs_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"os"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestTokenSource(t *testing.T) {
	for want, direct := range map[string]bool{
		"GetQuota GetQuota GetQuota GetQuota":                             true,
		"ValidateToken GetQuota GetQuota GetQuota ValidateToken GetQuota": false,
	} {
		Bubble(t, "a rejected token is replaced", func(t *testing.T) {
			srv, _, _ := fakeDisk(t, evstest.Options{}, 0)
			old := srv.IssueToken()
			tokens := []string{old, old, old, srv.IssueToken() + "\n"}
			cfg := evs.Config{TokenSource: evs.TokenFunc(func(context.Context) (token string, _ error) {
				token, tokens = tokens[0], tokens[1:]
				return token, nil
			})}
			if direct {
				cfg.Endpoint, cfg.ProjectID = srv.URL(), evstest.ProjectID
			}
			c := signingInAt(srv, cfg)
			srv.Inject(snaptest.Fault{Op: "GetQuota", Kind: snaptest.ExpireToken, Skip: 2})
			for range 3 {
				Must(c.Quota.Get(t.Context()))
			}
			Equal(t, operationsSeen(srv), want)
		})
	}
	cause := fmt.Errorf("no vault: %w", snapsdk.ErrOutcomeUnknown)
	deleteWith := func(source evs.TokenFunc) error {
		return Must(evs.New(evs.Config{Endpoint: "evs.invalid/v3/P", TokenSource: source, Options: Script(t)})).Snapshots.Delete(t.Context(), "S")
	}
	err := deleteWith(func(context.Context) (string, error) { return "", cause })
	Ends(t, err, "Unauthorized", "no vault")
	Equal(t, errors.Is(err, cause), true)
	Ends(t, deleteWith(nil), "Unauthorized", "is nil")
}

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

func TestPasswordFile(t *testing.T) {
	// start returns a fake, and the Config that the variables give for it.
	start := func(t *testing.T) (*evstest.Server, evs.Config) {
		srv := evstest.Start(t, evstest.Options{InMemory: true})
		cfg := Must(load(t, "password="+evstest.Password+"\n", "OS_PASSWORD_FILE=password", "OS_AUTH_URL="+srv.URL(),
			"OS_USERNAME="+evstest.Username, "OS_DOMAIN_NAME="+evstest.DomainName, "OS_PROJECT_NAME="+evstest.ProjectName))
		cfg.Options = srv.Config().Options
		return srv, cfg
	}
	Bubble(t, "a change of password", func(t *testing.T) {
		srv, cfg := start(t)
		Equal(t, strings.Contains(fmt.Sprintf("%+v %#v", cfg, cfg.CredentialSource), evstest.Password), false)
		Equal(t, cfg.CredentialSource == Must(evs.ConfigFromEnv()).CredentialSource, true)
		c := Must(evs.New(cfg))
		Must(c.Quota.Get(t.Context()))

		OK(t, os.Truncate("password", 0))
		Must(c.Quota.Get(t.Context())) // the token is still good
		srv.SetPassword(" new one ")
		Ends(t, Err(c.Quota.Get(t.Context())), "Unauthorized", "OS_PASSWORD_FILE", "is empty")
		OK(t, os.WriteFile("password", []byte("\ufeff new one \r\n"), 0o600))
		Must(c.Quota.Get(t.Context()))
		Equal(t, Sent(srv.Requests(), "SignIn"), 2)
	})
	for name, override := range map[string]func(*evs.Config){
		"password":   func(cfg *evs.Config) { cfg.Password = "own" },
		"access key": func(cfg *evs.Config) { cfg.AccessKey, cfg.SecretKey = evstest.AccessKey, evstest.SecretKey },
		"source": func(cfg *evs.Config) {
			cfg.CredentialSource = evs.CredentialFunc(func(context.Context) (evs.Credentials, error) { return evs.Credentials{Password: "own"}, nil })
		},
	} {
		Bubble(t, "the program's own "+name+" wins", func(t *testing.T) {
			srv, cfg := start(t)
			srv.SetPassword("own")
			override(&cfg)
			Must(Must(evs.New(cfg)).Quota.Get(t.Context()))
		})
	}
}
