package interop

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/url"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

type arguments map[string]any

// operations names those in a fake's log, for the table of docs/verification.md.
func operations(log []snaptest.Request) []string {
	return slices.Compact(slices.Sorted(slices.Values(Each(log, func(r snaptest.Request) string { return r.Op }))))
}

// ansible returns a function that runs one of NetApp's modules twice. The first run must change something, and the second nothing.
func ansible(t *testing.T, srv *ontaptest.Server, module string, common arguments) func(arguments) {
	t.Helper()
	if os.Getenv("SNAPSDK_ANSIBLE") == "" {
		t.Skip("run it with make ansible")
	}
	address, home := Must(url.Parse(srv.URL())), t.TempDir()
	return func(args arguments) {
		t.Helper()
		before := len(srv.Requests())
		defer func() { t.Log(module, "sent", operations(srv.Requests()[before:])) }()
		maps.Copy(args, common)
		maps.Copy(args, arguments{
			"hostname": address.Hostname(), "http_port": Must(strconv.Atoi(address.Port())), "https": true, "validate_certs": false,
			"username": ontaptest.Username, "password": ontaptest.Password, "use_rest": "always",
		})
		for _, want := range []string{"localhost | CHANGED", "localhost | SUCCESS"} {
			command := exec.CommandContext(t.Context(), "/usr/bin/ansible", "localhost", "--connection=local", "-e", "ansible_python_interpreter=/usr/bin/python3",
				"-m", "netapp.ontap."+module, "-a", string(Must(json.Marshal(args))))
			command.Env = []string{"HOME=" + home, "PATH=/usr/bin:/bin", "LC_ALL=C.UTF-8", "ANSIBLE_LOCALHOST_WARNING=false"}
			if out, err := command.CombinedOutput(); err != nil || !strings.Contains(string(out), want) {
				t.Fatalf("%s %v: want %q, got %v\n%s", module, args, want, err, out)
			}
		}
	}
}

func TestAnsibleSnapshots(t *testing.T) {
	for _, jobDuration := range []time.Duration{0, 500 * time.Millisecond} {
		srv := ontaptest.Start(t, ontaptest.Options{JobDuration: jobDuration})
		ctx, c, vol := t.Context(), srv.Client(), srv.AddVolume("svm1", "db").UUID
		apply := ansible(t, srv, "na_ontap_snapshot", arguments{"vserver": "svm1", "volume": "db"})

		apply(arguments{"snapshot": "one", "comment": "first", "snapmirror_label": "daily", "expiry_time": "2040-02-04T14:00:00-05:00"})
		snap := Must(c.Snapshots.Find(ctx, vol, "one"))
		Equal(t, fmt.Sprint(snap.Comment, " ", snap.SnapmirrorLabel, " ", snap.ExpiryTime.UTC()), "first daily 2040-02-04 19:00:00 +0000 UTC")
		apply(arguments{"snapshot": "two", "from_name": "one", "comment": "second", "snapmirror_label": "weekly", "expiry_time": "2020-02-04T14:00:00-05:00"})
		snap = Must(c.Snapshots.Get(ctx, vol, snap.UUID))
		Equal(t, fmt.Sprint(snap.Name, " ", snap.Comment, " ", snap.SnapmirrorLabel, " ", snap.Deletable(time.Now())), "two second weekly true")
		apply(arguments{"snapshot": "two", "state": "absent"})
		Ends(t, Err(c.Snapshots.Get(ctx, vol, snap.UUID)), "NotFound")
	}
}

