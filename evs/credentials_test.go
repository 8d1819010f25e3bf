package evs_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/snaptest"
)

// signingInAt returns a client of the fake with other credentials.
func signingInAt(srv *evstest.Server, cfg evs.Config) *evs.Client {
	cfg.AuthURL, cfg.Options = srv.URL(), srv.Config().Options
	return Must(evs.New(cfg))
}

func operationsSeen(srv *evstest.Server) string {
	return strings.Join(Each(srv.Requests(), func(r snaptest.Request) string { return r.Op }), " ")
}

func TestKeyWithAProjectName(t *testing.T) {
	key := evs.Config{AccessKey: evstest.AccessKey, SecretKey: evstest.SecretKey, SecurityToken: "temporary", ProjectName: evstest.ProjectName}
	Bubble(t, "one look-up for all calls", func(t *testing.T) {
		srv, _, _ := fakeDisk(t, evstest.Options{SecurityToken: "temporary"}, 0)
		crowd(t, signingInAt(srv, key), "nil")
		Equal(t, operationsSeen(srv), "FindProjects GetCatalog"+strings.Repeat(" GetQuota", 200))
	})
	Bubble(t, "a project that is not there", func(t *testing.T) {
		srv, _, _ := fakeDisk(t, evstest.Options{SecurityToken: "temporary"}, 0)
		cfg := key
		cfg.ProjectName = "eu-de_typo"
		Ends(t, signingInAt(srv, cfg).Snapshots.Delete(t.Context(), "S"), "Invalid", `0 projects named "eu-de_typo"`)
	})

	for region, iam := range map[string]string{
		"eu-de": "iam.eu-de.otc.t-systems.com", "eu-nl": "iam.eu-nl.otc.t-systems.com", "eu-ch2": "iam-pub.eu-ch2.sc.otc.t-systems.com",
	} {
		signed := func(project string) func(*http.Request) {
			return func(r *http.Request) {
				Equal(t, []string{r.URL.Host, r.Header.Get("X-Project-Id"), r.Header.Get("Authorization")[:25]}, []string{iam, project, "SDK-HMAC-SHA256 Access=a,"})
			}
		}
		for _, authURL := range []string{"", "https://" + iam + "/v3"} {
			cfg := Must(load(t, "OS_ACCESS_KEY=a", "OS_SECRET_KEY=s", "OS_AUTH_URL="+authURL, "OS_TENANT_NAME="+region+"_shop"))
			cfg.Options = Script(t,
				Step{Want: "GET /v3/projects?name=" + region + "_shop", Check: signed(""),
					Body: `{"projects":[{"id":"Q","name":"` + region + `_shop2"},{"id":"P","name":"` + region + `_shop"}]}`},
				Step{Want: "GET /v3/auth/catalog", Check: signed("P"), Body: `{"catalog":[{"type":"volumev3","endpoints":[
					{"interface":"public","region":"other","url":"https://no.invalid/v3/P"},
					{"interface":"public","region":"` + region + `","url":"https://evs.invalid/v3/$(tenant_id)s"}]}]}`},
				deletesKeyAt(t, "https://evs.invalid"))
			OK(t, Must(evs.New(cfg)).Metadata.DeleteKey(t.Context(), "S", "k"))
		}
	}

	t.Run("an id and a known region need no look-up", func(t *testing.T) {
		cfg := evs.Config{AccessKey: "a", SecretKey: "s", ProjectID: "P", Region: "eu-nl", AuthURL: "https://iam.eu-nl.otc.t-systems.com/v3"}
		cfg.Options = Script(t, deletesKeyAt(t, "https://evs.eu-nl.otc.t-systems.com"))
		OK(t, Must(evs.New(cfg)).Metadata.DeleteKey(t.Context(), "S", "k"))
	})
}

