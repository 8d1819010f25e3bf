package main

import (
	"io"
	"testing"
	"testing/synctest"
	"time"

	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestReconcileConvergesAcrossRestarts(t *testing.T) {
	for _, tc := range []struct {
		name     string
		downtime time.Duration
		fault    snaptest.Kind
		creates  int
	}{
		{name: "quick restarts", creates: 1},
		{name: "down until the job has expired", downtime: time.Hour, creates: 1},
		{name: "reply lost", fault: snaptest.ResetAfter, creates: 2},
		{name: "request lost", fault: snaptest.ResetBefore, creates: 2},
		{name: "job failed", fault: snaptest.FailLater, creates: 2},
	} {
		t.Run(tc.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				cluster := ontaptest.Start(t, ontaptest.Options{JobDuration: 5 * time.Second, InMemory: true})
				if tc.fault != "" {
					cluster.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: tc.fault})
				}
				state := State{VolumeUUID: cluster.AddVolume("svm1", "db").UUID, Name: "nightly"}
				for step := 0; state.SnapshotUUID == "" && step < 20; step++ {
					next, err := Reconcile(t.Context(), cluster.Client(), state)
					if err != nil && tc.fault == "" {
						t.Fatal(err)
					}
					if state, err = restart(&cli.Console{Out: io.Discard}, next); err != nil {
						t.Fatal(err)
					}
					cluster.Advance(tc.downtime)
				}

				creates := 0
				for _, r := range cluster.Requests() {
					if r.Op == "CreateSnapshot" {
						creates++
					}
				}
				if have := cluster.Snapshots(state.VolumeUUID); len(have) != 1 || have[0].UUID != state.SnapshotUUID || creates != tc.creates {
					t.Errorf("state %+v after %d creates; the cluster has %+v", state, creates, have)
				}
			})
		})
	}
}
