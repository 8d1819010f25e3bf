package interop

import (
	"bytes"
	"cmp"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

type driverCall struct {
	Method string    `json:"method"`
	Args   arguments `json:"args"`
}

// netAppClient makes calls with the REST client of Cinder's NetApp driver, from the
// packages that real-cinder unpacks. It returns "ok" or ONTAP's error code for each.
func netAppClient(t *testing.T, srv *ontaptest.Server, calls ...driverCall) []string {
	t.Helper()
	root := cmp.Or(os.Getenv("REAL_CINDER_PACKAGES"), filepath.Join(os.TempDir(), fmt.Sprint("real-cinder-packages-", os.Getuid()))) + "/root"
	libraries := append(Must(filepath.Glob(root+"/usr/lib/*-linux-gnu*")), Must(filepath.Glob(root+"/lib/*-linux-gnu*"))...)
	home := t.TempDir()
	ca := filepath.Join(home, "ca.pem")
	OK(t, os.WriteFile(ca, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: srv.Certificate().Raw}), 0o600))

	command := exec.CommandContext(t.Context(), "/usr/bin/python3", "testdata/netapp_client.py",
		Must(url.Parse(srv.URL())).Port(), ca, ontaptest.Username, ontaptest.Password, "svm1")
	command.Env = []string{
		"HOME=" + home, "PATH=/usr/bin:/bin", "LANG=C.UTF-8", "EVENTLET_NO_GREENDNS=yes",
		"PYTHONPATH=" + root + "/usr/lib/python3/dist-packages", "LD_LIBRARY_PATH=" + strings.Join(libraries, ":"),
	}
	before := len(srv.Requests())
	defer func() { t.Log("it sent", operations(srv.Requests()[before:])) }()
	command.Stdin, command.Stderr = bytes.NewReader(Must(json.Marshal(calls))), t.Output()
	out, err := command.Output()
	if err != nil {
		t.Fatal(err)
	}
	return strings.Fields(string(out))
}

func TestCindersNetAppClient(t *testing.T) {
	if os.Getenv("SNAPSDK_THROWAWAY_CINDER") == "" {
		t.Skip("run it with make integration")
	}
	srv := ontaptest.Start(t, ontaptest.Options{JobDuration: 100 * time.Millisecond})
	ctx, c, vol := t.Context(), srv.Client(), srv.AddVolume("svm1", "db").UUID
	namesake := srv.AddVolume("svm2", "db").UUID // the client tells the two apart by its tunnel alone
	srv.WriteFile(vol, "a", []byte("first"))
	srv.WriteFile(vol, "b", []byte("second"))
	Must(c.Snapshots.CreateMany(ctx, []string{vol, namesake}, ontap.SnapshotCreate{Name: "old"}))
	srv.AddSnapshot(vol, ontap.Snapshot{Name: "old.mirrored", Owners: []string{"snapmirror"}})

	clone := func(from, to string, overwrite, backup bool) driverCall {
		return driverCall{"clone_file", arguments{"flex_vol": "db", "vserver": "svm1", "src_path": from, "dest_path": to, "dest_exists": overwrite, "is_snapshot": backup}}
	}
	remove := func(name string) driverCall {
		return driverCall{"delete_snapshot", arguments{"volume_name": "db", "snapshot_name": name}}
	}
	Equal(t, netAppClient(t, srv,
		clone("a", "copy", false, true), clone("b", "copy", false, false), clone("b", "a", true, false), remove("old"), remove("old.mirrored"),
	), []string{"ok", "13565952", "ok", "ok", "1638543"})

	names := func(volume string) []string {
		return Each(Must(c.Snapshots.List(volume, nil).Collect(ctx)), func(s ontap.Snapshot) string { return s.Name })
	}
	Equal(t, names(vol), []string{"old.mirrored"})
	Equal(t, names(namesake), []string{"old"})

	// Our client reads no file, so it clones the clone, and must send what Cinder's sent.
	OK(t, c.FileClones.Create(ctx, ontap.FileCloneCreate{Volume: ontap.Ref{UUID: vol}, SourcePath: "copy", DestinationPath: "ours", IsBackup: true}))
	for file, want := range map[string]string{"ours": "first", "a": "second"} {
		data, _ := srv.ReadFile(vol, file)
		Equal(t, string(data), want)
	}
	var bodies []map[string]any
	for _, r := range srv.Requests() {
		if r.Op == "CreateFileClone" {
			var body map[string]any
			OK(t, json.Unmarshal([]byte(r.Body), &body))
			body["source_path"], body["destination_path"] = body["source_path"] != nil, body["destination_path"] != nil
			bodies = append(bodies, body)
		}
	}
	Equal(t, bodies[len(bodies)-1], bodies[0])
}
