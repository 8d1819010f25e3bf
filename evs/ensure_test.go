package evs_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/snaptest"
)

func TestEnsure(t *testing.T) {
	for kind, kinds := range map[snaptest.Kind]string{
		snaptest.ResetAfter: "nil", snaptest.GatewayTimeout: "nil", snaptest.CutBody: "nil", snaptest.LagRead: "nil", snaptest.ResetBefore: "Unknown",
	} {
		Bubble(t, string(kind), func(t *testing.T) {
			srv, c, disk := fakeDisk(t, evstest.Options{WorkDuration: time.Second}, 0)
			srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: kind})
			in := evs.SnapshotCreate{VolumeID: disk, Metadata: evs.Metadata{"a": "1"}}
			Ends(t, Err(c.Snapshots.Ensure(t.Context(), "key", in)), kinds)
			snap := Must(c.Snapshots.Ensure(t.Context(), "key", in))
			Equal(t, snap.Metadata, evs.Metadata{"a": "1", evs.EnsureKey: "key"})
			Equal(t, len(srv.Snapshots(disk)) == 1 && len(in.Metadata) == 1 && snap.Status == evs.SnapshotStatusAvailable, true)
		})
	}
	t.Run("a failed list is no licence to create", func(t *testing.T) {
		Ends(t, Err(scripted(t, gone).Snapshots.Ensure(t.Context(), "key", evs.SnapshotCreate{VolumeID: "V"})), "NotFound")
	})
	Bubble(t, "which one is meant", func(t *testing.T) {
		srv, c, disk := fakeDisk(t, evstest.Options{}, 0)
		add := func(status evs.SnapshotStatus) evs.Snapshot {
			return srv.AddSnapshot(disk, evs.Snapshot{Status: status, Metadata: evs.Metadata{evs.EnsureKey: "key"}})
		}
		add(evs.SnapshotStatusDeleting)
		failed := add(evs.SnapshotStatusError)
		Ends(t, Err(c.Snapshots.Ensure(t.Context(), "key", evs.SnapshotCreate{VolumeID: disk})), "Failed", failed.ID)
		oldest, _ := add(""), add("")
		Equal(t, Must(c.Snapshots.Ensure(t.Context(), "key", evs.SnapshotCreate{VolumeID: disk})).ID, oldest.ID)
	})
}

// laggard is a server with the disk V, whose reads miss a snapshot for some time.
type laggard struct {
	// answerAfter is how long a create takes to answer, though it has its effect at once.
	answerAfter, listLag, getLag time.Duration

	mu   sync.Mutex
	made []time.Time
}

func (l *laggard) shown(lag time.Duration) (records []json.RawMessage) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for i, at := range l.made {
		if time.Since(at) >= lag {
			records = append(records, fmt.Appendf(nil, `{"id":"S%d","volume_id":"V","status":"available","metadata":{%q:"key"}}`, i, evs.EnsureKey))
		}
	}
	return records
}

func (l *laggard) client(t *testing.T) *evs.Client {
	t.Helper()
	return serving(t, map[string]func(*http.Request) Step{
		"GET /snapshots": func(*http.Request) Step {
			return Step{Body: fmt.Sprintf(`{"snapshots":%s}`, Must(json.Marshal(append([]json.RawMessage{}, l.shown(l.listLag)...))))}
		},
		"GET /snapshots/{id}": func(*http.Request) Step {
			if shown := l.shown(l.getLag); len(shown) > 0 {
				return Step{Body: fmt.Sprintf(`{"snapshot":%s}`, shown[0])}
			}
			return gone
		},
		"POST /snapshots": func(r *http.Request) Step {
			l.mu.Lock()
			l.made = append(l.made, time.Now())
			id := len(l.made) - 1
			l.mu.Unlock()
			select {
			case <-time.After(l.answerAfter):
			case <-r.Context().Done():
			}
			return Step{Status: 202, Body: fmt.Sprintf(`{"snapshot":{"id":"S%d","status":"creating"}}`, id)}
		},
	})
}

