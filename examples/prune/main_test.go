package main

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/examples/internal/fleet"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/retention"
	"github.com/snapsdk/snapsdk/snaptest"
)

const (
	allONTAP = "before_upgrade daily.1 daily.2 daily.3 daily.4 daily.5 daily.6"
	allEVS   = "autobk_snapshot_1 daily.1 daily.2 daily.3 daily.4"
)

func left(d fleet.Demo) (onONTAP, onEVS string) {
	var a, b []string
	for _, s := range d.Cluster.Snapshots(d.VolumeUUID) {
		a = append(a, s.Name)
	}
	for _, s := range d.Cloud.Snapshots(d.DiskID) {
		b = append(b, s.Name)
	}
	slices.Sort(a)
	slices.Sort(b)
	return strings.Join(a, " "), strings.Join(b, " ")
}

// answer replaces the reply to the deletion of one EVS snapshot.
func answer(d fleet.Demo, name string, status int, body string) {
	all := d.Cloud.Snapshots(d.DiskID)
	id := all[slices.IndexFunc(all, func(s evs.Snapshot) bool { return s.Name == name })].ID
	d.Cloud.Handle("DELETE /snapshots/"+id, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}))
}

func TestPrune(t *testing.T) {
	daily := retention.Rule{Prefix: "daily.", Last: 2}
	refuse := func(op string, skip int) snaptest.Fault {
		return snaptest.Fault{Op: op, Kind: snaptest.Refuse, Status: 403, Skip: skip}
	}
	for _, tc := range []struct {
		name           string
		rule           retention.Rule
		dry            bool
		prepare        func(fleet.Demo)
		code           int
		says           string
		onONTAP, onEVS string
	}{
		{name: "plan only", rule: daily, dry: true, onONTAP: allONTAP, onEVS: allEVS},
		{name: "newest two", rule: daily, onONTAP: "before_upgrade daily.1 daily.2 daily.4 daily.5", onEVS: "autobk_snapshot_1 daily.1 daily.2"},
		{name: "young ones too", rule: retention.Rule{Prefix: "daily.", Last: 1, Within: 84 * time.Hour},
			onONTAP: "before_upgrade daily.1 daily.2 daily.3 daily.4 daily.5", onEVS: "autobk_snapshot_1 daily.1 daily.2 daily.3"},
		{name: "the backup service's", rule: retention.Rule{Prefix: "auto", AllowNone: true}, onONTAP: allONTAP, onEVS: allEVS},
		{name: "a failed snapshot is no backup", rule: retention.Rule{Prefix: "daily.", Last: 1},
			prepare: func(d fleet.Demo) {
				d.Cloud.AddSnapshot(d.DiskID, evs.Snapshot{Name: "daily.0", Status: evs.SnapshotStatusError})
			},
			onONTAP: "before_upgrade daily.1 daily.4 daily.5", onEVS: "autobk_snapshot_1 daily.1"},
		{name: "a busy snapshot stays, and is no backup", rule: retention.Rule{Prefix: "daily.", Last: 1},
			prepare: func(d fleet.Demo) {
				d.Cloud.AddSnapshot(d.DiskID, evs.Snapshot{Name: "daily.0", Status: evs.SnapshotStatusDeleting})
				d.Cloud.AddSnapshot(d.DiskID, evs.Snapshot{Name: "daily.9", Status: "unheard-of", CreatedAt: time.Now().AddDate(0, 0, -9)})
			},
			onONTAP: "before_upgrade daily.1 daily.4 daily.5", onEVS: "autobk_snapshot_1 daily.0 daily.1 daily.9"},
		{name: "the disks cannot be listed", rule: daily, prepare: func(d fleet.Demo) { d.Cloud.Inject(refuse("ListVolumes", 0)) },
			code: cli.ExitFailed, onONTAP: allONTAP, onEVS: allEVS},
		{name: "a member of a group snapshot", rule: retention.Rule{Prefix: "app", AllowNone: true},
			prepare: func(d fleet.Demo) {
				if _, err := d.Cluster.Client().GroupSnapshots.Create(t.Context(), d.Cluster.AddGroup("g", d.VolumeUUID).UUID, ontap.GroupSnapshotCreate{Name: "app"}); err != nil {
					t.Error(err)
				}
			},
			onONTAP: "app " + allONTAP, onEVS: allEVS},
		{name: "a vault", rule: daily, prepare: func(d fleet.Demo) { d.Cluster.SetVolumeType(d.VolumeUUID, "dp") },
			says: "on a volume of the type dp", onONTAP: allONTAP, onEVS: "autobk_snapshot_1 daily.1 daily.2"},
		{name: "a wrong clock", rule: daily,
			prepare: func(d fleet.Demo) {
				for _, name := range []string{"daily.x", "daily.y"} {
					d.Cluster.AddSnapshot(d.VolumeUUID, ontap.Snapshot{Name: name, CreateTime: time.Now().AddDate(3, 0, 0)})
				}
			},
			onONTAP: "before_upgrade daily.1 daily.2 daily.4 daily.5 daily.x daily.y", onEVS: "autobk_snapshot_1 daily.1 daily.2"},
		{name: "the second page fails", rule: daily, prepare: func(d fleet.Demo) { d.Cluster.Inject(refuse("ListAllSnapshots", 1)) },
			code: cli.ExitFailed, onONTAP: allONTAP, onEVS: allEVS},
		{name: "the second service fails", rule: daily, prepare: func(d fleet.Demo) { d.Cloud.Inject(refuse("ListSnapshots", 0)) },
			code: cli.ExitFailed, onONTAP: allONTAP, onEVS: allEVS},
		{name: "one deletion fails", rule: daily, prepare: func(d fleet.Demo) { answer(d, "daily.3", 403, `{"forbidden":{"code":403,"message":"No."}}`) },
			code: cli.ExitFailed, says: "web daily.3: DeleteSnapshot: forbidden",
			onONTAP: "before_upgrade daily.1 daily.2 daily.4 daily.5", onEVS: "autobk_snapshot_1 daily.1 daily.2 daily.3"},
		{name: "one is said to be gone", rule: daily, prepare: func(d fleet.Demo) { answer(d, "daily.3", 404, `{"itemNotFound":{"code":404,"message":"No."}}`) },
			says: "Deleted 4 of 4.", onONTAP: "before_upgrade daily.1 daily.2 daily.4 daily.5", onEVS: "autobk_snapshot_1 daily.1 daily.2 daily.3"},
		{name: "a proxy's 404 is no deletion", rule: daily,
			prepare: func(d fleet.Demo) {
				d.Cluster.Inject(snaptest.Fault{Op: "DeleteSnapshot", Kind: snaptest.EmptyNotFound, Times: -1})
			},
			code: cli.ExitFailed, says: ": 2 may be left", onONTAP: allONTAP, onEVS: "autobk_snapshot_1 daily.1 daily.2"},
	} {
		t.Run(tc.name, func(t *testing.T) {
			demo := fleet.NewDemo()
			defer demo.Close()
			if tc.prepare != nil {
				tc.prepare(demo)
			}
			var out strings.Builder
			code := (&cli.Console{Out: &out, Err: &out}).Run(t.Context(), func(ctx context.Context, c *cli.Console) error {
				return (&pruner{Console: c, rule: tc.rule, apply: !tc.dry}).run(ctx, demo.Fleet())
			})
			if onONTAP, onEVS := left(demo); code != tc.code || onONTAP != tc.onONTAP || onEVS != tc.onEVS || !strings.Contains(out.String(), tc.says) {
				t.Errorf("code %d, left %q and %q, output:\n%s", code, onONTAP, onEVS, out.String())
			}
		})
	}
}

