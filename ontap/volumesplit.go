package ontap

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wait"
	"github.com/snapsdk/snapsdk/jobs"
)

const (
	// maxSplitIdle is how long a clone may show no running split before the wait gives up.
	maxSplitIdle = 30 * time.Second
	// maxReadingGap is the most that one reading adds to that time. A longer gap
	// means that reads failed or stalled, and says nothing about the split.
	maxReadingGap = 3 * time.Second
)

// Split makes a volume clone independent of its parent, which releases the
// parent's snapshot. For clones of files, see [SplitStatusService] instead.
//
// ONTAP may DELETE THE CLONE'S OWN SNAPSHOTS when it splits it, and may take no
// new ones until the split ends. NetApp promises to keep them only on AFF
// systems, for volumes without a space guarantee.
//
// A split can take hours, and [snapsdk.WithProgress] reports the percentage. Split
// returns nil once the volume is independent, and ErrFailed if the split stops
// early. If the context ends, the error matches ErrOutcomeUnknown and the split
// goes on; [VolumeService.WaitSplit] resumes the wait.
func (s *VolumeService) Split(ctx context.Context, uuid string) error {
	r, err := s.submit(ctx, withReturnTimeout(ctx, splitCall(uuid), maxReturnTimeout))
	if err != nil {
		return err
	}
	return s.awaitSplit(ctx, r.op, uuid, r.job)
}

// BeginSplit starts [VolumeService.Split], with the same risk to the clone's own
// snapshots. The job's success shows only that the split has begun; follow it
// with [VolumeService.WaitSplit].
func (s *VolumeService) BeginSplit(ctx context.Context, uuid string) (jobs.Job, error) {
	return s.begin(ctx, splitCall(uuid))
}

func splitCall(uuid string) rest.Call {
	return updateVolume(uuid, updateVolumeParams{}, &volumeChange{Clone: CloneInfo{SplitInitiated: true}})
}

// WaitSplit waits for the split of a volume clone, and returns what
// [VolumeService.Split] would. If the volume stays a clone and shows no split for
// 30 s of successful reads, the error matches ErrOutcomeUnknown.
func (s *VolumeService) WaitSplit(ctx context.Context, uuid string) error {
	const op = "WaitVolumeSplit"
	if err := s.api.Check(getVolume(uuid, getVolumeParams{})); err != nil {
		return rest.Restate(op, err)
	}
	return s.awaitSplit(ctx, op, uuid, jobs.Job{})
}

func (s *VolumeService) awaitSplit(ctx context.Context, op, uuid string, job jobs.Job) error {
	w := &splitWatch{service: s.service, uuid: uuid, job: job, progress: wait.NewReporter(ctx), lastRead: time.Now()}
	var e *snapsdk.Error
	switch err := wait.Until(ctx, func() (bool, error) { return w.poll(ctx) }); {
	case err != nil:
		e = rest.Unknown(op, "stopped waiting before the split was seen to finish", err)
	case w.failure != nil:
		e = rest.Restate(op, w.failure)
	default:
		return nil
	}
	e.JobUUID, e.ResourceID, e.State = job.UUID, uuid, w.state
	return e
}

// splitWatch follows a split. Its job can show a failure, but only its volume can show success.
type splitWatch struct {
	service
	uuid     string
	job      jobs.Job // zero if there is none to follow
	progress *wait.Reporter

	state    string        // empty until the split is seen to run
	idle     time.Duration // how long readings have shown neither it nor its job running
	lastRead time.Time
	failure  error
}

func (w *splitWatch) poll(ctx context.Context) (done bool, err error) {
	if w.jobFailed(ctx) {
		return true, nil
	}
	fields := []string{"clone.is_flexclone", "clone.split_complete_percent", "clone.split_initiated"}
	volume, err := rest.Get[splitReading](ctx, w.api, getVolume(w.uuid, getVolumeParams{Fields: fields}))
	if err != nil {
		return false, err
	}
	w.idle, w.lastRead = w.idle+min(time.Since(w.lastRead), maxReadingGap), time.Now()
	clone := volume.Clone
	stopped := clone.SplitInitiated != nil && !*clone.SplitInitiated
	switch {
	case clone.IsFlexclone != nil && !*clone.IsFlexclone:
		w.progress.Report(w.uuid, "split", "100%")
		return true, nil
	case !stopped && (clone.SplitInitiated != nil || clone.SplitCompletePercent > 0):
		w.state, w.idle = "splitting", 0
		w.progress.Report(w.uuid, w.state, fmt.Sprintf("%d%%", clone.SplitCompletePercent))
		return false, nil
	case w.idle < maxSplitIdle:
		return false, nil
	case stopped && w.state != "":
		w.failure = &snapsdk.Error{Kind: snapsdk.ErrFailed, Message: "the split has stopped, and the volume is still a clone"}
		return true, nil
	}
	return false, errors.New("the volume shows neither a running split nor a finished one")
}

// jobFailed polls the job until it ends. One that cannot be read says nothing.
func (w *splitWatch) jobFailed(ctx context.Context) bool {
	if w.job.UUID == "" || w.job.Done() {
		return false
	}
	switch job, err := w.jobs().Get(ctx, w.job.UUID); {
	case errors.Is(err, snapsdk.ErrForbidden) || errors.Is(err, snapsdk.ErrNotFound):
		w.job = jobs.Job{}
	case err != nil:
	case job.Done() && job.State != jobs.StateSuccess:
		_, w.failure = w.jobs().Wait(ctx, job) // only words the failure
	default:
		w.job.State, w.idle = job.State, 0
	}
	return w.failure != nil
}
