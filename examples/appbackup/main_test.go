package main

import (
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk/examples/internal/cli"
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
