// Package fleet shows the snapshots of both services in one form, for inventory and prune.
package fleet

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/ontap"
)

// Snapshot is a snapshot of either service.
type Snapshot struct {
	Service  string    `json:"service"`
	Volume   string    `json:"volume"`
	VolumeID string    `json:"volume_id"`
	Name     string    `json:"name"`
	ID       string    `json:"id"`
	Created  time.Time `json:"created,omitzero"`
	Bytes    int64     `json:"bytes"`
	// Blockers says why it cannot, or should not, be deleted.
	Blockers []string `json:"blockers,omitzero"`
	// Unusable marks one that cannot be restored from, and so is no backup.
	Unusable bool `json:"unusable,omitzero"`
}

// Fleet is a client of each service in use. Either may be nil.
type Fleet struct {
	ONTAP *ontap.Client
	EVS   *evs.Client
}

// Source is the flags that choose the systems.
type Source struct {
	live    bool
	service string
}

// Define declares the flags.
func (s *Source) Define(flags *flag.FlagSet) {
	flags.BoolVar(&s.live, "live", false, "use the systems that the ONTAP_* and OS_* variables name, not the fakes")
	flags.StringVar(&s.service, "service", "both", "`which` to use: ontap, evs or both")
}

// Open connects. Call the function that it returns when done.
func (s *Source) Open(c *cli.Console) (f Fleet, done func(), err error) {
	if s.service != "ontap" && s.service != "evs" && s.service != "both" {
		return f, nil, cli.Usagef("-service is %q; use ontap, evs or both", s.service)
	}
	ontapConfig, evsConfig, done := ontap.ConfigFromEnv, evs.ConfigFromEnv, func() {}
	if !s.live {
		fmt.Fprintln(c.Err, "Using in-process fakes; add -live for real systems.")
		demo := NewDemo()
		ontapConfig = func() (ontap.Config, error) { return demo.Cluster.Config(), nil }
		evsConfig = func() (evs.Config, error) { return demo.Cloud.Config(), nil }
		done = demo.Close
	}
	if s.service != "evs" {
		f.ONTAP, err = connect(ontapConfig, ontap.New)
	}
	if s.service != "ontap" && err == nil {
		f.EVS, err = connect(evsConfig, evs.New)
	}
	if err != nil {
		done()
		return f, nil, cli.Usagef("%w; -service chooses one service", err)
	}
	return f, done, nil
}

func connect[Config, Client any](configure func() (Config, error), build func(Config) (*Client, error)) (*Client, error) {
	cfg, err := configure()
	if err != nil {
		return nil, err
	}
	return build(cfg)
}

// Walk visits every snapshot, and stops at the first error.
func (f Fleet) Walk(ctx context.Context, c *cli.Console, now time.Time, visit func(Snapshot) error) error {
	count := 0
	counting := func(s Snapshot) error {
		if count++; count%500 == 1 {
			c.Progress("listing %s, at snapshot %d", s.Service, count)
		}
		return visit(s)
	}
	defer c.ClearProgress()
	if f.ONTAP != nil {
		if err := f.walkONTAP(ctx, now, counting); err != nil {
			return err
		}
	}
	if f.EVS != nil {
		return f.walkEVS(ctx, counting)
	}
	return nil
}

func (f Fleet) walkONTAP(ctx context.Context, now time.Time, visit func(Snapshot) error) error {
	// ONTAP lets a member of a group snapshot be deleted, which spoils the whole.
	// Members bear the group snapshot's name on every release.
	inGroup := map[[2]string]bool{}
	for g, err := range f.ONTAP.GroupSnapshots.ListAll(&ontap.ListGroupSnapshotsParams{Fields: []string{"svm.uuid"}}).All(ctx) {
		if errors.Is(err, snapsdk.ErrUnsupported) { // a release without groups
			break
		}
		if err != nil {
			return err
		}
		inGroup[[2]string{g.SVM.UUID, g.Name}] = true
	}
	for s, err := range f.ONTAP.Snapshots.ListAll(nil).All(ctx) {
		if err != nil {
			return err
		}
		item := Snapshot{
			Service: "ontap", Volume: s.SVM.Name + "/" + s.Volume.Name, VolumeID: s.Volume.UUID, Name: s.Name, ID: s.UUID,
			Created: s.CreateTime, Bytes: s.Size, Unusable: s.State != "" && s.State != ontap.SnapshotStateValid,
		}
		item.blockIf(s.Owned(), "owned by "+strings.Join(s.Owners, ", "))
		item.blockIf(s.Locked(now), "locked until "+s.LockedUntil().UTC().Format(time.DateOnly))
		item.blockIf(inGroup[[2]string{s.SVM.UUID, s.Name}], "part of a group snapshot")
		if err := visit(item); err != nil {
			return err
		}
	}
	return nil
}

func (f Fleet) walkEVS(ctx context.Context, visit func(Snapshot) error) error {
	names := map[string]string{}
	for disk, err := range f.EVS.Volumes.List(nil).All(ctx) {
		if err != nil {
			return err
		}
		names[disk.ID] = disk.Name
	}
	for s, err := range f.EVS.Snapshots.List(nil).All(ctx) {
		if err != nil {
			return err
		}
		item := Snapshot{
			Service: "evs", Volume: cmp.Or(names[s.VolumeID], s.VolumeID), VolumeID: s.VolumeID, Name: s.Name, ID: s.ID,
			Created: s.CreatedAt, Bytes: s.Size << 30, Unusable: s.Status != evs.SnapshotStatusAvailable,
		}
		item.blockIf(s.OwnedByBackup(), "owned by the backup service")
		item.blockIf(item.Unusable && s.Status != evs.SnapshotStatusError, "status "+string(s.Status))
		if err := visit(item); err != nil {
			return err
		}
	}
	return nil
}

func (s *Snapshot) blockIf(blocked bool, reason string) {
	if blocked {
		s.Blockers = append(s.Blockers, reason)
	}
}

// Delete deletes a snapshot that Walk gave.
func (f Fleet) Delete(ctx context.Context, s Snapshot) error {
	if s.Service == "ontap" {
		return f.ONTAP.Snapshots.Delete(ctx, s.VolumeID, s.ID)
	}
	return f.EVS.Snapshots.Delete(ctx, s.ID)
}

// Compare orders snapshots by service and volume, then newest first.
func Compare(a, b Snapshot) int {
	return cmp.Or(strings.Compare(b.Service, a.Service), strings.Compare(a.Volume, b.Volume), strings.Compare(a.VolumeID, b.VolumeID),
		b.Created.Compare(a.Created), strings.Compare(b.Name, a.Name))
}

// Age returns a snapshot's age in its largest whole unit.
func (s Snapshot) Age(now time.Time) string {
	switch age := max(now.Sub(s.Created), 0); {
	case s.Created.IsZero():
		return "unknown"
	case age >= 24*time.Hour:
		return fmt.Sprintf("%dd", age/(24*time.Hour))
	case age >= time.Hour:
		return fmt.Sprintf("%dh", age/time.Hour)
	default:
		return fmt.Sprintf("%dm", age/time.Minute)
	}
}
