package evs_test

import (
	"context"
	"encoding/json"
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
	"github.com/snapsdk/snapsdk/snaptest"
)

// crowd makes 200 calls at once, which must all end alike.
func crowd(t *testing.T, c *evs.Client, kinds string) {
	t.Helper()
	var calls sync.WaitGroup
	for range 200 {
		calls.Go(func() { Equal(t, Kinds(Err(c.Quota.Get(t.Context()))), kinds) })
	}
	calls.Wait()
}

func TestRenewal(t *testing.T) {
	for _, flavor := range []evstest.Flavor{evstest.EVS, evstest.Cinder} {
		Bubble(t, "one sign-in for each expiry", func(t *testing.T) {
			srv, c, _ := fakeDisk(t, evstest.Options{Flavor: flavor, TokenLifetime: time.Hour}, 0)
			crowd(t, c, "nil")
			time.Sleep(56 * time.Minute) // ahead of the expiry, so that no call is refused
			crowd(t, c, "nil")
			synctest.Wait()
			Equal(t, []int{Sent(srv.Requests(), "SignIn"), Sent(srv.Requests(), "GetQuota")}, []int{2, 400})
			srv.Advance(2 * time.Hour) // unknown to the client
			crowd(t, c, "nil")
			Equal(t, Sent(srv.Requests(), "SignIn"), 3)
		})
	}
	Bubble(t, "a write is sent again after a refusal, once", func(t *testing.T) {
		srv, _, disk := fakeDisk(t, evstest.Options{}, 0)
		cfg := srv.Config()
		cfg.Options.MaxConcurrent, cfg.Options.Retry.MaxAttempts = 1, 1
		c := Must(evs.New(cfg))
		srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.ExpireToken, Times: 3})
		Equal(t, Ends(t, Err(c.Snapshots.Create(t.Context(), evs.SnapshotCreate{VolumeID: disk})), "Unauthorized").Attempts, 2)
		Must(c.Snapshots.Create(t.Context(), evs.SnapshotCreate{VolumeID: disk}))
		Equal(t, len(srv.Snapshots(disk)), 1)
	})
	Bubble(t, "a wrong password is tried once", func(t *testing.T) {
		srv, _, _ := fakeDisk(t, evstest.Options{}, 0)
		cfg := srv.Config()
		cfg.Password = "wrong"
		crowd(t, Must(evs.New(cfg)), "Unauthorized")
		Equal(t, len(srv.Requests()), 1)
	})
	Bubble(t, "a valid token outlasts a failed renewal", func(t *testing.T) {
		srv, c, _ := fakeDisk(t, evstest.Options{TokenLifetime: time.Hour}, 0)
		crowd(t, c, "nil")
		time.Sleep(56 * time.Minute)
		srv.Inject(snaptest.Fault{Op: "SignIn", Kind: snaptest.BadGateway, Times: -1})
		crowd(t, c, "nil")
		synctest.Wait()
		Equal(t, Sent(srv.Requests(), "SignIn"), 2)
		srv.ClearFaults()
		time.Sleep(time.Minute)
		crowd(t, c, "nil")
		synctest.Wait()
		time.Sleep(10 * time.Minute) // past the first token's end
		crowd(t, c, "nil")
		Equal(t, []int{Sent(srv.Requests(), "SignIn"), Sent(srv.Requests(), "GetQuota")}, []int{3, 800})
	})
	Bubble(t, "nobody waits for an early renewal that hangs", func(t *testing.T) {
		srv, c, _ := fakeDisk(t, evstest.Options{TokenLifetime: time.Hour}, 0)
		crowd(t, c, "nil")
		time.Sleep(56 * time.Minute)
		srv.Inject(snaptest.Fault{Op: "SignIn", Kind: snaptest.StallBody, Times: -1})
		start := time.Now()
		crowd(t, c, "nil")
		synctest.Wait()
		Equal(t, []any{time.Since(start), Sent(srv.Requests(), "SignIn")}, []any{time.Duration(0), 2})
	})
	Bubble(t, "one caller's cancellation is its own", func(t *testing.T) {
		srv, c, _ := fakeDisk(t, evstest.Options{}, 0)
		srv.Inject(snaptest.Fault{Op: "SignIn", Kind: snaptest.StallBody})
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		first := make(chan error)
		go func() { first <- c.Snapshots.Delete(ctx, "S") }()
		time.Sleep(time.Millisecond)
		crowd(t, c, "nil")
		Ends(t, <-first, "none", "deadline exceeded")
	})
	Bubble(t, "a sign-in outlasts the call that began it, and serves the next", func(t *testing.T) {
		srv, _, _ := fakeDisk(t, evstest.Options{}, 0)
		c := through(srv, func(r *http.Request) int {
			if strings.HasSuffix(r.URL.Path, "/auth/tokens") {
				time.Sleep(8 * time.Second)
			}
			return 0
		})
		Ends(t, Err(c.Quota.Get(within(t, time.Second))), "none", "the sign-in had not finished")
		time.Sleep(10 * time.Second)
		OK(t, Err(c.Quota.Get(within(t, time.Second))))
	})
	Bubble(t, "a hung sign-in ends at the attempt timeout", func(t *testing.T) {
		srv, c, _ := fakeDisk(t, evstest.Options{}, 0)
		srv.Inject(snaptest.Fault{Op: "SignIn", Kind: snaptest.StallBody})
		Ends(t, Err(c.Quota.Get(within(t, time.Second))), "none", "the sign-in had not finished")
		time.Sleep(time.Minute)
		OK(t, Err(c.Quota.Get(within(t, time.Second))))
	})
	Bubble(t, "a sign-in that is throttled for long says so at once", func(t *testing.T) {
		srv, c, _ := fakeDisk(t, evstest.Options{}, 0)
		srv.Inject(snaptest.Fault{Op: "SignIn", Kind: snaptest.Throttle, Delay: time.Minute})
		Equal(t, Ends(t, Err(c.Quota.Get(within(t, 10*time.Second))), "Throttled").RetryAfter, time.Minute)
	})
	Bubble(t, "the sign-in's 404 is not a deletion", func(t *testing.T) {
		srv, c, _ := fakeDisk(t, evstest.Options{}, 0)
		srv.Inject(snaptest.Fault{Op: "SignIn", Kind: snaptest.Refuse, Status: 404})
		Ends(t, c.Snapshots.WaitDeleted(t.Context(), "S"), "Unknown", "sign-in")
	})
}

