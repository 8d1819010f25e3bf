// Quickstart creates, lists, renames and deletes a snapshot, on ONTAP and on EVS.
//
// It runs against in-process fakes. With -live it uses the systems that the
// ONTAP_* and OS_* variables name, and touches only the snapshot that it makes.
// Like every example, it exits with 1 on failure, 2 on wrong flags or settings,
// and 130 when interrupted.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

// errSettings marks what is wrong with the flags or the environment.
var errSettings = errors.New("wrong flags or settings")

func main() {
	live := flag.Bool("live", false, "use real systems; needs -volume, -disk or both")
	svm := flag.String("svm", "", "with -live, the `name` of the ONTAP volume's SVM")
	volume := flag.String("volume", "", "with -live, the `name` of an ONTAP volume")
	disk := flag.String("disk", "", "with -live, the `id` of an EVS disk")
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // so that a second Ctrl-C ends the program at once
	var err error
	switch {
	case flag.NArg() > 0 || *live != (*volume != "" || *disk != ""):
		err = fmt.Errorf("%w: give no arguments for the fakes, or -live with -volume or -disk", errSettings)
	case *live:
		err = onLiveSystems(ctx, os.Stdout, *svm, *volume, *disk)
	default:
		err = onFakes(ctx, os.Stdout, false)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "quickstart:", err)
		os.Exit(exitCode(ctx, err))
	}
}

func exitCode(ctx context.Context, err error) int {
	switch {
	case errors.Is(err, errSettings):
		return 2
	case ctx.Err() != nil:
		return 130
	}
	return 1
}

func onFakes(ctx context.Context, out io.Writer, inMemory bool) error {
	cluster := ontaptest.New(ontaptest.Options{JobDuration: 1200 * time.Millisecond, InMemory: inMemory})
	defer cluster.Close()
	volume := cluster.AddVolume("svm1", "db")
	for day := 1; day <= 4; day++ {
		cluster.AddSnapshot(volume.UUID, ontap.Snapshot{Name: fmt.Sprintf("daily.%d", day), CreateTime: time.Now().AddDate(0, 0, day-5)})
	}
	cloud := evstest.New(evstest.Options{WorkDuration: 300 * time.Millisecond, InMemory: inMemory})
	defer cloud.Close()
	disk := cloud.AddVolume("db", 10)

	fmt.Fprintln(out, "Running against in-process fakes.")
	if err := tourONTAP(ctx, out, cluster.Config(), "svm1", "db"); err != nil {
		return err
	}
	return tourEVS(ctx, out, cloud.Config(), disk.ID)
}

func onLiveSystems(ctx context.Context, out io.Writer, svm, volume, disk string) error {
	var ontapErr, evsErr error
	if volume != "" {
		cfg, err := ontap.ConfigFromEnv()
		if err != nil {
			return fmt.Errorf("%w: %w", errSettings, err)
		}
		ontapErr = tourONTAP(ctx, out, cfg, svm, volume)
	}
	if disk != "" {
		cfg, err := evs.ConfigFromEnv()
		if err != nil {
			return errors.Join(ontapErr, fmt.Errorf("%w: %w", errSettings, err))
		}
		evsErr = tourEVS(ctx, out, cfg, disk)
	}
	return errors.Join(ontapErr, evsErr)
}

func showProgress(ctx context.Context, out io.Writer) context.Context {
	return snapsdk.WithProgress(ctx, func(p snapsdk.Progress) { fmt.Fprintf(out, "    ... %s\n", p.State) })
}

func newName() string { return "quickstart_" + time.Now().UTC().Format("20060102_150405") }

func tourONTAP(ctx context.Context, out io.Writer, cfg ontap.Config, svm, volumeName string) error {
	c, err := ontap.New(cfg)
	if err != nil {
		return fmt.Errorf("%w: %w", errSettings, err)
	}
	volume, err := c.Volumes.Find(ctx, svm, volumeName)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "\nONTAP\n  found volume %q in SVM %q\n  creating a snapshot\n", volume.Name, volume.SVM.Name)
	snap, err := c.Snapshots.Create(showProgress(ctx, out), volume.UUID, ontap.SnapshotCreate{Name: newName()})
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "  created %q\n  listing, two to a page\n", snap.Name)

	list := c.Snapshots.List(volume.UUID, &ontap.ListSnapshotsParams{MaxRecords: 2, OrderBy: []string{"create_time"}})
	for s, err := range list.All(ctx) {
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "    %s  %q\n", s.CreateTime.UTC().Format(time.DateTime), s.Name)
	}

	renamed := snap.Name + "_renamed"
	if err := c.Snapshots.Update(ctx, volume.UUID, snap.UUID, ontap.SnapshotUpdate{Name: renamed}); err != nil {
		return err
	}
	fmt.Fprintf(out, "  renamed it to %q\n", renamed)
	if err := c.Snapshots.Delete(ctx, volume.UUID, snap.UUID); err != nil {
		return err
	}
	fmt.Fprintln(out, "  deleted it")
	return nil
}

func tourEVS(ctx context.Context, out io.Writer, cfg evs.Config, diskID string) error {
	c, err := evs.New(cfg)
	if err != nil {
		return fmt.Errorf("%w: %w", errSettings, err)
	}
	disk, err := c.Volumes.Get(ctx, diskID)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "\nEVS\n  found disk %q of %d GiB\n  creating a snapshot\n", disk.Name, disk.Size)
	ctx = showProgress(ctx, out)
	snap, err := c.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: disk.ID, Name: newName(), Force: disk.Status == evs.VolumeStatusInUse})
	if err != nil {
		return err
	}
	count, err := c.Snapshots.Count(ctx, &evs.ListSnapshotsParams{VolumeID: disk.ID})
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "  created %q; the disk now has %d\n", snap.Name, count)

	if snap, err = c.Snapshots.Update(ctx, snap.ID, evs.SnapshotUpdate{Name: new(snap.Name + "_renamed")}); err != nil {
		return err
	}
	fmt.Fprintf(out, "  renamed it to %q\n  deleting it\n", snap.Name)
	return c.Snapshots.Delete(ctx, snap.ID)
}
