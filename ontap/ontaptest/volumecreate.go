package ontaptest

import (
	"cmp"
	"net/url"
	"regexp"
	"strconv"
	"unicode/utf8"

	"github.com/snapsdk/snapsdk/internal/fake"
)

const (
	// Aggregate is the fake's one aggregate, for a volume made through Client.Do.
	Aggregate = "aggr1"
	// minVolumeSize is a FlexVol's least size, and its default.
	minVolumeSize    = 20 << 20
	maxVolumeComment = 1023
)

var (
	validVolumeName = regexp.MustCompile(`^[A-Za-z_]\w{0,202}$`)
	volumeInput     = parseFields(`name comment type size aggregates svm.name svm.uuid nas.path nas.uid nas.gid qos.policy.name
		clone.is_flexclone clone.parent_svm.name clone.parent_svm.uuid clone.parent_volume.name clone.parent_volume.uuid
		clone.parent_snapshot.name clone.parent_snapshot.uuid`)
)

// unixOwner is the user and group of a volume's root directory.
type unixOwner struct{ uid, gid int64 }

// withChanges returns o with the ids that the body gives.
func (o unixOwner) withChanges(in *input) unixOwner {
	id := func(text string) (int64, error) {
		n, err := strconv.ParseUint(text, 10, 32)
		return int64(n), err
	}
	return unixOwner{parsed(in, "nas.uid", o.uid, id), parsed(in, "nas.gid", o.gid, id)}
}

func (in *input) volumeComment(fallback string) string {
	comment := in.textOr("comment", fallback)
	if utf8.RuneCountInString(comment) > maxVolumeComment {
		in.fail(invalid("262185", "comment", "A volume's comment has at most %d characters.", maxVolumeComment))
	}
	return comment
}

// createVolume makes a clone or a blank FlexVol.
func (s *Server) createVolume(r *request) (fake.Reply, error) {
	in := s.body(r, volumeInput, volumeFields)
	in.require("name")
	name, junction, comment, plan := in.text("name"), in.junctionPath(""), in.volumeComment(""), s.planBlank
	unixOwner{}.withChanges(in) // checks the values
	if in.flag("clone.is_flexclone", false) {
		plan = s.planClone
	}
	owner, err := s.ownerOf(r, in)
	switch err = cmp.Or(s.checkVolumeWrite(), in.err, err); {
	case err != nil:
		return fake.Reply{}, err
	case owner == nil:
		return fake.Reply{}, invalid("2621707", "svm", "The SVM is missing.")
	case !validVolumeName.MatchString(name):
		return fake.Reply{}, invalid("262185", "name", "A volume's name has letters, digits and underscores, and starts with no digit.")
	case in.textOr("type", "rw") != "rw":
		return fake.Reply{}, invalid("918247", "type", "The fake makes only writable volumes.")
	}
	v := s.newVolume(owner, name)
	fill, err := plan(in, v)
	if err != nil {
		return fake.Reply{}, err
	}

	return s.async(r, task{
		svm: owner, location: r.path() + "/?name=" + url.QueryEscape(name), echo: v.ref(),
		work: func() error {
			if err := cmp.Or(s.checkVolumeName(owner, name), s.checkJunction(v, junction)); err != nil {
				return err
			}
			if err := fill(); err != nil {
				return err
			}
			v.comment, v.junction, v.unixOwner, v.invisibleBefore = comment, junction, v.withChanges(in), s.shownAt(r)
			s.volumes = append(s.volumes, v)
			return nil
		},
	})
}

// planBlank returns the work that gives v its size.
func (s *Server) planBlank(in *input, v *volume) (work func() error, _ error) {
	size, aggregates := in.size("size", minVolumeSize), in.array("aggregates")
	if in.err != nil {
		return nil, in.err
	}
	if len(aggregates) != 1 {
		return nil, invalid("918242", "aggregates", "A volume that is no clone needs exactly one aggregate.")
	}
	object, _ := aggregates[0].(doc)
	aggregate := s.inputOf(object, parseFields("name"), nil)
	switch name := aggregate.text("name"); {
	case aggregate.err != nil:
		return nil, aggregate.err
	case name != Aggregate:
		return nil, invalid("917508", "aggregates", "There is no aggregate %q.", name)
	}
	return func() error {
		if size < minVolumeSize {
			return failed("917534", "A volume has at least 20 MiB.")
		}
		v.size = size
		return nil
	}, nil
}
