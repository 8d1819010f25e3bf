package ontaptest_test

import (
	"strings"
	"testing"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

func TestAVolumesCommentAndOwnerCanBeChanged(t *testing.T) {
	srv, c, vol := start(t, ontaptest.Options{})
	request := snapsdk.Request{Method: "PATCH", Path: "/storage/volumes/{uuid}", IDs: []string{vol}, Body: map[string]string{"comment": "checked"}}
	OK(t, c.Do(t.Context(), request, nil))

	patch := "PATCH /storage/volumes/" + vol
	answers(t, srv, patch+` {"nas":{"uid":7}}`, "202")
	answers(t, srv, patch+` {"nas":{"gid":-1}}`, "262185")
	answers(t, srv, patch+` {"comment":"`+strings.Repeat("c", 1024)+`"}`, "262185")
	answers(t, srv, patch+`?restore_to.snapshot.name=s {"comment":"c"}`, "918251")
	answers(t, srv, "GET /storage/volumes/"+vol+"?fields=comment,nas", `"comment":"checked","name":"db","nas":{"gid":0,"uid":7}`)
}
