// Resume shows a reconciler that stores an ONTAP job and picks it up after each restart.
package main

import (
	"context"
	"encoding/json"
	"flag"
	"time"

	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

func main() { cli.Main("resume", run) }

func run(ctx context.Context, c *cli.Console) error {
	if err := c.Parse("Takes a snapshot on a fake cluster, in steps that share only their stored state.", func(*flag.FlagSet) {}); err != nil {
		return err
	}
	cluster := ontaptest.New(ontaptest.Options{JobDuration: 3 * time.Second})
	defer cluster.Close()
	state := State{VolumeUUID: cluster.AddVolume("svm1", "db").UUID, Name: "nightly"}
	for state.SnapshotUUID == "" && ctx.Err() == nil {
		next, err := Reconcile(ctx, cluster.Client(), state)
		if err != nil {
			return err
		}
		if state, err = restart(c, next); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// restart passes the state through JSON, as a store would.
func restart(c *cli.Console, before State) (after State, err error) {
	stored, err := json.Marshal(before)
	if err != nil {
		return after, err
	}
	c.Printf("stored %s\n", stored)
	err = json.Unmarshal(stored, &after)
	return after, err
}
