package ontaptest

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/snapsdk/snapsdk/internal/fake"
	"github.com/snapsdk/snapsdk/snaptest"
)

// record is a resource as a GET sees it.
type record struct {
	// href is its path below /api, which is also its place in the default order.
	href   string
	fields doc
}

// render returns the records of the items that keep accepts.
func render[T any](items []T, keep func(T) bool, view func(T) record) (records []record) {
	for _, item := range items {
		if keep == nil || keep(item) {
			records = append(records, view(item))
		}
	}
	return records
}

// The cursors in a next link.
const (
	startKey   = "start.key"
	scannedKey = "start.scanned"
)

var listParameters = []string{"fields", "ignore_unknown_fields", "max_records", "offset", "order_by", "return_records", "return_timeout", startKey, scannedKey}

func (r *request) wantsLinks() bool { return r.Header.Get("Accept") != "application/json" }

func selfLink(href string) doc { return doc{"self": doc{"href": href}} }

func (r *request) show(rec record, fields []field) doc {
	out := project(rec.fields, fields)
	if r.wantsLinks() {
		out["_links"] = selfLink("/api" + rec.href)
	}
	return out
}

// number reads an integer parameter.
func (r *request) number(name string, fallback, least, most int) (int, error) {
	if !r.Query.Has(name) {
		return fallback, nil
	}
	n, err := strconv.Atoi(r.Query.Get(name))
	if err != nil || n < least || n > most {
		return 0, invalid("262185", name, "The value of %q must be a number from %d to %d.", name, least, most)
	}
	return n, nil
}

func (r *request) selection(fields []field, fallback string) ([]field, error) {
	return selected(fields, cmp.Or(r.Query.Get("fields"), fallback), r.Query.Get("ignore_unknown_fields") == "true")
}

// one answers the GET of one resource.
func (s *Server) one(r *request, fields []field, rec record) (fake.Reply, error) {
	for name := range r.Query {
		// Cinder's driver sends max_records with every read.
		if !slices.Contains([]string{"fields", "ignore_unknown_fields", "max_records"}, name) {
			return fake.Reply{}, unexpected(name)
		}
	}
	shown, err := r.selection(s.release.of(fields), "*")
	return fake.Reply{Status: http.StatusOK, Body: r.show(rec, shown)}, err
}

// list answers the GET of a collection.
func (s *Server) list(r *request, fields []field, records []record) (fake.Reply, error) {
	body, _, err := s.page(r, fields, records)
	return fake.Reply{Status: http.StatusOK, Body: body}, err
}

// page returns the body of one page, and all the records that match.
func (s *Server) page(r *request, fields []field, records []record) (body doc, matching []record, err error) {
	fields = s.release.of(fields)
	shown, fieldsErr := r.selection(fields, "")
	size, sizeErr := r.number("max_records", math.MaxInt32, 1, math.MaxInt32)
	offset, offsetErr := r.number("offset", 0, 0, math.MaxInt32)
	matching, filterErr := r.filter(fields, records)
	if err := cmp.Or(fieldsErr, sizeErr, offsetErr, filterErr, r.sort(fields, matching)); err != nil {
		return nil, nil, err
	}

	start := min(offset, len(matching))
	if key := r.Query.Get(startKey); key != "" {
		start, _ = slices.BinarySearchFunc(matching, key, func(rec record, key string) int { return strings.Compare(rec.href, key) })
	}
	end := start + min(size, s.options.MaxPageSize, len(matching)-start)
	if r.Fault.Kind == snaptest.EmptyPage {
		end = start
	}

	// ONTAP also returns the fields that were filtered by, and NetApp's Ansible modules rely on it.
	for _, f := range fields {
		if r.Query.Has(f.path) {
			shown = append(shown, f)
		}
	}
	body, links := doc{"num_records": end - start}, doc{}
	if r.Query.Get("return_records") != "false" {
		docs := make([]doc, 0, end-start)
		for _, rec := range matching[start:end] {
			docs = append(docs, r.show(rec, shown))
		}
		body["records"] = docs
	}
	if r.wantsLinks() {
		links = selfLink(r.URL.RequestURI())
	}
	if r.Fault.Kind == snaptest.LoopLink {
		links["next"] = doc{"href": r.URL.RequestURI()}
	} else if end < len(matching) {
		links["next"] = doc{"href": r.nextLink(matching[end], end, start == end)}
	}
	if len(links) > 0 {
		body["_links"] = links
	}
	return body, matching, nil
}

// nextLink resumes by key, which survives deletions, unless the list is sorted.
func (r *request) nextLink(next record, index int, emptyPage bool) string {
	query := maps.Clone(r.Query)
	if query.Has("order_by") {
		query.Set("offset", strconv.Itoa(index))
	} else {
		query.Del("offset")
		query.Set(startKey, next.href)
	}
	if emptyPage { // a real cursor moves on over records that do not match
		query.Set(scannedKey, r.Query.Get(scannedKey)+"1")
	}
	return r.URL.EscapedPath() + "?" + query.Encode()
}

func (r *request) filter(fields []field, records []record) (matching []record, err error) {
	matching = records
	for _, name := range slices.Sorted(maps.Keys(r.Query)) {
		if slices.Contains(listParameters, name) {
			continue
		}
		if !hasField(fields, name) {
			return nil, unexpected(name)
		}
		terms := parseFilter(r.Query.Get(name))
		matching = slices.DeleteFunc(matching, func(rec record) bool {
			ok, bad := matches(terms, leaves(rec.fields, name))
			if bad != nil {
				err = invalid("262185", name, "The filter on %q is not valid: %v.", name, bad)
			}
			return !ok
		})
	}
	return matching, err
}

func (r *request) sort(fields []field, records []record) error {
	slices.SortFunc(records, func(a, b record) int { return strings.Compare(a.href, b.href) })
	if !r.Query.Has("order_by") {
		return nil
	}
	for _, entry := range slices.Backward(strings.Split(r.Query.Get("order_by"), ",")) {
		name, direction, _ := strings.Cut(entry, " ")
		sign, known := map[string]int{"": 1, "asc": 1, "desc": -1}[direction]
		if !known || !hasField(fields, name) {
			return invalid("262268", "order_by", "The list cannot be sorted by %q.", entry)
		}
		slices.SortStableFunc(records, func(a, b record) int {
			return sign * slices.CompareFunc(leaves(a.fields, name), leaves(b.fields, name), func(x, y any) int {
				c, _ := compareWith(x, fmt.Sprint(onWire(y))) // y is of x's type
				return c
			})
		})
	}
	return nil
}
