package ontapapi

import "strings"

// refusal starts an expression that could not be built. The builders cannot
// return an error, so the reason travels inside the value until a list is read.
const refusal = "\x00"

// RefuseFilter returns an expression that no request will carry.
func RefuseFilter(reason string) string { return refusal + reason }

// RefusedFilter returns the reason if the expression holds one made by [RefuseFilter].
func RefusedFilter(expression string) (reason string, refused bool) {
	_, reason, refused = strings.Cut(expression, refusal)
	reason, _, _ = strings.Cut(reason, refusal)
	return reason, refused
}

// IsPlain reports whether s means itself in a filter.
func IsPlain(s string) bool {
	return s != "" && !strings.EqualFold(s, "null") && strings.TrimSpace(s) == s &&
		!strings.ContainsAny(s, `*|,!<>"{}`+refusal) && !strings.Contains(s, "..") && s[0] != '='
}

// Literal returns an expression that matches s alone.
func Literal(s string) string {
	if IsPlain(s) {
		return s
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
		return RefuseFilter("ONTAP cannot escape a value with unbalanced braces or a zero byte; list without it and compare the records")
	}
	return "{" + s + "}"
}
