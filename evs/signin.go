package evs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// refusalMemory is how long a refused sign-in is not repeated, so that a burst
// of calls with a wrong password cannot lock the account.
const refusalMemory = 10 * time.Second

// tokenKeeper holds the current token, and lets one caller at a time renew it for all.
type tokenKeeper struct {
	cfg      Config
	identity *rest.Client
	current  atomic.Pointer[grant]

	renewing *semaphore.Weighted // a lock that a context can give up on; it guards the rest
	failure  error
	failedAt time.Time
}

// grant is a token and the address that it is for.
type grant struct {
	session            rest.Session
	renewAt, expiresAt time.Time // zero if the token's lifetime is not known
}

func (g *grant) fresh() bool { return g != nil && (g.renewAt.IsZero() || time.Now().Before(g.renewAt)) }

func newTokenKeeper(cfg Config, api *rest.Client) *tokenKeeper {
	anonymous := rest.Session{
		Base: cfg.AuthURL, Sign: func(*http.Request, *rest.Call, []byte) {},
		Secrets: []string{cfg.Password, cfg.ApplicationCredentialSecret, cfg.Token},
	}
	return &tokenKeeper{cfg: cfg, identity: api.For(rest.Service{Open: always(anonymous), Explain: explain}), renewing: semaphore.NewWeighted(1)}
}

func (k *tokenKeeper) open(ctx context.Context) (rest.Session, error) {
	if g := k.current.Load(); g.fresh() {
		return g.session, nil
	}
	arrived := time.Now()
	if k.renewing.Acquire(ctx, 1) != nil {
		return rest.Session{}, rest.Stopped(ctx)
	}
	defer k.renewing.Release(1)
	old := k.current.Load()
	if old.fresh() {
		return old.session, nil
	}

	stillValid := func() bool { return old != nil && time.Now().Before(old.expiresAt) }
	recent := time.Since(k.failedAt) < refusalMemory
	shared := k.failure != nil && (k.failedAt.After(arrived) || recent && (stillValid() || errors.Is(k.failure, snapsdk.ErrUnauthorized)))
	if !shared {
		g, err := k.signIn(ctx)
		if err == nil {
			k.failure = nil
			k.current.Store(g)
			return g.session, nil
		}
		if ctx.Err() != nil { // this caller's trouble alone; the next one tries for itself
			return rest.Session{}, err
		}
		k.failure, k.failedAt = err, time.Now()
	}
	if stillValid() {
		return old.session, nil
	}
	return rest.Session{}, k.failure
}

func (k *tokenKeeper) signIn(ctx context.Context) (*grant, error) {
	call := signIn(k.cfg.signInRequest())
	call.Harmless = true
	var body tokenReply
	// The caller holds a slot of MaxConcurrent, and may hold the only one.
	reply, err := k.identity.Do(rest.Urgent(ctx), call, rest.Into(&body))
	if err != nil {
		e := rest.Restate(call.Op, err)
		if e.Kind != nil && !e.Is(snapsdk.ErrThrottled) { // Keystone's 404 must not read as a missing snapshot
			e.Kind = snapsdk.ErrUnauthorized
		}
		e.Message = strings.TrimSuffix("the sign-in at "+k.cfg.AuthURL+" failed: "+e.Message, ": ")
		return nil, e
	}

	token, project := reply.Header.Get("X-Subject-Token"), cmp.Or(body.Token.Project.ID, k.cfg.ProjectID)
	base, err := k.cfg.locate(body.Token.Catalog)
	switch {
	case token == "":
		err = errors.New("the sign-in returned no token; check that Config.AuthURL is a Keystone v3 or IAM address")
	case rest.CheckID("project", project) != nil:
		err = errors.New("the token is for no project; set Config.ProjectID or ProjectName")
	case k.cfg.ProjectID != "" && project != k.cfg.ProjectID:
		err = fmt.Errorf("the token is for the project %.80q, not for Config.ProjectID; make them agree", project)
	}
	if err != nil {
		return nil, rest.Invalid(call.Op, err)
	}

	g := &grant{session: tokenSession(base, project, token)}
	g.session.Discard = func() { k.current.CompareAndSwap(g, nil) }
	if lifetime := body.Token.lifetime(reply); lifetime > 0 {
		g.expiresAt = reply.SentAt.Add(lifetime)
		g.renewAt = g.expiresAt.Add(-min(lifetime/4, 5*time.Minute))
	}
	return g, nil
}

