package evs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wait"
)

// EnsureKey is the metadata key under which [SnapshotService.Ensure] and [VolumeService.Ensure] keep their key.
const EnsureKey = "snapsdk_ensure_key"

// inFlight is how long a create that got no answer is given to arrive and show.
const inFlight = 2 * time.Minute

var errNoSuchKey = fmt.Errorf("nothing has the key: %w", snapsdk.ErrNotFound)

// Ensure is a Create that is safe to repeat. It returns the disk's snapshot that
// carries key, once it is available, and creates it with the key if there is
// none. Choose one key for each snapshot that you intend, such as
// "nightly-2026-01-31". One in the status error is returned with ErrFailed until
// it is deleted. One that is being deleted is replaced once it is gone, or once
// it is in error_deleting.
//
// A client remembers its creates for an hour, so its calls make one snapshot for
// a key however they race. A snapshot that was accepted and has not shown gives
// ErrOutcomeUnknown, however long reads lag. After a create that got no answer,
// nothing can prove that it was lost: a repeat looks for the snapshot until two
// minutes have passed, and only then creates; a context that ends sooner gives
// ErrOutcomeUnknown. Should the first snapshot show later still, there are two.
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
	return e.run(ctx)
}

func (s *SnapshotService) newEnsure(key string, in SnapshotCreate) (*ensure[Snapshot], error) {
	e := &ensure[Snapshot]{
		op: "EnsureSnapshot", key: key, get: s.Get,
		candidates: s.List(&ListSnapshotsParams{VolumeID: in.VolumeID}).All,
		fits:       func(snap Snapshot) bool { return snap.isOf(in.VolumeID) },
		create:     func(ctx context.Context) (Snapshot, error) { return s.BeginCreate(ctx, in) },
		unseen:     func(id string) Snapshot { return Snapshot{ID: id, VolumeID: in.VolumeID} },
	}
	if err := cmp.Or(e.tag(&in.Metadata), s.api.Check(in.call())); err != nil {
		return nil, err
	}
	return e, e.hold(s.ledger, in.VolumeID)
}

// Ensure is a Create that is safe to repeat, with the rules and limits of
// [SnapshotService.Ensure]. It returns the project's disk that carries key, once
// it is available or in use, and creates it with the key if there is none. A disk
// that exists is not compared with in. Each call reads the whole list of disks.
func (s *VolumeService) Ensure(ctx context.Context, key string, in VolumeCreate) (Volume, error) {
	e := &ensure[Volume]{
		op: "EnsureVolume", key: key, get: s.Get,
		candidates: s.List(nil).All,
		fits:       func(Volume) bool { return true },
		create:     func(ctx context.Context) (Volume, error) { return s.BeginCreate(ctx, in) },
		unseen:     func(id string) Volume { return Volume{ID: id} },
	}
	if err := cmp.Or(e.tag(&in.Metadata), s.api.Check(in.call())); err != nil {
		return Volume{}, err
	}
	if err := e.hold(s.ledger, ""); err != nil {
		return Volume{}, err
	}
	defer e.release()
	return e.run(ctx)
}

// ensure is the Ensure of one snapshot or disk.
type ensure[T record] struct {
	*claim

	op, key string
	// candidates lists where the record would be. Fits checks each, since a service may ignore a filter.
	candidates func(context.Context) iter.Seq2[T, error]
	fits       func(T) bool
	get        reader[T]
	create     func(context.Context) (T, error)
	// unseen stands in for a record that no read has shown.
	unseen func(id string) T
}

// tag checks the key, and replaces metadata with a copy that carries it.
func (e *ensure[T]) tag(metadata *Metadata) error {
	if strings.TrimSpace(e.key) != e.key || e.key == "" || len(e.key) > 255 {
		return rest.Invalid(e.op, errors.New("the key must have 1 to 255 bytes, and no spaces at its ends"))
	}
	if given, set := (*metadata)[EnsureKey]; set && given != e.key {
		return rest.Invalid(e.op, fmt.Errorf("the metadata has another value for %s; remove it", EnsureKey))
	}
	tagged := Metadata{EnsureKey: e.key}
	maps.Copy(tagged, *metadata)
	*metadata = tagged
	return nil
}

// hold takes the key's claim, which the caller must release.
func (e *ensure[T]) hold(l *ledger, volumeID string) error {
	var ok bool
	if e.claim, ok = l.hold(volumeID, e.key); !ok {
		return &snapsdk.Error{Op: e.op, Kind: snapsdk.ErrLimit, Message: fmt.Sprintf(
			"not sent, as %d earlier creates have yet to show; repeat their calls first", ledgerSize)}
	}
	return nil
}

func (e *ensure[T]) run(ctx context.Context) (found T, _ error) {
	listed, err := e.list(ctx)
	if err != nil {
		return found, err
	}
	if found, err = e.begin(ctx, listed); err != nil {
		return found, err
	}
	return e.await(ctx, found, e.get)
}