func TestAccessKey(t *testing.T) {
	withKey := func(srv *evstest.Server, secret, securityToken string) *evs.Client {
		return Must(evs.New(evs.Config{
			Endpoint: srv.URL(), ProjectID: evstest.ProjectID, AccessKey: evstest.AccessKey, SecretKey: secret, SecurityToken: securityToken,
			Options: srv.Config().Options,
		}))
	}
	Bubble(t, "each try is signed afresh", func(t *testing.T) {
		srv, _, disk := fakeDisk(t, evstest.Options{SecurityToken: "temporary"}, 0)
		srv.Inject(snaptest.Fault{Kind: snaptest.Throttle, Delay: 5 * time.Second})
		c := withKey(srv, evstest.SecretKey, "temporary")
		snap := Must(c.Snapshots.Create(t.Context(), evs.SnapshotCreate{VolumeID: disk, Name: "a+b ü*"}))
		Equal(t, srv.Requests()[1].Header.Get("X-Sdk-Date"), "20000101T000005Z")
		OK(t, c.Metadata.SetKey(t.Context(), snap.ID, "app:größe 1", "x"))
		Equal(t, Must(c.Snapshots.Count(t.Context(), &evs.ListSnapshotsParams{NameLike: "+b ü*"})), 1)
	})
	Bubble(t, "a refused signature is not retried", func(t *testing.T) {
		srv, _, _ := fakeDisk(t, evstest.Options{}, 0)
		Ends(t, withKey(srv, "wrong", "").Snapshots.WaitDeleted(t.Context(), "S"), "Unknown", "APIGW.0301")
		Equal(t, len(srv.Requests()), 1)
	})
	Bubble(t, "clock skew", func(t *testing.T) {
		srv, _, _ := fakeDisk(t, evstest.Options{ClockSkew: 16 * time.Minute}, 0)
		Ends(t, Err(withKey(srv, evstest.SecretKey, "").Quota.Get(t.Context())), "Unauthorized", "clock skew")
	})
}

