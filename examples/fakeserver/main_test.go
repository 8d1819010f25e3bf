package main

import (
	"net"
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk/examples/internal/cli"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// occupy takes a free port until the listener is closed.
func occupy(t *testing.T) (net.Listener, string) {
	t.Helper()
	listener := Must(listen(t.Context(), 0))
	t.Cleanup(func() { _ = listener.Close() })
	return listener, strings.TrimPrefix(listener.Addr().String(), "127.0.0.1:")
}

func TestBadFlags(t *testing.T) {
	_, taken := occupy(t)
	for args, want := range map[string]struct {
		code int
		text string
	}{
		"-ontap-port 65536":     {cli.ExitUsage, "from 0 to 65535"},
		"-evs-port -1":          {cli.ExitUsage, "from 0 to 65535"},
		"-ontap-version latest": {cli.ExitUsage, "such as 9.13.1"},
		"-ontap-port " + taken:  {cli.ExitFailed, "-ontap-port: listen"},
		"-evs-port " + taken:    {cli.ExitFailed, "-evs-port: listen"},
	} {
		var out, errOut strings.Builder
		code := (&cli.Console{Args: strings.Fields(args), Out: &out, Err: &errOut}).Run(t.Context(), run)
		if code != want.code || out.Len() > 0 || !strings.Contains(errOut.String(), want.text) {
			t.Errorf("%s: code %d, stdout %q, stderr %q", args, code, out.String(), errOut.String())
		}
	}
}
