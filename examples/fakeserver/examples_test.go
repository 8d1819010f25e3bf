//go:build unix

package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

// It runs the commands that fakeserver suggests, in a shell that has only the variables that it prints.
func TestEveryExampleRunsLive(t *testing.T) {
	Long(t)
	bin := t.TempDir()
	build(t, bin, "../...")
	demo := start(ontaptest.Options{}, evstest.Options{})
	defer demo.Close()
	caFile := Must(writeCertificate(demo))
	defer func() { OK(t, os.Remove(caFile)) }()

	lines, commands := script(demo, caFile), map[string]string{}
	for line := range strings.Lines(lines) {
		if command, ok := strings.CutPrefix(line, "#   "); ok {
			commands[strings.Fields(command)[0]] = command
		}
	}
	want := map[string]string{
		"quickstart": "the disk now has", "inventory": "before_upgrade", "nightly": "nightly.", "prune": "Deleted ",
		"resume": `"available":true`, "fileclone": "cloned golden.img", "appbackup": "logs: committed",
	}
	for _, program := range Must(os.ReadDir(bin)) {
		name := program.Name()
		if name == "fakeserver" {
			continue
		}
		shell := exec.CommandContext(t.Context(), "sh", "-euc", lines+commands[name])
		shell.Dir, shell.Env = bin, []string{"PATH=" + bin + ":" + os.Getenv("PATH"), "HOME=" + bin}
		out, err := shell.CombinedOutput()
		if text := string(out); err != nil || want[name] == "" || !strings.Contains(text, want[name]) || strings.Contains(text, "in-process") {
			t.Errorf("%s, run as %q: %v\n%s", name, commands[name], err, out)
		}
	}
	Equal(t, len(Must(os.ReadDir(bin))), len(want)+1)
}

func TestTheRequestLogIsBounded(t *testing.T) {
	demo := start(ontaptest.Options{InMemory: true}, evstest.Options{InMemory: true})
	defer demo.Close()
	cluster, cloud := demo.Cluster.Client(), demo.Cloud.Client()
	for range requestLogSize + 1 {
		Must(cluster.Cluster.Get(t.Context()))
		Must(cloud.Quota.Get(t.Context()))
	}
	Equal(t, [2]int{len(demo.Cluster.Requests()), len(demo.Cloud.Requests())}, [2]int{requestLogSize, requestLogSize})
}
