package identity

import (
	"context"
	"net/http"
	"slices"
	"time"

	"github.com/snapsdk/snapsdk/internal/rest"
)

// withKey signs each request. What the settings leave out is first asked of IAM, with signed calls too.
func (c *connection) withKey() opener {
	key := &accessKey{c, rest.NewAuthBackoff(authDelays...)}
	if !c.needsIdentity() {
		return always(key.session(c.Endpoint, c.ProjectID))
	}
	project := c.ProjectID // kept once found, so that finding it again cannot reset the backoff
	cache := &grantCache{signIn: func(ctx context.Context, _ bool) (_ *grant, err error) {
		if project == "" {
			if project, err = key.findProject(ctx); err != nil {
				return nil, err
			}
		}
		base, err := key.findEndpoint(ctx, project)
		return &grant{session: key.session(base, project)}, err
	}}
	return cache.open
}

// accessKey has one backoff for IAM and EVS, since one gateway counts the key's failures at both.
type accessKey struct {
	*connection

	backoff *rest.AuthBackoff
}

func (c *accessKey) findProject(ctx context.Context) (string, error) {
	body, _, err := ask[projectsReply](ctx, c.identityClient(c.session("", ""), c.Explain), findProjects(findProjectsParams{Name: c.ProjectName}))
	if err != nil {
		return "", c.failed(err)
	}
	named := slices.DeleteFunc(body.Projects, func(p principal) bool { return p.Name != c.ProjectName })
	if len(named) != 1 || rest.CheckID("project", named[0].ID) != nil {
		return "", misconfigured("%s sees %d projects named %.80q; check Config.ProjectName, or set ProjectID (OS_PROJECT_ID)",
			c.who(c.AuthURL), len(named), c.ProjectName)
	}
	return named[0].ID, nil
}

func (c *accessKey) findEndpoint(ctx context.Context, project string) (string, error) {
	if c.Endpoint != "" {
		return c.Endpoint, nil
	}
	body, _, err := ask[catalogReply](ctx, c.identityClient(c.session("", project), c.Explain), getCatalog())
	if err != nil {
		return "", c.failed(err)
	}
	base, err := c.locate(body.Catalog, "")
	if err != nil {
		return "", rest.Invalid("", err)
	}
	return base, nil
}

func (c *accessKey) session(base, project string) rest.Session {
	session := rest.Session{Base: base, Project: project, Who: c.who(base), Secrets: c.secrets(), Backoff: c.backoff}
	session.Sign = func(req *http.Request, call *rest.Call, body []byte) {
		c.SetHeaders(req, call)
		if project != "" {
			req.Header.Set("X-Project-Id", project)
		}
		if c.SecurityToken != "" {
			req.Header.Set("X-Security-Token", c.SecurityToken)
		}
		sign(req, body, c.AccessKey, c.SecretKey, time.Now())
	}
	return session
}
