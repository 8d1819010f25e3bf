package fake

import (
	"fmt"
	"slices"
	"strings"
)

// AllowFields adds to the members of a request's body that the service ignores where it does not model them.
func (s *Server) AllowFields(names ...string) {
	defer s.Lock()()
	s.allowed = append(s.allowed, names...)
}

// Allows reports whether a test has allowed the member at a dotted path, or one
// that encloses it. The caller holds the lock.
func (s *Server) Allows(path string) bool {
	return slices.ContainsFunc(s.allowed, func(name string) bool { return strings.Contains("."+path+".", "."+name+".") })
}

// AllowFieldsHint ends the message for a member that the fake does not model.
func AllowFieldsHint(name string) string {
	return fmt.Sprintf("If the real service accepts it, call Server.AllowFields(%q).", name)
}
