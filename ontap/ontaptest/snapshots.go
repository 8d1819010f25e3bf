package ontaptest

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/internal/fake"
	"github.com/snapsdk/snapsdk/ontap"
)

const maxSnapshots = 1023

// ONTAP does not publish its rule for names. This one admits those seen in use.
var validName = regexp.MustCompile(`^[\w.+-]{1,255}$`)

type snapshot struct {
	named

	volume          *volume
	comment, label  string
	state           string
	created         time.Time
	expiry          time.Time
	snaplock        time.Time
	owners          []string
	clones          int // the volumes that hold it
	size            int64
	files           files
	invisibleBefore time.Time
}

func (p *snapshot) allOwners() []string {
	owners := slices.Clone(p.owners)
	if p.clones > 0 {
		owners = append(owners, "volume_clone")
	}
	return owners
}

func (p *snapshot) owned() bool               { return len(p.allOwners()) > 0 }
func (p *snapshot) locked(now time.Time) bool { return p.expiry.After(now) || p.snaplock.After(now) }

func (p *snapshot) asModel() ontap.Snapshot {
	return ontap.Snapshot{
		UUID: p.uuid, Name: p.name, Comment: p.comment, SnapmirrorLabel: p.label, State: ontap.SnapshotState(p.state),
		CreateTime: p.created, ExpiryTime: p.expiry, SnaplockExpiryTime: p.snaplock, Owners: p.allOwners(), Size: p.size,
		Volume: p.volume.model(), SVM: p.volume.svm.model(),
	}
}

// AddSnapshot adds a snapshot to a volume, and returns it. It copies the seed's Name,
// which can be any text, and its UUID, Comment, SnapmirrorLabel, State, Size, Owners,
// CreateTime and expiry times. It fills in the UUID, Size and CreateTime if they are zero.
func (s *Server) AddSnapshot(volumeUUID string, seed ontap.Snapshot) ontap.Snapshot {
	defer s.core.Lock()()
	v := mustPick(s.volumes, "volume", volumeUUID)
	if err := v.checkCapacity(seed.Name); err != nil {
		panic(fmt.Sprintf("ontaptest: %v", err))
	}
	p := s.capture(v, seed.Name)
	p.uuid, p.created, p.size = cmp.Or(seed.UUID, p.uuid), cmp.Or(seed.CreateTime, p.created).Truncate(time.Second), cmp.Or(seed.Size, p.size)
	p.comment, p.label, p.state, p.owners = seed.Comment, seed.SnapmirrorLabel, string(seed.State), slices.Clone(seed.Owners)
	p.expiry, p.snaplock = seed.ExpiryTime, cmp.Or(seed.Snaplock.ExpiryTime, seed.SnaplockExpiryTime)
	v.keep(p)
	return p.asModel()
}

// SetOwners replaces a snapshot's owners, such as "snapmirror". Without owners it releases the snapshot.
func (s *Server) SetOwners(volumeUUID, uuid string, owners ...string) {
	defer s.core.Lock()()
	mustPick(mustPick(s.volumes, "volume", volumeUUID).snapshots, "snapshot", uuid).owners = slices.Clone(owners)
}

// Snapshots returns a volume's snapshots, oldest first.
func (s *Server) Snapshots(volumeUUID string) (snapshots []ontap.Snapshot) {
	defer s.core.Lock()()
	for _, p := range mustPick(s.volumes, "volume", volumeUUID).snapshots {
		snapshots = append(snapshots, p.asModel())
	}
	return snapshots
}

// capture takes a snapshot that the volume does not keep yet.
func (s *Server) capture(v *volume, name string) *snapshot {
	p := &snapshot{named: s.newNamed(name), volume: v, created: s.core.Now().Truncate(time.Second), files: maps.Clone(v.files), size: 30 * blockSize}
	for _, data := range v.files {
		p.size += int64(len(data))
	}
	return p
}

func (v *volume) keep(p *snapshot) {
	v.snapshots = append(v.snapshots, p)
	slices.SortStableFunc(v.snapshots, func(a, b *snapshot) int { return a.created.Compare(b.created) })
}

// checkRoom returns why the volume cannot take a snapshot of that name now, if it cannot.
func (v *volume) checkRoom(name string) error {
	if v.kind != "rw" {
		return failed("1638461", "The volume %q is not writable.", v.name)
	}
	err := v.checkCapacity(name)
	if err == nil && v.split != nil {
		return failed("1520351", "The volume %q takes no snapshot while it is being split.", v.name)
	}
	return err
}

func (v *volume) checkCapacity(name string) error {
	if _, taken := pick(v.snapshots, name, ""); taken {
		return failed("525059", "The volume already has a snapshot %q.", name)
	}
	if v.offline {
		return failed("524479", "The volume %q is offline.", v.name)
	}
	if len(v.snapshots) >= maxSnapshots {
		return failed("525062", "The volume has %d snapshots, the most that it can hold.", maxSnapshots)
	}
	return nil
}