// lifetime is measured on the server's clock where possible, so that skew does not count.
func (t tokenInfo) lifetime(reply rest.Reply) time.Duration {
	date, _ := http.ParseTime(reply.Header.Get("Date")) // zero if absent
	for _, now := range []time.Time{date, t.IssuedAt, reply.SentAt} {
		if !now.IsZero() && now.Before(t.ExpiresAt) {
			return t.ExpiresAt.Sub(now)
		}
	}
	return 0
}

func (c Config) signInRequest() signInRequest {
	userDomain, projectDomain := domainOf(c.UserDomainID, c.UserDomainName), domainOf(c.ProjectDomainID, c.ProjectDomainName)
	fallback := domain{ID: "default"}
	user := principalOf(c.UserID, c.Username, cmp.Or(userDomain, projectDomain, fallback))
	project := principalOf(c.ProjectID, c.ProjectName, cmp.Or(projectDomain, userDomain, fallback))

	auth := signInAuth{Scope: tokenScope{Project: project}}
	switch {
	case c.Password != "":
		user.Password = c.Password
		auth.Identity = identity{Methods: []string{"password"}, Password: passwordIdentity{User: user}}
	case c.ApplicationCredentialSecret != "":
		credential := credentialIdentity{ID: c.ApplicationCredentialID, Secret: c.ApplicationCredentialSecret}
		if credential.ID == "" {
			credential.Name, credential.User = c.ApplicationCredentialName, user
		}
		// It is bound to a project, and Keystone refuses a scope beside it.
		auth = signInAuth{Identity: identity{Methods: []string{"application_credential"}, ApplicationCredential: credential}}
	default:
		auth.Identity = identity{Methods: []string{"token"}, Token: principal{ID: c.Token}}
	}
	return signInRequest{Auth: auth}
}

func domainOf(id, name string) domain {
	if id != "" {
		return domain{ID: id}
	}
	return domain{Name: name}
}

func principalOf(id, name string, in domain) principal {
	if id != "" || name == "" {
		return principal{ID: id}
	}
	return principal{Name: name, Domain: in}
}

// locate returns the service's address: the configured one, or else the catalog's.
func (c Config) locate(catalog []catalogService) (string, error) {
	if c.Endpoint != "" {
		return c.Endpoint, nil
	}
	wanted := cmp.Or(strings.TrimSuffix(strings.ToLower(c.Interface), "url"), "public")
	var regions []string
	for _, serviceType := range []string{"volumev3", "block-storage", "volume", "volumev2", "evs"} {
		byRegion := map[string]string{}
		for _, s := range catalog {
			for _, e := range s.Endpoints {
				if s.Type == serviceType && e.Interface == wanted {
					byRegion[cmp.Or(e.RegionID, e.Region)] = e.URL
				}
			}
		}
		here := slices.Sorted(maps.Keys(byRegion))
		regions = append(regions, here...)
		address := cmp.Or(byRegion[c.region()], byRegion["*"])
		if c.Region == "" && len(here) == 1 {
			address = byRegion[here[0]]
		}
		if address != "" {
			base, _, err := splitEndpoint("the catalog's endpoint", address, c.Options.AllowHTTP)
			return base, err
		}
		if c.Region == "" && len(here) > 1 {
			break
		}
	}
	if len(regions) == 0 {
		return "", fmt.Errorf("the catalog has no %s block storage endpoint; set Config.Endpoint or Interface", wanted)
	}
	slices.Sort(regions)
	return "", fmt.Errorf("the region is %q, but the catalog has block storage in %q; set Config.Region (OS_REGION_NAME) to one of them",
		c.Region, slices.Compact(regions))
}
