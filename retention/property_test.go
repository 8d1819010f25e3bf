package retention_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/retention"
)

// snapshot has an id, as its Item may equal another's.
type snapshot struct {
	Item

	id int
}

func randomRule(r *rand.Rand) Rule {
	count := func() int { return max(r.IntN(9)-4, 0) }
	rule := Rule{
		Prefix: "n", Last: count(), Hourly: count(), Daily: count(), Weekly: count(), Monthly: count(), Yearly: count(),
		Within: time.Duration(count()) * 20 * time.Hour, Limit: 2 * count(), AllowNone: r.IntN(8) == 0,
		Location: time.FixedZone("", (r.IntN(49)-24)*1800),
	}
	if _, err := retention.Decide(rule, now, nil, itself); err != nil {
		return randomRule(r)
	}
	return rule
}

func randomSnapshots(r *rand.Rand) []snapshot {
	snapshots := make([]snapshot, r.IntN(40))
	for i := range snapshots {
		unit := []time.Duration{20 * time.Minute, 9 * time.Hour, 100 * time.Hour, 2000 * time.Hour}[r.IntN(4)]
		item := Item{
			Volume: fmt.Sprint(r.IntN(3)), Name: []string{"n", "n1", "n2", "other"}[r.IntN(4)],
			Created: now.Add(-unit * time.Duration(r.IntN(12)-1)), Unusable: r.IntN(4) == 0,
		}
		switch r.IntN(20) {
		case 0:
			item.Created = time.Time{}
		case 1, 2, 3:
			item.Protected = "locked"
		}
		snapshots[i] = snapshot{item, i}
	}
	return snapshots
}

// survivors returns what is left after a plan's deletions, by id.
func survivors(rule Rule, snapshots []snapshot) []snapshot {
	expired := Must(retention.Decide(rule, now, snapshots, func(s snapshot) Item { return s.Item })).Expired()
	left := slices.DeleteFunc(slices.Clone(snapshots), func(s snapshot) bool { return slices.Contains(expired, s) })
	slices.SortFunc(left, func(a, b snapshot) int { return a.id - b.id })
	return left
}

func TestProperties(t *testing.T) {
	deleted := 0
	for seed := range uint64(3000) {
		r := rand.New(rand.NewPCG(seed, 0)) //nolint:gosec // The test must be repeatable.
		rule, snapshots := randomRule(r), randomSnapshots(r)
		left := survivors(rule, snapshots)
		deleted += len(snapshots) - len(left)
		check := func(holds bool, broken string) {
			if !holds {
				t.Fatalf("seed %d: %s\nrule: %+v\nbefore: %+v\nafter: %+v", seed, broken, rule, snapshots, left)
			}
		}

		dated := func(s snapshot) bool { return !s.Created.IsZero() && s.Created.Before(now.Add(25*time.Hour)) }
		deletable := func(s snapshot) bool { return strings.HasPrefix(s.Name, "n") && s.Protected == "" && dated(s) }
		counts := func(s snapshot) bool { return strings.HasPrefix(s.Name, "n") && !s.Unusable && dated(s) }
		for _, s := range snapshots {
			stays := slices.Contains(left, s)
			check(stays || deletable(s), "a protected, foreign or undated snapshot is deleted")

			asNew := func(other snapshot) bool {
				return other.Volume == s.Volume && counts(other) && !other.Created.Before(s.Created)
			}
			check(!counts(s) || rule.AllowNone || slices.ContainsFunc(left, asNew), "the newest usable snapshot is deleted")

			onVolume := slices.DeleteFunc(slices.Clone(left), func(other snapshot) bool { return other.Volume != s.Volume })
			newer := func(other snapshot) bool { return asNew(other) && other.Created.After(s.Created) }
			couldGo := stays && deletable(s) && (s.Unusable || slices.ContainsFunc(left, newer))
			check(rule.Limit == 0 || len(onVolume) <= rule.Limit || !couldGo, "a volume stays over the limit without need")
		}

		check(slices.Equal(survivors(rule, left), left), "a second run deletes more")
		r.Shuffle(len(snapshots), func(i, j int) { snapshots[i], snapshots[j] = snapshots[j], snapshots[i] })
		check(slices.Equal(survivors(rule, snapshots), left), "the order of the input matters")
	}
	if deleted < 10_000 {
		t.Errorf("only %d snapshots were deleted, which tests too little", deleted)
	}
}