func signedIn(want string, endpoints ...string) Step {
	catalog := Each(endpoints, func(e string) string {
		f := strings.Fields(e)
		serviceType, name, _ := strings.Cut(f[0], "/")
		return fmt.Sprintf(`{"type":%q,"name":%q,"endpoints":[{"interface":%q,"region_id":%q,"url":%q}]}`, serviceType, name, f[1], f[2], f[3])
	})
	return Step{Want: want, Status: 201, Header: http.Header{"X-Subject-Token": {"T"}},
		Body: `{"token":{"project":{"id":"P"},"catalog":[` + strings.Join(catalog, ",") + `]}}`}
}

func deletesKeyAt(t *testing.T, base string) Step {
	t.Helper()
	return Step{Check: func(r *http.Request) { Equal(t, r.URL.String(), base+"/v3/P/snapshots/S/metadata/k") }}
}

func TestSignInRequests(t *testing.T) {
	for want, cfg := range map[string]evs.Config{
		`{"identity":{"methods":["password"],"password":{"user":{"domain":{"name":"D"},"name":"u","password":"pw"}}},"scope":{"project":{"domain":{"name":"D"},"name":"p"}}}`: {
			Username: "u", Password: "pw", UserDomainName: "D", ProjectName: "p"},
		`{"identity":{"methods":["password"],"password":{"user":{"id":"U","password":"pw"}}},"scope":{"project":{"id":"P"}}}`: {
			UserID: "U", Password: "pw", ProjectID: "P", ProjectName: "ignored"},
		`{"identity":{"application_credential":{"id":"A","secret":"s"},"methods":["application_credential"]}}`: {
			ApplicationCredentialID: "A", ApplicationCredentialSecret: "s", ProjectID: "P"},
		`{"identity":{"application_credential":{"name":"a","secret":"s","user":{"domain":{"id":"default"},"name":"u"}},"methods":["application_credential"]}}`: {
			ApplicationCredentialName: "a", ApplicationCredentialSecret: "s", Username: "u"},
		`{"identity":{"methods":["password"],"password":{"user":{"id":"U","password":"pw"}}},"scope":{"OS-TRUST:trust":{"id":"t1"}}}`: {
			UserID: "U", Password: "pw", TrustID: "t1", ProjectID: "P"},
	} {
		for _, tail := range []string{"", "/v3/", "/v3/auth/tokens", "/v2.0"} {
			cfg.AuthURL = "iam.invalid/identity" + tail
			cfg.Options = Script(t, signedIn(`POST /identity/v3/auth/tokens {"auth":`+want+`}`, "volumev3 public r https://evs.invalid/v3/P"), deletesKeyAt(t, "https://evs.invalid"))
			OK(t, Must(evs.New(cfg)).Metadata.DeleteKey(t.Context(), "S", "k"))
		}
	}
}

func TestCatalog(t *testing.T) {
	two := []string{"volumev3 public eu-de https://de.invalid/v3/P", "volumev3 public eu-nl https://nl.invalid/v3/$(tenant_id)s", "volumev3 internal eu-nl https://in.invalid/volume/v3"}
	for want, tc := range map[string]struct {
		cfg     evs.Config
		catalog []string
	}{
		"https://nl.invalid":        {evs.Config{Region: "eu-nl"}, two},
		"https://de.invalid":        {evs.Config{ProjectName: "eu-de_team"}, two},
		"https://in.invalid/volume": {evs.Config{Interface: "internalURL"}, two},
		"https://second.invalid":    {evs.Config{Interface: "admin, internal, public"}, []string{"volumev3 public r https://no.invalid", "volumev3 internal r https://second.invalid"}},
		"https://last.invalid":      {evs.Config{}, []string{"volumev3/a public r https://no.invalid", "volumev3/b public r https://last.invalid"}},
		"https://nameless.invalid":  {evs.Config{ServiceName: "b"}, []string{"volumev3 public r https://nameless.invalid"}},
		"https://named.invalid":     {evs.Config{ServiceName: "b"}, []string{"volumev3/b public r https://named.invalid", "volumev3/c public r https://no.invalid"}},
		"https://typed.invalid":     {evs.Config{ServiceType: "disks"}, []string{"volumev3 public r https://no.invalid", "disks public r https://typed.invalid"}},
		"https://mine.invalid":      {evs.Config{Endpoint: "mine.invalid"}, two},
		"https://any.invalid":       {evs.Config{Region: "r"}, []string{"compute public r https://no.invalid", "evs public * https://any.invalid/v2/%(project_id)s"}},
		`["eu-de" "eu-nl"]`:         {evs.Config{}, two},
		`the region is "mars"`:      {evs.Config{Region: "mars"}, two[:1]},
		"no public block storage":   {evs.Config{}, nil},
		"Options.AllowHTTP":         {evs.Config{}, []string{"volumev3 public r http://plain.invalid/v3/P"}},
	} {
		steps, found := []Step{signedIn("", tc.catalog...)}, strings.HasPrefix(want, "https")
		if found {
			steps = append(steps, deletesKeyAt(t, want))
		}
		cfg := tc.cfg
		cfg.AuthURL, cfg.Username, cfg.Password, cfg.ProjectID, cfg.Options = "iam.invalid", "u", "pw", "P", Script(t, steps...)
		if err := Must(evs.New(cfg)).Metadata.DeleteKey(t.Context(), "S", "k"); found {
			Equal(t, err, nil)
		} else {
			Ends(t, err, "Invalid", want)
		}
	}
}

