package ontap

import (
	"context"
	"errors"
	"fmt"
	"path"
	"strings"

	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/jobs"
)

// Restore puts the whole volume back to a snapshot. Everything written since, and
// all newer snapshots, are lost.
//
// No read shows whether a restore has happened, and a finished job in the list may
// be any other update of the volume. After ErrOutcomeUnknown, wait for
// the error's job if it names one; a second Restore also discards whatever was
// written after the first.
func (s *VolumeService) Restore(ctx context.Context, uuid, snapshotUUID string) error {
	return s.finish(ctx, restoreCall(uuid, updateVolumeParams{RestoreToSnapshotUUID: snapshotUUID}))
}

// BeginRestore starts [VolumeService.Restore].
func (s *VolumeService) BeginRestore(ctx context.Context, uuid, snapshotUUID string) (jobs.Job, error) {
	return s.begin(ctx, restoreCall(uuid, updateVolumeParams{RestoreToSnapshotUUID: snapshotUUID}))
}

func restoreCall(uuid string, params updateVolumeParams) rest.Call {
	call := updateVolume(uuid, params, nil)
	call.Refuse(ontapapi.CheckID("the snapshot's UUID", params.RestoreToSnapshotUUID))
	return call
}

// FileRestore is a file, or a part of one, to take from a snapshot.
type FileRestore struct {
	// Path is the file, from the volume's root and with a leading slash, as in
	// "/data/a.db". It is required, and sent as given.
	Path string
	// RestorePath is where to put it, if not back at Path.
	RestorePath string
	// StartByte and ByteCount select a part, in multiples of 4096. Zero for both is the whole file.
	StartByte, ByteCount int64
}

// RestoreFile puts one file back as it was in a snapshot (ONTAP 9.10). It
// overwrites the live file, unless file.RestorePath names another.
func (s *VolumeService) RestoreFile(ctx context.Context, uuid, snapshotUUID string, file FileRestore) error {
	return s.finish(ctx, file.call(uuid, snapshotUUID))
}

// BeginRestoreFile starts [VolumeService.RestoreFile].
func (s *VolumeService) BeginRestoreFile(ctx context.Context, uuid, snapshotUUID string, file FileRestore) (jobs.Job, error) {
	return s.begin(ctx, file.call(uuid, snapshotUUID))
}

func (f FileRestore) call(volumeUUID, snapshotUUID string) rest.Call {
	call := restoreCall(volumeUUID, updateVolumeParams{
		RestoreToSnapshotUUID: snapshotUUID, RestoreToPath: f.Path, RestoreToRestorePath: f.RestorePath,
		RestoreToStartByte: f.StartByte, RestoreToByteCount: f.ByteCount,
	})
	const blockSize = 4096
	switch {
	case !namesFile(f.Path):
		call.Refuse(errors.New("the path is empty or names no file, and without one ONTAP would restore the whole volume; set Path"))
	case f.RestorePath != "" && !namesFile(f.RestorePath):
		call.Refuse(errors.New("RestorePath names no file; give the path of the file to write"))
	case f.StartByte%blockSize != 0 || f.ByteCount%blockSize != 0:
		call.Refuse(fmt.Errorf("StartByte and ByteCount must be multiples of %d", blockSize))
	case f.StartByte != 0 && f.ByteCount == 0:
		call.Refuse(errors.New("StartByte is set without ByteCount; set both"))
	case f.ByteCount != 0:
		call.SetDefault("restore_to.start_byte", "0") // the two go together
	}
	return call
}

// namesFile is false for a path that is blank, or is the root in any spelling.
func namesFile(name string) bool {
	return path.Clean("/"+strings.TrimSpace(name)) != "/" && !strings.ContainsRune(name, 0)
}
