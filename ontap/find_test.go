package ontap_test

import (
	"testing"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

func TestFind(t *testing.T) {
	c := scripted(t, page(snapshots+"?start=1", "DB", "db2"), page("", "db"), page("", "DB"), page("", "db", "db"))
	Equal(t, Must(c.Snapshots.Find(t.Context(), "V", "db")).Name, "db")
	Ends(t, Err(c.Snapshots.Find(t.Context(), "V", "db")), "NotFound", `snapshot "db"`)
	Ends(t, Err(c.Snapshots.Find(t.Context(), "V", "db")), "Ambiguous", "2 records")
}
