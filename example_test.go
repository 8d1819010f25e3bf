package snapsdk_test

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

// A write is done, refused, or of unknown outcome.
func ExampleError() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	c, vol := srv.Client(), srv.AddVolume("svm1", "db")
	srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.ResetAfter, Skip: 2})

	for _, name := range []string{"one", "one", "two"} {
		_, err := c.Snapshots.Create(context.Background(), vol.UUID, ontap.SnapshotCreate{Name: name})
		switch e, _ := errors.AsType[*snapsdk.Error](err); {
		case err == nil:
			fmt.Println("done")
		case errors.Is(err, snapsdk.ErrOutcomeUnknown):
			fmt.Println("perhaps done")
		default:
			fmt.Println("not done:", e.Kind, e.Code)
		}
	}
	// Output:
	// done
	// not done: already exists 525059
	// perhaps done
}

func ExampleWithProgress() {
	srv := evstest.New(evstest.Options{WorkDuration: time.Hour})
	defer srv.Close()

	ctx := snapsdk.WithProgress(context.Background(), func(p snapsdk.Progress) {
		fmt.Println(p.State)
		srv.Advance(time.Hour)
	})
	if _, err := srv.Client().Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: srv.AddVolume("db", 10).ID}); err != nil {
		panic(err)
	}
	// Output:
	// creating
	// available
}
