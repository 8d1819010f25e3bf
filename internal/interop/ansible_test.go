package interop

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/url"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

type arguments map[string]any

// ansible returns a function that runs one of NetApp's modules twice. The first run must change something, and the second nothing.
func ansible(t *testing.T, srv *ontaptest.Server, module string, common arguments) func(arguments) {
	t.Helper()
	if os.Getenv("SNAPSDK_ANSIBLE") == "" {
		t.Skip("run it with make ansible")
	}
	address, home := Must(url.Parse(srv.URL())), t.TempDir()
	return func(args arguments) {
		t.Helper()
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
