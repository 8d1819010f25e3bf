package main

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	"github.com/snapsdk/snapsdk/internal/interop/speccheck"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

var specs = sync.OnceValue(func() map[string]speccheck.Spec {
	load := func(service string) speccheck.Spec {
		return Must(speccheck.Load(context.Background(), "../../../openapi/"+service))
	}
	return map[string]speccheck.Spec{"ontap": load("ontap"), "evs": load("evs")}
})

// All that is the user's has "private" in its name.
const (
	volumeName = "private_volume"
	fileName   = "private_folder/private_file"
	diskName   = "private_disk"
)

// private matches those names, addresses, ids, and the fakes' accounts.
var private = regexp.MustCompile(`(?i)private|://|127\.0\.0\.1|\.invalid|[[:xdigit:]]{8}-|[[:xdigit:]]{24}|admin|tester|evstest|ontaptest|node\d`)

// result is what a run printed and returned.
type result struct {
	code     int
	out, log string
}

// has fails unless the run ended with code, printed each phrase, and gave nothing away.
func (r result) has(t *testing.T, code int, phrases ...string) {
	t.Helper()
	text := regexp.MustCompile(` +`).ReplaceAllString(r.out+r.log, " ")
	if r.code != code {
		t.Errorf("the exit code is %d, want %d:\n%s", r.code, code, text)
	}
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("the output lacks %q:\n%s", phrase, text)
		}
	}
	if leak := private.FindString(text); leak != "" {
		t.Errorf("the output gives away %q:\n%s", leak, text)
	}
}

// trial is one check, with its output caught.
type trial struct {
	*check

	log strings.Builder
}

func newTrial(t *testing.T, service string, p plan) *trial {
	t.Helper()
	tr := new(trial)
	tr.check = newCheck(t.Context(), service, specs()[service], p, &tr.log)
	return tr
}

func onONTAP(t *testing.T, cfg ontap.Config, p plan) *trial {
	t.Helper()
	tr := newTrial(t, "ontap", p)
	OK(t, tr.useONTAP(cfg))
	return tr
}

func onEVS(t *testing.T, cfg evs.Config, p plan) *trial {
	t.Helper()
	tr := newTrial(t, "evs", p)
	OK(t, tr.useEVS(cfg))
	return tr
}

func (tr *trial) finish(ctx context.Context) result {
	var out strings.Builder
	code := runAll(ctx, []*check{tr.check}, &out, &tr.log)
	return result{code, out.String(), tr.log.String()}
}

func command(t *testing.T, args ...string) result {
	t.Helper()
	var out, log strings.Builder
	code := run(t.Context(), t.Context(), args, &out, &log)
	return result{code, out.String(), log.String()}
}

// setEnv makes these the only settings, so that no test can find a real system.
func setEnv(t *testing.T, variables map[string]string) {
	t.Helper()
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "OS_") || strings.HasPrefix(name, "ONTAP_") || name == "SNAPSDK_LIVE" {
			t.Setenv(name, "")
		}
	}
	for name, value := range variables {
		t.Setenv(name, value)
	}
}

// cluster has a user's volume, which is in a group, has a snapshot, and has changed since.
type cluster struct {
	*ontaptest.Server

	volume string
}

func newCluster(t *testing.T, options ontaptest.Options) cluster {
	t.Helper()
	srv := ontaptest.Start(t, options)
	c := cluster{srv, srv.AddVolume("private_svm", volumeName).UUID}
	c.AddGroup("private_group", c.volume)
	c.WriteFile(c.volume, fileName, []byte("old"))
	c.AddSnapshot(c.volume, ontap.Snapshot{Name: "private_snapshot", Comment: "private comment"})
	c.WriteFile(c.volume, fileName, []byte("new"))
	return c
}

func (c cluster) state() string {
	data, _ := c.ReadFile(c.volume, fileName)
	return fmt.Sprintf("%+v\n%+v\n%+v\n%+v\n%s", c.Volumes(), c.Snapshots(c.volume), c.Groups(), c.Policies(), data)
}

// cloud has a user's disk, which is attached and has a snapshot.
type cloud struct {
	*evstest.Server

	disk string
}

func newCloud(t *testing.T, options evstest.Options) cloud {
	t.Helper()
	srv := evstest.Start(t, options)
	c := cloud{srv, srv.AddVolume(diskName, 10).ID}
	c.SetVolumeStatus(c.disk, evs.VolumeStatusInUse)
	c.AddSnapshot(c.disk, evs.Snapshot{Name: "private_snapshot", Metadata: evs.Metadata{"private_key": "private value"}})
	return c
}

func (c cloud) state() string {
	return fmt.Sprintf("%+v\n%+v\n%v", c.Volumes(), c.Snapshots(c.disk), c.Restores(c.disk))
}
