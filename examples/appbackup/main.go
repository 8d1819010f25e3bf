// Appbackup takes one application-consistent backup of consistency groups on several ONTAP clusters.
package main

import (
	"context"
	"errors"
	"flag"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

const about = `Takes snapshots of consistency groups on several clusters at one point in time.
It uses two in-process fakes unless you give -live. Quiesce the application
before you run it, and resume the application afterwards.`

func main() { cli.Main("appbackup", run) }

// place is a group and its cluster.
type place struct {
	client     *ontap.Client
	svm, group string
}

func run(ctx context.Context, c *cli.Console) error {
	var live [][]string
	var name string
	if err := c.Parse(about, func(flags *flag.FlagSet) {
		flags.StringVar(&name, "name", "backup_"+time.Now().UTC().Format("20060102_150405"), "the snapshots' `name`")
		flags.Func("live", "use the real group `host/svm/group`, with the credentials in the ONTAP_* variables; repeat it for each group", func(s string) error {
			parts := strings.Split(s, "/")
			if len(parts) != 3 || slices.Contains(parts, "") {
				return errors.New("use host/svm/group")
			}
			live = append(live, parts)
			return nil
		})
	}); err != nil {
		return err
	}

	var places []place
	for _, parts := range live {
		// The flag names the host, and the environment supplies the credentials.
		if err := os.Setenv("ONTAP_ENDPOINT", parts[0]); err != nil {
			return err
		}
		client, err := cli.Connect(ontap.ConfigFromEnv, ontap.New)
		if err != nil {
			return err
		}
		places = append(places, place{client, parts[1], parts[2]})
	}
	if len(live) == 0 {
		for _, role := range []string{"data", "logs"} {
			cluster := ontaptest.New(ontaptest.Options{Name: role})
			defer cluster.Close()
			cluster.AddGroup(role, cluster.AddVolume("svm1", role+"1").UUID, cluster.AddVolume("svm1", role+"2").UUID)
			places = append(places, place{cluster.Client(), "svm1", role})
		}
	}
	return backUp(ctx, c, places, name)
}

func backUp(ctx context.Context, c *cli.Console, places []place, name string) error {
	// Look everything up first: while the groups are fenced, the application cannot write.
	var targets []ontap.GroupTarget
	for _, p := range places {
		group, err := p.client.Groups.Find(ctx, p.svm, p.group)
		if err != nil {
			return err
		}
		snapshot := ontap.GroupSnapshotCreate{Name: name, ConsistencyType: ontap.ConsistencyTypeApplication}
		if len(group.Volumes) == 1 { // ONTAP fences a one-volume group only on request, which needs 9.14
			snapshot.WriteFence = new(true)
		}
		targets = append(targets, ontap.GroupTarget{Client: p.client, GroupUUID: group.UUID, Snapshot: snapshot})
	}

	results, err := ontap.SnapshotTogether(ctx, targets, 10*time.Second, func(context.Context) error {
		// Record the database's log position here. This function must not write to the fenced volumes.
		c.Printf("all %d groups are fenced\n", len(targets))
		return nil
	})
	for i, result := range results {
		if result.Err != nil {
			c.Printf("%s: %v\n", places[i].group, result.Err)
		} else {
			c.Printf("%s: committed %s\n", places[i].group, name)
		}
	}
	return err
}
