// Prune deletes old snapshots of ONTAP and EVS. It prints its plan, and acts only with -apply.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
	_ "time/tzdata" // for machines without zone files

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/examples/internal/fleet"
)

const about = `Deletes old snapshots whose names start with -prefix. Without -apply it only
prints its plan. Try: prune -prefix daily. -keep 2

For each volume it keeps:
  - the newest -keep snapshots;
  - the last snapshot of each of the latest -keep-daily days, -keep-weekly weeks
    and -keep-monthly months that have one;
  - all that are younger than -younger-than.
One snapshot can count for several of these. Days, weeks and months are those of
the time zone -tz, and weeks begin on Monday.

It never deletes a snapshot that is owned, locked, part of a group snapshot or
made by the backup service, that has no creation time, or whose state is neither
healthy nor failed. If the listing fails part-way, it deletes nothing.`

func main() { cli.Main("prune", run) }

func run(ctx context.Context, c *cli.Console) error {
	var source fleet.Source
	var apply bool
	r := rule{keep: -1}
	if err := c.Parse(about, func(flags *flag.FlagSet) {
		source.Define(flags)
		flags.StringVar(&r.prefix, "prefix", "", "consider only names that start with this `text` (required)")
		flags.Func("keep", "keep the newest `N` of each volume (required without -keep-daily, -keep-weekly or -keep-monthly)", count(&r.keep))
		flags.Func("keep-daily", "keep the last snapshot of each of `N` days", count(&r.daily))
		flags.Func("keep-weekly", "keep the last snapshot of each of `N` weeks", count(&r.weekly))
		flags.Func("keep-monthly", "keep the last snapshot of each of `N` months", count(&r.monthly))
		flags.Func("tz", "the time `zone` of days, weeks and months, such as Europe/Berlin (default UTC)", func(s string) (err error) {
			r.zone, err = parseZone(s)
			return err
		})
		flags.Func("younger-than", "also keep every snapshot below this `age`, such as 36h or 30d", func(s string) (err error) {
			r.youngerThan, err = parseAge(s)
			return err
		})
		flags.BoolVar(&apply, "apply", false, "delete; without it, only print the plan")
	}); err != nil {
		return err
	}
	if r.prefix == "" || r.keep < 0 && !r.byCalendar() {
		return cli.Usagef("-prefix and -keep are required, as in: -prefix daily. -keep 2; a daily, weekly or monthly keep can replace -keep")
	}
	systems, done, err := source.Open(c)
	if err != nil {
		return err
	}
	defer done()
	return prune(ctx, c, systems, r, apply)
}

// count reads a number in decimal, where IntVar would read 010 as 8.
func count(into *int) func(string) error {
	return func(s string) (err error) {
		if *into, err = strconv.Atoi(s); err != nil || *into < 0 {
			return errors.New("use a whole number, 0 or more")
		}
		return nil
	}
}

func parseZone(name string) (*time.Location, error) {
	zone, err := time.LoadLocation(name)
	if err != nil || name == "" { // an empty name would mean UTC, but is more likely an unset variable
		return nil, errors.New("use a zone such as UTC or Europe/Berlin")
	}
	return zone, nil
}

func parseAge(s string) (time.Duration, error) {
	age, err := time.ParseDuration(s)
	if digits, inDays := strings.CutSuffix(s, "d"); inDays {
		var days uint64
		days, err = strconv.ParseUint(digits, 10, 16) // few enough not to overflow
		age = time.Duration(days) * 24 * time.Hour
	}
	if err != nil || age < 0 {
		return 0, errors.New("use an age such as 90m, 36h or 30d")
	}
	return age, nil
}

func prune(ctx context.Context, c *cli.Console, systems fleet.Fleet, r rule, apply bool) error {
	now := time.Now()
	considered, err := systems.List(ctx, c, now, r.prefix)
	if err != nil {
		return fmt.Errorf("nothing was deleted, as the listing failed: %w", err)
	}

	var expired []fleet.Snapshot
	table := tabwriter.NewWriter(c.Out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "PLAN\tSERVICE\tVOLUME\tNAME\tAGE\tWHY")
	for _, d := range r.plan(considered, now) {
		action := "keep"
		if d.remove {
			action, expired = "delete", append(expired, d.Snapshot)
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\n", action, d.Service, cli.Escape(d.Volume), cli.Escape(d.Name), d.Age(now), cli.Escape(d.why))
	}
	if err := table.Flush(); err != nil {
		return err
	}
	if r.byCalendar() {
		c.Printf("\nDays, weeks and months are those of %s.\n", r.zone)
	}
	if !apply {
		c.Printf("\nWould delete %d of %d. Add -apply to do it.\n", len(expired), len(considered))
		return nil
	}
	slices.Reverse(expired) // each volume's oldest first, so that an interrupted run tends to leave the newest
	return deleteAll(ctx, c, systems, expired)
}

func deleteAll(ctx context.Context, c *cli.Console, systems fleet.Fleet, expired []fleet.Snapshot) error {
	ctx = snapsdk.WithProgress(ctx, func(p snapsdk.Progress) {
		if p.Total > 0 {
			c.Progress("deleting, at %d of %d", p.Done, p.Total)
		}
	})
	deleted := 0
	for i, err := range systems.DeleteMany(ctx, expired) {
		if err == nil || errors.Is(err, snapsdk.ErrNotFound) {
			deleted++
			continue
		}
		c.ClearProgress()
		fmt.Fprintf(c.Err, "%s %s: %v\n", cli.Escape(expired[i].Volume), cli.Escape(expired[i].Name), err)
	}
	c.Printf("\nDeleted %d of %d.\n", deleted, len(expired))
	if deleted < len(expired) {
		return fmt.Errorf("%d may be left; it is safe to run again", len(expired)-deleted)
	}
	return nil
}
