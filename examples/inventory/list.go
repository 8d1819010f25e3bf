package main

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/examples/internal/fleet"
	"github.com/snapsdk/snapsdk/ontap"
)

// snapshot is a snapshot of either service.
type snapshot struct {
	Service  string    `json:"service"`
	Volume   string    `json:"volume"`
	VolumeID string    `json:"volume_id"`
	Name     string    `json:"name"`
	ID       string    `json:"id"`
	Created  time.Time `json:"created,omitzero"`
	Bytes    int64     `json:"bytes"`
	// Blockers says what holds the snapshot. It is for people: to choose what to delete, use PlanPrune.
	Blockers []string `json:"blockers,omitzero"`
	// Unusable marks a snapshot that may not be restorable.
	Unusable bool `json:"unusable,omitzero"`
}

func (s *snapshot) blockIf(blocked bool, reason string) {
	if blocked {
		s.Blockers = append(s.Blockers, reason)
	}
}

// each visits the snapshots as they arrive, and stops at the first error.
func each(ctx context.Context, c *cli.Console, systems fleet.Fleet, visit func(snapshot) error) error {
	count := 0
	counting := func(s snapshot) error {
		if count++; count%500 == 1 {
			c.Progress("listing %s, at snapshot %d", s.Service, count)
		}
		return visit(s)
	}
	defer c.ClearProgress()
	if systems.ONTAP != nil {
		if err := eachONTAP(ctx, systems.ONTAP, counting); err != nil {
			return err
		}
	}
	if systems.EVS != nil {
		return eachEVS(ctx, systems.EVS, counting)
	}
	return nil
}

func eachONTAP(ctx context.Context, c *ontap.Client, visit func(snapshot) error) error {
	inGroup, err := groupParts(ctx, c)
	if err != nil {
		return err
	}
	for s, err := range c.Snapshots.ListAll(nil).All(ctx) {
		if err != nil {
			return err
		}
		item := snapshot{
			Service: "ontap", Volume: s.SVM.Name + "/" + s.Volume.Name, VolumeID: s.Volume.UUID, Name: s.Name, ID: s.UUID,
			Created: s.CreateTime, Bytes: s.Size, Unusable: s.State != "" && s.State != ontap.SnapshotStateValid,
		}
		item.blockIf(s.Owned(), "owned by "+strings.Join(s.Owners, ", "))
		item.blockIf(s.Locked(time.Now()), "locked until "+s.LockedUntil().UTC().Format(time.DateOnly))
		item.blockIf(item.Unusable && s.State != ontap.SnapshotStateInvalid, "state "+string(s.State))
		item.blockIf(inGroup[s.UUID] || inGroup[s.SVM.UUID+"/"+s.Name], "part of a group snapshot")
		if err := visit(item); err != nil {
			return err
		}
	}
	return nil
}

// groupParts returns the UUIDs of the group snapshots' parts and, as ONTAP lists those only from 9.12, each "SVM's UUID/name".
func groupParts(ctx context.Context, c *ontap.Client) (map[string]bool, error) {
	parts := map[string]bool{}
	for g, err := range c.GroupSnapshots.ListAll(nil).All(ctx) {
		if err != nil && !errors.Is(err, snapsdk.ErrUnsupported) { // groups came with 9.10
			return nil, err
		}
		parts[g.SVM.UUID+"/"+g.Name] = true
		for _, part := range g.SnapshotVolumes {
			parts[part.Snapshot.UUID] = true
		}
	}
	return parts, nil
}

func eachEVS(ctx context.Context, c *evs.Client, visit func(snapshot) error) error {
	names := map[string]string{}
	for disk, err := range c.Volumes.List(nil).All(ctx) {
		if err != nil {
			return err
		}
		names[disk.ID] = disk.Name
	}
	for s, err := range c.Snapshots.List(nil).All(ctx) {
		if err != nil {
			return err
		}
		item := snapshot{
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
