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

// maxSplitIdle is how long a clone may show no running split before the wait gives up.
const maxSplitIdle = 30 * time.Second

// Split makes a clone independent of its parent, which releases the snapshot.
// That can take hours; [snapsdk.WithProgress] reports the percentage. ONTAP's job
// may end long before, so Split returns nil only once the volume is no clone.
//
// A split that is seen to stop short gives ErrFailed. Giving up does not stop
// it: after ErrOutcomeUnknown, [VolumeService.WaitSplit] goes on waiting.
func (s *VolumeService) Split(ctx context.Context, uuid string) error {
	r, err := s.submit(ctx, held(ctx, splitCall(uuid), maxHold))
	if err != nil {
		return err
	}
	return s.awaitSplit(ctx, r.op, uuid, r.job)
}

// BeginSplit starts [VolumeService.Split]. The job's success shows only that the
// split has begun; follow it with [VolumeService.WaitSplit].
func (s *VolumeService) BeginSplit(ctx context.Context, uuid string) (jobs.Job, error) {
	return s.begin(ctx, splitCall(uuid))
}

func splitCall(uuid string) rest.Call {
	return updateVolume(uuid, updateVolumeParams{}, &volumeChange{Clone: CloneInfo{SplitInitiated: true}})
}

// WaitSplit waits until the volume is no clone, and ends as [VolumeService.Split]
// does. If no split shows within 30 s, it gives ErrOutcomeUnknown.
func (s *VolumeService) WaitSplit(ctx context.Context, uuid string) error {
	const op = "WaitVolumeSplit"
	if err := s.api.Check(getVolume(uuid, getVolumeParams{})); err != nil {
		return rest.Restate(op, err)
	}
	return s.awaitSplit(ctx, op, uuid, jobs.Job{})
}

func (s *VolumeService) awaitSplit(ctx context.Context, op, uuid string, job jobs.Job) error {
	w := &splitWatch{service: s.service, uuid: uuid, job: job, progress: wait.NewReporter(ctx), active: time.Now()}
	var e *snapsdk.Error
	switch err := wait.Until(ctx, func() (bool, error) { return w.poll(ctx) }); {
	case err != nil:
		e = rest.Unknown(op, "the split's end was not seen", err)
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

	state   string    // empty until the split is seen to run
	active  time.Time // when it or its job last ran
	failure error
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
	clone := volume.Clone
	stopped := clone.SplitInitiated != nil && !*clone.SplitInitiated
	switch {
	case clone.IsFlexclone != nil && !*clone.IsFlexclone:
		w.progress.Report(w.uuid, "split", "100%")
		return true, nil
	case !stopped && (clone.SplitInitiated != nil || clone.SplitCompletePercent > 0):
		w.state, w.active = "splitting", time.Now()
		w.progress.Report(w.uuid, w.state, fmt.Sprintf("%d%%", clone.SplitCompletePercent))
		return false, nil
	case time.Since(w.active) < maxSplitIdle:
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
		w.job.State, w.active = job.State, time.Now()
	}
	return w.failure != nil
}
