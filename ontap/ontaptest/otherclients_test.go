package ontaptest_test

import (
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

// The requests in this file have the shapes that NetApp's own clients give them.

func TestAnsiblesVolumeClone(t *testing.T) {
	srv, c, vol := start(t, ontaptest.Options{})
	const find = "GET /storage/volumes?name=copy&svm.name=svm1&fields=clone.is_flexclone,uuid"
	answers(t, srv, find, `"num_records":0`)
	answers(t, srv, `POST /storage/volumes?return_records=true&return_timeout=30 {"name":"copy","clone.parent_volume.name":"db",`+
		`"clone.is_flexclone":true,"svm.name":"svm1","type":"rw","nas.path":"/copy","nas.uid":1,"nas.gid":1}`, `"records":[{"name":"copy","uuid":"`)
	answers(t, srv, find, `"is_flexclone":true`)

	clone := Must(c.Volumes.Find(t.Context(), "svm1", "copy"))
	Equal(t, clone.IsCloneOf(vol, srv.Snapshots(vol)[0].UUID), true) // a clone of the live volume takes a snapshot
	answers(t, srv, "PATCH /storage/volumes/"+clone.UUID+`?return_timeout=0 {"clone.split_initiated":true}`, "202")
	answers(t, srv, find, `"is_flexclone":false`)
}

func TestAnsiblesJobSchedule(t *testing.T) {
	srv, c, _ := start(t, ontaptest.Options{})
	answers(t, srv, `POST /cluster/schedules {"name":"often","cron":{},"interval":"PT20M"}`, "201")
	Equal(t, Must(c.Schedules.Find(t.Context(), "", "often")).Interval, 20*time.Minute)

	answers(t, srv, `POST /cluster/schedules {"name":"own","cron":{"minutes":[],"hours":[2]},"cluster":"cluster1","svm":"svm1"}`, "201")
	answers(t, srv, "GET /cluster/schedules?name=own&cluster=cluster1&svm=svm1&fields=uuid,cron,interval,type", "58,59]")
	own := Must(c.Schedules.Find(t.Context(), "svm1", "own")).UUID
	answers(t, srv, "PATCH /cluster/schedules/"+own+` {"cron":{"minutes":[30],"hours":[],"weekdays":[1]}}`, "200")
	Equal(t, Must(c.Schedules.Get(t.Context(), own)).Cron, ontap.Cron{Minutes: []int{30}, Weekdays: []int{1}})
	answers(t, srv, "DELETE /cluster/schedules/"+own, "200")
}

func TestCindersDriver(t *testing.T) {
	srv, _, vol := start(t, ontaptest.Options{})
	srv.WriteFile(vol, "a", []byte("data"))
	srv.AddSnapshot(vol, ontap.Snapshot{Name: "s"})
	answers(t, srv, "GET /cluster/?fields=version&max_records=50", `"major":17`)
	answers(t, srv, "GET /cluster/nodes?fields=model,name,is_all_flash_optimized,is_all_flash_select_optimized&max_records=50", `"is_all_flash_optimized":false`)
	answers(t, srv, "GET /storage/volumes/?type=rw&style=flex*&is_svm_root=false&error_state.is_inconsistent=false&state=online&fields=name,style&name=db&max_records=50", vol)
	answers(t, srv, `POST /storage/file/clone {"volume":{"uuid":"`+vol+`","name":"db"},"source_path":"a","destination_path":"b","is_backup":true}`, `202 {"job":{"_links":{"self":{"href":"/api/cluster/jobs/`)
	Equal(t, file(srv, vol, "b"), "data")

	remove := "DELETE /storage/volumes/" + vol + "/snapshots?name=s"
	answers(t, srv, remove, `200 {"jobs":[{`)
	Equal(t, len(srv.Snapshots(vol)), 0)
	answers(t, srv, remove, `200 {"num_records":0}`)
}

func TestTheSnapLockTypeIsGivenOnRequest(t *testing.T) {
	srv, _, vol := start(t, ontaptest.Options{})
	answers(t, srv, "GET /storage/volumes/"+vol+"?fields=snaplock.type", `"snaplock":{"type":"non_snaplock"}`)
}
