// Package retention decides which snapshots to keep. It does no I/O.
//
// Most programs write a [Rule] and pass it to a client's PlanPrune method, which
// reads the snapshots and all that protects them. The [Plan] says what would be
// deleted and why, and the client's DeleteMany carries it out. [Decide] applies
// a rule to snapshots of any other kind.
package retention

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk"
)

// maxClockSkew is how far ahead of now a snapshot's time is still believed.
const maxClockSkew = 24 * time.Hour

// Item is what a rule needs to know about a snapshot.
type Item struct {
	// Volume identifies what the snapshot was taken of. The rule applies to each volume separately.
	Volume string
	// Name is the snapshot's name.
	Name string
	// Created is when the snapshot was taken.
	Created time.Time
	// Unusable marks a snapshot that cannot be restored.
	Unusable bool
	// Protected says why the snapshot must stay, if it must.
	Protected string
}

// Decision says what becomes of one snapshot.
type Decision[T any] struct {
	// Snapshot is the snapshot's record.
	Snapshot T
	// Delete reports whether the snapshot has expired.
	Delete bool
	// Reason says why it goes or stays. It is for people, and its wording may change.
	Reason string
}

// Plan has a decision for each snapshot whose name has the rule's prefix.
// The decisions are grouped by volume, with each volume's oldest first.
type Plan[T any] []Decision[T]

// Expired returns the snapshots to delete, each volume's oldest first.
func (p Plan[T]) Expired() []T {
	var expired []T
	for _, d := range p {
		if d.Delete {
			expired = append(expired, d.Snapshot)
		}
	}
	return expired
}

// Decide applies a rule to snapshots, which may be of many volumes and in any order.
// It calls describe once for each. Whatever the rule says, it keeps:
//
//   - each volume's newest usable snapshot, unless the rule has AllowNone;
//   - a protected snapshot, which still counts towards the rule if it is usable;
//   - one that has no volume or no time, or is dated more than a day after now.
//     These count for nothing, so a wrong clock cannot push out real snapshots.
//
// An unusable snapshot counts for nothing, and expires unless it is protected or
// Within keeps it. Snapshots with equal Items count as one, and stay or go together.
//
// It returns ErrInvalid if now is zero, or if the rule has no Prefix, holds a
// negative number, or keeps nothing and lacks AllowNone.
func Decide[T any](rule Rule, now time.Time, snapshots []T, describe func(T) Item) (Plan[T], error) {
	problem := rule.problem()
	if now.IsZero() {
		problem = "now is the zero time; pass time.Now()"
	} else if describe == nil {
		problem = "the function that describes a snapshot is nil"
	}
	if problem != "" {
		return nil, &snapsdk.Error{Op: "retention.Decide", Kind: snapsdk.ErrInvalid, Message: problem}
	}

	byVolume, total, size := map[string][]candidate{}, map[string]int{}, 0
	for i, snapshot := range snapshots {
		item := describe(snapshot)
		total[item.Volume]++
		if strings.HasPrefix(item.Name, rule.Prefix) {
			byVolume[item.Volume] = append(byVolume[item.Volume], candidate{Item: item, indexes: []int{i}})
			size++
		}
	}

	plan := make(Plan[T], 0, size)
	for _, volume := range slices.Sorted(maps.Keys(byVolume)) {
		candidates := sortAndMerge(byVolume[volume])
		applyCounts(rule, now, candidates)
		applyLimit(rule.Limit, total[volume], candidates)
		for _, c := range candidates {
			for _, i := range c.indexes {
				plan = append(plan, Decision[T]{snapshots[i], c.expired, c.reason})
			}
		}
	}
	return plan, nil
}

// candidate is a snapshot that has the rule's prefix.
type candidate struct {
	Item

	indexes []int // in the input; more than one if it has equal Items
	expired bool
	reason  string
	// required marks one that not even the limit may delete.
	required bool
}

// sortAndMerge orders one volume's snapshots oldest first. It merges equal ones, since
// they may be one snapshot that was listed twice, which must not both stay and expire.
func sortAndMerge(candidates []candidate) []candidate {
	slices.SortStableFunc(candidates, compare)
	merged := candidates[:1]
	for _, c := range candidates[1:] {
		if last := &merged[len(merged)-1]; compare(*last, c) == 0 {
			last.indexes = append(last.indexes, c.indexes...)
		} else {
			merged = append(merged, c)
		}
	}
	return merged
}

// compare lets names break a tie in time, as they often end in a date or a number.
func compare(a, b candidate) int {
	order := cmp.Or(a.Created.Compare(b.Created), strings.Compare(a.Name, b.Name), strings.Compare(a.Protected, b.Protected))
	switch {
	case order != 0 || a.Unusable == b.Unusable:
		return order
	case a.Unusable:
		return -1
	}
	return 1
}

// applyCounts decides on one volume's snapshots by all of the rule but its limit.
func applyCounts(rule Rule, now time.Time, candidates []candidate) {
	usable, calendar := 0, rule.calendarCounts()
	for i := range slices.Backward(candidates) {
		c := &candidates[i]
		if reason := whyUncounted(c.Item, now); reason != "" {
			c.reason, c.required = reason, true
			continue
		}

		var reasons []string
		if c.Protected != "" {
			reasons, c.required = append(reasons, c.Protected), true
		}
		if !c.Unusable {
			if usable++; usable <= rule.Last {
				reasons = append(reasons, fmt.Sprintf("among the newest %d", rule.Last))
			}
			for j := range calendar {
				if period, kept := calendar[j].keeps(c.Created.In(cmp.Or(rule.Location, time.UTC))); kept {
					reasons = append(reasons, "last of "+period)
				}
			}
			c.required = c.required || usable == 1 && !rule.AllowNone
		}

		switch young := now.Sub(c.Created) < rule.Within; {
		case len(reasons) > 0:
			c.reason = strings.Join(reasons, "; ")
		case c.Unusable && (!young || rule.Within == 0): // even if the service's clock runs ahead, as it blocks its name
			c.expired, c.reason = true, "unusable"
		case young:
			c.reason = "young"
		case c.required:
			c.reason = "the newest usable one"
		default:
			c.expired, c.reason = true, "old"
		}
	}
}

// whyUncounted returns why a snapshot has no place in a volume's history, or "".
func whyUncounted(item Item, now time.Time) string {
	switch {
	case item.Volume == "":
		return "no volume"
	case item.Created.IsZero():
		return "no creation time"
	case item.Created.Sub(now) > maxClockSkew:
		return "dated in the future"
	}
	return ""
}

// applyLimit expires more snapshots, until at most limit are left of the volume's total.
func applyLimit(limit, total int, candidates []candidate) {
	if limit == 0 {
		return
	}
	for _, c := range candidates {
		if c.expired {
			total -= len(c.indexes)
		}
	}
	for _, unusable := range []bool{true, false} {
		for i := 0; i < len(candidates) && total > limit; i++ {
			if c := &candidates[i]; c.Unusable == unusable && !c.expired && !c.required {
				c.expired, c.reason = true, fmt.Sprintf("over the limit of %d", limit)
				total -= len(c.indexes)
			}
		}
	}
}
