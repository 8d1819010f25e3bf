package model

import (
	"context"
	"slices"

	"pgregory.net/rapid"

	"github.com/snapsdk/snapsdk/paging"
)

// names sort differently by bytes, by case-blind letters, and where punctuation comes first.
var names = []string{"dba", "dbz", "db_1", "db_2", "DB3", "db.4", "db-5", "Web", "keep", "a"}

// listing is a list, and the means to change its records behind its back.
type listing[T any] struct {
	list *paging.Pager[T]
	id   func(T) string
	have func() []string
	// rename and remove may meet a fault too, or a record that is gone.
	rename func(id, name string)
	remove func(id string)
	// mayMiss is for a sorted ONTAP list, which can miss a record that is renamed, or that a deletion moves behind a cursor.
	mayMiss bool
}

// meddling is one change during a walk. Without a Name it is a deletion.
type meddling struct {
	// Victim is the index of a record, or -1 for the one just yielded.
	Victim int
	Name   string
}

// walk reads a list while its records are renamed and deleted. Each that lasts must come once, unless the walk fails.
func walk[T any](w *world, l listing[T]) {
	seen, before := map[string]int{}, l.have()
	renames := pick(w, "renames", []string{""}, slices.Concat(names, []string{"", "", ""}))
	changes := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) meddling {
		victim := max(rapid.IntRange(-len(before), len(before)-1).Draw(t, "victim"), -1)
		return meddling{victim, rapid.SampledFrom(renames).Draw(t, "name")}
	}), 0, len(before)).Draw(w.T, "changes")
	visit := func(record T) {
		if seen[l.id(record)]++; len(changes) == 0 {
			return
		}
		change, victim := changes[0], l.id(record)
		if changes = changes[1:]; change.Victim >= 0 {
			victim = before[change.Victim]
		}
		if change.Name == "" {
			l.remove(victim)
		} else {
			l.rename(victim, change.Name)
		}
	}

	read, byPages := walkAll[T], rapid.Bool().Draw(w.T, "by pages")
	if byPages {
		read = walkPages
	}
	var err error
	if pick(w, "troubled", true, false) {
		err = w.troubled(func(ctx context.Context) error { return read(ctx, l.list, visit) })
	} else if err = read(context.Background(), l.list, visit); err != nil && !byPages && len(renames) == 1 {
		w.violated("deletions alone made All fail: %v", err)
	}
	w.settle()
	if err != nil {
		w.ended("not listed")
		return
	}
	for _, lasting := range l.have() {
		if excused := l.mayMiss && (byPages || len(renames) > 1); seen[lasting] > 1 || seen[lasting] == 0 && !excused {
			w.violated("record %d came %d times", slices.Index(before, lasting), seen[lasting])
		}
	}
	w.ended("done")
}

func walkAll[T any](ctx context.Context, list *paging.Pager[T], visit func(T)) error {
	for record, err := range list.All(ctx) {
		if err != nil {
			return err
		}
		visit(record)
	}
	return nil
}

func walkPages[T any](ctx context.Context, list *paging.Pager[T], visit func(T)) error {
	for cursor := ""; ; {
		page, err := list.Page(ctx, cursor)
		for _, record := range page.Items {
			visit(record)
		}
		if cursor = page.Next; err != nil || cursor == "" {
			return err
		}
	}
}