func TestGivenToken(t *testing.T) {
	const catalog = `"catalog":[{"type":"volumev3","endpoints":[{"interface":"public","url":"https://evs.invalid/v3"}]}]`
	valid := func(project string) Step {
		return Step{Want: "GET /v3/auth/tokens", Body: `{"token":{` + project + catalog + `}}`, Check: func(r *http.Request) {
			Equal(t, []string{r.Header.Get("X-Auth-Token"), r.Header.Get("X-Subject-Token")}, []string{"old", "old"})
		}}
	}
	shop := valid(`"project":{"id":"P","name":"shop","domain":{"id":"D","name":"corp"}},`)
	for name, tc := range map[string]struct {
		cfg       evs.Config
		validated Step
		scope     string // of the exchange, if there is one
	}{
		"no project is asked for":      {evs.Config{}, shop, ""},
		"the same id":                  {evs.Config{ProjectID: "P"}, shop, ""},
		"the same name":                {evs.Config{ProjectName: "shop", UserDomainName: "corp"}, shop, ""},
		"the same trust":               {evs.Config{TrustID: "t1"}, valid(`"project":{"id":"P"},"OS-TRUST:trust":{"id":"t1"},`), ""},
		"another id":                   {evs.Config{ProjectID: "P"}, valid(`"project":{"id":"Q"},`), `{"project":{"id":"P"}}`},
		"another name":                 {evs.Config{ProjectName: "lab"}, shop, `{"project":{"domain":{"id":"default"},"name":"lab"}}`},
		"another domain's namesake":    {evs.Config{ProjectName: "shop", ProjectDomainID: "E"}, shop, `{"project":{"domain":{"id":"E"},"name":"shop"}}`},
		"not the trust's":              {evs.Config{TrustID: "t1"}, shop, `{"OS-TRUST:trust":{"id":"t1"}}`},
		"unscoped":                     {evs.Config{ProjectID: "P"}, valid(""), `{"project":{"id":"P"}}`},
		"a gateway has no route to it": {evs.Config{ProjectID: "P"}, Step{Status: 404}, `{"project":{"id":"P"}}`},
		"it shows no catalog":          {evs.Config{ProjectID: "P"}, Step{Body: `{"token":{"project":{"id":"P"}}}`}, `{"project":{"id":"P"}}`},
		"a policy forbids the check":   {evs.Config{ProjectID: "P"}, Step{Status: 403, Body: `{"error":{"code":403,"message":"no"}}`}, `{"project":{"id":"P"}}`},
	} {
		t.Run(name, func(t *testing.T) {
			steps, sent := []Step{tc.validated}, "old"
			if tc.scope != "" {
				want := `POST /v3/auth/tokens {"auth":{"identity":{"methods":["token"],"token":{"id":"old"}},"scope":` + tc.scope + `}}`
				steps, sent = append(steps, signedIn(want, "volumev3 public r https://evs.invalid/v3/P")), "T"
			}
			use := Step{Want: "DELETE /v3/P/snapshots/S/metadata/k", Check: func(r *http.Request) { Equal(t, r.Header.Get("X-Auth-Token"), sent) }}
			tc.cfg.AuthURL, tc.cfg.Token, tc.cfg.Options = "iam.invalid", "old", Script(t, append(steps, use, use)...)
			c := Must(evs.New(tc.cfg))
			for range 2 {
				OK(t, c.Metadata.DeleteKey(t.Context(), "S", "k"))
			}
		})
	}
	Bubble(t, "a refused token is not exchanged", func(t *testing.T) {
		srv, _, _ := fakeDisk(t, evstest.Options{}, 0)
		crowd(t, signingInAt(srv, evs.Config{Token: "stale"}), "Unauthorized")
		Equal(t, operationsSeen(srv), "ValidateToken")
	})
}

