package ontap_test

import (
	"context"
	"net/http"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestErrorCodesThatCallersBranchOn(t *testing.T) {
	type write = func(ctx context.Context, c *ontap.Client, volume, snapshot string) error
	writes := map[string]write{
		"CreateSnapshot": func(ctx context.Context, c *ontap.Client, volume, _ string) error {
			return Err(c.Snapshots.Create(ctx, volume, ontap.SnapshotCreate{Name: "new"}))
		},
		"CloneVolume": func(ctx context.Context, c *ontap.Client, volume, snapshot string) error {
			return Err(c.Volumes.Clone(ctx, volume, snapshot, ontap.VolumeClone{Name: "clone"}))
		},
		"UpdateVolume": func(ctx context.Context, c *ontap.Client, volume, snapshot string) error {
			return c.Volumes.Restore(ctx, volume, snapshot)
		},
		"DeleteVolume": func(ctx context.Context, c *ontap.Client, volume, _ string) error {
			return c.Volumes.Delete(ctx, volume)
		},
		"CreateSchedule": func(ctx context.Context, c *ontap.Client, _, _ string) error {
			return Err(c.Schedules.Create(ctx, ontap.ScheduleCreate{Name: "often", Interval: time.Hour}))
		},
		"CreatePolicy": func(ctx context.Context, c *ontap.Client, _, _ string) error {
			_, _, err := c.Policies.Apply(ctx, ontap.PolicyCreate{Name: "gold", Copies: []ontap.PolicyScheduleCreate{{Schedule: ontap.Ref{Name: "daily"}, Count: 1}}})
			return err
		},
	}
	for _, tc := range []struct{ op, code, want string }{
		{"CreateSnapshot", "1638433", "Exists"}, // 9.10's code for a name that is taken
		{"CloneVolume", "524601", "NotFound"},
		{"CloneVolume", "917775", "WrongState"},
		{"CloneVolume", "13107405", "WrongState"}, // the other volume may never exist
		{"UpdateVolume", "918703", "Unsupported"},
		{"DeleteVolume", "918667", "InUse"},
		{"DeleteVolume", "65537529", "WrongState"},
		{"DeleteVolume", "917505", "Invalid"},   // the SVM is missing, which does not show that the volume is gone
		{"CreateSchedule", "459764", "Invalid"}, // only the MetroCluster partner has the name
		{"CreateSchedule", "460783", "WrongState"},
		{"CreateSchedule", "460784", "Unknown"}, // only the partner's copy is known to have failed
		{"CreatePolicy", "1638506", "Invalid"},  // a prefix clashes, and no policy is there
		{"CreatePolicy", "1638508", "Invalid"},
	} {
		Bubble(t, tc.code, func(t *testing.T) {
			srv := ontaptest.Start(t, ontaptest.Options{InMemory: true})
			volume := srv.AddVolume("svm1", "db").UUID
			snapshot := srv.AddSnapshot(volume, ontap.Snapshot{Name: "old"}).UUID
			srv.Inject(snaptest.Fault{Op: tc.op, Kind: snaptest.Refuse, Status: http.StatusBadRequest, Code: tc.code})
			Equal(t, Ends(t, writes[tc.op](t.Context(), srv.Client(), volume, snapshot), tc.want).Code, tc.code)
		})
	}
}

func TestAMissingSVMIsNotAMissingSnapshot(t *testing.T) {
	for name, cfg := range map[string]ontap.Config{"by name": {SVM: "renamed"}, "by UUID": {SVMUUID: "gone"}} {
		Bubble(t, name, func(t *testing.T) {
			srv := ontaptest.Start(t, ontaptest.Options{InMemory: true})
			volume := srv.AddVolume("svm1", "db").UUID
			snapshot := srv.AddSnapshot(volume, ontap.Snapshot{Name: "s"}).UUID
			tunnelled := srv.Config()
			tunnelled.SVM, tunnelled.SVMUUID = cfg.SVM, cfg.SVMUUID
			c := Must(ontap.New(tunnelled))
			Ends(t, Err(c.Snapshots.Get(t.Context(), volume, snapshot)), "Invalid", "check the SVM's name")
			Ends(t, c.Snapshots.Delete(t.Context(), volume, snapshot), "Invalid")
		})
	}
}

func TestKindsOfCodes(t *testing.T) {
	for code, want := range map[string]string{"9437885": "WrongState", "1115127": "Unsupported", "53412027": "Unsupported", "1638483": "InUse"} {
		Ends(t, scripted(t, errorReply(500, code)).Snapshots.Delete(t.Context(), "V", "S"), want)
	}
}
