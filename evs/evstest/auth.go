package evstest

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/internal/aksk"
	"github.com/snapsdk/snapsdk/internal/fake"
)

const (
	userID   = "f9e8d7c6b5a4039281706f5e4d3c2b1a"
	domainID = "default"
)

func (s *Server) identityRoutes() []fake.Route {
	return []fake.Route{{Op: "SignIn", Method: http.MethodPost, Path: "/v3/auth/tokens", Handle: s.signIn}}
}

func (s *Server) newToken() string {
	token := "token-" + s.core.NewID()
	s.tokens[token] = s.core.Now().Add(s.options.TokenLifetime)
	return token
}

func (s *Server) valid(token string) bool { return s.core.Now().Before(s.tokens[token]) }

// subject is a user, project or credential in a sign-in.
type subject struct {
	ID, Name, Password, Secret string
	Domain                     struct{ ID, Name string }
}

func (u subject) is(id, name string) bool {
	return u.ID == id || u.ID == "" && u.Name == name && (u.Domain.ID == domainID || u.Domain.Name == DomainName)
}

func (s *Server) signIn(call *fake.Call) fake.Reply {
	var body struct {
		Auth struct {
			Identity struct {
				Methods    []string
				Password   struct{ User subject }
				Token      subject
				Credential subject `json:"application_credential"`
			}
			Scope *struct{ Project subject }
		}
	}
	refuse := func(status int, message string) fake.Reply {
		return fake.Reply{Status: status, Body: doc{"error": doc{"code": status, "title": http.StatusText(status), "message": message}}}
	}
	if json.Unmarshal(call.Data, &body) != nil || len(body.Auth.Identity.Methods) != 1 {
		return refuse(http.StatusBadRequest, "The body must name one method.")
	}
	who, scope := body.Auth.Identity, body.Auth.Scope
	scoped := scope != nil && scope.Project.is(ProjectID, ProjectName)
	accepted := map[string]bool{
		"password":               scoped && who.Password.User.is(userID, Username) && who.Password.User.Password == Password,
		"token":                  scoped && s.valid(who.Token.ID),
		"application_credential": scope == nil && who.Credential.ID == ApplicationCredentialID && who.Credential.Secret == ApplicationCredentialSecret,
	}
	if !accepted[who.Methods[0]] {
		return refuse(http.StatusUnauthorized, "The credentials or their scope were not accepted.")
	}

	const layout = "2006-01-02T15:04:05.000000Z"
	token, now, account := s.newToken(), s.core.Now(), doc{"id": domainID, "name": DomainName}
	endpoint := doc{"id": "1", "interface": "public", "region": Region, "region_id": Region, "url": "http://" + call.Host + "/v3/" + ProjectID}
	return fake.Reply{Status: http.StatusCreated, Body: doc{"token": doc{
		"methods": who.Methods, "issued_at": now.Format(layout), "expires_at": s.tokens[token].Format(layout),
		"user":    doc{"id": userID, "name": Username, "domain": account},
		"project": doc{"id": ProjectID, "name": ProjectName, "domain": account},
		"catalog": []doc{{"id": "1", "name": "cinderv3", "type": "volumev3", "endpoints": []doc{endpoint}}},
	}}}.With("X-Subject-Token", token).With("Date", now.Format(http.TimeFormat))
}

func (s *Server) authenticate(call *fake.Call) error {
	token := call.Header.Get("X-Auth-Token")
	_, known := s.tokens[token]
	switch {
	case s.valid(token):
		return nil
	case s.isEVS() && token == "" && call.Header.Get("Authorization") != "":
		return s.verifySignature(call)
	case s.isEVS() && known:
		return invalid("Common.0013", "The token has expired.")
	}
	return notSignedIn("The request has no valid token.")
}

func notSignedIn(format string, args ...any) error {
	return &refusal{http.StatusUnauthorized, "APIGW.0301", fmt.Sprintf(format, args...)}
}

func (s *Server) expire(call *fake.Call) fake.Reply {
	if token := call.Header.Get("X-Auth-Token"); s.valid(token) {
		s.tokens[token] = time.Time{}
		return s.guard(nil)(call) // refused before any handler
	}
	return s.render(&refusal{http.StatusUnauthorized, "APIGW.0301", "The credentials were not accepted."})
}

var signedHeaders = regexp.MustCompile(`SignedHeaders=([^,]*)`)

func (s *Server) verifySignature(call *fake.Call) error {
	if s.core.Now().Before(s.keyLockedUntil) {
		return notSignedIn("The access key is locked after repeated failures.")
	}
	header := call.Header.Get("Authorization")
	var signed []string
	if m := signedHeaders.FindStringSubmatch(header); m != nil {
		signed = strings.Split(m[1], ";")
	}
	date, dateErr := time.Parse(aksk.DateLayout, call.Header.Get(aksk.DateHeader))
	now := time.Now().Add(s.options.ClockSkew).UTC()

	var err error
	switch {
	case dateErr != nil || !slices.Contains(signed, "x-sdk-date") || header != aksk.Authorization(call.Request, call.Data, AccessKey, SecretKey, signed):
		err = notSignedIn("The signature does not match.")
	case call.Header.Get("X-Security-Token") != s.options.SecurityToken:
		err = notSignedIn("The security token does not go with the key.")
	case cmp.Or(call.Header.Get("X-Project-Id"), ProjectID) != ProjectID:
		err = notSignedIn("The key is not valid for that project.")
	case now.Sub(date).Abs() > 15*time.Minute:
		err = notSignedIn("signature expired, signature time:%s, server time:%s", date.Format(aksk.DateLayout), now.Format(aksk.DateLayout))
	default:
		s.badSignatures = 0
		return nil
	}
	if s.badSignatures++; s.badSignatures > 5 {
		s.badSignatures, s.keyLockedUntil = 0, s.core.Now().Add(5*time.Minute)
	}
	return err
}
