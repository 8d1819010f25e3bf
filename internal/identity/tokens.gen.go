// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package identity

import (
	"time"

	"github.com/snapsdk/snapsdk/internal/rest"
)

// catalogEndpoint is one address of a service.
type catalogEndpoint struct {
	Interface string `json:"interface,omitzero"`
	Region    string `json:"region,omitzero"`
	RegionID  string `json:"region_id,omitzero"`
	URL       string `json:"url,omitzero"`
}

// catalogReply is the envelope of a catalog.
type catalogReply struct {
	Catalog []catalogService `json:"catalog"`
}

// catalogService is a service and its addresses.
type catalogService struct {
	Endpoints []catalogEndpoint `json:"endpoints,omitzero"`
	Name      string            `json:"name,omitzero"`
	Type      string            `json:"type,omitzero"`
}

// credentialIdentity is an application credential, by id or by name and user.
type credentialIdentity struct {
	ID     string `json:"id,omitzero"`
	Name   string `json:"name,omitzero"`
	Secret string `json:"secret,omitzero"`
	// User is a user, project or token, by id or by name and domain.
	User principal `json:"user,omitzero"`
}

// domain is an account, by id or name.
type domain struct {
	ID   string `json:"id,omitzero"`
	Name string `json:"name,omitzero"`
}

// identity is the credentials of one method.
type identity struct {
	// ApplicationCredential is an application credential, by id or by name and user.
	ApplicationCredential credentialIdentity `json:"application_credential,omitzero"`
	Methods               []string           `json:"methods"`
	// Password is a user with a password.
	Password passwordIdentity `json:"password,omitzero"`
	// Token is a user, project or token, by id or by name and domain.
	Token principal `json:"token,omitzero"`
}

// passwordIdentity is a user with a password.
type passwordIdentity struct {
	// User is a user, project or token, by id or by name and domain.
	User principal `json:"user,omitzero"`
}

// principal is a user, project or token, by id or by name and domain.
type principal struct {
	// Domain is an account, by id or name.
	Domain   domain `json:"domain,omitzero"`
	ID       string `json:"id,omitzero"`
	Name     string `json:"name,omitzero"`
	Password string `json:"password,omitzero"`
}

// projectsReply is the envelope of a list of projects.
type projectsReply struct {
	Projects []principal `json:"projects"`
}

// signInAuth is who signs in, and to what.
type signInAuth struct {
	// Identity is the credentials of one method.
	Identity identity `json:"identity"`
	// Scope is the project or trust. An application credential brings its own.
	Scope tokenScope `json:"scope,omitzero"`
}

// signInRequest is the envelope of a sign-in.
type signInRequest struct {
	// Auth is who signs in, and to what.
	Auth signInAuth `json:"auth"`
}

// tokenInfo is a token's lifetime, project and catalog.
type tokenInfo struct {
	// Trust is a loan of one user's roles in a project to another, on Keystone.
	Trust     trust            `json:"OS-TRUST:trust,omitzero"`
	Catalog   []catalogService `json:"catalog,omitzero"`
	ExpiresAt time.Time        `json:"expires_at,omitzero"`
	IssuedAt  time.Time        `json:"issued_at,omitzero"`
	// Project is a user, project or token, by id or by name and domain.
	Project principal `json:"project,omitzero"`
}

// tokenReply is the envelope of a token's properties.
type tokenReply struct {
	// Token is a token's lifetime, project and catalog.
	Token tokenInfo `json:"token"`
}

// tokenScope is what a token is valid for.
type tokenScope struct {
	// Trust is a loan of one user's roles in a project to another, on Keystone.
	Trust trust `json:"OS-TRUST:trust,omitzero"`
	// Project is a user, project or token, by id or by name and domain.
	Project principal `json:"project,omitzero"`
}

// trust is a loan of one user's roles in a project to another, on Keystone.
type trust struct {
	ID string `json:"id,omitzero"`
}

type findProjectsParams struct {
	// Name is the project's name.
	Name string
}

// Request bodies are the models above.

// getCatalog describes GET /v3/auth/catalog.
func getCatalog() rest.Call {
	c := rest.Call{Op: "GetCatalog", Method: "GET", Path: "/v3/auth/catalog"}
	return c
}

// validateToken describes GET /v3/auth/tokens.
func validateToken() rest.Call {
	c := rest.Call{Op: "ValidateToken", Method: "GET", Path: "/v3/auth/tokens"}
	return c
}

// signIn describes POST /v3/auth/tokens.
func signIn(body signInRequest) rest.Call {
	c := rest.Call{Op: "SignIn", Method: "POST", Path: "/v3/auth/tokens"}
	c.Body = body
	return c
}

// findProjects describes GET /v3/projects.
func findProjects(p findProjectsParams) rest.Call {
	c := rest.Call{Op: "FindProjects", Method: "GET", Path: "/v3/projects"}
	rest.Param(&c, "name", p.Name)
	return c
}

// Replies are decoded by internal/rest.