// hasKey passes over a record whose deletion has failed. Only an administrator can remove that.
func (e *ensure[T]) hasKey(r T) bool {
	return r.facts().metadata[EnsureKey] == e.key && r.facts().status != statusErrorDeleting
}

// list returns the records that carry the key.
func (e *ensure[T]) list(ctx context.Context) (listed []T, _ error) {
	for r, err := range e.candidates(ctx) {
		if err != nil {
			return nil, err
		}
		if e.hasKey(r) && e.fits(r) {
			listed = append(listed, r)
		}
	}
	return listed, nil
}

// begin returns the record to wait for, given those that a list has shown.
func (e *ensure[T]) begin(ctx context.Context, listed []T) (T, error) {
	var gone []string
	listed = slices.DeleteFunc(slices.Clone(listed), func(r T) bool { return !e.hasKey(r) }) // a fleet lists by itself
	for {
		r, err := e.findOrCreate(ctx, listed)
		id := r.facts().id
		if err != nil || r.facts().status != statusDeleting || slices.Contains(gone, id) {
			return r, err
		}
		// A deletion can be given up, so a replacement made now could become a twin.
		if err := awaitGone(ctx, newWatch(ctx, e.op, id), e.get); errors.Is(err, snapsdk.ErrFailed) {
			return r, nil
		} else if err != nil {
			return r, err
		}
		e.ledger.deleting(id)
		gone = append(gone, id)
		listed = slices.DeleteFunc(listed, func(other T) bool { return other.facts().id == id })
	}
}

func (e *ensure[T]) findOrCreate(ctx context.Context, listed []T) (none T, _ error) {
	if len(listed) > 0 {
		return meant(listed), nil
	}
	select {
	case e.turn <- struct{}{}:
		defer func() { <-e.turn }()
	case <-ctx.Done():
		return none, rest.Unknown(e.op, "another call may be creating it", rest.Stopped(ctx))
	}
	if r, err := e.findAttempted(ctx); !errors.Is(err, errNoSuchKey) {
		return r, err
	}

	r, err := e.create(ctx)
	if err != nil && !errors.Is(err, snapsdk.ErrOutcomeUnknown) {
		return none, err
	}
	e.record(attempt{at: time.Now(), id: r.facts().id})
	if err != nil {
		if found, lookErr := e.lookFor(ctx, wait.Lag); lookErr == nil {
			return found, nil
		}
	}
	return r, err
}

// findAttempted returns what this client's last create made. It gives
// errNoSuchKey if there was none, or if it is safe to create again.
func (e *ensure[T]) findAttempted(ctx context.Context) (none T, _ error) {
	switch last := e.recall(); {
	case last.at.IsZero():
		return none, errNoSuchKey
	case last.id == "":
		r, err := e.lookFor(ctx, inFlight-time.Since(last.at))
		if err != nil && !errors.Is(err, errNoSuchKey) {
			return none, rest.Unknown(e.op, "an earlier create got no answer, and its result may yet show", err)
		}
		return r, err
	case !last.shown:
		return e.unseen(last.id), nil
	default:
		patience := wait.Lag - time.Since(last.at) // one server may have shown it while another lags
		if last.deleted {
			patience = 0
		}
		switch r, err := wait.Visible(ctx, patience, func() (T, error) { return e.get(ctx, last.id) }); {
		case errors.Is(err, snapsdk.ErrNotFound), err == nil && !e.hasKey(r):
			return none, errNoSuchKey
		case err != nil:
			return e.unseen(last.id), rest.Unknown(e.op, "what an earlier create made cannot be read", err)
		default:
			return r, nil
		}
	}
}

// lookFor lists until a record with the key shows, for at most patience.
func (e *ensure[T]) lookFor(ctx context.Context, patience time.Duration) (T, error) {
	return wait.Visible(ctx, patience, func() (none T, _ error) {
		listed, err := e.list(ctx)
		if len(listed) == 0 {
			return none, cmp.Or(err, errNoSuchKey)
		}
		r := meant(listed)
		if r.facts().status != statusDeleting { // that may be an older one
			e.saw(r.facts().id)
		}
		return r, nil
	})
}

func (e *ensure[T]) await(ctx context.Context, r T, read reader[T]) (T, error) {
	w := newWatch(ctx, e.op, r.facts().id)
	r, err := awaitMade(ctx, w, r, read)
	if !w.shown.IsZero() {
		e.saw(w.id)
	}
	return r, err
}

// meant picks among the records that share a key: the oldest of the soundest.
func meant[T record](listed []T) T {
	unsound := map[string]int{statusError: 1, statusDeleting: 2}
	return slices.MinFunc(listed, func(x, y T) int {
		a, b := x.facts(), y.facts()
		return cmp.Or(cmp.Compare(unsound[a.status], unsound[b.status]), a.created.Compare(b.created), strings.Compare(a.id, b.id))
	})
}
