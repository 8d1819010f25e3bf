package rest

import (
	"encoding/base64"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/snapsdk/snapsdk/internal/report"
)

const (
	// minSecret is the shortest secret that is removed. Shorter ones would match ordinary words.
	minSecret = 4
	// maxSecrets keeps a few generations of tokens, since a job can echo the one that started it.
	maxSecrets = 16
)

// secrets are the credentials that a client has lately sent. Being a function's
// closure, they are out of reach when a client is printed.
type secrets func(add ...string) []string

func newSecrets() secrets {
	var mu sync.Mutex
	var known []string
	return func(add ...string) []string {
		mu.Lock()
		defer mu.Unlock()
		for _, secret := range add {
			// One that is still in use returns to the front long before it would drop out.
			if len(secret) >= minSecret && !slices.Contains(known[:min(len(known), maxSecrets/2)], secret) {
				known = append([]string{secret}, known[:min(len(known), maxSecrets-1)]...)
			}
		}
		return known
	}
}

var punctuation = regexp.MustCompile(`[^0-9A-Za-z]`)

// anyEscape matches one character as a URL, JSON or HTML may spell it, and a Latin-1 reading of it.
const anyEscape = `(?:%[[:xdigit:]]{2})+|(?:\\+u[[:xdigit:]]{4})+|(?:\\x[[:xdigit:]]{2})+|\\+.|&#?\w+;|\+|[^\x00-\x7f]{1,4}`

// Redact replaces each of the client's secrets in s, in any of the spellings that a server may echo.
func (c *Client) Redact(s string) string {
	// The longest goes first, as one may hold another.
	for _, secret := range slices.SortedFunc(slices.Values(c.secrets()), func(a, b string) int { return len(b) - len(a) }) {
		s = strings.NewReplacer(secret, report.Redacted, base64.RawStdEncoding.EncodeToString([]byte(secret)), report.Redacted).Replace(s)
		words := punctuation.Split(secret, -1)
		if slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(s, word) }) {
			continue // spares nearly every error a pattern of a token's length
		}
		pattern := punctuation.ReplaceAllStringFunc(strings.ToValidUTF8(secret, "\ufffd"), func(char string) string {
			return "(?:" + anyEscape + "|" + regexp.QuoteMeta(char) + ")"
		})
		if spellings, err := regexp.Compile(pattern); err == nil {
			s = spellings.ReplaceAllLiteralString(s, report.Redacted)
		}
	}
	return s
}

// Scrub makes a server's words fit for an error: short, printable, and free of the client's secrets.
func (c *Client) Scrub(s string) string { return report.Clip(c.Redact(s)) }

// scrubbed is Scrub for an error from elsewhere, whose kinds are not this request's either.
func (c *Client) scrubbed(err error) error { return reworded{c.Scrub(err.Error()), kindless{err}} }