var (
	snapshotFields = parseFields(`uuid! name! comment create_time expiry_time state owners@7 snapmirror_label@8 size@9
		volume.name volume.uuid svm.name svm.uuid snaplock_expiry_time reclaimable_space$@10 version_uuid@11 provenance_volume.uuid@11
		logical_size@12 delta.size_consumed$@12 delta.time_elapsed$@12 snaplock.expiry_time@15 snaplock.expired@15
		snaplock.time_until_expiry@15 compress_savings@17 dedup_savings@17 vbn0_savings@17`)
	// Across volumes, the volume is part of a snapshot's key.
	allSnapshotFields = slices.Concat(snapshotFields, parseFields("volume.name! volume.uuid!"))
	snapshotChanges   = parseFields("name comment expiry_time snapmirror_label@8 snaplock_expiry_time@11 snaplock.expiry_time@15")
	snapshotInput     = slices.Concat(snapshotChanges, parseFields("svm.name svm.uuid volume.name volume.uuid"))
)

// The space figures are made up: each snapshot alone holds a tenth of its size.
func (p *snapshot) reclaimable() int64 { return p.size / 10 }

func (s *Server) snapshotRecord(p *snapshot) record {
	return record{"/storage/volumes/" + p.volume.uuid + "/snapshots/" + p.uuid, doc{
		"uuid": p.uuid, "name": p.name, "comment": p.comment, "create_time": p.created, "expiry_time": p.expiry, "state": p.state,
		"owners": p.allOwners(), "snapmirror_label": p.label, "size": p.size, "logical_size": p.size, "volume": p.volume.ref(),
		"svm": p.volume.svm.ref(), "snaplock_expiry_time": p.snaplock, "snaplock": s.snaplockDoc(p.snaplock),
		"reclaimable_space": p.reclaimable(), "version_uuid": p.uuid, "provenance_volume": p.volume.ref(),
		"delta":            doc{"size_consumed": p.reclaimable(), "time_elapsed": s.core.Now().Sub(p.created)},
		"compress_savings": 0, "dedup_savings": 0, "vbn0_savings": 0,
	}}
}

func (s *Server) snaplockDoc(expiry time.Time) doc {
	if expiry.IsZero() {
		return doc{}
	}
	left := max(expiry.Sub(s.core.Now()), 0)
	return doc{"expiry_time": expiry, "expired": left == 0, "time_until_expiry": left}
}

func (s *Server) shown(p *snapshot) bool { return !s.core.Now().Before(p.invisibleBefore) }

func (s *Server) listAllSnapshots(r *request) (fake.Reply, error) {
	var records []record
	for _, v := range s.volumes {
		if r.seesVolume(v) {
			records = append(records, render(v.snapshots, s.shown, s.snapshotRecord)...)
		}
	}
	return s.list(r, allSnapshotFields, records)
}

func (s *Server) listSnapshots(r *request) (fake.Reply, error) {
	v, err := s.volumeOf(r, r.IDs[0])
	if err != nil {
		return fake.Reply{}, err
	}
	body, matching, err := s.page(r, snapshotFields, render(v.snapshots, s.shown, s.snapshotRecord))
	if err != nil {
		return fake.Reply{}, err
	}

	var total int64
	var times []time.Time
	for _, p := range v.snapshots {
		if slices.ContainsFunc(matching, func(rec record) bool { return rec.fields["uuid"] == p.uuid }) {
			total, times = total+p.reclaimable(), append(times, p.created)
		}
	}
	asked := strings.Split(r.Query.Get("fields"), ",")
	if slices.Contains(asked, "reclaimable_space") {
		body["reclaimable_space"] = total
	}
	if slices.Contains(asked, "delta") && len(times) == 2 {
		body["delta"] = doc{"size_consumed": total, "time_elapsed": onWire(times[1].Sub(times[0]))}
	}
	return fake.Reply{Status: http.StatusOK, Body: body}, nil
}

func (s *Server) snapshotOf(r *request) (*snapshot, error) {
	v, err := s.volumeOf(r, r.IDs[0])
	if err != nil {
		return nil, err
	}
	if p, ok := pick(v.snapshots, "", r.IDs[1]); ok && (r.Method != http.MethodGet || s.shown(p)) {
		return p, nil
	}
	return nil, missing("1638600", "snapshot", r.IDs[1])
}

func (s *Server) getSnapshot(r *request) (fake.Reply, error) {
	p, err := s.snapshotOf(r)
	if err != nil {
		return fake.Reply{}, err
	}
	return s.one(r, snapshotFields, s.snapshotRecord(p))
}

// amended returns p with the body's changes.
func (p snapshot) amended(in *input) snapshot {
	p.name, p.comment, p.label = in.textOr("name", p.name), in.textOr("comment", p.comment), in.textOr("snapmirror_label", p.label)
	p.expiry, p.snaplock = in.time("expiry_time", p.expiry), in.time("snaplock.expiry_time", in.time("snaplock_expiry_time", p.snaplock))
	switch {
	case in.has("name") && !validName.MatchString(p.name):
		in.fail(invalid("1638518", "name", "The name %q is not valid.", p.name))
	case len(p.label) > 31:
		in.fail(invalid("1638523", "snapmirror_label", "A label has at most 31 characters."))
	case in.has("snaplock.expiry_time") && in.has("snaplock_expiry_time"):
		in.fail(invalid("262186", "snaplock", "The two SnapLock fields exclude each other."))
	}
	return p
}

