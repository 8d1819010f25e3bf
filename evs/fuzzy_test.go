package evs_test

import (
	"net/http"
	"testing"

	"github.com/snapsdk/snapsdk/evs"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

func TestFuzzyFilterIsNeverDroppedSilently(t *testing.T) {
	for _, tc := range []struct{ version, name, kinds string }{
		{"volume 3.34", "prod-keep", "Unsupported"}, {"volume 3.34", "Ďxb", "nil"}, {"volume 3.0", "my-db", "Unsupported"}, {"", "my-DxB", "nil"}, {"", "web", "Unsupported"},
	} {
		step := page("limit=1000&name~=d_b", false, tc.name)
		step.Header = http.Header{"OpenStack-API-Version": {tc.version}}
		Ends(t, Err(scripted(t, step).Snapshots.List(&evs.ListSnapshotsParams{NameLike: "d_b"}).Collect(t.Context())), tc.kinds)
	}
}
