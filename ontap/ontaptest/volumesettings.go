package ontaptest

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/internal/fake"
)

// settings are what a clone inherits.
type settings struct {
	locking, snapshotDirectory bool
	reservePercent             int64
}

func (in *input) changesSettings() bool {
	return slices.ContainsFunc([]string{"comment", "nas", "space", "snapshot_locking_enabled", "snapshot_directory_access_enabled"}, in.hasUnder)
}

func (t settings) amended(in *input) settings {
	t.locking, t.snapshotDirectory = in.flag("snapshot_locking_enabled", t.locking), in.flag("snapshot_directory_access_enabled", t.snapshotDirectory)
	const reserve = "space.snapshot.reserve_percent"
	if t.reservePercent = in.size(reserve, t.reservePercent); t.reservePercent < 0 || t.reservePercent > 100 {
		in.fail(invalid("262185", reserve, "The reserve is a percentage."))
	}
	return t
}

func (in *input) junctionPath(fallback string) string {
	path := in.textOr("nas.path", fallback)
	if path != "" && (!strings.HasPrefix(path, "/") || strings.HasSuffix(path, "/")) {
		in.fail(invalid("918252", "nas.path", "A junction path starts with a slash, and does not end with one."))
	}
	return path
}

func (s *Server) checkJunction(v *volume, path string) error {
	if path != "" && slices.ContainsFunc(s.volumesOf(v.svm), func(other *volume) bool { return other != v && strings.EqualFold(other.junction, path) }) {
		return invalid("918252", "nas.path", "Another volume is mounted at %q.", path)
	}
	return nil
}

func (v *volume) underSnaplock(now time.Time) bool {
	return slices.ContainsFunc(v.snapshots, func(p *snapshot) bool { return p.snaplock.After(now) })
}

func (s *Server) changeSettings(r *request, in *input, v *volume) (fake.Reply, error) {
	v.amended(in) // checks the values
	v.withChanges(in)
	in.junctionPath("")
	in.volumeComment("")
	if in.err != nil {
		return fake.Reply{}, in.err
	}
	return s.async(r, task{svm: v.svm, work: func() error {
		next, junction := v.amended(in), in.junctionPath(v.junction)
		policy, err := s.assignedPolicy(in, v.svm, v.policy)
		switch err = cmp.Or(s.checkPresent(v), s.checkJunction(v, junction), err); {
		case err != nil:
			return err
		case next.locking && !v.locking && v.group != nil:
			return failed("918636", "The volume %q is in a consistency group, so it cannot lock snapshots.", v.name)
		case !next.locking && v.locking && v.underSnaplock(s.core.Now()):
			return failed("8", "The volume %q has snapshots under SnapLock.", v.name)
		}
		v.settings, v.junction, v.policy = next, junction, policy
		v.comment, v.unixOwner = in.volumeComment(v.comment), v.withChanges(in)
		return nil
	}})
}
