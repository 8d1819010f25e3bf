package report

import (
	"strconv"
	"strings"
)

// Escape writes everything unprintable in s as a Go escape. It is idempotent.
func Escape(s string) string {
	var b strings.Builder
	for _, r := range s {
		if strconv.IsPrint(r) {
			b.WriteRune(r)
			continue
		}
		b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
	}
	return b.String()
}

// Clip escapes s and cuts it to a length that suits an error message. It keeps
// both ends, since a long message tends to give its reason last.
func Clip(s string) string {
	const half = 254
	s = Escape(strings.TrimSpace(s))
	if len(s) <= 2*half+len("...") {
		return s
	}
	return strings.ToValidUTF8(s[:half]+"..."+s[len(s)-half:], "")
}

// Settings renders a configuration as name{key: "value", ...}.
type Settings struct{ fields []string }

// Show adds a value unless it is empty.
func (s *Settings) Show(key, value string) {
	if value != "" {
		s.fields = append(s.fields, key+": "+strconv.Quote(value))
	}
}

// ShowURL is Show for an address. It drops what could hold a secret: all
// before an @, and a query.
func (s *Settings) ShowURL(key, value string) {
	if at := strings.LastIndex(value, "@"); at >= 0 {
		value = Redacted + value[at:]
	}
	value, _, _ = strings.Cut(value, "?")
	s.Show(key, value)
}

// Hide adds the fact that a secret is set.
func (s *Settings) Hide(key string, set bool) {
	if set {
		s.fields = append(s.fields, key+": "+Redacted)
	}
}

// Render returns the text.
func (s *Settings) Render(name string) string { return name + "{" + strings.Join(s.fields, ", ") + "}" }

// Redacted stands in for a secret.
const Redacted = "[redacted]"
