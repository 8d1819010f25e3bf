package ontaptest_test

import (
	"encoding/json"
	"errors"
	"testing"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
)

func TestBlankVolumes(t *testing.T) {
	srv, c, _ := start(t, ontaptest.Options{})
	ctx := t.Context()
	create := func(name, fields string) error {
		body := json.RawMessage(`{"name":"` + name + `","svm":{"name":"svm1"},` + fields + `}`)
		return c.Do(ctx, snapsdk.Request{Method: "POST", Path: "/storage/volumes", Body: body}, nil)
	}
	const onAggregate = `"aggregates":[{"name":"` + ontaptest.Aggregate + `"}]`

	for fields, code := range map[string]string{
		`"size":"1GB"`: "918242",
		`"aggregates":[{"name":"aggr1"},{"name":"aggr1"}]`: "918242",
		`"aggregates":[{"name":"other"}]`:                  "917508",
		`"aggregates":[{"colour":"red"}]`:                  "262179",
		onAggregate + `,"size":"big"`:                      "262185",
		onAggregate + `,"size":4096`:                       "917534",
		onAggregate + `,"clone":{"is_flexclone":true}`:     "918247",
	} {
		if e, ok := errors.AsType[*snapsdk.Error](create("refused", fields)); !ok || e.Code != code {
			t.Errorf("%s: %v lacks the code %s", fields, e, code)
		}
	}
	refused(t, create("db", onAggregate), "Exists", "917526")
	Equal(t, len(srv.Volumes()), 1)

	OK(t, create("least", onAggregate))
	Equal(t, Must(c.Volumes.Find(ctx, "svm1", "least")).Size, 20<<20)
	OK(t, create("large", onAggregate+`,"size":"5GB"`))
	large := Must(c.Volumes.Find(ctx, "svm1", "large"))
	clone := Must(c.Volumes.Clone(ctx, large.UUID, srv.AddSnapshot(large.UUID, ontap.Snapshot{Name: "s"}).UUID, ontap.VolumeClone{Name: "copy"}))
	Equal(t, []int64{large.Size, clone.Size}, []int64{5 << 30, 5 << 30})
	Equal(t, large.Clone.IsFlexclone, false)
}