func (s *Server) checkPlatform() error {
	if s.options.ASAr2 {
		return invalid("1638644", "", "This platform has only group snapshots.")
	}
	return nil
}

func (s *Server) createSnapshot(r *request) (fake.Reply, error) {
	v, err := s.volumeOf(r, r.IDs[0])
	in := s.body(r, snapshotInput, snapshotFields)
	in.require("name")
	wanted := snapshot{}.amended(in)
	owner, svmErr := s.svmOf(in.text("svm.name"), in.text("svm.uuid"))
	if err := cmp.Or(s.checkPlatform(), err, in.err, svmErr); err != nil {
		return fake.Reply{}, err
	}
	if owner != nil && owner != v.svm {
		return fake.Reply{}, invalid("2", "svm", "The volume belongs to another SVM.")
	}
	return s.async(r, task{
		svm: v.svm, location: r.path() + "/?name=" + url.QueryEscape(wanted.name),
		echo: doc{"name": wanted.name, "volume": doc{"name": v.name}, "svm": v.svm.ref()},
		work: func() error {
			if err := cmp.Or(s.checkPresent(v), v.checkRoom(wanted.name)); err != nil {
				return err
			}
			p := s.capture(v, wanted.name).amended(in)
			p.invisibleBefore = s.shownAt(r)
			v.keep(&p)
			return nil
		},
	})
}

func (s *Server) updateSnapshot(r *request) (fake.Reply, error) {
	p, err := s.snapshotOf(r)
	in := s.body(r, snapshotChanges, snapshotFields)
	snapshot{}.amended(in)
	if err := cmp.Or(s.checkPlatform(), err, in.err); err != nil {
		return fake.Reply{}, err
	}
	return s.async(r, task{svm: p.volume.svm, work: func() error {
		next := p.amended(in)
		_, taken := pick(p.volume.snapshots, next.name, "")
		switch renamed := next.name != p.name; {
		case !slices.Contains(p.volume.snapshots, p):
			return missing("542797", "snapshot", p.uuid)
		case renamed && taken:
			return failed("525059", "The volume already has a snapshot %q.", next.name)
		case renamed && p.owned():
			return failed("1638476", "A snapshot with an owner cannot be renamed.")
		case renamed && p.snaplock.After(s.core.Now()):
			return failed("1638555", "A snapshot under SnapLock cannot be renamed.")
		case next.snaplock.Before(p.snaplock):
			return failed("1638554", "A SnapLock retention cannot be shortened.")
		}
		*p = next
		return nil
	}})
}

func (s *Server) deleteSnapshot(r *request) (fake.Reply, error) {
	p, err := s.snapshotOf(r)
	if err := cmp.Or(s.checkPlatform(), err); err != nil {
		return fake.Reply{}, err
	}
	return s.startDeletion(r, p)
}

// deleteSnapshotByName is the one write by filter that the fake takes, since Cinder's
// driver sends it. Such a write waits for its jobs by default, and lists them.
func (s *Server) deleteSnapshotByName(r *request) (fake.Reply, error) {
	v, err := s.volumeOf(r, r.IDs[0])
	if err := cmp.Or(s.checkPlatform(), err); err != nil {
		return fake.Reply{}, err
	}
	terms := parseFilter(r.Query.Get("name"))
	if len(terms) != 1 || terms[0].operator != "=" || terms[0].negated || terms[0].operand == "" {
		return fake.Reply{}, invalid("262185", "name", "The fake deletes by one exact name only.")
	}
	p, ok := pick(v.snapshots, terms[0].operand, "")
	if !ok {
		return fake.Reply{Status: http.StatusOK, Body: doc{"num_records": 0}}, nil
	}
	r.Query.Set("return_timeout", cmp.Or(r.Query.Get("return_timeout"), "15"))
	reply, err := s.startDeletion(r, p)
	if body, ok := reply.Body.(doc); ok {
		reply.Body = doc{"num_records": 1, "jobs": []any{body["job"]}}
	}
	return reply, err
}

func (s *Server) startDeletion(r *request, p *snapshot) (fake.Reply, error) {
	return s.async(r, task{svm: p.volume.svm, work: func() error {
		switch {
		case !slices.Contains(p.volume.snapshots, p):
			return missing("1638600", "snapshot", p.uuid)
		case p.owned():
			return failed("1638543", "The snapshot %q is held by %s.", p.name, strings.Join(p.allOwners(), ", "))
		case p.locked(s.core.Now()):
			return failed("1638555", "The snapshot %q is locked.", p.name)
		}
		p.volume.snapshots = without(p.volume.snapshots, p)
		return nil
	}})
}
