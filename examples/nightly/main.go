// Nightly snapshots the volumes that match a pattern, on ONTAP and EVS, and proves that one snapshot restores.
package main

import (
	"context"
	"errors"
	"flag"
	"regexp"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/examples/internal/fleet"
)

const about = `Gives each volume whose name matches -match a snapshot called nightly.<date>. Then
it proves one snapshot on each service, another each night, by making a volume
from it and deleting that.

It can be killed and run again at any point. It takes only the snapshots that are
missing, and deletes what an earlier run left. It deletes no volume but an unused
one that it made. Do not run two at once, as EVS could then take a snapshot twice.
To delete old snapshots, use: prune -prefix nightly. -keep 6`

func main() { cli.Main("nightly", run) }

func run(ctx context.Context, c *cli.Console) error {
	var source fleet.Source
	var pattern string
	var timeout time.Duration
	date := time.Now().UTC()
	if err := c.Parse(about, func(flags *flag.FlagSet) {
		source.Define(flags)
		flags.StringVar(&pattern, "match", "", "the volumes' names, as a `pattern` with * and ? (required with -live)")
		flags.DurationVar(&timeout, "timeout", time.Hour, "how long each step, such as one service's snapshots, may take; 0 is no limit")
		flags.Func("date", "the night's `date`, such as 2026-01-31 (default: today, in UTC)", func(s string) (err error) {
			if date, err = time.Parse(time.DateOnly, s); err != nil {
				return errors.New("use a date such as 2026-01-31")
			}
			return nil
		})
	}); err != nil {
		return err
	}
	if timeout < 0 {
		return cli.Usagef("-timeout is negative; use a duration such as 30m, or 0 for no limit")
	}
	if pattern == "" {
		if source.Live() {
			return cli.Usagef("-live needs -match, as in: -match 'db*'")
		}
		pattern = "*"
	}
	match, err := compile(pattern)
	if err != nil {
		return cli.Usagef("-match: %w", err)
	}
	systems, done, err := source.Open(c)
	if err != nil {
		return err
	}
	defer done()
	return (&night{Console: c, date: date, match: match, timeout: timeout}).run(ctx, systems)
}

// compile reads a pattern. With path.Match, a star would miss the disks that have a slash in their name.
func compile(pattern string) (*regexp.Regexp, error) {
	return regexp.Compile("(?s)^" + strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(pattern)) + "$")
}
