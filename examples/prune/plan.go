package main

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/examples/internal/fleet"
)

// rule says what to keep.
type rule struct {
	prefix      string
	keep        int
	youngerThan time.Duration
}

type decision struct {
	fleet.Snapshot

	remove bool
	why    string
}

// plan decides on each snapshot. Those that cannot be restored from do not count towards keep.
func (r rule) plan(snapshots []fleet.Snapshot, now time.Time) (decisions []decision) {
	kept := map[[2]string]int{}
	for _, s := range slices.SortedFunc(slices.Values(snapshots), fleet.Compare) {
		d, volume := decision{Snapshot: s}, [2]string{s.Service, s.VolumeID}
		switch {
		case s.Created.IsZero():
			d.why = "no creation time"
		case !s.Unusable && kept[volume] < r.keep:
			kept[volume]++
			d.why = fmt.Sprintf("among the newest %d", r.keep)
		case len(s.Blockers) > 0:
			d.why = strings.Join(s.Blockers, "; ")
		case now.Sub(s.Created) < r.youngerThan:
			d.why = "young"
		case s.Unusable:
			d.remove, d.why = true, "unusable"
		default:
			d.remove, d.why = true, "old"
		}
		decisions = append(decisions, d)
	}
	return decisions
}
