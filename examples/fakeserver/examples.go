package main

import (
	"strings"

	"github.com/snapsdk/snapsdk/examples/internal/fleet"
)

// seedExamples adds the file and the consistency groups that fileclone and appbackup look for.
func seedExamples(demo fleet.Demo) {
	cluster := demo.Cluster
	cluster.WriteFile(cluster.AddVolume("svm1", "vms").UUID, "golden.img", []byte("a disk image"))
	for _, group := range []string{"data", "logs"} {
		cluster.AddGroup(group, cluster.AddVolume("svm1", group+"1").UUID, cluster.AddVolume("svm1", group+"2").UUID)
	}
}

// exampleCommands returns a command line that runs each example against the fakes.
func exampleCommands(demo fleet.Demo) []string {
	host := strings.TrimPrefix(demo.Cluster.URL(), "https://")
	return []string{
		"quickstart -live -svm svm1 -volume db -disk " + demo.DiskID,
		"inventory -live",
		"nightly -live -match '*'",
		"prune -live -prefix daily. -keep 2 -apply",
		"resume -live -svm svm1 -volume db -disk " + demo.DiskID,
		"fileclone -live",
		"appbackup -live " + host + "/svm1/data -live " + host + "/svm1/logs",
	}
}