func TestEndpoints(t *testing.T) {
	for want, configs := range map[string][]evs.Config{
		"https://evs.invalid":                 {{Endpoint: " evs.invalid/v3/P/ "}, {Endpoint: "https://evs.invalid/v3", ProjectID: "P"}, {Endpoint: "evs.invalid/v2/P", ProjectID: "P"}},
		"https://v3":                          {{Endpoint: "v3", ProjectID: "P"}},
		"https://evs.eu-nl.otc.t-systems.com": {{Region: "eu-nl", ProjectID: "P"}},
	} {
		for _, cfg := range configs {
			cfg.Token, cfg.Options = "t", Script(t, deletesKeyAt(t, want))
			OK(t, Must(evs.New(cfg)).Metadata.DeleteKey(t.Context(), "S", "k"))
		}
	}
}

func TestBadConfig(t *testing.T) {
	for phrase, cfg := range map[string]evs.Config{
		"no credentials":        {Endpoint: "e", ProjectID: "P"},
		"keep one":              {Token: "t", Password: "p"},
		"set both":              {AccessKey: "a"},
		"without a user":        {Password: "p"},
		"is not named":          {ApplicationCredentialSecret: "s"},
		"no endpoint":           {Token: "t", ProjectID: "P"},
		"no project id":         {Token: "t", Endpoint: "e"},
		"make them agree":       {Token: "t", Endpoint: "e/v3/Q", ProjectID: "P"},
		"another resource":      {Token: "t", Endpoint: "e", ProjectID: ".."},
		"Config.Token holds":    {Token: "a\nb"},
		"take up a trust":       {AccessKey: "a", SecretKey: "s", TrustID: "t"},
		"there is no project,":  {AccessKey: "a", SecretKey: "s", Region: "eu-de"},
		"nowhere to look it up": {AccessKey: "a", SecretKey: "s", Endpoint: "another.cloud.invalid", ProjectName: "eu-de_shop"},
		"OS_PROJECT_NAME":       {Username: "u", Password: "p", AuthURL: "a"},
		"(OS_AUTH_URL) is em":   {Username: "u", Password: "p", ProjectID: "P"},
	} {
		Ends(t, Err(evs.New(cfg)), "Invalid", phrase)
	}
}

func TestSecretsStaySecret(t *testing.T) {
	const secret = "hunter2"
	all := evs.Config{Password: secret, ApplicationCredentialSecret: secret, SecretKey: secret, SecurityToken: secret, Token: secret, AuthURL: "u:" + secret + "@h"}
	c := Must(evs.New(evs.Config{AuthURL: "iam.invalid", Username: "u", Password: secret, ProjectID: "P",
		Options: Script(t, Step{Status: 400, Body: `{"error":{"code":400,"message":"{'password': 'hunter2'} is not valid"}}`})}))
	out := string(Must(json.Marshal(all)))
	for _, v := range []any{all, &all, c, *c, *c.Snapshots, Err(c.Quota.Get(t.Context())), Err(evs.New(all))} {
		for _, verb := range []string{"%v", "%+v", "%#v", "%s"} {
			out += fmt.Sprintf(verb, v)
		}
	}
	if strings.Contains(out, secret) || !strings.Contains(out, "is not valid") {
		t.Error(out)
	}
}
