package wait_test

import (
	"context"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/internal/wait"
)

func TestRelaySkipsStaleMessagesButNoState(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var reports []string
		ctx := snapsdk.WithProgress(t.Context(), func(p snapsdk.Progress) {
			reports = append(reports, p.ID+" "+p.State+" "+p.Message)
			time.Sleep(time.Hour)
		})
		wait.Relay(ctx, func(ctx context.Context) {
			progress := wait.NewReporter(ctx)
			for percent := range 100 {
				progress.Report("a", "running", fmt.Sprint(percent))
				time.Sleep(time.Second)
				progress.Report("b", "running", fmt.Sprint(percent))
			}
			progress.Report("a", "success", "done")
		})
		Equal(t, reports, []string{"a running 0", "b running 99", "a running 99", "a success done"})
	})
}
