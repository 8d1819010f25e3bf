// Resume shows reconcilers that store an ONTAP job or an EVS snapshot's id, and pick it up after each restart.
package main

import (
	"cmp"
	"context"
	"encoding/json"
	"flag"
	"time"

	"github.com/snapsdk/snapsdk/evs/evstest"
	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

func main() { cli.Main("resume", run) }

func run(ctx context.Context, c *cli.Console) error {
	if err := c.Parse("Takes a snapshot on each fake, in steps that share only their stored state.", func(*flag.FlagSet) {}); err != nil {
		return err
	}
	return onFakes(ctx, c)
}

func onFakes(ctx context.Context, c *cli.Console) error {
	cluster := ontaptest.New(ontaptest.Options{JobDuration: 3 * time.Second, InMemory: true})
	defer cluster.Close()
	for state := (State{VolumeUUID: cluster.AddVolume("svm1", "db").UUID, Name: "nightly"}); state.SnapshotUUID == ""; {
		next, err := Reconcile(ctx, cluster.Client(), state)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if state, err = restart(c, next); err != nil {
			return err
		}
	}

	cloud := evstest.New(evstest.Options{WorkDuration: 3 * time.Second, InMemory: true})
	defer cloud.Close()
	for state := (DiskState{VolumeID: cloud.AddVolume("db", 10).ID, Key: "nightly"}); !state.Available; {
		next, err := ReconcileDisk(ctx, cloud.Client(), state)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if state, err = restart(c, next); err != nil {
			return err
		}
	}
	return nil
}

// restart passes the state through JSON, as a store would.
func restart[S any](c *cli.Console, before S) (after S, err error) {
	stored, err := json.Marshal(before)
	if err != nil {
		return after, err
	}
	c.Printf("stored %s\n", stored)
	err = json.Unmarshal(stored, &after)
	return after, err
}
