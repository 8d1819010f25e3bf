package evstest_test

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
)

// Work that takes an hour can be looked at half-way, and finished at once.
func ExampleServer_Advance() {
	srv := evstest.New(evstest.Options{Flavor: evstest.Cinder, WorkDuration: time.Hour})
	defer srv.Close()
	ctx, c := context.Background(), srv.Client()

	snap, err := c.Snapshots.BeginCreate(ctx, evs.SnapshotCreate{VolumeID: srv.AddVolume("db", 10).ID})
	if err != nil {
		panic(err)
	}
	fmt.Println(snap.Status, errors.Is(c.Snapshots.Delete(ctx, snap.ID), snapsdk.ErrWrongState))

	srv.Advance(time.Hour)
	snap, err = c.Snapshots.WaitAvailable(ctx, snap.ID)
	fmt.Println(snap.Status, err)
	// Output:
	// creating true
	// available <nil>
}
