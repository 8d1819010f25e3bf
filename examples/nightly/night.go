package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/examples/internal/fleet"
)

const snapshotPrefix = "nightly."

// proofName is the name of the volume made from a snapshot. It holds the snapshot's
// id, so no other volume from that snapshot has it by chance.
func proofName(snapshotID string) string {
	return "nightly_proof_" + strings.ReplaceAll(snapshotID, "-", "")
}

// service is what a night needs of ONTAP or EVS.
type service interface {
	fmt.Stringer
	volumes(ctx context.Context) ([]volume, error)
	// snapshot ensures a snapshot of each volume, and returns the results in order.
	snapshot(ctx context.Context, volumes []volume, name string) []snapshot
	// makeProof makes a volume from a snapshot. It returns the id, if it has one, even beside an error.
	makeProof(ctx context.Context, from snapshot) (id string, err error)
	// deleteProof reads the volume afresh, and deletes it only if it is ours.
	deleteProof(ctx context.Context, id string) error
}

var errNotOurs = errors.New("it is in use, or was not made by nightly, so it stays")

type volume struct {
	id, name string
	// ours marks a proof that an earlier run has left.
	ours bool
	// mirror marks one that takes no snapshots of its own.
	mirror bool
	// offline marks one that is not fully online, whose invalid snapshots may become valid again.
	offline bool
	// attached marks one that a server uses.
	attached bool
}

type snapshot struct {
	of  volume
	id  string
	err error
}

// night is one run. It keeps no state: all that it needs to resume is on the services.
type night struct {
	*cli.Console

	date  time.Time
	match *regexp.Regexp
	// timeout bounds each step, so that a stuck one costs the others nothing. Zero is no limit.
	timeout time.Duration

	matched, failures int
}

func (n *night) run(ctx context.Context, systems fleet.Fleet) error {
	ctx = snapsdk.WithProgress(ctx, func(p snapsdk.Progress) { n.Progress("%s: %s", p.ID, p.State) })
	if systems.ONTAP != nil {
		n.serve(ctx, cluster{systems.ONTAP})
	}
	if systems.EVS != nil {
		n.serve(ctx, cloud{systems.EVS})
	}
	switch {
	case n.failures > 0:
		return errors.New("not all was done; it is safe to run again")
	case n.matched == 0:
		return errors.New("no volume matches")
	}
	return nil
}

// step returns the context of one step.
func (n *night) step(ctx context.Context) (context.Context, context.CancelFunc) {
	if n.timeout == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeoutCause(ctx, n.timeout, fmt.Errorf("the -timeout of %v has passed", n.timeout))
}

func (n *night) serve(ctx context.Context, s service) {
	listing, cancel := n.step(ctx)
	defer cancel()
	all, err := s.volumes(listing)
	if err != nil {
		n.report(s, "listing the volumes", err)
		return
	}
	slices.SortFunc(all, func(a, b volume) int { return cmp.Or(strings.Compare(a.name, b.name), strings.Compare(a.id, b.id)) })
	var targets, leftovers []volume
	for _, v := range all {
		switch {
		case v.ours:
			leftovers = append(leftovers, v)
		case !n.match.MatchString(v.name):
		case v.mirror:
			n.Printf("%s: skipping the mirror %s\n", s, cli.Escape(v.name))
		default:
			targets = append(targets, v)
		}
	}
	n.matched += len(targets)

	// The snapshots come first: trouble with a leftover must not cost a backup.
	var taken []snapshot
	name := snapshotPrefix + n.date.Format(time.DateOnly)
	taking, cancel := n.step(ctx)
	defer cancel()
	for _, snap := range s.snapshot(taking, targets, name) {
		if n.report(s, fmt.Sprintf("snapshot %s of %s", name, snap.of.name), snap.err); snap.err == nil {
			taken = append(taken, snap)
		}
	}
	for _, v := range leftovers {
		n.remove(ctx, s, "deleting the leftover "+v.name, v.id)
	}
	if len(taken) > 0 {
		n.prove(ctx, s, taken[n.date.YearDay()%len(taken)])
	}
}

func (n *night) prove(ctx context.Context, s service, snap snapshot) {
	making, cancel := n.step(ctx)
	defer cancel()
	id, err := s.makeProof(making, snap)
	if n.report(s, "a volume from the snapshot of "+snap.of.name, err); id != "" {
		n.remove(ctx, s, "deleting that volume", id)
	}
}

func (n *night) remove(ctx context.Context, s service, step, id string) {
	ctx, cancel := n.step(ctx)
	defer cancel()
	err := s.deleteProof(ctx, id)
	if errors.Is(err, snapsdk.ErrNotFound) { // an earlier run's deletion has ended meanwhile
		err = nil
	}
	n.report(s, step, err)
}

func (n *night) report(s service, step string, err error) {
	if err == nil {
		n.Printf("%s: %s: done\n", s, cli.Escape(step))
		return
	}
	n.failures++
	n.ClearProgress()
	fmt.Fprintf(n.Err, "%s: %s: %s\n", s, cli.Escape(step), cli.Escape(err.Error()))
}
