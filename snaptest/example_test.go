package snaptest_test

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/snapsdk/snapsdk"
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
