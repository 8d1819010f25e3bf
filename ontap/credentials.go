package ontap

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/snapsdk/snapsdk/internal/report"
	"github.com/snapsdk/snapsdk/internal/settings"
)

// Credentials are what a [CredentialSource] returns. They print and marshal without the password.
type Credentials struct {
	// Username is the account. If it is empty, Config.Username is used.
	Username string
	// Password is the account's password. A line break at its end is dropped.
	Password string
}

// CredentialSource supplies a password that can change while the client runs.
type CredentialSource interface {
	// Credentials is called concurrently, before every attempt and once more after
	// an HTTP 401, so it should cache. Its error fails that call alone, with
	// snapsdk.ErrUnauthorized.
	Credentials(context.Context) (Credentials, error)
}

// CredentialFunc makes a [CredentialSource] of a function.
type CredentialFunc func(context.Context) (Credentials, error)

// Credentials calls f.
func (f CredentialFunc) Credentials(ctx context.Context) (Credentials, error) {
	if f == nil {
		return Credentials{}, errors.New("the CredentialFunc is nil")
	}
	return f(ctx)
}

// passwordFile is the source that ONTAP_PASSWORD_FILE gives. Unlike a function, it leaves a Config fit for comparing.
type passwordFile struct{ file settings.PasswordFile }

func (p passwordFile) Credentials(ctx context.Context) (Credentials, error) {
	password, err := p.file.Read(ctx)
	return Credentials{Password: password}, err
}

// String describes c without its password.
func (c Credentials) String() string {
	var s report.Settings
	c.describe(&s)
	return s.Render("ontap.Credentials")
}

func (c Credentials) describe(s *report.Settings) {
	if user, _, hasPassword := strings.Cut(c.Username, ":"); hasPassword { // as curl takes them
		c.Username = user + ":" + report.Redacted
	}
	s.Show("Username", c.Username)
	s.Hide("Password", c.Password != "")
}

// Format prints [Credentials.String] for every verb.
func (c Credentials) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, c.String()) }

// MarshalText returns [Credentials.String], which keeps the password out of structured logs.
func (c Credentials) MarshalText() ([]byte, error) { return []byte(c.String()), nil }
