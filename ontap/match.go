package ontap

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/internal/filter"
	"github.com/snapsdk/snapsdk/internal/wire"
)

// Match is a filter on one field of a list, such as Is("db") or HasPrefix("daily.").
// The zero value filters nothing. It is a string type, and a constant such as
// "daily.*" is sent as written. Pass a variable through [Is], so that it cannot
// act as a pattern.
//
// If ONTAP has no way to express a filter, the functions that build one return a
// value that makes the list fail with ErrInvalid, rather than match something else.
type Match = filter.Match

// MatchValue is what a filter can compare with. Sizes are bytes.
type MatchValue interface {
	~string | ~bool | ~int | ~int32 | ~int64 | ~uint | ~uint32 | ~uint64 | time.Time
}

// Unset matches the records that lack the field.
const Unset Match = "null"

// Is matches exactly v, whatever characters it holds. Is("") matches the empty
// value, not everything. A Match is returned unchanged.
func Is[T MatchValue](v T) Match {
	switch v := any(v).(type) {
	case Match:
		if v == "" {
			return filter.Refuse("an empty Match is part of it")
		}
		return v
	case time.Time:
		return Match(v.UTC().Format(time.RFC3339Nano))
	case time.Duration:
		return Match(wire.FormatDuration(v))
	}
	switch value := reflect.ValueOf(v); value.Kind() { // not through String methods, which may say anything
	case reflect.String:
		return filter.Literal(value.String())
	case reflect.Bool:
		return Match(strconv.FormatBool(value.Bool()))
	default:
		return Match(fmt.Sprintf("%d", value.Interface()))
	}
}

// AnyOf matches any of the values, or of other matches. It needs at least one.
func AnyOf[T MatchValue](values ...T) Match {
	if len(values) == 0 {
		return filter.Refuse("AnyOf got no values, and ONTAP would read that as no filter")
	}
	members := make([]string, len(values))
	for i, v := range values {
		members[i] = string(Is(v))
	}
	return Match(strings.Join(members, "|"))
}

// Not matches what m does not. ONTAP negates one value, pattern or range, but
// no [AnyOf] and no comparison.
func Not(m Match) Match {
	depth, quoted := 0, false
	for _, r := range m {
		switch {
		case r == '"' && depth == 0:
			quoted = !quoted
		case quoted:
		case r == '{':
			depth++
		case r == '}':
			depth--
		case depth == 0 && strings.ContainsRune("|,<>", r):
			return filter.Refuse("Not takes one value, pattern or range; use the opposite comparison, or filter the records")
		}
	}
	if positive, negated := strings.CutPrefix(string(m), "!"); negated {
		return Is(Match(positive))
	}
	return "!" + Is(m)
}

// Between matches from low to high, both included.
func Between[T MatchValue](low, high T) Match { return bound(low) + ".." + bound(high) }

// bound is Is, but keeps a value's own dots from merging with those of a range.
func bound[T MatchValue](v T) Match {
	m := Is(v)
	if m[0] == '.' || m[len(m)-1] == '.' {
		return "{" + m + "}"
	}
	return m
}

// LessThan matches what is below or before v. Records that lack the field do not match.
func LessThan[T MatchValue](v T) Match { return "<" + Is(v) }

// AtMost matches v and what is below or before it.
func AtMost[T MatchValue](v T) Match { return "<=" + Is(v) }

// GreaterThan matches what is above or after v.
func GreaterThan[T MatchValue](v T) Match { return ">" + Is(v) }

// AtLeast matches v and what is above or after it.
func AtLeast[T MatchValue](v T) Match { return ">=" + Is(v) }

// HasPrefix matches the values that start with prefix. ONTAP cannot escape part
// of a pattern, so prefix must be free of * | , ! < > " { } and "..".
func HasPrefix(prefix string) Match {
	if !filter.Plain(prefix + "_") {
		return filter.Refuse("ONTAP cannot escape the special characters of a prefix; list without it and compare the records")
	}
	return Match(prefix + "*")
}

// Pattern takes expression as written, operators and wildcards included.
func Pattern(expression string) Match { return Is(Match(expression)) }

// lookup is the filter of a Find. A name that cannot be escaped is sought among all records.
func lookup(name string) Match {
	m := Is(name)
	if _, refused := filter.Refused(string(m)); refused {
		return ""
	}
	return m
}