func TestFlags(t *testing.T) {
	for args, want := range map[string]struct {
		code int
		text string
	}{
		"-prefix daily. -keep 2":                                 {cli.ExitOK, "Would delete 4 of 10."},
		"-prefix daily. -keep 0 -younger-than 4d":                {cli.ExitOK, "Would delete 2 of 10."},
		"-prefix daily. -keep 2 -service evs -apply":             {cli.ExitOK, "Deleted 2 of 2."},
		"-prefix daily. -keep-daily 2":                           {cli.ExitOK, "those of UTC.\n\nWould delete 4 of 10."},
		"-prefix before -keep-weekly 1 -tz Asia/Tokyo":           {cli.ExitOK, "those of Asia/Tokyo.\n\nWould delete 0 of 1."},
		"-prefix before -keep-monthly 1":                         {cli.ExitOK, "Would delete 0 of 1."},
		"-prefix before -keep 0":                                 {cli.ExitOK, "old\n\nWould delete 1 of 1."},
		"-prefix before -keep 0 -younger-than 0s":                {cli.ExitOK, "Would delete 1 of 1."},
		"-prefix daily. -keep 010":                               {cli.ExitOK, "among the newest 10"},
		"-prefix d -keep-daily 0 -keep-weekly 0 -keep-monthly 0": {cli.ExitUsage, "-prefix and -keep are required"},
		"-prefix d -keep 1 -keep-daily -7":                       {cli.ExitUsage, "0 or more"},
		"-prefix d -keep-daily 1 -keep seven":                    {cli.ExitUsage, "0 or more"},
		"-prefix d -keep-daily 1 -tz Berlin":                     {cli.ExitUsage, "such as UTC"},
		"-prefix d -keep-daily 1 -tz=":                           {cli.ExitUsage, "such as UTC"},
		"-prefix d -keep 1 -service all":                         {cli.ExitUsage, "use ontap, evs or both"},
		"-prefix daily. -keep 2 -service ontap -apply":           {cli.ExitOK, "Deleted 2 of 2."},
		"-prefix daily. -keep-hourly 3":                          {cli.ExitOK, "Would delete 2 of 10."},
		"-prefix before -keep-yearly 1":                          {cli.ExitOK, "Would delete 0 of 1."},
		"-prefix before -keep 0 -younger-than 1d":                {cli.ExitOK, "Would delete 1 of 1."},
		"-prefix daily. -keep 1 -match w?b -apply":               {cli.ExitOK, "Deleted 3 of 3."},
		"-prefix daily. -keep 1 -match d*":                       {cli.ExitOK, "Would delete 3 of 6."},
		"-prefix daily. -keep 1 -match d":                        {cli.ExitFailed, "no volume matches"},
		"-prefix daily. -keep 1 -match=":                         {cli.ExitUsage, "use a pattern"},
		"-keep 2":                                                {cli.ExitUsage, "-prefix and -keep are required"},
		"-prefix daily.":                                         {cli.ExitUsage, "-prefix and -keep are required"},
		"-prefix d -keep 1 -younger-than 30":                     {cli.ExitUsage, "such as 90m"},
		"-prefix d -keep 1 -younger-than 999999d":                {cli.ExitUsage, "such as 90m"},
		"-prefix d -keep 1 -younger-than -1h":                    {cli.ExitUsage, "such as 90m"},
	} {
		var out strings.Builder
		if code := (&cli.Console{Args: strings.Fields(args), Out: &out, Err: &out}).Run(t.Context(), run); code != want.code || !strings.Contains(out.String(), want.text) {
			t.Errorf("%s: code %d, output:\n%s", args, code, out.String())
		}
	}
}
