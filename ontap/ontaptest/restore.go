package ontaptest

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/snapsdk/snapsdk/internal/fake"
)

func (s *Server) restoreVolume(r *request, in *input, v *volume) (fake.Reply, error) {
	either := func(name string) string { return in.textOr(name, r.Query.Get(name)) }
	name, uuid := either("restore_to.snapshot.name"), either("restore_to.snapshot.uuid")
	start, startErr := r.number("restore_to.start_byte", 0, 0, math.MaxInt32)
	count, countErr := r.number("restore_to.byte_count", 0, 0, volumeSize)
	file := r.Query.Get("restore_to.path")
	switch {
	case startErr != nil || countErr != nil || start%blockSize != 0 || count%blockSize != 0:
		return fake.Reply{}, invalid("918251", "restore_to", "The offset and length must be multiples of %d within the volume.", blockSize)
	case file != "" && !s.release.has(10):
		return fake.Reply{}, unexpected("restore_to.path")
	}
	return s.async(r, task{svm: v.svm, work: func() error {
		snap, ok := pick(v.snapshots, name, uuid)
		switch {
		case !ok:
			return missing("1638600", "snapshot", name+uuid)
		case file != "":
			return v.restoreFile(snap, file, cmp.Or(r.Query.Get("restore_to.restore_path"), file), start, count)
		}
		if err := v.checkRestore(snap, s.core.Now()); err != nil {
			return err
		}
		v.restore(snap)
		return nil
	}})
}

func (v *volume) newerThan(snap *snapshot) []*snapshot {
	return v.snapshots[slices.Index(v.snapshots, snap)+1:]
}

func (v *volume) checkRestore(snap *snapshot, now time.Time) error {
	for _, newer := range v.newerThan(snap) {
		switch {
		case newer.owned():
			return failed("1638480", "The newer snapshot %q has an owner.", newer.name)
		case newer.locked(now):
			return failed("9437886", "The newer snapshot %q is locked.", newer.name)
		}
	}
	return nil
}

func (v *volume) restore(snap *snapshot) {
	v.snapshots = v.snapshots[:len(v.snapshots)-len(v.newerThan(snap))]
	v.files = maps.Clone(snap.files)
}

func (v *volume) restoreFile(snap *snapshot, from, to string, start, count int) error {
	data, ok := snap.files[cleanPath(from)]
	if !ok {
		return failed("917864", "The snapshot has no file %q.", from)
	}
	if count > 0 {
		data = splice(v.files[cleanPath(to)], start, data, start, count)
	}
	v.files[cleanPath(to)] = data
	return nil
}

// splice returns a copy of into with up to count bytes of from written at an offset.
func splice(into []byte, at int, from []byte, start, count int) []byte {
	part := from[min(start, len(from)):]
	part = part[:min(count, len(part))]
	if len(part) == 0 {
		return into
	}
	out := make([]byte, max(len(into), at+len(part)))
	copy(out, into)
	copy(out[at:], part)
	return out
}
