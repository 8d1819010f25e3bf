package ontap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/jobs"
)

// FileCloneService clones files within a volume. It needs the FlexClone licence. See [NetApp's reference].
//
// [NetApp's reference]: https://docs.netapp.com/us-en/ontap-restapi/post-storage-file-clone.html
type FileCloneService struct{ service }

// Create makes a clone, which shares its blocks with the source. It replaces an
// existing file only if in.OverwriteDestination is set.
func (s *FileCloneService) Create(ctx context.Context, in FileCloneCreate) error {
	call, err := s.prepare(ctx, in)
	if err != nil {
		return err
	}
	return s.finish(ctx, call)
}

// BeginCreate starts [FileCloneService.Create].
func (s *FileCloneService) BeginCreate(ctx context.Context, in FileCloneCreate) (jobs.Job, error) {
	call, err := s.prepare(ctx, in)
	if err != nil {
		return jobs.Job{}, err
	}
	return s.begin(ctx, call)
}

// prepare looks up the volume's name or UUID, if in has only the other: NetApp's manual requires both.
func (s *FileCloneService) prepare(ctx context.Context, in FileCloneCreate) (rest.Call, error) {
	call := in.call()
	err := s.api.Check(call)
	if err != nil || in.Volume.Name != "" && in.Volume.UUID != "" {
		return call, err
	}
	var volume Volume
	if volumes := (&VolumeService{s.service}); in.Volume.UUID != "" {
		volume, err = volumes.Get(ctx, in.Volume.UUID, "name")
	} else {
		volume, err = volumes.findIn(ctx, Ref{}, in.Volume.Name, "name", "uuid")
	}
	in.Volume = Ref{Name: volume.Name, UUID: cmp.Or(in.Volume.UUID, volume.UUID)}
	return in.call(), err
}

// SnapshotPath returns the source path of a file as it was in the named snapshot.
func SnapshotPath(snapshotName, file string) string {
	return "./.snapshot/" + snapshotName + "/" + file
}

func (in FileCloneCreate) call() rest.Call {
	in.Volume = in.Volume.key()
	call := createFileClone(in)
	if in.Volume.UUID != "" || in.Volume.Name == "" {
		call.Refuse(ontapapi.CheckID("Volume.UUID", in.Volume.UUID))
	}
	call.Refuse(cmp.Or(
		checkClonePath("SourcePath", in.SourcePath),
		checkClonePath("DestinationPath", in.DestinationPath),
		in.checkRanges(),
	))
	return call
}

func checkClonePath(field, name string) error {
	switch {
	case !namesFile(name):
		return fmt.Errorf("%s names no file; give a path relative to the volume's root", field)
	case strings.HasPrefix(name, "/"):
		return fmt.Errorf("%s %q has a leading slash; give it relative to the volume's root", field, name)
	case strings.Contains(name, ".snapshot//"): // would read as a snapshot named after the file's first folder
		return fmt.Errorf("%s %q names no snapshot; give its name", field, name)
	}
	return nil
}

func (in FileCloneCreate) checkRanges() error {
	sameFile := path.Clean(in.SourcePath) == path.Clean(in.DestinationPath)
	switch {
	case in.Ranges == nil && sameFile:
		return errors.New("the source and destination are the same file; give another destination, or Ranges")
	case in.Ranges == nil:
		return nil
	case len(in.Ranges) == 0:
		return errors.New("the list of ranges is empty; give at least one range")
	case in.IsBackup:
		return errors.New("a backup clone must be of the whole file; unset IsBackup to clone ranges")
	}
	var sources, destinations []span
	for _, r := range in.Ranges {
		if r.Source < 0 || r.Destination < 0 || r.Count < 1 || max(r.Source, r.Destination) > math.MaxInt64-r.Count {
			return fmt.Errorf("the range %v is out of bounds; blocks count from 0, and Count is at least 1", r)
		}
		sources, destinations = append(sources, span{r.Source, r}), append(destinations, span{r.Destination, r})
	}
	err := cmp.Or(overlap("sources", sources), overlap("destinations", destinations))
	if err == nil && sameFile {
		err = overlap("source and destination, within one file,", append(sources, destinations...))
	}
	return err
}

// span is one side of a range.
type span struct {
	start int64
	of    BlockRange
}

func overlap(sides string, spans []span) error {
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.start, b.start) })
	for i := 1; i < len(spans); i++ {
		if a, b := spans[i-1], spans[i]; b.start < a.start+a.of.Count {
			return fmt.Errorf("the %s of the ranges %v and %v overlap; shorten or move one", sides, a.of, b.of)
		}
	}
	return nil
}

// BlockRange is a run of blocks to clone. Its numbers count blocks, not bytes.
type BlockRange struct {
	// Source and Destination are the first block in each file, counted from 0.
	Source, Destination int64
	// Count is the number of blocks.
	Count int64
}

// String returns ONTAP's form, "source:destination:count".
func (r BlockRange) String() string { return fmt.Sprintf("%d:%d:%d", r.Source, r.Destination, r.Count) }

// MarshalText returns [BlockRange.String].
func (r BlockRange) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads the form that [BlockRange.String] writes.
func (r *BlockRange) UnmarshalText(text []byte) error {
	var numbers []int64
	parts := strings.Split(string(text), ":")
	for _, part := range parts {
		if n, err := strconv.ParseInt(part, 10, 64); err == nil {
			numbers = append(numbers, n)
		}
	}
	if len(parts) != 3 || len(numbers) != 3 {
		return rest.Invalid("BlockRange", fmt.Errorf("%.80q is not a range; use source:destination:count", text))
	}
	*r = BlockRange{Source: numbers[0], Destination: numbers[1], Count: numbers[2]}
	return nil
}
