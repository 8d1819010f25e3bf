// Nightly snapshots the volumes that match a pattern, on ONTAP and EVS, and proves that one snapshot restores.
package main

import (
	"context"
	"errors"
	"flag"
	"time"

	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/examples/internal/fleet"
)

const about = `Gives each volume whose name matches -match a snapshot called nightly.<date>. Then
it proves one snapshot on each service, another each night, by making a volume
from it and deleting that.

It can be killed and run again at any point. It takes only the snapshots that are
missing, and deletes what an earlier run left. It deletes no volume but an unused
one that it made. If tonight's snapshot is in error, or invalid on a volume that is
online, it deletes that, so that the next run takes another. Do not run two at
once, as EVS could then take a snapshot twice.

If your scheduler goes by local time, set -tz to its zone. Otherwise two nights can
have the same date when the clocks change, and the second takes no snapshot.
For the same reason, set -date when you repeat an evening's run after midnight.
To delete old snapshots, use: prune -prefix nightly. -keep 6`

func main() { cli.Main("nightly", run) }

func run(ctx context.Context, c *cli.Console) error {
	n, source, err := parse(c)
	if err != nil {
		return err
	}
	systems, done, err := source.Open(c)
	if err != nil {
		return err
	}
	defer done()
	return n.run(ctx, systems)
}

func parse(c *cli.Console) (n night, source fleet.Source, err error) {
	n.Console = c
	var pattern string
	var date *time.Time
	zone := time.UTC
	if err := c.Parse(about, func(flags *flag.FlagSet) {
		source.Define(flags)
		flags.StringVar(&pattern, "match", "", "the volumes' names, as a `pattern` with * and ? (required with -live)")
		flags.DurationVar(&n.timeout, "timeout", time.Hour, "how long each step, such as one service's snapshots, may take; 0 is no limit")
		flags.Func("date", "the night's `date`, such as 2026-01-31 (default: today, in -tz)", func(s string) error {
			given, err := time.Parse(time.DateOnly, s)
			if err != nil {
				return errors.New("use a date such as 2026-01-31")
			}
			date = &given
			return nil
		})
		flags.Func("tz", "the time `zone` of today's date, such as Europe/London (default UTC)", cli.Zone(&zone))
	}); err != nil {
		return n, source, err
	}
	if n.timeout < 0 {
		return n, source, cli.Usagef("-timeout is negative; use a duration such as 30m, or 0 for no limit")
	}
	if pattern == "" {
		if source.Live() {
			return n, source, cli.Usagef("-live needs -match, as in: -match 'db*'")
		}
		pattern = "*"
	}
	if n.match, err = cli.Pattern(pattern); err != nil {
		return n, source, cli.Usagef("-match: %w", err)
	}
	if n.date = time.Now().In(zone); date != nil {
		n.date = *date
	}
	return n, source, nil
}
