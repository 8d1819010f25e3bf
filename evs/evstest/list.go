package evstest

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/snapsdk/snapsdk/internal/fake"
	"github.com/snapsdk/snapsdk/snaptest"
)

const maxLimit = 1000

// collection describes one list.
type collection[T stored] struct {
	key   string // "snapshots" or "volumes"
	items []T
	// filters reads the fields that can be filtered by. Those that have a ~ form are fuzzy.
	filters map[string]func(T) string
	fuzzy   bool
	view    func(T) doc
	// counted lists always have a count.
	counted bool
}

func (c collection[T]) serve(s *Server, r *request) (fake.Reply, error) {
	limit, limitErr := r.number("limit", maxLimit, "EVS.1023")
	offset, offsetErr := r.number("offset", 0, "")
	before, sortErr := r.order()
	items, filtered, filterErr := c.matching(s, r)
	counted := r.version >= 45 && strings.EqualFold(r.Query.Get("with_count"), "true")
	switch err := cmp.Or(limitErr, offsetErr, sortErr, filterErr); {
	case err != nil:
		return fake.Reply{}, err
	case s.isEVS() && (limit < 1 || limit > maxLimit):
		return fake.Reply{}, invalid("EVS.1023", "The limit must be from 1 to %d.", maxLimit)
	case s.isEVS() && counted && filtered:
		return fake.Reply{}, invalid("", "with_count cannot be used with a filter.")
	}
	slices.SortFunc(items, func(a, b T) int { return before(a.base(), b.base()) })
	total, limit := len(items), min(limit, maxLimit)

	if r.Query.Has("marker") && r.Fault.Kind != snaptest.LoopLink {
		marker, ok := pick(c.items, r.Query.Get("marker"))
		if !ok {
			return fake.Reply{}, missing("marker", r.Query.Get("marker"))
		}
		items = slices.DeleteFunc(items, func(item T) bool { return before(item.base(), marker.base()) <= 0 })
	}
	items = items[min(offset, len(items)):]
	items = items[:min(limit, len(items))]

	views := make([]doc, len(items))
	for i, item := range items {
		views[i] = c.view(item)
	}
	body := doc{c.key: views}
	if counted || c.counted {
		body["count"] = total
	}
	full := len(items) == limit || counted && total >= limit
	switch {
	case r.Fault.Kind == snaptest.EmptyPage:
		body[c.key], body[c.key+"_links"] = []doc{}, s.nextLink(r, r.Query.Get("marker"))
	case full && len(items) > 0 && (!s.isEVS() || r.Query.Has("limit")):
		body[c.key+"_links"] = s.nextLink(r, items[len(items)-1].base().id)
	case s.isEVS():
		body[c.key+"_links"] = nil
	}
	return answer(http.StatusOK, body)
}

// nextLink keeps the offset, as Cinder's does. EVS's names an internal host, as in its manual.
func (s *Server) nextLink(r *request, marker string) []doc {
	query, host := maps.Clone(r.Query), r.Host
	query.Set("marker", marker)
	if s.isEVS() {
		host = "volume.internal.invalid:8776"
	}
	return []doc{{"rel": "next", "href": "http://" + host + r.URL.Path + "?" + query.Encode()}}
}

func (r *request) number(name string, fallback int, code string) (int, error) {
	if !r.Query.Has(name) {
		return fallback, nil
	}
	n, err := strconv.Atoi(r.Query.Get(name))
	if err != nil || n < 0 {
		return 0, invalid(code, "The %s must be a number, and not negative.", name)
	}
	return n, nil
}

// matching applies the filters. Below 3.31 one that is not known is dropped without a word.
func (c collection[T]) matching(s *Server, r *request) (items []T, filtered bool, err error) {
	items = slices.DeleteFunc(slices.Clone(c.items), func(item T) bool { return s.seen(item.base()).status == "" })
	for name := range r.Query {
		if slices.Contains([]string{"limit", "offset", "marker", "sort_key", "sort_dir"}, name) || name == "with_count" && r.version >= 45 {
			continue
		}
		field, fuzzy := strings.CutSuffix(name, "~")
		read, want := c.filters[field], r.Query.Get(name)
		accepts := func(value string) bool { return value == want && want != "" }
		switch {
		case r.version < 31 && (read == nil || fuzzy):
			continue
		case read == nil || fuzzy && !c.fuzzy:
			return nil, false, invalid("", "The filter %q is not allowed.", name)
		case fuzzy:
			pattern := strings.NewReplacer("%", ".*", "_", ".").Replace(regexp.QuoteMeta(strings.ToValidUTF8(want, "_")))
			accepts = regexp.MustCompile("(?is)" + pattern).MatchString
		}
		items, filtered = slices.DeleteFunc(items, func(item T) bool { return !accepts(read(item)) }), true
	}
	return items, filtered, nil
}

// order returns the comparison of the list: by the sort key, then creation, then id.
func (r *request) order() (func(a, b *resource) int, error) {
	sign, known := map[string]int{"": -1, "desc": -1, "asc": 1}[r.Query.Get("sort_dir")]
	if !known {
		return nil, invalid("EVS.1040", "The sort direction must be asc or desc.")
	}
	var key func(*resource) string
	switch name := r.Query.Get("sort_key"); {
	case name == "" || name == "created_at":
		key = func(*resource) string { return "" }
	case name == "display_name" || name == "name" && r.version >= 30:
		key = func(x *resource) string { return x.name }
	case name == "id":
		key = func(x *resource) string { return x.id }
	case name == "status":
		key = func(x *resource) string { return x.status }
	case name == "size" && strings.Contains(r.URL.Path, "/volumes"):
		key = func(x *resource) string { return fmt.Sprintf("%020d", x.size) }
	default:
		return nil, invalid("EVS.1039", "The list cannot be sorted by %q.", name)
	}
	return func(a, b *resource) int {
		return sign * cmp.Or(strings.Compare(key(a), key(b)), a.created.Compare(b.created), strings.Compare(a.id, b.id))
	}, nil
}
