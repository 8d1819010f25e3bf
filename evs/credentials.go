package evs

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/snapsdk/snapsdk/internal/report"
	"github.com/snapsdk/snapsdk/internal/settings"
)

// Credentials are what a [CredentialSource] returns: a password, an application
// credential or an access key. The fields mean what [Config]'s do. A user, domain
// or application credential that they do not name is taken from the Config, and a
// line break at the end of a secret is dropped. They print and marshal without their secrets.
type Credentials struct {
	// Username or UserID, and Password, sign in as a user.
	Username, UserID, Password string
	// UserDomainName or UserDomainID qualifies Username.
	UserDomainName, UserDomainID string
	// ApplicationCredentialID, or ApplicationCredentialName and a user, goes with ApplicationCredentialSecret.
	ApplicationCredentialID, ApplicationCredentialName, ApplicationCredentialSecret string
	// AccessKey and SecretKey sign every request. A temporary key comes with a SecurityToken.
	AccessKey, SecretKey, SecurityToken string
}

// CredentialSource supplies credentials that can change while the client runs.
type CredentialSource interface {
	// Credentials is called whenever they are about to be sent, so it should cache.
	// For a password or application credential that is at each sign-in, and for an
	// access key before every attempt. Its error fails the calls that waited for it,
	// with snapsdk.ErrUnauthorized.
	//
	// Each new access key is looked up at AuthURL, unless the Config has ProjectID
	// and an Endpoint or a Region that implies one.
	Credentials(context.Context) (Credentials, error)
}

// CredentialFunc makes a [CredentialSource] of a function. As functions cannot be
// compared, neither can two Configs that both hold one.
type CredentialFunc func(context.Context) (Credentials, error)

// Credentials calls f.
func (f CredentialFunc) Credentials(ctx context.Context) (Credentials, error) {
	if f == nil {
		return Credentials{}, errors.New("the CredentialFunc is nil")
	}
	return f(ctx)
}

// passwordFile is the source that OS_PASSWORD_FILE gives. Unlike a function, it leaves a Config fit for comparing.
type passwordFile struct{ file settings.PasswordFile }

func (p passwordFile) Credentials(ctx context.Context) (Credentials, error) {
	password, err := p.file.Read(ctx)
	return Credentials{Password: password}, err
}

// TokenSource supplies tokens that were issued elsewhere.
type TokenSource = interface {
	// Token is called concurrently, before every attempt, so it should cache. When
	// block storage rejects a token, it is called once more.
	Token(context.Context) (string, error)
}

// TokenFunc makes a [TokenSource] of a function. As functions cannot be compared,
// neither can two Configs that both hold one.
type TokenFunc func(context.Context) (string, error)

// Token calls f.
func (f TokenFunc) Token(ctx context.Context) (string, error) {
	if f == nil {
		return "", errors.New("the TokenFunc is nil")
	}
	return f(ctx)
}

// String describes c without its secrets.
func (c Credentials) String() string {
	var s report.Settings
	c.describe(&s)
	return s.Render("evs.Credentials")
}

func (c Credentials) describe(s *report.Settings) {
	s.Show("Username", c.Username)
	s.Show("UserID", c.UserID)
	s.Show("UserDomainName", c.UserDomainName)
	s.Hide("Password", c.Password != "")
	s.Show("ApplicationCredentialID", c.ApplicationCredentialID)
	s.Hide("ApplicationCredentialSecret", c.ApplicationCredentialSecret != "")
	s.Hide("AccessKey", c.AccessKey != "")
	s.Hide("SecretKey", c.SecretKey != "")
	s.Hide("SecurityToken", c.SecurityToken != "")
}

// Format prints [Credentials.String] for every verb.
func (c Credentials) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, c.String()) }

// MarshalText returns [Credentials.String], which keeps secrets out of structured logs.
func (c Credentials) MarshalText() ([]byte, error) { return []byte(c.String()), nil }
