// Livecheck compares a live system with the specs and with what the SDK assumes.
// It changes nothing unless it is given a volume or disk to tour. Run it with -h.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/internal/interop/speccheck"
	"github.com/snapsdk/snapsdk/internal/report"
	"github.com/snapsdk/snapsdk/ontap"
)

const (
	exitOK          = 0
	exitFindings    = 1
	exitUsage       = 2
	exitLeftovers   = 3
	exitInterrupted = 130
)

const usage = `Usage: livecheck [flags] [ontap] [evs]

Reads a little of everything from a live system, and reports where it departs from
the specs. The report holds no names, addresses or secrets, so it can be shared.

The settings are the ONTAP_* variables, and the OS_* variables or clouds.yaml. The
services are those named here, or else in SNAPSDK_LIVE, or else those with variables set.

Nothing is written without -volume or -disk. Each starts a tour that takes one snapshot,
makes a volume from it, tries the other writes on that copy, and deletes what it made.
On ONTAP it also makes a snapshot policy that is switched off, and a 4 KiB clone token.
Ctrl-C ends the tour and cleans up; a second one gives up the cleaning.

Exit codes: 0 all is well; 1 something failed or departs; 2 bad flags or settings;
3 the tour may have left something behind; 130 interrupted, and nothing is left.

Flags:
`

func main() {
	signal.Ignore(syscall.SIGPIPE) // Ctrl-C also ends a tee, which must not end the cleaning
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	ctx, stop := context.WithCancel(context.Background())
	cleaning, giveUp := context.WithCancel(context.Background())
	go func() {
		<-signals
		stop()
		for s := range signals {
			if s == os.Interrupt { // the others often come twice: to the process, and to its group
				giveUp()
			}
		}
	}()
	os.Exit(run(ctx, cleaning, os.Args[1:], os.Stdout, os.Stderr))
}

// plan is what the user asked for.
type plan struct {
	services           []string
	volume, file, disk string
	specs              string
	verbose            bool
}

// run returns the exit code. The end of ctx stops the check, and that of cleaning the clean-up after it.
func run(ctx, cleaning context.Context, args []string, out, log io.Writer) int {
	p, err := parse(args, out)
	var checks []*check
	if err == nil {
		checks, err = p.prepare(cleaning, log)
	}
	if errors.Is(err, flag.ErrHelp) {
		return exitOK
	}
	if err != nil {
		fmt.Fprintf(log, "livecheck: %s\nRun it with -h for help.\n", report.Escape(err.Error()))
		return exitUsage
	}
	return runAll(ctx, checks, out, log)
}

func runAll(ctx context.Context, checks []*check, out, log io.Writer) int {
	counts := map[outcome]int{}
	for _, c := range checks {
		c.run(ctx)
		for _, l := range c.report() {
			counts[l.outcome]++
			if _, err := fmt.Fprintln(out, strings.TrimSpace(fmt.Sprintf("%-7s %s %-24s %s", l.outcome, c.service, l.name, l.detail))); err != nil {
				counts[failed]++
				fmt.Fprintln(log, "livecheck: a line of the report could not be written")
			}
		}
	}
	switch {
	case counts[left] > 0:
		fmt.Fprintln(log, "livecheck: delete by hand what is marked LEFT, from the top down")
		return exitLeftovers
	case ctx.Err() != nil:
		fmt.Fprintln(log, "livecheck: interrupted; nothing is left behind")
		return exitInterrupted
	case counts[failed]+counts[departs] > 0:
		fmt.Fprintf(log, "livecheck: %d failed and %d departed; -v gives the errors in full\n", counts[failed], counts[departs])
		return exitFindings
	}
	return exitOK
}

