package evstest

import (
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"time"

	"github.com/snapsdk/snapsdk/internal/fake"
)

const (
	userID   = "f9e8d7c6b5a4039281706f5e4d3c2b1a"
	domainID = "default"
	// lockWindow is both how long IAM remembers a wrong password and how long it locks the user.
	lockWindow = 15 * time.Minute
)

// identityRoutes are Keystone's or IAM's.
func (s *Server) identityRoutes() []fake.Route {
	return []fake.Route{
		{Op: "SignIn", Method: http.MethodPost, Path: "/v3/auth/tokens", Handle: s.signIn},
		{Op: "ValidateToken", Method: http.MethodGet, Path: "/v3/auth/tokens", Handle: s.signedIn(s.validateToken)},
		{Op: "FindProjects", Method: http.MethodGet, Path: "/v3/projects", Handle: s.signedIn(s.findProjects)},
		{Op: "GetCatalog", Method: http.MethodGet, Path: "/v3/auth/catalog", Handle: s.signedIn(s.getCatalog)},
	}
}

func identityError(status int, message string) fake.Reply {
	return fake.Reply{Status: status, Body: doc{"error": doc{"code": status, "title": http.StatusText(status), "message": message}}}
}

// signedIn lets through a valid token, with or without a project, and on EVS a signature.
func (s *Server) signedIn(handle func(*fake.Call) fake.Reply) func(*fake.Call) fake.Reply {
	return func(call *fake.Call) fake.Reply {
		id := call.Header.Get("X-Auth-Token")
		if s.isEVS() && id == "" && call.Header.Get("Authorization") != "" {
			if failure, ok := errors.AsType[*refusal](s.verifySignature(call)); ok {
				return s.render(failure)
			}
		} else if !s.valid(id) {
			return identityError(http.StatusUnauthorized, "The request has no valid token.")
		}
		return handle(call)
	}
}

// subject is a user, project, trust or credential in a sign-in.
type subject struct {
	ID, Name, Password, Secret string
	Domain                     struct{ ID, Name string }
}

func (u subject) is(id, name string) bool {
	return u.ID == id || u.ID == "" && u.Name == name && (u.Domain.ID == domainID || u.Domain.Name == DomainName)
}

type signInAuth struct {
	Identity struct {
		Methods    []string
		Password   struct{ User subject }
		Token      subject
		Credential subject `json:"application_credential"`
	}
	Scope *struct {
		Project *subject
		Trust   *subject `json:"OS-TRUST:trust"`
	}
}

func (s *Server) signIn(call *fake.Call) fake.Reply {
	var body struct{ Auth signInAuth }
	if json.Unmarshal(call.Data, &body) != nil || len(body.Auth.Identity.Methods) != 1 {
		return identityError(http.StatusBadRequest, "The body must name one method.")
	}
	who, scope := body.Auth.Identity, body.Auth.Scope
	if scope != nil && (scope.Project == nil) == (scope.Trust == nil) {
		return identityError(http.StatusBadRequest, "The scope must name one project or one trust.")
	}

	t := token{method: who.Methods[0], scoped: scope != nil, trusted: scope != nil && scope.Trust != nil}
	accepted := scope == nil || t.trusted && !s.isEVS() && scope.Trust.ID == TrustID || !t.trusted && scope.Project.is(ProjectID, ProjectName)
	switch old := s.tokens[who.Token.ID]; t.method {
	case "password":
		accepted = s.checkPassword(who.Password.User) && accepted
	case "token":
		if old.trusted || old.method == "application_credential" {
			return identityError(http.StatusForbidden, "The token of a trust or an application credential cannot be exchanged.")
		}
		accepted = accepted && s.valid(who.Token.ID)
	case "application_credential":
		accepted, t.scoped = scope == nil && who.Credential.ID == ApplicationCredentialID && who.Credential.Secret == ApplicationCredentialSecret, true
	default:
		accepted = false
	}
	if !accepted {
		return identityError(http.StatusUnauthorized, "The credentials or their scope were not accepted.")
	}
	return s.describeToken(call, http.StatusCreated, s.newToken(t))
}

func (s *Server) checkPassword(user subject) bool {
	now := s.core.Now()
	switch {
	case !user.is(userID, Username), now.Before(s.userLockedUntil):
		return false
	case user.Password == s.password:
		s.badPasswords = nil
		return true
	}
	s.badPasswords = append(slices.DeleteFunc(s.badPasswords, func(at time.Time) bool { return now.Sub(at) >= lockWindow }), now)
	if s.isEVS() && len(s.badPasswords) >= 5 {
		s.userLockedUntil = now.Add(lockWindow)
	}
	return false
}

func (s *Server) validateToken(call *fake.Call) fake.Reply {
	id := call.Header.Get("X-Subject-Token")
	if !s.valid(id) {
		return identityError(http.StatusNotFound, "There is no such token.")
	}
	return s.describeToken(call, http.StatusOK, id)
}

func (s *Server) describeToken(call *fake.Call, status int, id string) fake.Reply {
	const layout = "2006-01-02T15:04:05.000000Z"
	t, account := s.tokens[id], doc{"id": domainID, "name": DomainName}
	properties := doc{
		"methods": []string{t.method}, "issued_at": t.issued.Format(layout), "expires_at": t.expires.Format(layout),
		"user": doc{"id": userID, "name": Username, "domain": account},
	}
	if t.scoped {
		properties["project"], properties["catalog"] = doc{"id": ProjectID, "name": ProjectName, "domain": account}, catalog(call)
	}
	if t.trusted {
		properties["OS-TRUST:trust"] = doc{"id": TrustID, "impersonation": false, "trustee_user": doc{"id": userID}}
	}
	return fake.Reply{Status: status, Body: doc{"token": properties}}.With("X-Subject-Token", id).With("Date", s.core.Now().Format(http.TimeFormat))
}

func (s *Server) findProjects(call *fake.Call) fake.Reply {
	if !s.isEVS() {
		return identityError(http.StatusForbidden, "Only an administrator may list projects.")
	}
	projects := []doc{}
	if name := call.Query.Get("name"); name == "" || name == ProjectName {
		projects = append(projects, doc{"id": ProjectID, "name": ProjectName, "domain_id": domainID, "enabled": true, "is_domain": false})
	}
	return fake.Reply{Status: http.StatusOK, Body: doc{"projects": projects, "links": doc{"previous": nil, "next": nil}}}
}

func (s *Server) getCatalog(call *fake.Call) fake.Reply {
	if id := call.Header.Get("X-Auth-Token"); !s.tokens[id].scoped && (id != "" || call.Header.Get("X-Project-Id") == "") {
		return identityError(http.StatusForbidden, "Only a project has a catalog.")
	}
	return fake.Reply{Status: http.StatusOK, Body: doc{"catalog": catalog(call)}}
}

func catalog(call *fake.Call) []doc {
	endpoint := doc{"id": "1", "interface": "public", "region": Region, "region_id": Region, "url": "http://" + call.Host + "/v3/" + ProjectID}
	return []doc{{"id": "1", "name": "cinderv3", "type": "volumev3", "endpoints": []doc{endpoint}}}
}
