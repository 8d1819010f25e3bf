package evs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wait"
)

// inFlight is how long a create that got no answer is given to arrive and show.
const inFlight = 2 * time.Minute

var errNoSuchKey = fmt.Errorf("nothing has the key: %w", snapsdk.ErrNotFound)

// Ensure is a Create that is safe to repeat. It returns the disk's snapshot that
// has the key, and creates it if there is none. Like Create, it waits until the
// snapshot is available. After a timeout, a crash or ErrOutcomeUnknown, call it
// again with the same key.
//
// Choose one key for each snapshot that you intend, such as "nightly-2026-01-31".
// It is stored in the snapshot's metadata, under [EnsureKey].
//
// A snapshot in the status error is returned with ErrFailed, and keeps the key, so
// every repeat gives ErrFailed until you delete it. One that is being deleted is
// replaced once it is gone, or once its status is error_deleting.
//
// # Duplicates
//
// One client makes one snapshot for a key, even from concurrent calls and while
// the service's reads lag, because it remembers its creates for an hour. If an
// accepted snapshot does not show up within 10 s, the call gives ErrOutcomeUnknown
// rather than create again. With 10,000 such creates outstanding, a new key gives ErrLimit.
//
// The service cannot make a key unique, so two cases can still make two snapshots:
//
//   - A create got no reply. The next call looks for its snapshot until two minutes
//     have passed, and then creates again; if its context ends sooner, it gives
//     ErrOutcomeUnknown. The first snapshot could show up later still.
//   - Two clients both look before either's snapshot shows up. To resume safely in
//     another process, store the ID that comes back beside an error, and pass it
//     to [SnapshotService.WaitAvailable].
//
// Ensure deletes neither. Later calls return the older one or, if their creation
// times tie, the one with the lower ID.
func (s *SnapshotService) Ensure(ctx context.Context, key string, in SnapshotCreate) (Snapshot, error) {
	e, err := s.newEnsure(key, in)
	if err != nil {
		return Snapshot{}, err
	}
	defer e.release()
	return e.run(ctx)
}

func (s *SnapshotService) newEnsure(key string, in SnapshotCreate) (*ensure[Snapshot], error) {
	in.Metadata = in.Metadata.withKey(key)
	e := &ensure[Snapshot]{
		op: "EnsureSnapshot", key: key, get: s.Get, copiedKey: Snapshot.hasCopiedKey,
		candidates: s.List(&ListSnapshotsParams{VolumeID: in.VolumeID}).All,
		excludes:   func(_ context.Context, snap Snapshot) (bool, error) { return !snap.isOf(in.VolumeID), nil },
		create:     func(ctx context.Context) (Snapshot, error) { return s.one(ctx, in.call()) },
		unseen:     func(id string) Snapshot { return Snapshot{ID: id, VolumeID: in.VolumeID} },
	}
	if err := cmp.Or(e.checkKey(), s.api.Check(in.call())); err != nil {
		return nil, err
	}
	return e, e.hold(s.ledger, in.VolumeID)
}

