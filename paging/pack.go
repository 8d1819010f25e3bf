package paging

import (
	"reflect"
	"slices"
	"time"
)

// packed holds a page until Collect knows the length of its result. While the
// pages are copied into that, both are in memory, which would double the peak.
// So a field that is the same throughout a page, as most are, is kept only once.
type packed[T any] struct {
	length int
	first  T
	// columns holds the fields that vary, by their index.
	columns map[int]column
}

// column restores one field of the record at index i.
type column func(field reflect.Value, i int)

// pack copies what it keeps. T is a model: a struct whose fields are exported.
func pack[T any](page []T) packed[T] {
	if len(page) == 0 {
		return packed[T]{}
	}
	p, records := packed[T]{length: len(page), first: page[0], columns: map[int]column{}}, reflect.ValueOf(page)
	for field := range reflect.TypeFor[T]().NumField() {
		if !varies(records, field) {
			continue
		}
		for _, form := range []func(reflect.Value, int) column{timeColumn, repeatedListColumn, plainColumn} {
			if p.columns[field] = form(records, field); p.columns[field] != nil {
				break
			}
		}
	}
	return p
}

// varies is true for any slice or map that is set, since records must not share those.
func varies(records reflect.Value, field int) bool {
	first := records.Index(0).Field(field)
	zero, canCompare := first.IsZero(), first.Type().Comparable()
	for i := 1; i < records.Len(); i++ {
		value := records.Index(i).Field(field)
		if zero && !value.IsZero() || !zero && (!canCompare || !value.Equal(first)) {
			return true
		}
	}
	return false
}

func plainColumn(records reflect.Value, field int) column {
	values := reflect.MakeSlice(reflect.SliceOf(records.Index(0).Field(field).Type()), records.Len(), records.Len())
	for i := range records.Len() {
		values.Index(i).Set(records.Index(i).Field(field))
	}
	return func(field reflect.Value, i int) { field.Set(values.Index(i)) }
}

// timeColumn keeps times in a third of their size, as steps from the first. It
// returns nil for another type, or if a time would not come back identical.
func timeColumn(records reflect.Value, field int) column {
	if pointerTo[time.Time](records.Index(0).Field(field)) == nil {
		return nil
	}
	first, steps := *pointerTo[time.Time](records.Index(0).Field(field)), make([]time.Duration, records.Len())
	for i := range steps {
		t := *pointerTo[time.Time](records.Index(i).Field(field))
		if steps[i] = t.Sub(first); first.Add(steps[i]) != t { // Equal would ignore the zone.
			return nil
		}
	}
	return func(field reflect.Value, i int) { *pointerTo[time.Time](field) = first.Add(steps[i]) }
}

// repeatedListColumn keeps once a list of strings that every record repeats, and
// gives each its own copy back. It returns nil for any other field.
func repeatedListColumn(records reflect.Value, field int) column {
	first := pointerTo[[]string](records.Index(0).Field(field))
	if first == nil || len(*first) == 0 {
		return nil
	}
	list := slices.Clone(*first)
	for i := range records.Len() {
		if !slices.Equal(*pointerTo[[]string](records.Index(i).Field(field)), list) {
			return nil
		}
	}
	return func(field reflect.Value, _ int) { *pointerTo[[]string](field) = slices.Clone(list) }
}

// pointerTo returns nil if the field is not an F.
func pointerTo[F any](field reflect.Value) *F {
	pointer, _ := reflect.TypeAssert[*F](field.Addr())
	return pointer
}

func (p packed[T]) appendTo(all []T) []T {
	for range p.length {
		all = append(all, p.first)
	}
	records := reflect.ValueOf(all[len(all)-p.length:])
	for field, restore := range p.columns {
		for i := range p.length {
			restore(records.Index(i).Field(field), i)
		}
	}
	return all
}