func TestOneClientMakesOneSnapshotForAKey(t *testing.T) {
	for name, l := range map[string]func() *laggard{
		"no lag":                 func() *laggard { return &laggard{answerAfter: time.Millisecond} },
		"reads lag":              func() *laggard { return &laggard{listLag: 3 * time.Second, getLag: 3 * time.Second} },
		"reads lag long":         func() *laggard { return &laggard{listLag: 10 * time.Minute, getLag: 10 * time.Minute} },
		"only lists lag":         func() *laggard { return &laggard{listLag: 10 * time.Minute} },
		"the answer is too late": func() *laggard { return &laggard{answerAfter: time.Hour, listLag: 90 * time.Second} },
	} {
		Bubble(t, name, func(t *testing.T) {
			server := l()
			c := server.client(t)
			var callers sync.WaitGroup
			for i := range 4 {
				callers.Go(func() {
					for successes := 0; successes < 2; time.Sleep(time.Duration(i) * time.Second) {
						snap, err := c.Snapshots.Ensure(within(t, time.Second), "key", evs.SnapshotCreate{VolumeID: "V"})
						if kinds := Kinds(err); kinds != "Unknown" {
							successes++
							Equal(t, kinds+" "+snap.ID, "nil S0")
						}
					}
				})
			}
			callers.Wait()
			Equal(t, len(server.made), 1)
		})
	}
}

func TestEnsureCreatesAgainOnceALostRequestIsOverdue(t *testing.T) {
	Bubble(t, "", func(t *testing.T) {
		srv, c, disk := fakeDisk(t, evstest.Options{}, 0)
		srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.ResetBefore})
		in := evs.SnapshotCreate{VolumeID: disk}
		Ends(t, Err(c.Snapshots.Ensure(t.Context(), "key", in)), "Unknown")
		Ends(t, Err(c.Snapshots.Ensure(within(t, 100*time.Second), "key", in)), "Unknown", "may yet show")
		Equal(t, Sent(srv.Requests(), "CreateSnapshot"), 1)
		Must(c.Snapshots.Ensure(within(t, 15*time.Second), "key", in))
	})
}

func TestEnsureCreatesAgainAtOnce(t *testing.T) {
	for name, after := range map[string]func(*testing.T, *evs.Client, evs.Snapshot){
		"a deletion": func(t *testing.T, c *evs.Client, s evs.Snapshot) { OK(t, c.Snapshots.Delete(t.Context(), s.ID)) },
		"a deletion has begun": func(t *testing.T, c *evs.Client, s evs.Snapshot) {
			OK(t, c.Snapshots.BeginDelete(t.Context(), s.ID))
		},
		"the key is removed": func(t *testing.T, c *evs.Client, s evs.Snapshot) {
			OK(t, c.Metadata.DeleteKey(t.Context(), s.ID, evs.EnsureKey))
		},
	} {
		Bubble(t, "after "+name, func(t *testing.T) {
			srv, c, disk := fakeDisk(t, evstest.Options{WorkDuration: time.Second}, 0)
			srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.Refuse})
			ctx, in := within(t, 9*time.Second), evs.SnapshotCreate{VolumeID: disk}
			Ends(t, Err(c.Snapshots.Ensure(ctx, "key", in)), "Invalid")
			first := Must(c.Snapshots.Ensure(ctx, "key", in))
			after(t, c, first)
			Equal(t, Must(c.Snapshots.Ensure(ctx, "key", in)).ID != first.ID, true)
		})
	}
}

func TestEnsureAfterASnapshotThatNeverShowed(t *testing.T) {
	Bubble(t, "", func(t *testing.T) {
		srv, c, disk := fakeDisk(t, evstest.Options{}, 0)
		srv.Inject(snaptest.Fault{Op: "CreateSnapshot", Kind: snaptest.LagRead, Delay: time.Minute})
		in := evs.SnapshotCreate{VolumeID: disk}
		unseen, err := c.Snapshots.Ensure(t.Context(), "key", in)
		Ends(t, err, "Unknown", unseen.ID)
		OK(t, c.Snapshots.Delete(t.Context(), unseen.ID))
		Equal(t, Must(c.Snapshots.Ensure(t.Context(), "key", in)).ID != unseen.ID, true)
	})
}

