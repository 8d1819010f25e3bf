// Resume shows reconcilers that store an ONTAP job or an EVS snapshot's id, and pick it up after each restart.
package main

import (
	"cmp"
	"context"
	"encoding/json"
	"flag"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

const about = `Takes a snapshot on ONTAP and on EVS in short steps that share only their stored
state, as a Kubernetes controller does across restarts. It uses in-process fakes
unless you give -live. The snapshots are kept, and a second run with the same
-name finds them instead of taking more.`

func main() { cli.Main("resume", run) }

func run(ctx context.Context, c *cli.Console) error {
	var live bool
	var svm, volume, disk, name string
	if err := c.Parse(about, func(flags *flag.FlagSet) {
		flags.BoolVar(&live, "live", false, "use the systems that the ONTAP_* and OS_* variables name; needs -volume, -disk or both")
		flags.StringVar(&svm, "svm", "", "with -live, the `name` of the ONTAP volume's SVM")
		flags.StringVar(&volume, "volume", "", "with -live, the `name` of an ONTAP volume")
		flags.StringVar(&disk, "disk", "", "with -live, the `id` of an EVS disk")
		flags.StringVar(&name, "name", "nightly", "the `name` of the ONTAP snapshot, and the key of the EVS one")
	}); err != nil {
		return err
	}
	if live != (volume != "" || disk != "") {
		return cli.Usagef("-live needs -volume or -disk, and they need -live")
	}
	if !live {
		return onFakes(ctx, c, name)
	}
	if volume != "" {
		client, err := cli.Connect(ontap.ConfigFromEnv, ontap.New)
		if err != nil {
			return err
		}
		if err := onONTAP(ctx, c, client, svm, volume, name); err != nil {
			return err
		}
	}
	if disk == "" {
		return nil
	}
	client, err := cli.Connect(evs.ConfigFromEnv, evs.New)
	if err != nil {
		return err
	}
	return onEVS(ctx, c, client, disk, name)
}

func onFakes(ctx context.Context, c *cli.Console, name string) error {
	cluster := ontaptest.New(ontaptest.Options{JobDuration: 3 * time.Second, InMemory: true})
	defer cluster.Close()
	cluster.AddVolume("svm1", "db")
	if err := onONTAP(ctx, c, cluster.Client(), "svm1", "db", name); err != nil {
		return err
	}
	cloud := evstest.New(evstest.Options{WorkDuration: 3 * time.Second, InMemory: true})
	defer cloud.Close()
	return onEVS(ctx, c, cloud.Client(), cloud.AddVolume("db", 10).ID, name)
}

func onONTAP(ctx context.Context, c *cli.Console, client *ontap.Client, svm, volumeName, name string) error {
	volume, err := client.Volumes.Find(ctx, svm, volumeName)
	if err != nil {
		return err
	}
	for state := (State{VolumeUUID: volume.UUID, Name: name}); state.SnapshotUUID == ""; {
		next, err := Reconcile(ctx, client, state)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if state, err = restart(c, next); err != nil {
			return err
		}
	}
	return nil
}

func onEVS(ctx context.Context, c *cli.Console, client *evs.Client, diskID, key string) error {
	for state := (DiskState{VolumeID: diskID, Key: key}); !state.Available; {
		select {
		case <-time.After(time.Until(state.NotBefore)):
		case <-ctx.Done():
			return ctx.Err()
		}
		next, err := ReconcileDisk(ctx, client, state)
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
