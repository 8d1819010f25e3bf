package main

import (
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk/examples/internal/cli"
)

func TestClone(t *testing.T) {
	const reserved = "reserved 41943040 bytes on node1 for 5m0s\n"
	for from, want := range map[string]struct {
		code int
		out  string
	}{
		"golden.img":  {cli.ExitOK, reserved + "cloned golden.img to vm1.img\nreleased the token\n"},
		"missing.img": {cli.ExitFailed, reserved + "released the token\n"},
	} {
		var out, errOut strings.Builder
		code := (&cli.Console{Args: []string{"-from", from}, Out: &out, Err: &errOut}).Run(t.Context(), run)
		if code != want.code || out.String() != want.out {
			t.Errorf("%s: code %d, stdout %q, stderr %q", from, code, out.String(), errOut.String())
		}
	}
}

func TestLiveNeedsSettings(t *testing.T) {
	t.Setenv("ONTAP_ENDPOINT", "")
	var errOut strings.Builder
	if code := (&cli.Console{Args: []string{"-live"}, Err: &errOut}).Run(t.Context(), run); code != cli.ExitUsage {
		t.Errorf("code %d, stderr %q", code, errOut.String())
	}
}