func parse(args []string, help io.Writer) (p plan, err error) {
	flags := flag.NewFlagSet("livecheck", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	text := func(into *string, name, usage string) {
		flags.Func(name, usage, func(value string) error {
			if *into = value; value == "" { // as from an unset variable, which must not pass for a tour
				return errors.New("it is empty")
			}
			return nil
		})
	}
	text(&p.volume, "volume", "tour ONTAP from this `volume`: a name, svm/name or UUID")
	text(&p.file, "file", "the `path` of a small file in that volume, whose copy in the clone is restored under new names")
	text(&p.disk, "disk", "tour EVS or Cinder from this `disk`: a name or id; its copy is billed while it lasts")
	text(&p.specs, "specs", "the `folder` of the specs (default: openapi, in or above the working folder)")
	flags.BoolVar(&p.verbose, "v", false, "also write each error in full to standard error, with names and addresses")
	for err = flags.Parse(args); err == nil && flags.NArg() > 0; err = flags.Parse(flags.Args()[1:]) {
		p.services = append(p.services, flags.Arg(0))
	}
	if errors.Is(err, flag.ErrHelp) {
		fmt.Fprint(help, usage)
		flags.SetOutput(help)
		flags.PrintDefaults()
	}
	if err != nil {
		return p, err
	}
	if len(p.services) == 0 {
		p.services = servicesFromEnv()
	}
	return p, p.validate()
}

func servicesFromEnv() []string {
	services := strings.FieldsFunc(os.Getenv("SNAPSDK_LIVE"), func(r rune) bool { return r == ',' || r == ' ' })
	if len(services) > 0 {
		return services
	}
	for _, s := range []struct{ name, prefix string }{{"ontap", "ONTAP_"}, {"evs", "OS_"}} {
		if slices.ContainsFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, s.prefix) && !strings.HasSuffix(v, "=") }) {
			services = append(services, s.name)
		}
	}
	return services
}

func (p plan) validate() error {
	for _, service := range p.services {
		if service != "ontap" && service != "evs" {
			return fmt.Errorf("%q is no service; use ontap, evs or both", service)
		}
	}
	switch {
	case len(p.services) == 0:
		return errors.New("there is nothing to check; set the ONTAP_* or OS_* variables, or name a service")
	case p.volume != "" && !slices.Contains(p.services, "ontap"):
		return errors.New("-volume is for ontap, which is not among the services to check")
	case p.disk != "" && !slices.Contains(p.services, "evs"):
		return errors.New("-disk is for evs, which is not among the services to check")
	case p.file != "" && p.volume == "":
		return errors.New("-file needs -volume")
	case strings.HasSuffix(p.file, "/"):
		return errors.New("-file names a folder; give a file")
	}
	return nil
}

// prepare reads all settings before anything is sent.
func (p plan) prepare(cleaning context.Context, log io.Writer) (checks []*check, err error) {
	if p.specs == "" {
		if p.specs, err = findSpecs(); err != nil {
			return nil, err
		}
	}
	for _, service := range []string{"ontap", "evs"} {
		if !slices.Contains(p.services, service) {
			continue
		}
		spec, err := speccheck.Load(cleaning, filepath.Join(p.specs, service))
		if err != nil {
			return nil, err
		}
		c := newCheck(cleaning, service, spec, p, log)
		if service == "ontap" {
			err = connect(ontap.ConfigFromEnv, c.useONTAP)
		} else {
			err = connect(evs.ConfigFromEnv, c.useEVS)
		}
		if err != nil {
			return nil, err
		}
		checks = append(checks, c)
	}
	return checks, nil
}

func connect[Config any](read func() (Config, error), use func(Config) error) error {
	cfg, err := read()
	if err != nil {
		return err
	}
	return use(cfg)
}

func findSpecs() (string, error) {
	dir, err := os.Getwd()
	for last := ""; err == nil && dir != last; last, dir = dir, filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "openapi", "ontap")); err == nil {
			return filepath.Join(dir, "openapi"), nil
		}
	}
	return "", errors.New("the specs were not found; run it inside the repository, or give -specs")
}