func TestTokenSource(t *testing.T) {
	for want, direct := range map[string]bool{
		"GetQuota GetQuota GetQuota GetQuota":                             true,
		"ValidateToken GetQuota GetQuota GetQuota ValidateToken GetQuota": false,
	} {
		Bubble(t, "a refused token is replaced", func(t *testing.T) {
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

func TestConfigIsAMapKey(t *testing.T) {
	regions := map[evs.Config]int{{Region: "eu-de"}: 1, {Region: "eu-nl"}: 2}
	Equal(t, regions[evs.Config{Region: "eu-nl"}], 2)
}

func TestCredentialsThatBringTheirProject(t *testing.T) {
	for name, cfg := range map[string]evs.Config{
		"trust":                  {Username: evstest.Username, Password: evstest.Password, TrustID: evstest.TrustID},
		"application credential": {ApplicationCredentialID: evstest.ApplicationCredentialID, ApplicationCredentialSecret: evstest.ApplicationCredentialSecret},
	} {
		Bubble(t, name, func(t *testing.T) {
			srv, _, _ := fakeDisk(t, evstest.Options{Flavor: evstest.Cinder}, 0)
			for _, cfg.ProjectName = range []string{"", evstest.ProjectName} {
				Must(signingInAt(srv, cfg).Quota.Get(t.Context()))
			}
			cfg.ProjectName = "other"
			Ends(t, signingInAt(srv, cfg).Snapshots.Delete(t.Context(), "S"), "Invalid", "not for Config.ProjectName")
			Equal(t, Sent(srv.Requests(), "DeleteSnapshot"), 0)
		})
	}
}

// mostIn15Minutes polls for 40 minutes, and returns the most requests that any 15 minutes saw.
func mostIn15Minutes(sent func() int, poll func()) (most int) {
	var times []time.Time
	for start := time.Now(); time.Since(start) < 40*time.Minute; time.Sleep(5 * time.Second) {
		poll()
		for range sent() - len(times) {
			times = append(times, time.Now())
		}
	}
	for first := range times {
		n := 0
		for first+n < len(times) && times[first+n].Sub(times[first]) <= 15*time.Minute {
			n++
		}
		most = max(most, n)
	}
	return most
}

func TestPollingLocksNoAccount(t *testing.T) {
	for who, cfg := range map[string]evs.Config{
		`the user "tester" of the domain "evstest"`: {Username: evstest.Username, UserDomainName: evstest.DomainName, Password: "hunter2", ProjectID: evstest.ProjectID},
		`the application credential "a"`:            {ApplicationCredentialID: "a", ApplicationCredentialSecret: "hunter2"},
		"the access key":                            {AccessKey: evstest.AccessKey, SecretKey: "hunter2", ProjectName: evstest.ProjectName},
		"access key":                                {AccessKey: evstest.AccessKey, SecretKey: "hunter2", ProjectID: evstest.ProjectID},
	} {
		Bubble(t, who, func(t *testing.T) {
			srv, rightful, _ := fakeDisk(t, evstest.Options{}, 0)
			if cfg.ProjectID != "" {
				cfg.Endpoint = srv.URL()
			}
			c := signingInAt(srv, cfg)
			if who != "access key" { // with nothing to look up first, a new client's calls all go at once
				crowd(t, c, "Unauthorized")
			}
			Equal(t, mostIn15Minutes(func() int { return len(srv.Requests()) }, func() {
				Ends(t, c.Snapshots.Delete(t.Context(), "S"), "Unauthorized", who+" at "+srv.URL())
			}), 3)
			Must(rightful.Quota.Get(t.Context()))
		})
	}
	Bubble(t, "the fake locks at the fifth", func(t *testing.T) {
		srv, _, _ := fakeDisk(t, evstest.Options{}, 0)
		cfg := srv.Config()
		cfg.Password = "wrong"
		for range 5 {
			Ends(t, Err(Must(evs.New(cfg)).Quota.Get(t.Context())), "Unauthorized")
		}
		Ends(t, Err(srv.Client().Quota.Get(t.Context())), "Unauthorized")
		srv.Advance(15 * time.Minute)
		Must(srv.Client().Quota.Get(t.Context()))
	})
}

func TestASignInsErrorIsNoAnswer(t *testing.T) {
	faults := map[snaptest.Fault]string{
		{Kind: snaptest.ResetAfter}: "none", {Kind: snaptest.GatewayTimeout}: "none", {Kind: snaptest.CutBody}: "none",
	}
	for status, kinds := range map[int]string{400: "Unauthorized", 403: "Unauthorized", 404: "Unauthorized", 409: "Unauthorized", 413: "Unauthorized", 500: "none", 503: "Throttled"} {
		faults[snaptest.Fault{Kind: snaptest.Refuse, Status: status}] = kinds
	}
	for fault, kinds := range faults {
		for op, cfg := range map[string]evs.Config{
			"SignIn":        {Username: evstest.Username, Password: evstest.Password, ProjectID: evstest.ProjectID},
			"ValidateToken": {},
			"GetCatalog":    {AccessKey: evstest.AccessKey, SecretKey: evstest.SecretKey, ProjectName: evstest.ProjectName},
		} {
			Bubble(t, fmt.Sprint(op, fault.Kind, fault.Status), func(t *testing.T) {
				srv, _, _ := fakeDisk(t, evstest.Options{}, 0)
				if op == "ValidateToken" {
					cfg.Token = srv.IssueToken()
				}
				fault.Op, fault.Times = op, -1
				exchange := fault
				exchange.Op = "SignIn" // which follows a validation that is forbidden
				srv.Inject(fault, exchange)
				Equal(t, Ends(t, signingInAt(srv, cfg).Snapshots.Delete(t.Context(), "S"), kinds, " at "+srv.URL()).Op, "DeleteSnapshot")
			})
		}
	}
}

func TestBlockStorageCannotEchoThePassword(t *testing.T) {
	c := Must(evs.New(evs.Config{AuthURL: "iam.invalid", Username: "u", Password: "hunter2", ProjectID: "P", Options: Script(t,
		signedIn("", "volumev3 public r https://evs.invalid/v3/P"), Step{Status: 400, Body: `{"badRequest":{"code":400,"message":"bad hunter2"}}`})}))
	Ends(t, c.Snapshots.Delete(t.Context(), "S"), "Invalid", "bad [redacted]")
}
