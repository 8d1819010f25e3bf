package main

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/snapsdk/snapsdk/examples/internal/cli"
)

func TestQuickstart(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		if err := onFakes(t.Context(), &out, true); err != nil {
			t.Fatal(err)
		}
		const want = `Running against in-process fakes.

ONTAP
  found volume "db" in SVM "svm1"
  creating a snapshot
    ... running
    ... success
  created "quickstart_20000101_000000"
  listing, two to a page
    1999-12-28 00:00:00  "daily.1"
    1999-12-29 00:00:00  "daily.2"
    1999-12-30 00:00:00  "daily.3"
    1999-12-31 00:00:00  "daily.4"
    2000-01-01 00:00:01  "quickstart_20000101_000000"
  renamed it to "quickstart_20000101_000000_renamed"
  deleted it

EVS
  found disk "db" of 10 GiB
  creating a snapshot
    ... creating
    ... available
  created "quickstart_20000101_000003"; the disk now has 1
  renamed it to "quickstart_20000101_000003_renamed"
  deleting it
    ... deleting
    ... deleted
`
		if out.String() != want {
			t.Errorf("got:\n%s\nwant:\n%s", out.String(), want)
		}
	})
}

// The quickstart imports nothing internal, so that it can be copied. It must still agree with the others.
func TestExitCodes(t *testing.T) {
	t.Setenv("ONTAP_ENDPOINT", "")
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	got := [3]int{
		exitCode(t.Context(), errors.New("refused")),
		exitCode(t.Context(), onLiveSystems(t.Context(), io.Discard, "svm1", "db", "")),
		exitCode(interrupted, onFakes(interrupted, io.Discard, true)),
	}
	if want := [3]int{cli.ExitFailed, cli.ExitUsage, cli.ExitInterrupted}; got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}
