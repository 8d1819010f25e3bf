// Fakeserver serves a fake ONTAP cluster and a fake EVS on loopback, for scripts, Terraform and other languages.
package main

import (
	"context"
	"encoding/pem"
	"errors"
	"flag"
	"fmt"
	"io"
	"net"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/snapsdk/snapsdk/evs/evstest"
	"github.com/snapsdk/snapsdk/examples/internal/cli"
	"github.com/snapsdk/snapsdk/examples/internal/fleet"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

const about = `Serves a fake ONTAP cluster and a fake EVS on 127.0.0.1, with demonstration data,
until you interrupt it; it then exits with 0.

It prints a shell script that points clients at the fakes. The script first unsets
every ONTAP_* and OS_* variable, so that none can lead to a real system. Its
comments show how to run each example, and its last line is "# ready".

  fakeserver > fakes.env &
  until grep -qs '^# ready' fakes.env; do sleep 1; done
  . ./fakes.env`

func main() { cli.Main("fakeserver", run) }

var release = regexp.MustCompile(`^9\.\d{1,2}(\.\d{1,2})?$`)

func run(ctx context.Context, c *cli.Console) error {
	var ontapPort, evsPort uint16
	var version string
	if err := c.Parse(about, func(flags *flag.FlagSet) {
		flags.Func("ontap-port", "serve ONTAP, over HTTPS, on this `port` (default: a free one)", port(&ontapPort))
		flags.Func("evs-port", "serve EVS and its sign-in, over HTTP, on this `port` (default: a free one)", port(&evsPort))
		flags.StringVar(&version, "ontap-version", "9.17.1", "the ONTAP `release` to imitate")
	}); err != nil {
		return err
	}
	if !release.MatchString(version) {
		return cli.Usagef("-ontap-version is %q; use a release such as 9.13.1", version)
	}

	forONTAP, err := listen(ctx, ontapPort)
	if err != nil {
		return fmt.Errorf("-ontap-port: %w", err)
	}
	forEVS, err := listen(ctx, evsPort)
	if err != nil {
		return errors.Join(fmt.Errorf("-evs-port: %w", err), forONTAP.Close())
	}
	demo := start(ontaptest.Options{Version: version, Listener: forONTAP}, evstest.Options{Listener: forEVS})
	defer demo.Close()
	return serve(ctx, c.Out, demo)
}

// requestLogSize keeps the memory of a long run flat.
const requestLogSize = 100

func start(cluster ontaptest.Options, cloud evstest.Options) fleet.Demo {
	cluster.RequestLogSize, cloud.RequestLogSize = requestLogSize, requestLogSize
	demo := fleet.StartDemo(cluster, cloud)
	seedExamples(demo)
	return demo
}

func port(into *uint16) func(string) error {
	return func(s string) error {
		n, err := strconv.ParseUint(s, 10, 16)
		if err != nil {
			return errors.New("use a port from 0 to 65535")
		}
		*into = uint16(n)
		return nil
	}
}

func listen(ctx context.Context, port uint16) (net.Listener, error) {
	return new(net.ListenConfig).Listen(ctx, "tcp", fmt.Sprint("127.0.0.1:", port))
}

func serve(ctx context.Context, out io.Writer, demo fleet.Demo) (err error) {
	caFile, err := writeCertificate(demo)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(caFile)) }()
	if _, err := io.WriteString(out, script(demo, caFile)); err != nil {
		return err
	}
	<-ctx.Done()
	return nil
}

// writeCertificate saves the cluster's certificate in a temporary file.
func writeCertificate(demo fleet.Demo) (path string, err error) {
	file, err := os.CreateTemp("", "fakeserver-*.pem")
	if err != nil {
		return "", err
	}
	if err := errors.Join(pem.Encode(file, &pem.Block{Type: "CERTIFICATE", Bytes: demo.Cluster.Certificate().Raw}), file.Close()); err != nil {
		return "", errors.Join(err, os.Remove(file.Name()))
	}
	return file.Name(), nil
}

// unsetOthers looks at the shell that runs it, whose variables may not be this program's.
// A leftover such as OS_CLOUD or an endpoint override would win over the lines that follow.
const unsetOthers = `unset OS_CLOUD $(env | sed -nE 's/^((OS|ONTAP)_[A-Za-z0-9_]*)=.*/\1/p');`

func script(demo fleet.Demo, caFile string) string {
	lines := []string{unsetOthers}
	for _, variable := range [][2]string{
		{"ONTAP_ENDPOINT", demo.Cluster.URL()},
		{"ONTAP_USERNAME", ontaptest.Username},
		{"ONTAP_PASSWORD", ontaptest.Password},
		{"ONTAP_CA_FILE", caFile},
		{"OS_AUTH_URL", demo.Cloud.URL() + "/v3"},
		{"OS_USERNAME", evstest.Username},
		{"OS_PASSWORD", evstest.Password},
		{"OS_USER_DOMAIN_NAME", evstest.DomainName},
		{"OS_PROJECT_NAME", evstest.ProjectName},
		{"OS_PROJECT_DOMAIN_NAME", evstest.DomainName},
		{"OS_REGION_NAME", evstest.Region},
	} {
		lines = append(lines, "export "+variable[0]+"="+quote(variable[1]))
	}
	lines = append(lines, "# To run the examples against these fakes:")
	for _, command := range exampleCommands(demo) {
		lines = append(lines, "#   "+command)
	}
	return strings.Join(lines, "\n") + "\n# ready\n"
}

var plainWord = regexp.MustCompile(`^[\w./:-]+$`)

// quote makes s one word of a POSIX shell.
func quote(s string) string {
	if plainWord.MatchString(s) {
		return s
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}
