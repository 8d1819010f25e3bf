package paging

import "reflect"

// packed holds a page until Collect knows the length of its result. While the
// pages are copied into that, both are in memory, which would double the peak.
// So a field that is the same throughout a page, as most are, is kept only once.
type packed[T any] struct {
	length int
	first  T
	// columns maps the index of each field that varies to a slice of its values.
	columns map[int]reflect.Value
}

// pack copies what it keeps. T is a model: a struct whose fields are exported.
func pack[T any](page []T) packed[T] {
	if len(page) == 0 {
		return packed[T]{}
	}
	p, records := packed[T]{length: len(page), first: page[0], columns: map[int]reflect.Value{}}, reflect.ValueOf(page)
	for field := range reflect.TypeFor[T]().NumField() {
		if !varies(records, field) {
			continue
		}
		column := reflect.MakeSlice(reflect.SliceOf(records.Index(0).Field(field).Type()), p.length, p.length)
		for i := range p.length {
			column.Index(i).Set(records.Index(i).Field(field))
		}
		p.columns[field] = column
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

func (p packed[T]) appendTo(all []T) []T {
	for range p.length {
		all = append(all, p.first)
	}
	records := reflect.ValueOf(all[len(all)-p.length:])
	for field, column := range p.columns {
		for i := range p.length {
			records.Index(i).Field(field).Set(column.Index(i))
		}
	}
	return all
}
