package rest

import (
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk"
)

func TestResourceID(t *testing.T) {
	for path, want := range map[string]string{
		"/storage/volumes":                                  "",
		"/storage/volumes/{volume.uuid}/snapshots":          "",
		"/storage/volumes/{volume.uuid}/snapshots/{uuid}":   "second",
		"/policies/{policy.uuid}/schedules/{schedule.uuid}": "second",
		"/snapshots/{snapshot_id}/metadata/{key}":           "first",
		"/backups/{backup_id}":                              "first",
		"/backups/{backup_id}/restore":                      "first",
		"/groups/{group_id}/members/{member_id}":            "second",
		"/types/{name}":                                     "first",
	} {
		call := RawCall("Do", snapsdk.Request{Path: path, IDs: []string{"first", "second"}[:strings.Count(path, "{")]}, nil)
		if got := call.resourceID(); got != want {
			t.Errorf("%s acts on %q, want %q", path, got, want)
		}
	}
}
