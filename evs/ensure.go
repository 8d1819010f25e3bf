package evs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wait"
)

// EnsureKey is the metadata key under which [SnapshotService.Ensure] keeps its key.
const EnsureKey = "snapsdk_ensure_key"

const (
	opEnsure = "EnsureSnapshot"
	// inFlight is how long a create that got no answer is given to arrive and show.
	inFlight = 2 * time.Minute
)

var errNoSuchKey = fmt.Errorf("no snapshot has the key: %w", snapsdk.ErrNotFound)

// Ensure is a Create that is safe to repeat. It returns the disk's snapshot that
// carries key, once it is available, and creates it with the key if there is
// none. Choose one key for each snapshot that you intend, such as
// "nightly-2026-01-31". One in an error status is returned with ErrFailed until
// it is deleted. One that is being deleted is replaced once it is gone.
//
// A client remembers its creates for an hour, so its calls make one snapshot for
// a key however they race, and however reads lag. After a create that got no
// answer, a repeat looks for the snapshot until two minutes have passed, and
// only then creates; a context that ends sooner gives ErrOutcomeUnknown. So does
// a snapshot that was accepted and has never shown, since it may only be late.
// With 10,000 creates that have yet to show, a new key gives ErrLimit.
//
// The service cannot make a key unique, so two clients that both look before
// either's snapshot shows make two. Neither is deleted; later calls return the
// oldest. To resume in another process, store the ID that comes back beside an
// error, and pass it to [SnapshotService.WaitAvailable].
func (s *SnapshotService) Ensure(ctx context.Context, key string, in SnapshotCreate) (Snapshot, error) {
	e, err := s.newEnsure(key, in)
	if err != nil {
		return Snapshot{}, err
	}
	defer e.release()
	listed, err := e.list(ctx)
	if err != nil {
		return Snapshot{}, err
	}
	snap, err := e.begin(ctx, listed)
	if err != nil {
		return snap, err
	}
	return e.await(ctx, snap, s.Get)
}

// ensure is one disk's Ensure.
type ensure struct {
	*claim

	snapshots *SnapshotService
	key       string
	in        SnapshotCreate
}

// newEnsure checks the input and holds its claim, which the caller must release.
func (s *SnapshotService) newEnsure(key string, in SnapshotCreate) (*ensure, error) {
	if strings.TrimSpace(key) != key || key == "" || len(key) > 255 {
		return nil, rest.Invalid(opEnsure, errors.New("the key must have 1 to 255 bytes, and no spaces at its ends"))
	}
	if given, set := in.Metadata[EnsureKey]; set && given != key {
		return nil, rest.Invalid(opEnsure, fmt.Errorf("the metadata has another value for %s; remove it", EnsureKey))
	}
	tagged := Metadata{EnsureKey: key}
	maps.Copy(tagged, in.Metadata)
	in.Metadata = tagged
	if err := s.api.Check(in.call()); err != nil {
		return nil, err
	}
	c, ok := s.ledger.hold(in.VolumeID, key)
	if !ok {
		return nil, &snapsdk.Error{Op: opEnsure, Kind: snapsdk.ErrLimit, Message: fmt.Sprintf(
			"not sent, as %d earlier creates have yet to show; repeat their calls first", ledgerSize)}
	}
	return &ensure{claim: c, snapshots: s, key: key, in: in}, nil
}

// list returns the disk's snapshots that carry the key.
func (e *ensure) list(ctx context.Context) (listed []Snapshot, _ error) {
	for snap, err := range e.snapshots.List(&ListSnapshotsParams{VolumeID: e.in.VolumeID}).All(ctx) {
		if err != nil {
			return nil, err
		}
		if snap.Metadata[EnsureKey] == e.key && snap.isOf(e.in.VolumeID) {
			listed = append(listed, snap)
		}
	}
	return listed, nil
}

