package identity

import (
	"cmp"
	"context"
	"net/http"
	"regexp"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// signInWithSecret signs in by password or application credential.
func (c *connection) signInWithSecret() signInFunc {
	api := c.identityClient(rest.Session{
		Sign: func(*http.Request, *rest.Call, []byte) {}, Secrets: c.secrets(), Backoff: rest.NewAuthBackoff(authDelays...),
	}, c.explainSignIn)
	return func(ctx context.Context, early bool) (*grant, error) {
		return c.signIn(ctx, api, c.secretAuth(), early)
	}
}

// Keystone answers 404 for an application credential, user or trust that has been deleted.
var deletedIdentity = regexp.MustCompile(`(?i)^could not find (application credential|user|trust|project|domain)`)

// explainSignIn counts whatever the service itself holds against a sign-in as a
// rejection, since nothing says that only a 401 brings a lock nearer.
func (c *connection) explainSignIn(status int, body []byte) rest.ErrorReply {
	r := c.Explain(status, body)
	if r.Own && (status == http.StatusBadRequest || status == http.StatusForbidden) ||
		status == http.StatusNotFound && deletedIdentity.MatchString(r.Message) {
		r.Kind, r.Own = snapsdk.ErrUnauthorized, true
	}
	return r
}

// signIn gets a new token.
func (c *connection) signIn(ctx context.Context, api *rest.Client, auth signInAuth, once bool) (*grant, error) {
	call := signIn(signInRequest{Auth: auth})
	call.NoRetry = once
	body, reply, err := ask[tokenReply](ctx, api, call)
	if err != nil {
		return nil, c.failed(err)
	}
	token, info := reply.Header.Get("X-Subject-Token"), body.Token
	info.Project.ID = cmp.Or(info.Project.ID, c.ProjectID)
	switch asked := auth.Scope.Project != (principal{}); {
	case token == "":
		return nil, misconfigured("the sign-in returned no token; check that Config.AuthURL is a Keystone v3 or IAM address")
	case c.ProjectID != "" && info.Project.ID != c.ProjectID:
		return nil, misconfigured("the token is for the project %.80q, not for Config.ProjectID; make them agree", info.Project.ID)
	case !asked && !c.wants(info.Project, domainOf(c.ProjectDomainID, c.ProjectDomainName)):
		return nil, misconfigured("the trust or application credential is for the project %.80q of the domain %.80q, not for Config.ProjectName; make them agree",
			info.Project.Name, info.Project.Domain.Name)
	}

	g, err := c.grantOf(token, info)
	if err != nil {
		return nil, err
	}
	g.renewable, g.session.Secrets = true, append(g.session.Secrets, auth.Identity.Token.ID)
	if lifetime := info.lifetime(reply); lifetime > 0 {
		g.expiresAt = reply.SentAt.Add(lifetime)
		g.renewAt = g.expiresAt.Add(-min(lifetime/4, 5*time.Minute))
	}
	return g, nil
}

func (c *connection) grantOf(token string, info tokenInfo) (*grant, error) {
	if rest.CheckID("project", info.Project.ID) != nil {
		return nil, misconfigured("the token is for no project; set Config.ProjectID or ProjectName")
	}
	base, err := c.locate(info.Catalog, info.Project.Name)
	if err != nil {
		return nil, rest.Invalid("", err)
	}
	return &grant{session: c.tokenSession(base, info.Project.ID, token)}, nil
}

func (c *connection) tokenSession(base, project, token string) rest.Session {
	return rest.Session{Base: base, Project: project, Who: c.who(base), Secrets: c.secrets(token), Sign: func(req *http.Request, call *rest.Call, _ []byte) {
		c.SetHeaders(req, call)
		req.Header.Set("X-Auth-Token", token)
	}}
}

// wants reports whether nothing that is known of a token's project contradicts
// the configured one, whose name is in the given domain. Keystone ignores case in names.
func (c Config) wants(project principal, in domain) bool {
	agree := func(a, b string) bool { return a == "" || b == "" || strings.EqualFold(a, b) }
	if c.ProjectID != "" {
		return project.ID == c.ProjectID
	}
	return c.ProjectName == "" || agree(c.ProjectName, project.Name) && agree(in.ID, project.Domain.ID) && agree(in.Name, project.Domain.Name)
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

func (c Config) secretAuth() signInAuth {
	user := principalOf(c.UserID, c.Username, c.userDomain())
	if c.Password != "" {
		user.Password = c.Password
		return signInAuth{Identity: identity{Methods: []string{"password"}, Password: passwordIdentity{User: user}}, Scope: c.scope()}
	}
	credential := credentialIdentity{ID: c.ApplicationCredentialID, Secret: c.ApplicationCredentialSecret}
	if credential.ID == "" {
		credential.Name, credential.User = c.ApplicationCredentialName, user
	}
	// It is bound to a project, and Keystone refuses a scope beside it.
	return signInAuth{Identity: identity{Methods: []string{"application_credential"}, ApplicationCredential: credential}}
}

func (c Config) scope() tokenScope {
	if c.TrustID != "" { // it brings its project
		return tokenScope{Trust: trust{ID: c.TrustID}}
	}
	return tokenScope{Project: principalOf(c.ProjectID, c.ProjectName, cmp.Or(c.projectDomain(), defaultDomain))}
}

var defaultDomain = domain{ID: "default"}

func (c Config) userDomain() domain {
	return cmp.Or(domainOf(c.UserDomainID, c.UserDomainName), domainOf(c.ProjectDomainID, c.ProjectDomainName), defaultDomain)
}

// projectDomain is zero if no domain is set.
func (c Config) projectDomain() domain {
	return cmp.Or(domainOf(c.ProjectDomainID, c.ProjectDomainName), domainOf(c.UserDomainID, c.UserDomainName))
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
