package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/examples/internal/fleet"
	"github.com/snapsdk/snapsdk/retention"
)

// pruner is one run.
type pruner struct {
	*cli.Console

	rule  retention.Rule
	match *regexp.Regexp // nil selects every volume
	apply bool
}

func (p *pruner) selects(volumeName string) bool {
	return p.match == nil || p.match.MatchString(volumeName)
}

func (p *pruner) byCalendar() bool {
	return max(p.rule.Hourly, p.rule.Daily, p.rule.Weekly, p.rule.Monthly, p.rule.Yearly) > 0
}

func (p *pruner) run(ctx context.Context, systems fleet.Fleet) error {
	now := time.Now()
	plans, err := p.plan(ctx, systems, now)
	if err != nil {
		return fmt.Errorf("nothing was deleted, as the listing failed: %w", err)
	}
	volumes, considered, expired := 0, 0, 0
	for _, plan := range plans {
		volumes, considered, expired = volumes+plan.volumes, considered+len(plan.rows), expired+len(plan.expired())
	}
	if p.match != nil && volumes == 0 {
		return errors.New("no volume matches")
	}
	if err := p.show(plans, now); err != nil {
		return err
	}
	if !p.apply {
		p.Printf("\nWould delete %d of %d. Add -apply to do it.\n", expired, considered)
		return nil
	}

	left := p.deleteExpired(ctx, plans)
	p.Printf("\nDeleted %d of %d.\n", expired-left, expired)
	if left > 0 {
		return fmt.Errorf("%d may be left; it is safe to run again", left)
	}
	return nil
}

func (p *pruner) plan(ctx context.Context, systems fleet.Fleet, now time.Time) (plans []servicePlan, _ error) {
	p.Progress("listing")
	defer p.ClearProgress()
	if systems.ONTAP != nil {
		plan, err := p.planONTAP(ctx, systems.ONTAP, now)
		if err != nil {
			return nil, err
		}
		plans = append(plans, plan)
	}
	if systems.EVS != nil {
		plan, err := p.planEVS(ctx, systems.EVS, now)
		if err != nil {
			return nil, err
		}
		plans = append(plans, plan)
	}
	return plans, nil
}

// show prints the plans by volume, newest first.
func (p *pruner) show(plans []servicePlan, now time.Time) error {
	table := tabwriter.NewWriter(p.Out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "PLAN\tSERVICE\tVOLUME\tNAME\tAGE\tWHY")
	for _, plan := range plans {
		for _, r := range slices.SortedFunc(slices.Values(plan.rows), func(a, b row) int {
			return cmp.Or(strings.Compare(a.volume, b.volume), strings.Compare(a.volumeID, b.volumeID), b.created.Compare(a.created), strings.Compare(b.name, a.name))
		}) {
			action := "keep"
			if r.expired {
				action = "delete"
			}
			fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\n", action, plan.service, cli.Escape(r.volume), cli.Escape(r.name), cli.Age(r.created, now), cli.Escape(r.reason))
		}
	}
	if err := table.Flush(); err != nil {
		return err
	}
	if p.byCalendar() {
		p.Printf("\nDays, weeks and months are those of %s.\n", p.rule.Location)
	}
	return nil
}

// deleteExpired carries the plans out, and returns how many of the snapshots may be left.
func (p *pruner) deleteExpired(ctx context.Context, plans []servicePlan) (left int) {
	ctx = snapsdk.WithProgress(ctx, func(progress snapsdk.Progress) {
		if progress.Total > 0 {
			p.Progress("deleting, at %d of %d", progress.Done, progress.Total)
		}
	})
	for _, plan := range plans {
		expired := plan.expired()
		for i, err := range plan.apply(ctx) {
			if err != nil && !errors.Is(err, snapsdk.ErrNotFound) {
				left++
				p.ClearProgress()
				fmt.Fprintf(p.Err, "%s %s: %v\n", cli.Escape(expired[i].volume), cli.Escape(expired[i].name), err)
			}
		}
	}
	return left
}
