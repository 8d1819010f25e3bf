package ontap_test

import (
	"testing"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

func TestAShortPageHasNoTotal(t *testing.T) {
	const link = `,"_links":{"next":{"href":"/api/storage/volumes/V/snapshots?start.uuid=1"}}}`
	short := Step{Body: `{"records":[{"name":"a"}],"reclaimable_space":1,"delta":{"size_consumed":1}` + link}
	Ends(t, Err(scripted(t, short).Snapshots.ReclaimableSpace(t.Context(), "V", "a", "b")), "none", "ran out of time")
	Ends(t, Err(scripted(t, short).Snapshots.Delta(t.Context(), "V", "a", "b")), "none")
	Equal(t, Must(scripted(t, short).Snapshots.ReclaimableSpace(t.Context(), "V", "a")), 1)
}

func TestBadSpaceInputSendsNothing(t *testing.T) {
	c, ctx := scripted(t), t.Context()
	checkInvalid(t, map[string][]error{
		"AnyOf got no": {Err(c.Snapshots.ReclaimableSpace(ctx, "V"))},
	})
}
