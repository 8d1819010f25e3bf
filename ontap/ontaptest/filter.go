package ontaptest

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/internal/wire"
)

// term is one alternative of a filter expression.
type term struct {
	negated bool
	// operator is "=", "*" (a pattern), "null", "..", or a comparison.
	operator      string
	operand, high string
}

func parseFilter(expression string) (terms []term) {
	for _, alternatives := range splitOutside(expression, "|") {
		for _, text := range splitOutside(alternatives, ",") {
			terms = append(terms, parseTerm(text))
		}
	}
	return terms
}

func parseTerm(text string) (t term) {
	text, t.negated = strings.CutPrefix(text, "!")
	for _, operator := range []string{"<=", ">=", "<", ">"} {
		if operand, ok := strings.CutPrefix(text, operator); ok {
			t.operator = operator
			t.operand, _ = unescape(operand)
			return t
		}
	}
	if bounds := splitOutside(text, ".."); len(bounds) == 2 {
		t.operator = ".."
		t.operand, _ = unescape(bounds[0])
		t.high, _ = unescape(bounds[1])
		return t
	}
	operand, literal := unescape(text)
	t.operator, t.operand = "=", operand
	if !literal && operand == "null" {
		t.operator = "null"
	} else if !literal && strings.Contains(operand, "*") {
		t.operator = "*"
	}
	return t
}

// splitOutside splits at each separator that no braces or quotes enclose.
func splitOutside(s, separator string) (parts []string) {
	depth, quoted, start := 0, false, 0
	for i := 0; i < len(s); i++ {
		switch {
		case s[i] == '"' && depth == 0:
			quoted = !quoted
		case quoted:
		case s[i] == '{':
			depth++
		case s[i] == '}':
			depth--
		case depth == 0 && i >= start && strings.HasPrefix(s[i:], separator):
			parts, start = append(parts, s[start:i]), i+len(separator)
		}
	}
	return append(parts, s[start:])
}

func unescape(s string) (value string, literal bool) {
	if last := len(s) - 1; last > 0 && (s[0] == '{' && s[last] == '}' || s[0] == '"' && s[last] == '"') {
		return s[1:last], true
	}
	return s, false
}

// matches reports whether any term accepts a field's values, of which an unset field has none.
func matches(terms []term, values []any) (bool, error) {
	for _, t := range terms {
		hit := t.operator == "null" && len(values) == 0
		for _, value := range values {
			ok, err := t.accepts(value)
			if err != nil {
				return false, err
			}
			hit = hit || ok
		}
		if hit != t.negated {
			return true, nil
		}
	}
	return false, nil
}

func (t term) accepts(value any) (bool, error) {
	switch t.operator {
	case "null":
		return false, nil
	case "*":
		return glob(t.operand, fmt.Sprint(onWire(value))), nil
	}
	c, err := compareWith(value, t.operand)
	if t.operator == ".." {
		high, highErr := compareWith(value, t.high)
		return c >= 0 && high <= 0, cmp.Or(err, highErr)
	}
	accepted := map[string][]int{"=": {0}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}
	return slices.Contains(accepted[t.operator], c), err
}

// compareWith reads operand as the type of value.
func compareWith(value any, operand string) (int, error) {
	switch v := value.(type) {
	case int:
		return compareWith(int64(v), operand)
	case int64:
		n, err := wire.ParseSize(operand)
		return cmp.Compare(v, n), err
	case time.Time:
		t, err := wire.ParseTime(operand)
		return v.Truncate(time.Second).Compare(t), err
	case time.Duration:
		d, err := wire.ParseDuration(operand)
		return cmp.Compare(v.Truncate(time.Second), d), err
	}
	return strings.Compare(fmt.Sprint(value), operand), nil
}

func glob(pattern, s string) bool {
	parts := strings.Split(pattern, "*")
	s, ok := strings.CutPrefix(s, parts[0])
	for _, part := range parts[1 : len(parts)-1] {
		_, after, found := strings.Cut(s, part)
		s, ok = after, ok && found
	}
	return ok && strings.HasSuffix(s, parts[len(parts)-1])
}
