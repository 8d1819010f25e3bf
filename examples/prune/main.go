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

const about = `Of each volume's snapshots whose names start with -prefix, keeps the newest -keep,
the last of each of the latest -keep-daily days, -keep-weekly weeks and
-keep-monthly months that have one, and all that are younger than -younger-than.
It deletes the rest. One snapshot can count for several of these. Days, months
and weeks, which begin on Monday, are those of the time zone -tz.

It never deletes a snapshot that is owned, locked, part of a group snapshot, made
by the backup service, without a creation time, or in a state that shows neither
that it is sound nor that it is worthless. If the listing fails part-way, it
deletes nothing. Try: prune -prefix daily. -keep 2`

func main() { cli.Main("prune", run) }

func run(ctx context.Context, c *cli.Console) error {
	var source fleet.Source
	var apply bool
	r := rule{keep: -1}
	if err := c.Parse(about, func(flags *flag.FlagSet) {
		source.Define(flags)
		flags.StringVar(&r.prefix, "prefix", "", "consider only names that start with this `text` (required)")
		flags.Func("keep", "keep the newest `N` of each volume (required without a daily, weekly or monthly keep)", count(&r.keep))
		flags.Func("keep-daily", "keep the last of each of `N` days", count(&r.daily))
		flags.Func("keep-weekly", "keep the last of each of `N` weeks", count(&r.weekly))
		flags.Func("keep-monthly", "keep the last of each of `N` months", count(&r.monthly))
		flags.Func("tz", "the time `zone` of days, weeks and months, such as Europe/Berlin (default UTC)", func(s string) (err error) {
			r.zone, err = parseZone(s)
			return err
		})
		flags.Func("younger-than", "also keep all below this `age`, such as 36h or 30d", func(s string) (err error) {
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
	if err != nil || name == "" { // which would be UTC, though it is likelier an unset variable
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

	var doomed []fleet.Snapshot
	table := tabwriter.NewWriter(c.Out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "PLAN\tSERVICE\tVOLUME\tNAME\tAGE\tWHY")
	for _, d := range r.plan(considered, now) {
		action := "keep"
		if d.remove {
			action, doomed = "delete", append(doomed, d.Snapshot)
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
		c.Printf("\nWould delete %d of %d. Add -apply to do it.\n", len(doomed), len(considered))
		return nil
	}
	slices.Reverse(doomed) // each volume's oldest first, so that an interrupted run tends to leave the newest
	return deleteAll(ctx, c, systems, doomed)
}

func deleteAll(ctx context.Context, c *cli.Console, systems fleet.Fleet, doomed []fleet.Snapshot) error {
	ctx = snapsdk.WithProgress(ctx, func(p snapsdk.Progress) {
		if p.Total > 0 {
			c.Progress("deleting, at %d of %d", p.Done, p.Total)
		}
	})
	deleted := 0
	for i, err := range systems.DeleteMany(ctx, doomed) {
		if err == nil || errors.Is(err, snapsdk.ErrNotFound) {
			deleted++
			continue
		}
		c.ClearProgress()
		fmt.Fprintf(c.Err, "%s %s: %v\n", cli.Escape(doomed[i].Volume), cli.Escape(doomed[i].Name), err)
	}
	c.Printf("\nDeleted %d of %d.\n", deleted, len(doomed))
	if deleted < len(doomed) {
		return fmt.Errorf("%d may be left; it is safe to run again", len(doomed)-deleted)
	}
	return nil
}