func TestEnsureFindsASnapshotInABadState(t *testing.T) {
	Bubble(t, "error", func(t *testing.T) {
		srv, c, disk := fakeDisk(t, evstest.Options{}, 0)
		bad := srv.AddSnapshot(disk, evs.Snapshot{Status: evs.SnapshotStatusError, Metadata: evs.Metadata{evs.EnsureKey: "key"}})
		snap, err := c.Snapshots.Ensure(t.Context(), "key", evs.SnapshotCreate{VolumeID: disk})
		Ends(t, err, "Failed", bad.ID)
		Equal(t, snap.ID == bad.ID && snap.Status == bad.Status && len(srv.Snapshots(disk)) == 1, true)
	})
	Bubble(t, "its deletion is given up", func(t *testing.T) {
		srv, c, disk := fakeDisk(t, evstest.Options{WorkDuration: time.Second}, 0)
		in := evs.SnapshotCreate{VolumeID: disk}
		first := Must(c.Snapshots.Ensure(t.Context(), "key", in))
		srv.Inject(snaptest.Fault{Op: "DeleteSnapshot", Kind: snaptest.FailLater, Code: "available"})
		OK(t, c.Snapshots.BeginDelete(t.Context(), first.ID))
		Equal(t, Must(c.Snapshots.Ensure(t.Context(), "key", in)).ID, first.ID)
		Equal(t, len(srv.Snapshots(disk)), 1)
	})
}

func TestEnsureChecksWhoseSnapshotItFinds(t *testing.T) {
	listed := func(disk string) Step {
		return Step{Body: `{"snapshots":[{"id":"S","volume_id":"` + disk + `","status":"available","metadata":{"snapsdk_ensure_key":"key"}}]}`}
	}
	in := evs.SnapshotCreate{VolumeID: "V"}
	// The service ignores the filter.
	c := scripted(t, listed("other"), Step{Status: 202, Body: `{"snapshot":{"id":"N"}}`}, Step{Want: "GET /v3/P/snapshots/N", Body: `{"snapshot":{"id":"N","status":"available"}}`})
	Equal(t, Must(c.Snapshots.Ensure(t.Context(), "key", in)).ID, "N")
	// It ignores the id's case.
	Equal(t, Must(scripted(t, listed("v"), inStatus("available")).Snapshots.Ensure(t.Context(), "key", in)).ID, "S")
}

func TestOneClientMakesOneDiskForAKey(t *testing.T) {
	for kind, kinds := range map[snaptest.Kind]string{snaptest.LagRead: "nil", snaptest.ResetAfter: "nil", snaptest.ResetBefore: "nil", snaptest.FailLater: "Failed"} {
		Bubble(t, string(kind), func(t *testing.T) {
			srv, c, disk := fakeDisk(t, evstest.Options{WorkDuration: 5 * time.Second}, 0)
			srv.Inject(snaptest.Fault{Op: "CreateVolume", Kind: kind, Delay: time.Minute})
			in := evs.VolumeCreate{SnapshotID: Must(c.Snapshots.Ensure(t.Context(), "key", evs.SnapshotCreate{VolumeID: disk})).ID}
			var callers sync.WaitGroup
			for range 3 {
				callers.Go(func() {
					for Kinds(Err(c.Volumes.Ensure(within(t, time.Second), "key", in))) == "Unknown" {
						time.Sleep(5 * time.Second)
					}
				})
			}
			callers.Wait()
			made, err := srv.Client().Volumes.Ensure(t.Context(), "key", in)
			Ends(t, err, kinds)
			Equal(t, len(srv.Volumes()) == 2 && made.SnapshotID == in.SnapshotID, true)

			OK(t, c.Volumes.Delete(t.Context(), made.ID))
			Equal(t, Must(c.Volumes.Ensure(t.Context(), "key", in)).ID != made.ID, true)
		})
	}
	Ends(t, Err(scripted(t).Volumes.Ensure(t.Context(), "key", evs.VolumeCreate{})), "Invalid", "neither")
}

// The statuses are all of Cinder's and EVS's, but for those of a deletion.
func TestEnsureFindsADiskInAnyStatus(t *testing.T) {
	for kinds, statuses := range map[string]string{
		"nil":        "available in-use reserved awaiting-transfer",
		"Failed":     "error",
		"WrongState": "error_extending error_restoring error_rollbacking error_backing-up error_managing error_detaching",
		"Unknown": "creating downloading managing attaching detaching backing-up uploading extending retyping maintenance " +
			"restoring-backup rollbacking reverting",
	} {
		for status := range strings.FieldsSeq(statuses) {
			Bubble(t, status, func(t *testing.T) {
				srv, c, _ := fakeDisk(t, evstest.Options{}, 0)
				want := srv.SeedVolume(evs.Volume{Status: evs.VolumeStatus(status), Metadata: evs.Metadata{evs.EnsureKey: "key"}}).ID
				disk, err := c.Volumes.Ensure(within(t, 5*time.Second), "key", blank)
				Ends(t, err, kinds)
				Equal(t, disk.ID, want)
				Equal(t, strings.Contains(fmt.Sprint(err), "delete"), false)
			})
		}
	}
	Bubble(t, "WaitAvailable waits for a reserved disk to be attached", func(t *testing.T) {
		srv, c, disk := fakeDisk(t, evstest.Options{}, 0)
		srv.SetVolumeStatus(disk, "reserved")
		time.AfterFunc(time.Minute, func() { srv.SetVolumeStatus(disk, evs.VolumeStatusInUse) })
		Equal(t, Must(c.Volumes.WaitAvailable(t.Context(), disk)).Status, evs.VolumeStatusInUse)
	})
}

