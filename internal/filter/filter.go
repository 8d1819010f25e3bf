// Package filter holds the type of ONTAP's filter expressions, which both ontap
// and jobs name. Its path is part of the released API, so it stays a package of its own.
package filter

import (
	"strings"
)

// Match is a filter expression.
type Match string

// refusal starts an expression that could not be built. The builders cannot
// return an error, so the reason travels inside the value until a list is read.
const refusal = "\x00"

// Refuse returns an expression that no request will carry.
func Refuse(reason string) Match { return Match(refusal + reason) }

// Refused returns the reason if the expression holds one made by [Refuse].
func Refused(expression string) (reason string, refused bool) {
	_, reason, refused = strings.Cut(expression, refusal)
	reason, _, _ = strings.Cut(reason, refusal)
	return reason, refused
}

// Plain reports whether s means itself in a filter.
func Plain(s string) bool {
	return s != "" && !strings.EqualFold(s, "null") && strings.TrimSpace(s) == s &&
		!strings.ContainsAny(s, `*|,!<>"{}`+refusal) && !strings.Contains(s, "..") && s[0] != '='
}

// Literal returns an expression that matches s alone.
func Literal(s string) Match {
	if Plain(s) {
		return Match(s)
	}
	if s == "" {
		return `""`
	}
	depth := 0
	for _, r := range s {
		switch r {
		case '{':
			depth++
		case '}':
			depth--
		}
		if depth < 0 {
			break
		}
	}
	if depth != 0 || strings.Contains(s, refusal) {
		return Refuse("ONTAP cannot escape a value with unbalanced braces or a zero byte; list without it and compare the records")
	}
	return Match("{" + s + "}")
}
