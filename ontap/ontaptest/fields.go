package ontaptest

import (
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/internal/wire"
)

// field is a leaf of a resource, such as "svm.name".
type field struct {
	path      string
	key       bool // always returned
	expensive bool // returned only on request
	// since and before bound the major releases that have it.
	since, before int
}

// parseFields reads a table of fields. A path may have the suffixes ! (key),
// $ (expensive), @n (since 9.n) and <n (before 9.n), in that order.
func parseFields(table string) (fields []field) {
	for entry := range strings.FieldsSeq(table) {
		var f field
		entry, before, _ := strings.Cut(entry, "<")
		entry, since, _ := strings.Cut(entry, "@")
		f.since, _ = strconv.Atoi(since) // zero if absent
		f.before, _ = strconv.Atoi(before)
		entry, f.expensive = strings.CutSuffix(entry, "$")
		f.path, f.key = strings.CutSuffix(entry, "!")
		fields = append(fields, f)
	}
	return fields
}

// of returns the fields that the release has.
func (r release) of(fields []field) []field {
	return slices.DeleteFunc(slices.Clone(fields), func(f field) bool { return !r.has(f.since) || f.before != 0 && r.has(f.before) })
}

// under reports whether f is the named field or lies within it.
func (f field) under(name string) bool { return f.path == name || strings.HasPrefix(f.path, name+".") }

func hasField(fields []field, path string) bool {
	return slices.ContainsFunc(fields, func(f field) bool { return f.path == path })
}

// selected returns the fields that a fields parameter asks for.
func selected(fields []field, parameter string, ignoreUnknown bool) ([]field, error) {
	names := strings.FieldsFunc(parameter, func(r rune) bool { return r == ',' })
	for _, name := range names {
		name = strings.TrimSuffix(strings.TrimPrefix(name, "!"), ".*")
		known := name == "*" || name == "**" || slices.ContainsFunc(fields, func(f field) bool { return f.under(name) })
		if !known && !ignoreUnknown {
			return nil, invalid("262197", "fields", "The field %q is not known here.", name)
		}
	}
	return slices.DeleteFunc(slices.Clone(fields), func(f field) bool {
		wanted := false
		for _, name := range names {
			if excluded, ok := strings.CutPrefix(name, "!"); ok {
				wanted = wanted && !f.under(excluded)
			} else {
				wanted = wanted || name == "**" || name == "*" && !f.expensive || f.under(strings.TrimSuffix(name, ".*"))
			}
		}
		return !wanted && !f.key
	}), nil
}

// project returns the given fields of a record, in their wire form.
func project(record doc, fields []field) doc {
	out := doc{}
	for _, f := range fields {
		copyPath(out, record, f.path)
	}
	return out
}

func copyPath(to, from doc, path string) {
	name, below, _ := strings.Cut(path, ".")
	switch value := from[name].(type) {
	case doc:
		inner, ok := to[name].(doc)
		if !ok {
			inner = doc{}
		}
		if copyPath(inner, value, below); len(inner) > 0 {
			to[name] = inner
		}
	case []doc:
		inner, _ := to[name].([]doc)
		for i, element := range value {
			if i == len(inner) {
				inner = append(inner, doc{})
			}
			copyPath(inner[i], element, below)
			to[name] = inner
		}
	default:
		if isSet(value) {
			to[name] = onWire(value)
		}
	}
}

// isSet is false for what ONTAP leaves out of a reply. Numbers and booleans are always set.
func isSet(value any) bool {
	switch v := value.(type) {
	case nil:
		return false
	case string:
		return v != ""
	case time.Time:
		return !v.IsZero()
	}
	v := reflect.ValueOf(value)
	return v.Kind() != reflect.Slice || v.Len() > 0
}

// clusterZone is not UTC, so that a test cannot come to rely on that.
var clusterZone = time.FixedZone("", -5*60*60)

func onWire(value any) any {
	switch v := value.(type) {
	case time.Time:
		return v.In(clusterZone).Format(time.RFC3339)
	case time.Duration:
		return wire.FormatDuration(v)
	}
	return value
}

// leaves returns the values of a record at a path; an array gives several.
func leaves(record doc, path string) (values []any) {
	name, below, _ := strings.Cut(path, ".")
	switch value := record[name].(type) {
	case doc:
		return leaves(value, below)
	case []doc:
		for _, element := range value {
			values = append(values, leaves(element, below)...)
		}
	case []string:
		for _, element := range value {
			values = append(values, element)
		}
	default:
		if isSet(value) {
			values = append(values, value)
		}
	}
	return values
}
