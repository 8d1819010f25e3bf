package ontap_test

import (
	"context"
	"fmt"
	"time"

	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

func ExamplePolicyService_Apply() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	ctx, c := context.Background(), srv.Client()

	for _, schedule := range []string{"hourly", "hourly", "daily"} {
		policy, changed, err := c.Policies.Apply(ctx, ontap.PolicyCreate{
			Name:   "gold",
			Copies: []ontap.PolicyScheduleCreate{{Schedule: ontap.Ref{Name: schedule}, Count: 24}},
		})
		check(err)
		fmt.Println(policy.Copies[0].Schedule.Name, changed)
	}
	// Output:
	// hourly true
	// hourly false
	// daily true
}

func ExampleScheduleService_Create() {
	srv := ontaptest.New(ontaptest.Options{})
	defer srv.Close()
	ctx, c := context.Background(), srv.Client()

	nightly := must(c.Schedules.Create(ctx, ontap.ScheduleCreate{Name: "nightly", Cron: ontap.Cron{Minutes: []int{30}, Hours: []int{2}}}))
	often := must(c.Schedules.Create(ctx, ontap.ScheduleCreate{Name: "often", Interval: 20 * time.Minute}))
	fmt.Println(nightly.Type, nightly.Cron.Hours, often.Type, often.Interval)
	check(c.Schedules.Delete(ctx, often.UUID))
	// Output: cron [2] interval 20m0s
}