// begin returns the snapshot to wait for, given those that a list has shown.
func (e *ensure) begin(ctx context.Context, listed []Snapshot) (Snapshot, error) {
	var gone []string
	for {
		snap, err := e.findOrCreate(ctx, listed)
		if err != nil || snap.Status != SnapshotStatusDeleting || slices.Contains(gone, snap.ID) {
			return snap, err
		}
		// A deletion can be given up, so a replacement made now could become a twin.
		w := newWatch(ctx, opEnsure, snap.ID)
		if err := awaitGone(ctx, w, e.snapshots.Get); errors.Is(err, snapsdk.ErrFailed) {
			return snap, nil
		} else if err != nil {
			return snap, err
		}
		if e.recall().id == snap.ID {
			e.saw(snap.ID)
		}
		gone = append(gone, snap.ID)
		listed = slices.DeleteFunc(slices.Clone(listed), func(s Snapshot) bool { return s.ID == snap.ID })
	}
}

func (e *ensure) findOrCreate(ctx context.Context, listed []Snapshot) (Snapshot, error) {
	if len(listed) > 0 {
		return meant(listed), nil
	}
	select {
	case e.turn <- struct{}{}:
		defer func() { <-e.turn }()
	case <-ctx.Done():
		return Snapshot{}, rest.Unknown(opEnsure, "another call may be creating the snapshot", rest.Stopped(ctx))
	}
	if snap, err := e.findAttempted(ctx); !errors.Is(err, errNoSuchKey) {
		return snap, err
	}

	snap, err := e.snapshots.BeginCreate(ctx, e.in)
	if err != nil && !errors.Is(err, snapsdk.ErrOutcomeUnknown) {
		return Snapshot{}, err
	}
	e.record(attempt{at: time.Now(), id: snap.ID})
	if err != nil {
		if found, lookErr := e.lookFor(ctx, wait.Lag); lookErr == nil {
			return found, nil
		}
	}
	return snap, err
}

// findAttempted returns the snapshot of this client's last create. It gives
// errNoSuchKey if there was none, or if it is safe to create again.
func (e *ensure) findAttempted(ctx context.Context) (Snapshot, error) {
	switch last := e.recall(); {
	case last.at.IsZero():
		return Snapshot{}, errNoSuchKey
	case last.id == "":
		snap, err := e.lookFor(ctx, inFlight-time.Since(last.at))
		if err != nil && !errors.Is(err, errNoSuchKey) {
			return Snapshot{}, rest.Unknown(opEnsure, "an earlier create got no answer, and its snapshot may yet show", err)
		}
		return snap, err
	case !last.shown:
		return Snapshot{ID: last.id, VolumeID: e.in.VolumeID}, nil
	default:
		snap, err := e.snapshots.Get(ctx, last.id)
		if errors.Is(err, snapsdk.ErrNotFound) || err == nil && snap.Metadata[EnsureKey] != e.key {
			return Snapshot{}, errNoSuchKey
		}
		return snap, err
	}
}

// lookFor lists the disk until a snapshot with the key shows, for at most patience.
func (e *ensure) lookFor(ctx context.Context, patience time.Duration) (Snapshot, error) {
	return wait.Visible(ctx, patience, func() (Snapshot, error) {
		listed, err := e.list(ctx)
		if len(listed) == 0 {
			return Snapshot{}, cmp.Or(err, errNoSuchKey)
		}
		snap := meant(listed)
		if snap.Status != SnapshotStatusDeleting { // that one may be an older snapshot
			e.saw(snap.ID)
		}
		return snap, nil
	})
}

func (e *ensure) await(ctx context.Context, snap Snapshot, read reader[Snapshot]) (Snapshot, error) {
	w := newWatch(ctx, opEnsure, snap.ID)
	snap, err := awaitMade(ctx, w, snap, read)
	if w.shown {
		e.saw(w.id)
	}
	return snap, err
}

// meant picks among the snapshots that share a key: the oldest of the soundest.
func meant(listed []Snapshot) Snapshot {
	unsound := map[SnapshotStatus]int{SnapshotStatusError: 1, SnapshotStatusErrorDeleting: 2, SnapshotStatusDeleting: 3}
	return slices.MinFunc(listed, func(a, b Snapshot) int {
		return cmp.Or(cmp.Compare(unsound[a.Status], unsound[b.Status]), a.CreatedAt.Compare(b.CreatedAt), strings.Compare(a.ID, b.ID))
	})
}
