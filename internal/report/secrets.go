package report

import (
	"encoding/base64"
	"regexp"
	"slices"
	"strings"
	"sync"
)

const (
	// minSecret is the shortest secret that is removed. Shorter ones would match ordinary words.
	minSecret = 4
	// maxSecrets keeps a few generations of tokens, since a job can echo the one that started it.
	maxSecrets = 16
)

// Secrets holds the credentials that a client has lately sent. It is safe for concurrent use.
type Secrets struct {
	mu     sync.Mutex
	recent []secret // newest first, and replaced rather than changed
}

// secret keeps its value in closures, where printing a client cannot reach it.
type secret struct {
	is      func(string) bool
	pattern func() *regexp.Regexp
}

// Add notes values as secret.
func (s *Secrets) Add(values ...string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, value := range values {
		// One that is still in use returns to the front long before it would drop out.
		front := s.recent[:min(len(s.recent), maxSecrets/2)]
		if len(value) < minSecret || slices.ContainsFunc(front, func(known secret) bool { return known.is(value) }) {
			continue
		}
		added := secret{func(other string) bool { return other == value }, sync.OnceValue(func() *regexp.Regexp { return spellings(value) })}
		s.recent = append([]secret{added}, s.recent[:min(len(s.recent), maxSecrets-1)]...)
	}
}

// Redact replaces each secret in text.
func (s *Secrets) Redact(text string) string {
	s.mu.Lock()
	recent := s.recent
	s.mu.Unlock()
	for _, known := range recent {
		if pattern := known.pattern(); pattern.MatchString(text) {
			text = pattern.ReplaceAllLiteralString(text, Redacted)
		}
	}
	return text
}

var punctuation = regexp.MustCompile(`[^0-9A-Za-z]`)

// spellings matches a value as it is, escaped for a URL or JSON, or in Base64.
func spellings(value string) *regexp.Regexp {
	const escaped = `(?:%[[:xdigit:]]{2})+|(?:\\+u[[:xdigit:]]{4})+|\\+.|\+`
	pattern := punctuation.ReplaceAllStringFunc(value, func(char string) string {
		return "(?:" + escaped + "|" + regexp.QuoteMeta(strings.ToValidUTF8(char, "\ufffd")) + ")"
	})
	return regexp.MustCompile(pattern + "|" + regexp.QuoteMeta(base64.RawStdEncoding.EncodeToString([]byte(value))))
}
