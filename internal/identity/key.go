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
	if !c.needsIdentity() {
		return always(c.keySession(c.Endpoint, c.ProjectID))
	}
	project := c.ProjectID // kept once found, so that finding it again cannot reset the count of refusals
	k := &keeper{signIn: func(ctx context.Context, _ bool) (_ *grant, err error) {
		if project == "" {
			if project, err = c.findProject(ctx); err != nil {
				return nil, err
			}
		}
		base, err := c.findEndpoint(ctx, project)
		return &grant{session: c.keySession(base, project)}, err
	}}
	return k.open
}

func (c *connection) findProject(ctx context.Context) (string, error) {
	body, _, err := ask[projectsReply](ctx, c.identityClient(c.keySession("", ""), nil), findProjects(findProjectsParams{Name: c.ProjectName}))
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

func (c *connection) findEndpoint(ctx context.Context, project string) (string, error) {
	if c.Endpoint != "" {
		return c.Endpoint, nil
	}
	body, _, err := ask[catalogReply](ctx, c.identityClient(c.keySession("", project), nil), getCatalog())
	if err != nil {
		return "", c.failed(err)
	}
	base, err := c.locate(body.Catalog, "")
	if err != nil {
		return "", rest.Invalid("", err)
	}
	return base, nil
}

// keySession has no Discard, so a refused signature is never sent again.
func (c *connection) keySession(base, project string) rest.Session {
	return rest.Session{Base: base, Project: project, Secrets: c.secrets(), Sign: func(req *http.Request, call *rest.Call, body []byte) {
		c.SetHeaders(req, call)
		if project != "" {
			req.Header.Set("X-Project-Id", project)
		}
		if c.SecurityToken != "" {
			req.Header.Set("X-Security-Token", c.SecurityToken)
		}
		sign(req, body, c.AccessKey, c.SecretKey, time.Now())
	}}
}
