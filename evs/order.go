package evs

import (
	"cmp"
	"net/url"
	"strings"
	"time"
)

// place is what decides a record's position in a list. Its JSON is part of stored cursors.
type place struct {
	ID        string    `json:"id"`
	CreatedAt time.Time `json:"created_at,omitzero"`
	Name      string    `json:"name,omitzero"`
}

// order mirrors how Cinder sorts: by the sort key, then creation time, then id,
// all in one direction. A walk needs it only when its marker has been deleted.
type order struct {
	key       string
	ascending bool
}

func orderOf(query url.Values) order {
	return order{key: query.Get("sort_key"), ascending: SortDir(query.Get("sort_dir")) == SortDirAsc}
}

// Two details depend on the service's database, so an order has four variants,
// numbered by these bits. A walk drops those that the records contradict.
const (
	foldsCase    = 1 << iota // names compare without regard to case
	reversesTies             // ids run against the direction
)

const variantCount = 4

// variants is a set, with bit 1<<n for variant n.
type variants uint8

const allVariants variants = 1<<variantCount - 1

// compare is negative if a comes before b. It reports false if it cannot tell.
func (o order) compare(variant int, a, b place) (int, bool) {
	byKey, byID := 0, strings.Compare(a.ID, b.ID)
	switch o.key {
	case "", "created_at":
	case "id":
		byKey = byID
	case "name", "display_name":
		if byKey = strings.Compare(a.Name, b.Name); variant&foldsCase != 0 {
			byKey = strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name))
		}
	default: // a status or size can change during the walk
		return 0, false
	}
	if variant&reversesTies != 0 {
		byID = -byID
	}
	c := cmp.Or(byKey, a.CreatedAt.Compare(b.CreatedAt), byID)
	if !o.ascending {
		c = -c
	}
	return c, !a.CreatedAt.IsZero() && !b.CreatedAt.IsZero()
}

// beyondDispute reports whether every database would order two records alike.
// Collations differ on case, accents and punctuation.
func (o order) beyondDispute(a, b place) bool {
	if a.CreatedAt.IsZero() || b.CreatedAt.IsZero() {
		return false
	}
	if o.key != "name" && o.key != "display_name" {
		return true
	}
	plain := func(c byte) bool { return 'a' <= c && c <= 'z' || '0' <= c && c <= '9' }
	for i := range min(len(a.Name), len(b.Name)) {
		if a.Name[i] != b.Name[i] {
			return plain(a.Name[i]) && plain(b.Name[i])
		}
	}
	return true
}

// refutedBy returns the variants in which next does not follow previous.
func (o order) refutedBy(previous, next place) (refuted variants) {
	for variant := range variantCount {
		if c, known := o.compare(variant, previous, next); !known || c > 0 {
			refuted |= 1 << variant
		}
	}
	return refuted
}

// firstAfter returns the index of the first of n records that comes after lost,
// or n. It is not sure if no variant is left, or if the answer hangs on a
// collation that the records have not revealed. Ties go Cinder's way unless refuted.
func (o order) firstAfter(lost place, refuted variants, n int, record func(int) place) (index int, sure bool) {
	if n == 0 {
		return 0, true
	}
	for _, ties := range []int{0, reversesTies} {
		for _, variant := range []int{ties, ties | foldsCase} {
			if refuted&(1<<variant) != 0 {
				continue
			}
			i := 0
			for ; i < n; i++ {
				c, known := o.compare(variant, lost, record(i))
				if !known {
					return 0, false
				}
				if c < 0 {
					break
				}
			}
			if sure && i != index {
				return 0, false
			}
			index, sure = i, true
		}
		if sure {
			break
		}
	}
	return index, sure
}
