package cli

import (
	"context"
	"errors"
	"flag"
	"strings"
	"testing"
)

func TestExitCodes(t *testing.T) {
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	for _, tc := range []struct {
		args        string
		interrupt   bool
		code        int
		out, errOut string
	}{
		{"", false, ExitOK, "", ""},
		{"-h", false, ExitOK, "Usage: demo [flags]\n\nAbout.", ""},
		{"-nope", false, ExitUsage, "", "not defined: -nope"},
		{"stray", false, ExitUsage, "", `unexpected argument "stray"`},
		{"-fail", false, ExitFailed, "", `demo: broken\x1b[2J`},
		{"-fail", true, ExitInterrupted, "", "demo: broken"},
	} {
		var out, errOut strings.Builder
		ctx := t.Context()
		if tc.interrupt {
			ctx = interrupted
		}
		console := Console{Name: "demo", Args: strings.Fields(tc.args), Out: &out, Err: &errOut}
		code := console.Run(ctx, func(_ context.Context, c *Console) error {
			var fail bool
			if err := c.Parse("About.", func(f *flag.FlagSet) { f.BoolVar(&fail, "fail", false, "") }); err != nil || !fail {
				return err
			}
			return errors.New("broken\x1b[2J")
		})
		if code != tc.code || !strings.Contains(out.String(), tc.out) || !strings.Contains(errOut.String(), tc.errOut) {
			t.Errorf("%q: code %d, out %q, err %q", tc.args, code, out.String(), errOut.String())
		}
	}
}

func TestProgressOnlyOnATerminal(t *testing.T) {
	for terminal, want := range map[bool]string{false: "", true: "\r\x1b[Kat a\\nb\r\x1b[K"} {
		var errOut strings.Builder
		c := Console{Err: &errOut, Terminal: terminal}
		c.Progress("at %s", "a\nb")
		c.ClearProgress()
		if errOut.String() != want {
			t.Errorf("terminal %v: got %q, want %q", terminal, errOut.String(), want)
		}
	}
}
