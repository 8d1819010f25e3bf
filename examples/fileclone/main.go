// Fileclone clones a file within an ONTAP volume, with a clone token that reserves split load for it.
package main

import (
	"context"
	"errors"
	"flag"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

const about = `Clones a file within an ONTAP volume. It first creates a clone token, which
reserves the node's capacity to split the clone later, and releases the token
at the end. It uses an in-process fake unless you give -live.`

func main() { cli.Main("fileclone", run) }

type options struct {
	svm, volume, node, from, to string
	reserve                     int64
}

func run(ctx context.Context, c *cli.Console) error {
	var o options
	var live bool
	if err := c.Parse(about, func(flags *flag.FlagSet) {
		flags.BoolVar(&live, "live", false, "use the cluster that the ONTAP_* variables name")
		flags.StringVar(&o.svm, "svm", "svm1", "the SVM's `name`")
		flags.StringVar(&o.volume, "volume", "vms", "the volume's `name`")
		flags.StringVar(&o.node, "node", "node1", "the `name` of the node that has the volume")
		flags.StringVar(&o.from, "from", "golden.img", "the source `path`")
		flags.StringVar(&o.to, "to", "vm1.img", "the clone's `path`")
		flags.Int64Var(&o.reserve, "reserve", 40<<20, "the split load to reserve, in `bytes`")
	}); err != nil {
		return err
	}

	if !live {
		cluster := ontaptest.New(ontaptest.Options{})
		defer cluster.Close()
		cluster.WriteFile(cluster.AddVolume("svm1", "vms").UUID, "golden.img", []byte("a disk image"))
		return clone(ctx, c, cluster.Client(), o)
	}
	client, err := cli.Connect(ontap.ConfigFromEnv, ontap.New)
	if err != nil {
		return err
	}
	return clone(ctx, c, client, o)
}

func clone(ctx context.Context, c *cli.Console, client *ontap.Client, o options) (err error) {
	volume, err := client.Volumes.Find(ctx, o.svm, o.volume)
	if err != nil {
		return err
	}
	node, err := client.Nodes.Find(ctx, o.node)
	if err != nil {
		return err
	}
	token, err := client.CloneTokens.Create(ctx, node.UUID, ontap.CloneTokenCreate{ReserveSize: o.reserve, Lifetime: 5 * time.Minute})
	if err != nil {
		return err
	}
	c.Printf("reserved %d bytes on %s for %v\n", token.ReserveSize, o.node, token.ExpiryTime.Limit)
	defer func() {
		// Release the token even after Ctrl-C. It may have expired or been used up.
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
		defer cancel()
		if releaseErr := client.CloneTokens.Delete(ctx, node.UUID, token.UUID); releaseErr != nil && !errors.Is(releaseErr, snapsdk.ErrNotFound) {
			err = errors.Join(err, releaseErr)
			return
		}
		c.Printf("released the token\n")
	}()

	if err := client.FileClones.Create(ctx, ontap.FileCloneCreate{
		Volume: ontap.Ref{UUID: volume.UUID}, SourcePath: o.from, DestinationPath: o.to, TokenUUID: token.UUID,
	}); err != nil {
		return err
	}
	c.Printf("cloned %s to %s\n", o.from, o.to)
	return nil
}
