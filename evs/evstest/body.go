package evstest

import (
	"bytes"
	"encoding/json"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/snapsdk/snapsdk/internal/fake"
)

// decode reads the body strictly, apart from the members that the test has allowed.
func (s *Server) decode(r *request, into any) error {
	if err := json.NewDecoder(bytes.NewReader(r.Data)).Decode(into); err != nil {
		return invalid("EVS.1013", "The body is not valid: %v.", err)
	}
	return s.checkMembers("", r.Data, reflect.TypeOf(into).Elem())
}

// checkMembers rejects the first member of a JSON object that model has no field for. A map takes any member.
func (s *Server) checkMembers(prefix string, data []byte, model reflect.Type) error {
	if model.Kind() != reflect.Struct {
		return nil
	}
	var members map[string]json.RawMessage
	_ = json.NewDecoder(bytes.NewReader(data)).Decode(&members) // it has been decoded into model
	fields := reflect.VisibleFields(model)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		i := slices.IndexFunc(fields, func(f reflect.StructField) bool { return strings.EqualFold(f.Tag.Get("json"), name) })
		if i >= 0 {
			if err := s.checkMembers(prefix+name+".", members[name], fields[i].Type); err != nil {
				return err
			}
		} else if !s.core.Allows(prefix + name) {
			return invalid("EVS.1013", "The body has the unknown field %q. %s", name, fake.AllowFieldsHint(name))
		}
	}
	return nil
}

// optionalText is a member of an update, which leaves a value alone if it is absent and clears it if it is null.
type optionalText struct {
	text  string
	given bool
}

func (o *optionalText) UnmarshalJSON(data []byte) error {
	o.given = true
	return json.Unmarshal(data, &o.text)
}
