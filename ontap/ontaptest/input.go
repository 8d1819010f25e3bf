package ontaptest

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/snapsdk/snapsdk/internal/fake"
	"github.com/snapsdk/snapsdk/internal/wire"
)

// input is a request body, flattened to dotted paths. Like ONTAP it is strict
// about names and loose about types. It remembers the first problem in err.
type input struct {
	values doc
	// isEmpty says that the body had no fields, not even ones that are ignored.
	isEmpty bool
	err     error
}

// body reads the request's body, which may set the writable fields of a resource that has the others too.
func (s *Server) body(r *request, writable, others []field) *input {
	var object doc
	decoder := json.NewDecoder(bytes.NewReader(r.Data))
	decoder.UseNumber()
	if len(r.Data) > 0 && decoder.Decode(&object) != nil {
		return &input{err: invalid("262199", "", "The body is not a JSON object.")}
	}
	in := s.inputOf(object, writable, others)
	if in.isEmpty && r.Method == http.MethodPatch && !r.actsByQuery() {
		in.fail(invalid("262190", "", "The request changes nothing."))
	}
	return in
}

func (r *request) actsByQuery() bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(r.Query)), func(name string) bool { return name != "return_timeout" })
}

func (s *Server) inputOf(object doc, writable, others []field) *input {
	in := &input{values: doc{}}
	in.flatten("", object)
	in.isEmpty = len(in.values) == 0
	writable, others = s.release.of(writable), s.release.of(others)
	for _, owner := range []string{"svm", "cluster"} { // NetApp's Ansible modules give these by a bare name
		if name, ok := in.values[owner].(string); ok {
			delete(in.values, owner)
			in.values[owner+".name"] = name
		}
	}
	for _, path := range slices.Sorted(maps.Keys(in.values)) {
		switch {
		case hasField(writable, path):
		case s.core.Allows(path):
			delete(in.values, path)
		case slices.ContainsFunc(others, func(f field) bool { return f.under(path) }):
			in.fail(invalid("262196", path, "The field %q cannot be set in this operation. %s", path, fake.AllowFieldsHint(path)))
		default:
			in.fail(invalid("262179", path, "The argument %q is not known here. %s", path, fake.AllowFieldsHint(path)))
		}
	}
	return in
}

func (in *input) flatten(prefix string, object doc) {
	for name, value := range object {
		if inner, ok := value.(doc); ok {
			in.flatten(prefix+name+".", inner)
		} else {
			in.values[prefix+name] = value
		}
	}
}

func (in *input) fail(err error) { in.err = cmp.Or(in.err, err) }

func (in *input) require(paths ...string) {
	for _, path := range paths {
		if in.text(path) == "" {
			in.fail(invalid("262177", path, "The field %q is required.", path))
		}
	}
}

func (in *input) has(path string) bool { return in.values[path] != nil }

// hasUnder reports whether the body sets the named field, or any within it.
func (in *input) hasUnder(name string) bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(in.values)), func(path string) bool { return field{path: path}.under(name) })
}

func (in *input) text(path string) string {
	switch value := in.values[path].(type) {
	case nil:
	case []any:
		in.fail(invalid("262185", path, "The field %q takes a single value.", path))
	default:
		return fmt.Sprint(value)
	}
	return ""
}

func (in *input) array(path string) []any {
	values, ok := in.values[path].([]any)
	if in.has(path) && !ok {
		in.fail(invalid("262185", path, "The field %q takes an array.", path))
	}
	return values
}

// parsed returns the field's value, or fallback if the body lacks it.
func parsed[T any](in *input, path string, fallback T, parse func(string) (T, error)) T {
	if !in.has(path) {
		return fallback
	}
	value, err := parse(in.text(path))
	if err != nil {
		in.fail(invalid("262185", path, "The value of %q is not valid.", path))
	}
	return value
}

func (in *input) textOr(path, fallback string) string {
	return parsed(in, path, fallback, func(s string) (string, error) { return s, nil })
}

func (in *input) flag(path string, fallback bool) bool {
	return parsed(in, path, fallback, strconv.ParseBool)
}

func (in *input) size(path string, fallback int64) int64 {
	return parsed(in, path, fallback, wire.ParseSize)
}

func (in *input) time(path string, fallback time.Time) time.Time {
	return parsed(in, path, fallback, wire.ParseTime)
}