func TestClientsAgreeOnDuplicatesWhoseTimesTie(t *testing.T) {
	for _, ids := range [][]string{{"A", "B"}, {"B", "A"}} {
		Bubble(t, ids[0], func(t *testing.T) {
			srv, c, disk := fakeDisk(t, evstest.Options{WholeSeconds: true}, 0)
			for _, id := range ids {
				srv.AddSnapshot(disk, evs.Snapshot{ID: id, Metadata: evs.Metadata{evs.EnsureKey: "key"}})
			}
			Equal(t, Must(c.Snapshots.Ensure(t.Context(), "key", evs.SnapshotCreate{VolumeID: disk})).ID, "A")
		})
	}
}

// The snapshot that is being deleted may be an older one, so the lost create could still arrive.
func TestASnapshotInDeletingSettlesNoLostCreate(t *testing.T) {
	Bubble(t, "", func(t *testing.T) {
		old := Step{Body: `{"snapshots":[{"id":"S","volume_id":"V","status":"deleting","metadata":{"snapsdk_ensure_key":"key"}}]}`}
		c := serving(t, map[string]func(*http.Request) Step{
			"GET /snapshots": inTurn(noSnapshots, old, noSnapshots), "GET /snapshots/S": inTurn(gone),
			"POST /snapshots": inTurn(Step{Status: 504}, Step{Status: 400, Body: "a duplicate"}),
		})
		Ends(t, Err(c.Snapshots.Ensure(within(t, time.Minute), "key", evs.SnapshotCreate{VolumeID: "V"})), "Unknown", "may yet show")
	})
}

func TestOnlyAListThatBeganLateEnoughPermitsAnotherCreate(t *testing.T) {
	Bubble(t, "", func(t *testing.T) {
		start := time.Now()
		c := serving(t, map[string]func(*http.Request) Step{
			"GET /snapshots": func(*http.Request) Step {
				switch age := time.Since(start); {
				case age > 100*time.Second:
					return Step{Body: `{"snapshots":[` + keyed + `]}`}
				case age > 80*time.Second:
					time.Sleep(50 * time.Second)
				}
				return noSnapshots
			},
			"GET /snapshots/S": inTurn(keyedOne), "POST /snapshots": inTurn(Step{Status: 504}, Step{Status: 400, Body: "a twin"}),
		})
		in := evs.SnapshotCreate{VolumeID: "V"}
		Ends(t, Err(c.Snapshots.Ensure(t.Context(), "key", in)), "Unknown")
		OK(t, Err(c.Snapshots.Ensure(t.Context(), "key", in)))
	})
}

// Nobody but an administrator can delete such a snapshot, so it must not hold its key for ever.
func TestEnsureReplacesASnapshotThatCouldNotBeDeleted(t *testing.T) {
	const stuck = `{"id":"S","volume_id":"V","status":"error_deleting","metadata":{"snapsdk_ensure_key":"key"}}`
	for name, list := range map[string]Step{"listed": {Body: `{"snapshots":[` + stuck + `]}`}, "not listed yet": noSnapshots} {
		Bubble(t, name, func(t *testing.T) {
			c := serving(t, map[string]func(*http.Request) Step{
				"GET /snapshots": inTurn(noSnapshots, list), "GET /snapshots/S": inTurn(keyedOne, Step{Body: `{"snapshot":` + stuck + `}`}),
				"POST /snapshots":  inTurn(keyedOne, Step{Body: `{"snapshot":{"id":"N"}}`}),
				"GET /snapshots/N": inTurn(Step{Body: `{"snapshot":{"id":"N","status":"available"}}`}),
			})
			for _, want := range []string{"S", "N"} {
				snap, err := c.Snapshots.Ensure(t.Context(), "key", evs.SnapshotCreate{VolumeID: "V"})
				Equal(t, Kinds(err)+" "+snap.ID, "nil "+want)
			}
		})
	}
}
