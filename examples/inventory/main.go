// Inventory lists all snapshots of ONTAP and EVS, as a table or as JSON lines.
package main

import (
	"cmp"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/examples/internal/fleet"
)

const about = `Lists all snapshots, with their age, their size and what blocks their deletion.
One that nothing blocks may still be needed, as on a SnapMirror vault. To see what
is safe to delete, use prune.`

func main() { cli.Main("inventory", run) }

func run(ctx context.Context, c *cli.Console) error {
	var source fleet.Source
	var asJSON bool
	if err := c.Parse(about, func(flags *flag.FlagSet) {
		source.Define(flags)
		flags.BoolVar(&asJSON, "json", false, "write one JSON object per line, as the snapshots arrive")
	}); err != nil {
		return err
	}
	systems, done, err := source.Open(c)
	if err != nil {
		return err
	}
	defer done()
	if asJSON {
		return writeJSON(ctx, c, systems)
	}
	return writeTable(ctx, c, systems)
}

func writeJSON(ctx context.Context, c *cli.Console, systems fleet.Fleet) error {
	return each(ctx, c, systems, func(s snapshot) error {
		line, err := json.Marshal(s)
		if err != nil {
			return err
		}
		c.ClearProgress()
		_, err = fmt.Fprintln(c.Out, escapeJSON(line))
		return err
	})
}

// escapeJSON also escapes the control characters that JSON lets through, such as U+009B.
func escapeJSON(line []byte) string {
	var b strings.Builder
	for _, r := range string(line) {
		if r <= 0xffff && !strconv.IsPrint(r) {
			fmt.Fprintf(&b, `\u%04x`, r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func writeTable(ctx context.Context, c *cli.Console, systems fleet.Fleet) error {
	// A volume that is renamed may move in the list's order, and bring its snapshots a second time.
	latest := map[[3]string]snapshot{}
	if err := each(ctx, c, systems, func(s snapshot) error {
		latest[[3]string{s.Service, s.VolumeID, s.ID}] = s
		return nil
	}); err != nil {
		return err
	}

	now := time.Now()
	table := tabwriter.NewWriter(c.Out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "SERVICE\tVOLUME\tNAME\tAGE\tSIZE\tBLOCKED BY")
	for _, s := range slices.SortedFunc(maps.Values(latest), compare) {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\n", s.Service, cli.Escape(s.Volume), cli.Escape(cmp.Or(s.Name, s.ID)),
			cli.Age(s.Created, now), size(s.Bytes), cli.Escape(cmp.Or(strings.Join(s.Blockers, "; "), "-")))
	}
	return table.Flush()
}

// compare orders snapshots by service and volume, and then newest first.
func compare(a, b snapshot) int {
	return cmp.Or(strings.Compare(b.Service, a.Service), strings.Compare(a.Volume, b.Volume), strings.Compare(a.VolumeID, b.VolumeID),
		b.Created.Compare(a.Created), strings.Compare(b.Name, a.Name), strings.Compare(a.ID, b.ID))
}

func size(bytes int64) string {
	if bytes == 0 { // ONTAP gives none before 9.9
		return "-"
	}
	value, units := float64(bytes), []string{"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"}
	for ; value >= 1024; value /= 1024 {
		units = units[1:]
	}
	return fmt.Sprintf("%.1f %s", value, units[0])
}
