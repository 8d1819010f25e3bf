package snaptest_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

func rawWrite(method, path, body string) snapsdk.Request {
	return snapsdk.Request{Method: method, Path: path, Body: json.RawMessage(body)}
}

func TestAllowFieldsOnONTAP(t *testing.T) {
	const create, policy = `{"name":"new","svm":{"name":"svm1"},"aggregates":[{"name":"` + ontaptest.Aggregate + `"}],`, `{"name":"p","copies":[{"count":1,"schedule":{"name":"daily"},`
	for name, tc := range map[string]struct{ method, path, body, rejected, allow string }{
		"the member that is named": {"POST", "/storage/volumes", create + `"tiering":{"policy":"auto"}}`, "tiering.policy", "tiering.policy"},
		"all that a member holds":  {"POST", "/storage/volumes", create + `"tiering":{"policy":"auto","tags":["a"]}}`, "tiering.policy", "tiering"},
		"an inner member":          {"POST", "/storage/volumes", create + `"nas":{"security_style":"unix"}}`, "nas.security_style", "security_style"},
		"in dotted form":           {"POST", "/storage/volumes", create + `"nas.security_style":"unix"}`, "nas.security_style", "security_style"},
		"modelled elsewhere":       {"POST", "/storage/volumes", create + `"nas":{"export_policy":{"name":"x"}}}`, "nas.export_policy.name", "name"},
		"in an array":              {"POST", "/storage/snapshot-policies", policy + `"extra":1}]}`, "extra", "extra"},
		"an update's only member":  {"PATCH", "/storage/volumes/ID", `{"tiering":{"policy":"auto"}}`, "tiering.policy", "tiering"},
		"one that is only read":    {"PATCH", "/storage/volumes/ID", `{"name":"renamed"}`, "name", "name"},
	} {
		Bubble(t, name, func(t *testing.T) {
			srv := ontaptest.Start(t, ontaptest.Options{InMemory: true})
			request := rawWrite(tc.method, strings.Replace(tc.path, "ID", srv.AddVolume("svm1", "db").UUID, 1), tc.body)
			srv.AllowFields("", "other", tc.allow[1:])
			Ends(t, srv.Client().Do(t.Context(), request, nil), "Invalid", fmt.Sprintf("Server.AllowFields(%q)", tc.rejected))
			srv.AllowFields(tc.allow)
			OK(t, srv.Client().Do(t.Context(), request, nil))
			Equal(t, srv.Volumes()[0].Name, "db")
			if strings.HasPrefix(tc.body, create) {
				Equal(t, srv.Volumes()[1].Name, "new")
			}
		})
	}
}

func TestAllowFieldsOnEVS(t *testing.T) {
	for _, flavor := range []evstest.Flavor{evstest.EVS, evstest.Cinder} {
		Bubble(t, string(flavor), func(t *testing.T) {
			srv := evstest.Start(t, evstest.Options{InMemory: true, Flavor: flavor})
			snap := srv.AddSnapshot(srv.AddVolume("db", 10).ID, evs.Snapshot{Name: "s", Description: "old"})
			create := rawWrite("POST", "/volumes", `{"hints":{"same_host":["a"]},"volume":{"availability_zone":"eu-de-01",`+
				`"metadata":{"source_volid":"kept"},"name":"copy","size":10,"source_volid":"d1"}}`)
			update := rawWrite("PUT", "/snapshots/"+snap.ID, `{"snapshot":{"description":null,"extra":true}}`)
			client := srv.Client()

			srv.AllowFields("name", "source")
			for _, name := range []string{"hints", "source_volid"} {
				Ends(t, client.BeginDo(t.Context(), create, nil), "Invalid", fmt.Sprintf("Server.AllowFields(%q)", name))
				srv.AllowFields(name)
			}
			OK(t, client.BeginDo(t.Context(), create, nil))
			disk, log := srv.Volumes()[1], srv.Requests()
			Equal(t, []string{disk.Name, disk.Metadata["source_volid"], disk.SourceVolumeID}, []string{"copy", "kept", ""})
			Equal(t, strings.Contains(log[len(log)-1].Body, `"source_volid":"d1"`), true)

			Ends(t, client.Do(t.Context(), update, nil), "Invalid", `Server.AllowFields("extra")`)
			srv.AllowFields("snapshot.extra")
			OK(t, client.Do(t.Context(), update, nil))
			snap = srv.Snapshots(snap.VolumeID)[0]
			Equal(t, []string{snap.Name, snap.Description}, []string{"s", ""})
		})
	}
}

func TestAllowFieldsWhileServing(t *testing.T) {
	cluster, cloud := ontaptest.Start(t, ontaptest.Options{InMemory: true}), evstest.Start(t, evstest.Options{InMemory: true})
	vol, snap := cluster.AddVolume("svm1", "db"), cloud.AddSnapshot(cloud.AddVolume("db", 10).ID, evs.Snapshot{})
	errs := make([]error, 16)
	var group sync.WaitGroup
	for i := range len(errs) / 2 {
		group.Go(func() {
			name := fmt.Sprint("extra", i)
			cluster.AllowFields(name)
			cloud.AllowFields(name)
			body := fmt.Sprintf(`{"name":%q,%[1]q:1}`, name)
			errs[2*i] = cluster.Client().Do(t.Context(), rawWrite("POST", "/storage/volumes/"+vol.UUID+"/snapshots", body), nil)
			errs[2*i+1] = cloud.Client().Do(t.Context(), rawWrite("PUT", "/snapshots/"+snap.ID, `{"snapshot":`+body+`}`), nil)
		})
	}
	group.Wait()
	Equal(t, errs, make([]error, len(errs)))
}

func TestADisksActionMayHoldAnObject(t *testing.T) {
	srv := evstest.Start(t, evstest.Options{Flavor: evstest.Cinder})
	srv.AllowFields("connector")
	attach := rawWrite("POST", "/volumes/"+srv.AddVolume("db", 1).ID+"/action", `{"os-attach":{"connector":{"host":"h"}}}`)
	OK(t, srv.Client().BeginDo(t.Context(), attach, nil))
	Equal(t, srv.Volumes()[0].Status, evs.VolumeStatusInUse)
}
