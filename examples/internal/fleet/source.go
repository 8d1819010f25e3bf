// Package fleet connects the example programs to both services, or to fakes of them.
package fleet

import (
	"flag"
	"fmt"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/ontap"
)

// Fleet is a client of each service in use. Either may be nil.
type Fleet struct {
	ONTAP *ontap.Client
	EVS   *evs.Client
}

// Source is the flags that choose the systems.
type Source struct {
	live    bool
	service string
}

// Define declares the flags.
func (s *Source) Define(flags *flag.FlagSet) {
	flags.BoolVar(&s.live, "live", false, "use the systems that the ONTAP_* and OS_* variables name, not the fakes")
	flags.StringVar(&s.service, "service", "both", "`which` to use: ontap, evs or both")
}

// Live reports whether the systems are real.
func (s *Source) Live() bool { return s.live }

// Open connects. Call the function that it returns when done.
func (s *Source) Open(c *cli.Console) (f Fleet, done func(), err error) {
	if s.service != "ontap" && s.service != "evs" && s.service != "both" {
		return f, nil, cli.Usagef("-service is %q; use ontap, evs or both", s.service)
	}
	ontapConfig, evsConfig, done := ontap.ConfigFromEnv, evs.ConfigFromEnv, func() {}
	if !s.live {
		fmt.Fprintln(c.Err, "Using in-process fakes; add -live for real systems.")
		demo := NewDemo()
		ontapConfig = func() (ontap.Config, error) { return demo.Cluster.Config(), nil }
		evsConfig = func() (evs.Config, error) { return demo.Cloud.Config(), nil }
		done = demo.Close
	}
	if s.service != "evs" {
		f.ONTAP, err = cli.Connect(ontapConfig, ontap.New)
	}
	if s.service != "ontap" && err == nil {
		f.EVS, err = cli.Connect(evsConfig, evs.New)
	}
	if err != nil {
		done()
		return f, nil, fmt.Errorf("%w; -service chooses one service", err)
	}
	return f, done, nil
}
