package evstest

import (
	"cmp"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/internal/fake"
	"github.com/snapsdk/snapsdk/internal/identity"
)

// token is what the fake remembers of one that it issued.
type token struct {
	issued, expires time.Time
	method          string
	scoped, trusted bool
}

func (s *Server) newToken(t token) string {
	id := "token-" + s.core.NewID()
	t.issued = s.core.Now()
	t.expires = t.issued.Add(s.options.TokenLifetime)
	s.tokens[id] = t
	return id
}

func (s *Server) valid(id string) bool { return s.core.Now().Before(s.tokens[id].expires) }

func (s *Server) authenticate(call *fake.Call) error {
	id := call.Header.Get("X-Auth-Token")
	t, known := s.tokens[id]
	switch {
	case call.Forwarded: // it has signed in, and a middleware may since have changed the signed body
		return nil
	case s.valid(id) && !t.scoped:
		return notSignedIn("The token is for no project.")
	case s.valid(id):
		return nil
	case s.isEVS() && id == "" && call.Header.Get("Authorization") != "":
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
	if id := call.Header.Get("X-Auth-Token"); s.valid(id) {
		s.tokens[id] = token{}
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
	date, dateErr := time.Parse(identity.DateLayout, call.Header.Get(identity.DateHeader))
	now := time.Now().Add(s.options.ClockSkew).UTC()

	var err error
	switch {
	case dateErr != nil || !slices.Contains(signed, "x-sdk-date") || header != identity.Authorization(call.Request, call.Data, AccessKey, SecretKey, signed):
		err = notSignedIn("The signature does not match.")
	case call.Header.Get("X-Security-Token") != s.options.SecurityToken:
		err = notSignedIn("The security token does not go with the key.")
	case cmp.Or(call.Header.Get("X-Project-Id"), ProjectID) != ProjectID:
		err = notSignedIn("The key is not valid for that project.")
	case now.Sub(date).Abs() > 15*time.Minute:
		err = notSignedIn("signature expired, signature time:%s, server time:%s", date.Format(identity.DateLayout), now.Format(identity.DateLayout))
	default:
		s.badSignatures = 0
		return nil
	}
	if s.badSignatures++; s.badSignatures > 5 {
		s.badSignatures, s.keyLockedUntil = 0, s.core.Now().Add(5*time.Minute)
	}
	return err
}
