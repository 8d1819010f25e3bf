package jobs_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/jobs"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

// A job's UUID is enough to wait for it elsewhere, later.
func ExampleService_Wait() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	ctx, vol := context.Background(), srv.AddVolume("svm1", "db")

	job, err := srv.Client().Snapshots.BeginCreate(ctx, vol.UUID, ontap.SnapshotCreate{Name: "nightly"})
	if err != nil {
		panic(err)
	}
	saved := job.UUID

	job, err = srv.Client().Jobs.Wait(ctx, jobs.Job{UUID: saved})
	fmt.Println(job.State, err)
	// Output: success <nil>
}

func ExampleService_WaitAll() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	ctx, c, vol := context.Background(), srv.Client(), srv.AddVolume("svm1", "db")

	var started []jobs.Job
	for _, name := range []string{"a", "a", "b"} {
		job, err := c.Snapshots.BeginCreate(ctx, vol.UUID, ontap.SnapshotCreate{Name: name})
		if err != nil {
			panic(err)
		}
		started = append(started, job)
	}
	results, _ := c.Jobs.WaitAll(ctx, started) // each result has its own error
	for _, r := range results {
		fmt.Println(r.Job.State, errors.Is(r.Err, snapsdk.ErrExists))
	}
	// Output:
	// success false
	// failure true
	// success false
}
