package main

import (
	"os"
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

func TestBackup(t *testing.T) {
	var out strings.Builder
	code := (&cli.Console{Args: []string{"-name", "b1"}, Out: &out, Err: &out}).Run(t.Context(), run)
	if want := "all 2 groups are fenced\ndata: committed b1\nlogs: committed b1\n"; code != cli.ExitOK || out.String() != want {
		t.Errorf("code %d, output:\n%s", code, out.String())
	}
}

func TestRefusedBackupCommitsNothing(t *testing.T) {
	var out strings.Builder
	code := (&cli.Console{Args: []string{"-name", "not valid"}, Out: &out, Err: &out}).Run(t.Context(), run)
	if code != cli.ExitFailed || strings.Contains(out.String(), "committed") || !strings.Contains(out.String(), "1638518") {
		t.Errorf("code %d, output:\n%s", code, out.String())
	}
}

func TestLiveNeedsNoEndpoint(t *testing.T) {
	var args []string
	var clusters []*ontaptest.Server
	var groups []string
	for _, name := range []string{"east", "west"} {
		cluster := ontaptest.Start(t, ontaptest.Options{Name: name})
		clusters, groups = append(clusters, cluster), append(groups, cluster.AddGroup("app", cluster.AddVolume("svm1", "db").UUID).UUID)
		args = append(args, "-live", strings.TrimPrefix(cluster.URL(), "https://")+"/svm1/app")
	}
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "ONTAP_") {
			t.Setenv(name, "")
		}
	}
	t.Setenv("ONTAP_ENDPOINT", "")
	t.Setenv("ONTAP_INSECURE", "true")
	t.Setenv("ONTAP_USERNAME", ontaptest.Username)
	var out strings.Builder
	console := cli.Console{Args: args, Out: &out, Err: &out}
	if code := console.Run(t.Context(), run); code != cli.ExitUsage || !strings.Contains(out.String(), "ONTAP_PASSWORD") {
		t.Errorf("without a password: code %d, output:\n%s", code, out.String())
	}

	t.Setenv("ONTAP_ENDPOINT", "")
	t.Setenv("ONTAP_PASSWORD", ontaptest.Password)
	if code := console.Run(t.Context(), run); code != cli.ExitOK {
		t.Errorf("code %d, output:\n%s", code, out.String())
	}
	for i, cluster := range clusters {
		if have := cluster.GroupSnapshots(groups[i]); len(have) != 1 {
			t.Errorf("cluster %d has %v", i, have)
		}
	}
}
