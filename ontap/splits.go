package ontap

import (
	"cmp"
	"context"
	"fmt"

	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wait"
	"github.com/snapsdk/snapsdk/internal/wire"
	"github.com/snapsdk/snapsdk/paging"
)

// SplitStatusService reports how far the clones of FILES in a volume are from being
// independent of their sources (ONTAP 9.10). It starts no split, and is not about
// clones of volumes; for those, see [VolumeService.Split] and
// [VolumeService.WaitSplit]. See [NetApp's reference].
//
// [NetApp's reference]: https://docs.netapp.com/us-en/ontap-restapi/get-storage-file-clone-split-status.html
type SplitStatusService struct{ service }

// List lists the status of each volume.
func (s *SplitStatusService) List(params *ListSplitStatusParams) *paging.Pager[SplitStatus] {
	return list[SplitStatus](s.service, listSplitStatus(rest.Params(params)))
}

// Get reads a volume's status.
func (s *SplitStatusService) Get(ctx context.Context, volumeUUID string, fields ...string) (SplitStatus, error) {
	return rest.Get[SplitStatus](ctx, s.api, getSplitStatus(volumeUUID, getSplitStatusParams{Fields: fields}))
}

// Wait polls until no file clone in the volume is being split, and returns the last status seen.
func (s *SplitStatusService) Wait(ctx context.Context, volumeUUID string) (SplitStatus, error) {
	var status SplitStatus
	var state string
	progress := wait.NewReporter(ctx)
	err := wait.Until(ctx, func() (bool, error) {
		latest, err := s.Get(ctx, volumeUUID)
		if err != nil {
			return false, err
		}
		if status, state = latest, "splitting"; status.PendingSplits == 0 {
			state = "split"
		}
		progress.Report(volumeUUID, state, fmt.Sprintf("%d files and %d bytes left", status.PendingSplits, status.UnsplitSize))
		return status.PendingSplits == 0, nil
	})
	if err != nil {
		e := rest.Restate("WaitSplit", err)
		e.ResourceID, e.State = volumeUUID, state
		return status, e
	}
	return status, nil
}

// UnmarshalJSON also reads UnsplitSize under the name that it has before ONTAP 9.15.
func (s *SplitStatus) UnmarshalJSON(data []byte) error {
	type plain SplitStatus
	var old struct {
		Size int64 `json:"unsplit_clone_size"`
	}
	err := cmp.Or(wire.Unmarshal(data, (*plain)(s)), wire.Unmarshal(data, &old))
	s.UnsplitSize = cmp.Or(s.UnsplitSize, old.Size)
	return err
}

// SplitLoadService manages each node's capacity for splitting file clones (ONTAP 9.10). See [NetApp's reference].
//
// [NetApp's reference]: https://docs.netapp.com/us-en/ontap-restapi/get-storage-file-clone-split-loads.html
type SplitLoadService struct{ service }

// List lists the load of each node.
func (s *SplitLoadService) List(params *ListSplitLoadsParams) *paging.Pager[SplitLoad] {
	return list[SplitLoad](s.service, listSplitLoads(rest.Params(params)))
}

// Get reads a node's load.
func (s *SplitLoadService) Get(ctx context.Context, nodeUUID string, fields ...string) (SplitLoad, error) {
	return rest.Get[SplitLoad](ctx, s.api, getSplitLoad(nodeUUID, getSplitLoadParams{Fields: fields}))
}

// SetMaximum sets how many bytes of file clones a node may be splitting at once,
// from 4 KiB to 675 TiB. A node at its maximum rejects new file clones.
func (s *SplitLoadService) SetMaximum(ctx context.Context, nodeUUID string, bytes int64) error {
	call := updateSplitLoad(nodeUUID, splitLoadUpdate{Load: loadUpdate{Maximum: bytes}})
	if bytes < 4<<10 || bytes > 675<<40 {
		call.Refuse(fmt.Errorf("the maximum is %d bytes; it must be from 4 KiB to 675 TiB", bytes))
	}
	return s.changeOr(ctx, call, func() (bool, error) {
		now, err := s.Get(ctx, nodeUUID)
		return now.Load.Maximum == bytes, err
	})
}
