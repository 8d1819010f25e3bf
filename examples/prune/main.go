// Prune deletes old snapshots of ONTAP and EVS. It prints its plan, and acts only with -apply.
package main

import (
	"context"
	"errors"
	"flag"
	"strconv"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/examples/internal/fleet"
)

const about = `Deletes old snapshots whose names start with -prefix. Without -apply it only
prints its plan. Try: prune -prefix daily. -keep 2

For each volume it keeps:
  - the newest -keep snapshots;
  - the last snapshot of each of the latest -keep-hourly hours, -keep-daily days,
    -keep-weekly weeks, -keep-monthly months and -keep-yearly years that have one;
  - all that are younger than -younger-than.
One snapshot can count for several of these. The periods are those of the time
zone -tz, and weeks begin on Monday. Only -keep 0 can leave a volume with none.

It never deletes a snapshot that is owned, locked, on a mirror, part of a group
snapshot or made by the backup service, that is dated in the future or not at all,
or whose state is neither healthy nor failed. If the listing fails part-way, it
deletes nothing.`

func main() { cli.Main("prune", run) }

func run(ctx context.Context, c *cli.Console) error {
	var source fleet.Source
	p, keep := pruner{Console: c}, -1
	if err := c.Parse(about, func(flags *flag.FlagSet) {
		source.Define(flags)
		flags.StringVar(&p.rule.Prefix, "prefix", "", "consider only names that start with this `text` (required)")
		flags.Func("match", "consider only volumes whose names match this `pattern` with * and ? (default all)", func(s string) (err error) {
			if s == "" { // more likely an unset variable than a wish to prune every volume
				return errors.New("use a pattern such as 'db*'")
			}
			p.match, err = cli.Pattern(s)
			return err
		})
		flags.Func("keep", "keep the newest `N` of each volume (required without one of the other -keep flags)", count(&keep))
		flags.Func("keep-hourly", "keep the last snapshot of each of `N` hours", count(&p.rule.Hourly))
		flags.Func("keep-daily", "keep the last snapshot of each of `N` days", count(&p.rule.Daily))
		flags.Func("keep-weekly", "keep the last snapshot of each of `N` weeks", count(&p.rule.Weekly))
		flags.Func("keep-monthly", "keep the last snapshot of each of `N` months", count(&p.rule.Monthly))
		flags.Func("keep-yearly", "keep the last snapshot of each of `N` years", count(&p.rule.Yearly))
		flags.Func("tz", "the time `zone` of those periods, such as Europe/Berlin (default UTC)", cli.Zone(&p.rule.Location))
		flags.Func("younger-than", "also keep every snapshot below this `age`, such as 36h or 30d", func(s string) (err error) {
			p.rule.Within, err = parseAge(s)
			return err
		})
		flags.BoolVar(&p.apply, "apply", false, "delete; without it, only print the plan")
	}); err != nil {
		return err
	}
	if p.rule.Prefix == "" || keep < 0 && !p.byCalendar() {
		return cli.Usagef("-prefix and -keep are required, as in: -prefix daily. -keep 2; a keep by period, such as -keep-daily, can replace -keep")
	}
	p.rule.Last, p.rule.AllowNone = max(keep, 0), keep == 0
	systems, done, err := source.Open(c)
	if err != nil {
		return err
	}
	defer done()
	return p.run(ctx, systems)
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
