package snaptest_test

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func ExampleFault() {
	srv := evstest.New(evstest.Options{})
	defer srv.Close()
	srv.Inject(snaptest.Fault{Op: "GetQuota", Kind: snaptest.Throttle, Delay: time.Hour})

	_, err := srv.Client().Quota.Get(context.Background())
	if e, ok := errors.AsType[*snapsdk.Error](err); ok {
		fmt.Println(e.Kind, e.RetryAfter)
	}
	// Output: throttled 1h0m0s
}

func ExampleWithCancel() {
	srv := evstest.New(evstest.Options{})
	defer srv.Close()
	disk := srv.AddVolume("db", 10)
	snap := srv.AddSnapshot(disk.ID, evs.Snapshot{})

	ctx, cancel := snaptest.WithCancel(context.Background(), errors.New("another task failed"))
	srv.Inject(snaptest.Fault{Op: "DeleteSnapshot", Kind: snaptest.CancelAfter, Cancel: cancel})

	err := srv.Client().Snapshots.Delete(ctx, snap.ID)
	fmt.Println(errors.Is(err, snapsdk.ErrOutcomeUnknown), len(srv.Snapshots(disk.ID)))
	// Output: true 0
}
