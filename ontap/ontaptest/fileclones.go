package ontaptest

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/snapsdk/snapsdk/internal/fake"
)

var cloneInput = parseFields("volume.name volume.uuid source_path destination_path range overwrite_destination autodelete is_backup token_uuid")

// blocks is a range of a sub-file clone.
type blocks struct{ source, destination, count int }

func (s *Server) createFileClone(r *request) (fake.Reply, error) {
	in := s.body(r, cloneInput, nil)
	in.require("volume.uuid", "volume.name", "source_path", "destination_path")
	from, to, tokenUUID := in.text("source_path"), in.text("destination_path"), in.text("token_uuid")
	overwrite, backup, _ := in.flag("overwrite_destination", false), in.flag("is_backup", false), in.flag("autodelete", false)
	ranges, rangesErr := parseRanges(in.array("range"), cleanPath(from) == cleanPath(to))
	v, err := s.volumeOf(r, in.text("volume.uuid"))
	switch err = cmp.Or(in.err, err, rangesErr, s.checkLicence()); {
	case err != nil:
		return fake.Reply{}, err
	case in.text("volume.name") != v.name:
		return fake.Reply{}, invalid("918236", "volume", "The volume's name and UUID disagree.")
	case strings.HasPrefix(from, "/") || strings.HasPrefix(to, "/"):
		return fake.Reply{}, invalid("917812", "", "A path starts with a slash.")
	case backup && len(ranges) > 0:
		return fake.Reply{}, invalid("13565988", "is_backup", "A backup clone must be of a whole file.")
	}

	return s.async(r, task{svm: v.svm, work: func() error {
		data, found := v.read(from)
		old, exists := v.files[cleanPath(to)]
		_, hasToken := pick(s.tokens, "", tokenUUID)
		switch {
		case !found:
			return failed("917864", "There is no file %q.", from)
		case strings.HasPrefix(cleanPath(to), ".snapshot/"):
			return failed("13565952", "The clone did not start: a snapshot cannot be written to.")
		case exists && !overwrite && len(ranges) == 0:
			return failed("13565952", "The clone did not start: the file %q exists.", to)
		case tokenUUID != "" && !hasToken:
			return missing("13565958", "token", tokenUUID)
		case !hasToken && s.loadOf(s.nodes[0]).allowable() == 0:
			return failed("13565952", "The clone did not start: the node is at its maximum split load.")
		}
		if len(ranges) > 0 {
			for _, b := range ranges {
				old = splice(old, b.destination*blockSize, data, b.source*blockSize, b.count*blockSize)
			}
			data = old
		}
		v.files[cleanPath(to)] = data
		return nil
	}})
}

func parseRanges(values []any, sameFile bool) (ranges []blocks, err error) {
	const volumeBlocks = volumeSize / blockSize
	for _, value := range values {
		var b blocks
		text := fmt.Sprint(value)
		_, err := fmt.Sscanf(text, "%d:%d:%d", &b.source, &b.destination, &b.count)
		if err != nil || min(b.source, b.destination, b.count-1) < 0 || max(b.source, b.destination) > volumeBlocks-b.count {
			return nil, invalid("917898", "range", "The range %q is not source:destination:count within the volume.", text)
		}
		ranges = append(ranges, b)
	}
	for i, a := range ranges {
		for j, b := range ranges {
			meet := func(x, y int) bool { return x < y+b.count && y < x+a.count }
			if i != j && (meet(a.source, b.source) || meet(a.destination, b.destination)) || sameFile && meet(a.source, b.destination) {
				return nil, invalid("917898", "range", "Some ranges overlap.")
			}
		}
	}
	return ranges, nil
}
