//go:build unix

package main

import (
	"bufio"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk/evs"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
)

// strays sets variables that lead to another cloud, which fails the test if it hears from anyone.
func strays(t *testing.T) {
	t.Helper()
	other := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { t.Errorf("the other cloud got %s %s", r.Method, r.URL) }))
	t.Cleanup(other.Close)
	t.Chdir(t.TempDir())
	clouds := fmt.Sprintf("clouds: {prod: {auth: {auth_url: %q, username: u, password: p, project_id: p, user_domain_name: d}}}", other.URL)
	OK(t, os.WriteFile("clouds.yaml", []byte(clouds), 0o600))
	for name, value := range map[string]string{
		"OS_CLOUD": "prod", "OS_AUTH_URL": other.URL, "OS_BLOCK_STORAGE_ENDPOINT_OVERRIDE": other.URL, "OS_ENDPOINT": other.URL,
		"OS_PROJECT_ID": "p", "OS_AUTH_TYPE": "token", "OS_TOKEN": "t", "OS_TRUST_ID": "t", "OS_CACERT": "/no/such/file",
		"ONTAP_ENDPOINT": other.URL, "ONTAP_TOKEN": "t", "ONTAP_SVM": "prod", "ONTAP_INSECURE": "true",
	} {
		t.Setenv(name, value)
	}
}

// source runs the script in a shell, and gives this process the variables that result.
func source(t *testing.T, script string) {
	t.Helper()
	after := string(Must(exec.CommandContext(t.Context(), "sh", "-euc", `eval "$1"; env`, "sh", script).Output()))
	each := func(variables []string, do func(name, value string)) {
		for _, variable := range variables {
			if name, value, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "OS_") || strings.HasPrefix(name, "ONTAP_") {
				do(name, value)
			}
		}
	}
	each(os.Environ(), func(name, _ string) { t.Setenv(name, ""); OK(t, os.Unsetenv(name)) })
	each(strings.Split(after, "\n"), t.Setenv)
}

func build(t *testing.T, output, packages string) {
	t.Helper()
	command := exec.CommandContext(t.Context(), "go", "build", "-ldflags=-s -w", "-o", output, packages)
	command.Env = append(os.Environ(), "GOARCH=") // the test itself may be running under an emulator
	if out, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
}

func TestAsAProcess(t *testing.T) {
	Long(t)
	program, temp := filepath.Join(t.TempDir(), "fakeserver"), filepath.Join(t.TempDir(), "it's $HOME")
	OK(t, os.Mkdir(temp, 0o700))
	build(t, program, ".")
	first, ontapPort := occupy(t)
	second, evsPort := occupy(t)
	OK(t, first.Close())
	OK(t, second.Close())

	server := exec.CommandContext(t.Context(), program, "-ontap-port", ontapPort, "-evs-port", evsPort, "-ontap-version", "9.12.1")
	server.Env, server.Stderr = []string{"TMPDIR=" + temp}, t.Output()
	lines, script := bufio.NewScanner(Must(server.StdoutPipe())), ""
	OK(t, server.Start())
	for !strings.HasSuffix(script, "\n# ready\n") {
		if !lines.Scan() {
			t.Fatalf("it ended with %v after printing:\n%s", server.Wait(), script)
		}
		script += lines.Text() + "\n"
	}

	strays(t)
	source(t, script)
	onONTAP, onEVS := Must(ontap.ConfigFromEnv()), Must(evs.ConfigFromEnv())
	if onONTAP.Endpoint != "https://127.0.0.1:"+ontapPort || onEVS.AuthURL != "http://127.0.0.1:"+evsPort+"/v3" || onONTAP.Options.TLS.InsecureSkipVerify {
		t.Fatal(onONTAP, onEVS)
	}
	cluster, cloud := Must(ontap.New(onONTAP)), Must(evs.New(onEVS))
	Equal(t, Must(cluster.Cluster.Get(t.Context())).Version.Major, 12)
	Equal(t, len(Must(cluster.Snapshots.ListAll(nil).Collect(t.Context()))), 7)
	Equal(t, len(Must(cloud.Snapshots.List(nil).Collect(t.Context()))), 5)

	Equal(t, len(Must(os.ReadDir(temp))), 1)
	OK(t, server.Process.Signal(os.Interrupt))
	if err := server.Wait(); err != nil {
		t.Errorf("after an interrupt: %v", err)
	}
	Equal(t, len(Must(os.ReadDir(temp))), 0)
}