// Ensure is a Create that is safe to repeat. It returns the project's disk that
// has the key, and creates it if there is none. A disk that exists is not compared
// with in. Each call reads the whole list of disks. The rules for keys and
// duplicates are those of [SnapshotService.Ensure].
//
// It returns once the disk is available, in use, reserved for a server or awaiting
// a transfer. It waits for work in progress, such as a backup or an extension.
//
// A disk that failed at such work, as in the status error_extending, is returned
// with ErrWrongState and still holds its data. A disk in the status error is returned
// with ErrFailed. That usually means that its creation failed, but on Cinder it
// also follows a failed revert, so do not assume that an old disk is empty.
func (s *VolumeService) Ensure(ctx context.Context, key string, in VolumeCreate) (Volume, error) {
	in.Metadata = in.Metadata.withKey(key)
	in.Metadata[originKey] = originPrefix(key) + sourceName(in.SnapshotID)
	e := &ensure[Volume]{
		op: "EnsureVolume", key: key, get: s.Get, copiedKey: Volume.hasCopiedKey,
		candidates: s.List(nil).All,
		excludes:   s.inheritsKey,
		create:     func(ctx context.Context) (Volume, error) { return s.beginCreate(ctx, in) },
		unseen:     func(id string) Volume { return Volume{ID: id} },
	}
	if err := cmp.Or(e.checkKey(), s.api.Check(in.call())); err != nil {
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
	*ledgerEntry

	op, key string
	// candidates lists where the record would be.
	candidates func(context.Context) iter.Seq2[T, error]
	// copiedKey reports whether the record's own fields show that its key is a copy.
	copiedKey func(T) bool
	// excludes rules out a candidate that has the key, as when the service has ignored a filter.
	excludes func(context.Context, T) (bool, error)
	get      reader[T]
	create   func(context.Context) (T, error)
	// unseen stands in for a record that no read has shown.
	unseen func(id string) T
}

func (e *ensure[T]) checkKey() error {
	if strings.TrimSpace(e.key) != e.key || e.key == "" || len(e.key) > 255 {
		return rest.Invalid(e.op, errors.New("the key must have 1 to 255 bytes, and no spaces at its ends"))
	}
	return nil
}

// hold takes the key's entry in the ledger, which the caller must release.
func (e *ensure[T]) hold(l *ledger, volumeID string) error {
	var ok bool
	if e.ledgerEntry, ok = l.hold(volumeID, e.key); !ok {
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

// hasKey ignores a copied key, and a record whose deletion has failed, which only an administrator can remove.
func (e *ensure[T]) hasKey(r T) bool {
	return r.common().metadata[EnsureKey] == e.key && !e.copiedKey(r) && r.common().status != statusErrorDeleting
}

// list returns the records that carry the key.
func (e *ensure[T]) list(ctx context.Context) (listed []T, _ error) {
	for r, err := range e.candidates(ctx) {
		if err != nil {
			return nil, err
		}
		if !e.hasKey(r) {
			continue
		}
		if excluded, err := e.excludes(ctx, r); err != nil {
			return nil, err
		} else if !excluded {
			listed = append(listed, r)
		}
	}
	return listed, nil
}

// begin returns the record to wait for, given those that a list has shown.
func (e *ensure[T]) begin(ctx context.Context, listed []T) (T, error) {
	var gone []string
	listed = slices.DeleteFunc(slices.Clone(listed), func(r T) bool { return !e.hasKey(r) }) // a batch lists by itself
	for {
		r, err := e.findOrCreate(ctx, listed)
		id := r.common().id
		if err != nil || r.common().status != statusDeleting || slices.Contains(gone, id) {
			return r, err
		}
		// A deletion can be given up, so a replacement made now could become a duplicate.
		if err := awaitGone(ctx, newWatch(ctx, e.op, id), e.get); errors.Is(err, snapsdk.ErrFailed) {
			return r, nil
		} else if err != nil {
			return r, err
		}
		e.ledger.deleting(id)
		gone = append(gone, id)
		listed = slices.DeleteFunc(listed, func(other T) bool { return other.common().id == id })
	}
}

func (e *ensure[T]) findOrCreate(ctx context.Context, listed []T) (none T, _ error) {
	if len(listed) > 0 {
		return preferred(listed), nil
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
	e.record(attempt{at: time.Now(), id: r.common().id})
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
		r := preferred(listed)
		if r.common().status != statusDeleting { // that may be an older one
			e.saw(r.common().id)
		}
		return r, nil
	})
}

func (e *ensure[T]) await(ctx context.Context, r T, read reader[T]) (T, error) {
	w := newWatch(ctx, e.op, r.common().id)
	r, err := awaitStatus(ctx, w, r, read, isSettled)
	if !w.shown.IsZero() {
		e.saw(w.id)
	}
	return r, err
}

// preferred picks the oldest of the records that share a key, but one that has failed or is being
// deleted only as a last resort. The id breaks a tie in whole seconds, so that all clients agree.
func preferred[T record](listed []T) T {
	rank := map[string]int{statusError: 1, statusDeleting: 2}
	return slices.MinFunc(listed, func(x, y T) int {
		a, b := x.common(), y.common()
		return cmp.Or(cmp.Compare(rank[a.status], rank[b.status]), a.created.Compare(b.created), strings.Compare(a.id, b.id))
	})
}
