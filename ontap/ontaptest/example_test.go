package ontaptest_test

import (
	"context"
	"fmt"

	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

// Lose the reply to a write, and see what the code under test makes of it.
func ExampleServer_Inject() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	vol := srv.AddVolume("svm1", "db")
	srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.GatewayTimeout})

	_, err := srv.Client().Snapshots.Ensure(context.Background(), vol.UUID, ontap.SnapshotCreate{Name: "nightly"})
	fmt.Println(err, len(srv.Snapshots(vol.UUID)))
	for _, r := range srv.Requests() {
		fmt.Println(r.Op, r.Status)
	}
	// Output:
	// <nil> 1
	// ListSnapshots 200
	// CreateSnapshot 504
	// ListSnapshots 200
}
