package evs_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestRenewal(t *testing.T) {
	for _, flavor := range []evstest.Flavor{evstest.EVS, evstest.Cinder} {
		Bubble(t, "one sign-in for each expiry", func(t *testing.T) {
			srv, c, _ := fakeDisk(t, evstest.Options{Flavor: flavor, TokenLifetime: time.Hour}, 0)
			crowd(t, c, "nil")
			time.Sleep(56 * time.Minute) // ahead of the expiry, so that no call gets a 401
			crowd(t, c, "nil")
			synctest.Wait()
			Equal(t, []int{Sent(srv.Requests(), "SignIn"), Sent(srv.Requests(), "GetQuota")}, []int{2, 400})
			srv.Advance(2 * time.Hour) // unknown to the client
			crowd(t, c, "nil")
			Equal(t, Sent(srv.Requests(), "SignIn"), 3)
		})
	}
	Bubble(t, "a write is sent again after a 401, once", func(t *testing.T) {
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
	Bubble(t, "each attempt is signed afresh", func(t *testing.T) {
		srv, _, disk := fakeDisk(t, evstest.Options{SecurityToken: "temporary"}, 0)
		srv.Inject(snaptest.Fault{Kind: snaptest.Throttle, Delay: 5 * time.Second})
		c := withKey(srv, evstest.SecretKey, "temporary")
		snap := Must(c.Snapshots.Create(t.Context(), evs.SnapshotCreate{VolumeID: disk, Name: "a+b ü*"}))
		Equal(t, srv.Requests()[1].Header.Get("X-Sdk-Date"), "20000101T000005Z")
		OK(t, c.Metadata.SetKey(t.Context(), snap.ID, "app:größe 1", "x"))
		Equal(t, Must(c.Snapshots.Count(t.Context(), &evs.ListSnapshotsParams{NameLike: "+b ü*"})), 1)
	})
	Bubble(t, "a rejected signature is not retried", func(t *testing.T) {
		srv, _, _ := fakeDisk(t, evstest.Options{}, 0)
		Ends(t, withKey(srv, "wrong", "").Snapshots.WaitDeleted(t.Context(), "S"), "Unknown", "APIGW.0301")
		Equal(t, len(srv.Requests()), 1)
	})
	Bubble(t, "clock skew", func(t *testing.T) {
		srv, _, _ := fakeDisk(t, evstest.Options{ClockSkew: 16 * time.Minute}, 0)
		Ends(t, Err(withKey(srv, evstest.SecretKey, "").Quota.Get(t.Context())), "Unauthorized", "clock skew")
	})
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
	Bubble(t, "a rejected token is not exchanged", func(t *testing.T) {
		srv, _, _ := fakeDisk(t, evstest.Options{}, 0)
		crowd(t, signingInAt(srv, evs.Config{Token: "stale"}), "Unauthorized")
		Equal(t, operationsSeen(srv), "ValidateToken")
	})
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