func TestAnsiblePolicies(t *testing.T) {
	for svm, scope := range map[string]arguments{"svm1": {"name": "gold", "vserver": "svm1"}, "": {"name": "gold"}} {
		srv := ontaptest.Start(t, ontaptest.Options{})
		srv.AddVolume("svm1", "db")
		apply, c := ansible(t, srv, "na_ontap_snapshot_policy", scope), srv.Client()
		read := func() string {
			p := Must(c.Policies.Find(t.Context(), svm, "gold"))
			return fmt.Sprint(p.Enabled, " ", p.Comment, " ", Each(p.Copies, func(s ontap.PolicySchedule) string {
				return fmt.Sprintf("%s:%d:%s:%s", s.Schedule.Name, s.Count, s.Prefix, s.SnapmirrorLabel)
			}))
		}

		apply(arguments{"enabled": true, "comment": "first", "schedule": []string{"hourly", "daily"}, "count": []int{6, 2}, "prefix": []string{"h", "d"}})
		Equal(t, read(), "true first [hourly:6:h: daily:2:d:]")
		apply(arguments{"enabled": false, "comment": "second", "schedule": []string{"daily", "weekly"}, "count": []int{7, 4}, "snapmirror_label": []string{"a", "b"}})
		Equal(t, read(), "false second [daily:7:d:a weekly:4:weekly:b]")
		apply(arguments{"state": "absent"})
		Ends(t, Err(c.Policies.Find(t.Context(), svm, "gold")), "NotFound")
	}
}

func TestAnsibleVolumeClones(t *testing.T) {
	for _, jobDuration := range []time.Duration{0, 500 * time.Millisecond} {
		srv := ontaptest.Start(t, ontaptest.Options{JobDuration: jobDuration})
		ctx, c, vol := t.Context(), srv.Client(), srv.AddVolume("svm1", "db").UUID
		apply := ansible(t, srv, "na_ontap_volume_clone", arguments{"vserver": "svm1", "parent_volume": "db", "parent_snapshot": "base", "name": "copy"})
		snap := Must(c.Snapshots.Create(ctx, vol, ontap.SnapshotCreate{Name: "base"})).UUID
		clones := func() []string {
			return Each(Must(c.Volumes.ListClones(vol, snap).Collect(ctx)), func(v ontap.Volume) string { return v.Name + " " + v.NAS.Path })
		}

		apply(arguments{"junction_path": "/copy", "volume_type": "rw", "uid": 1, "gid": 1})
		Equal(t, clones(), []string{"copy /copy"})
		Ends(t, c.Snapshots.Delete(ctx, vol, snap), "InUse")
		apply(arguments{"split": true})
		OK(t, c.Volumes.WaitSplit(ctx, Must(c.Volumes.Find(ctx, "svm1", "copy")).UUID))
		Equal(t, clones(), nil)
		OK(t, c.Snapshots.Delete(ctx, vol, snap))
	}
}

func TestAnsibleSchedules(t *testing.T) {
	srv := ontaptest.Start(t, ontaptest.Options{})
	ctx, c, apply := t.Context(), srv.Client(), ansible(t, srv, "na_ontap_job_schedule", arguments{"name": "often"})
	read := func() ontap.Cron { return Must(c.Schedules.Find(ctx, "", "often")).Cron }

	apply(arguments{"job_minutes": []int{0, 30}, "job_hours": []int{2}, "job_days_of_month": []int{31}, "job_months": []int{1, 12}})
	Equal(t, read(), ontap.Cron{Minutes: []int{0, 30}, Hours: []int{2}, Days: []int{31}, Months: []int{1, 12}})
	const every = -1
	apply(arguments{"job_minutes": []int{15}, "job_days_of_month": []int{every}, "job_days_of_week": []int{0, 6}})
	Equal(t, read(), ontap.Cron{Minutes: []int{15}, Hours: []int{2}, Weekdays: []int{0, 6}, Months: []int{1, 12}})
	apply(arguments{"state": "absent"})
	Ends(t, Err(c.Schedules.Find(ctx, "", "often")), "NotFound")

	// The other way round: it finds and deletes one of ours.
	Must(c.Schedules.Create(ctx, ontap.ScheduleCreate{Name: "often", Cron: ontap.Cron{Minutes: []int{5}}}))
	apply(arguments{"state": "absent"})
	Ends(t, Err(c.Schedules.Find(ctx, "", "often")), "NotFound")
}
