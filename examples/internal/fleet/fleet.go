// Package fleet shows the snapshots of both services in one form, for the example programs.
package fleet

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/ontap"
)

// Snapshot is a snapshot of either service.
type Snapshot struct {
	Service  string    `json:"service"`
	Volume   string    `json:"volume"`
	VolumeID string    `json:"volume_id"`
	Name     string    `json:"name"`
	ID       string    `json:"id"`
	Created  time.Time `json:"created,omitzero"`
	Bytes    int64     `json:"bytes"`
	// Blockers says why it cannot, or should not, be deleted.
	Blockers []string `json:"blockers,omitzero"`
	// Unusable marks a snapshot that may not be restorable, so it does not count as a backup.
	// Unless it has definitely failed, its state is also among the Blockers.
	Unusable bool `json:"unusable,omitzero"`

	svmUUID string
}

// VolumeKey identifies a volume by its id, since its name can change at any time.
type VolumeKey struct{ service, id string }

// VolumeKey returns the key of the snapshot's volume.
func (s Snapshot) VolumeKey() VolumeKey { return VolumeKey{s.Service, s.VolumeID} }

// Fleet is a client of each service in use. Either may be nil.
type Fleet struct {
	ONTAP *ontap.Client
	EVS   *evs.Client
}

func (s *Snapshot) blockIf(blocked bool, reason string) {
	if blocked && !slices.Contains(s.Blockers, reason) {
		s.Blockers = append(s.Blockers, reason)
	}
}

// Delete deletes a snapshot that Each or List returned.
func (f Fleet) Delete(ctx context.Context, s Snapshot) error {
	if s.Service == "ontap" {
		return f.ONTAP.Snapshots.Delete(ctx, s.VolumeID, s.ID)
	}
	return f.EVS.Snapshots.Delete(ctx, s.ID)
}

// Compare orders snapshots by service and volume, then newest first.
func Compare(a, b Snapshot) int {
	return cmp.Or(strings.Compare(b.Service, a.Service), strings.Compare(a.Volume, b.Volume), strings.Compare(a.VolumeID, b.VolumeID), NewestFirst(a, b))
}

// NewestFirst orders snapshots by age. Names break ties, as they often end in a date.
func NewestFirst(a, b Snapshot) int {
	return cmp.Or(b.Created.Compare(a.Created), strings.Compare(b.Name, a.Name), strings.Compare(a.ID, b.ID))
}

// Age returns a snapshot's age in its largest whole unit.
func (s Snapshot) Age(now time.Time) string {
	switch age := max(now.Sub(s.Created), 0); {
	case s.Created.IsZero():
		return "unknown"
	case age >= 24*time.Hour:
		return fmt.Sprintf("%dd", age/(24*time.Hour))
	case age >= time.Hour:
		return fmt.Sprintf("%dh", age/time.Hour)
	default:
		return fmt.Sprintf("%dm", age/time.Minute)
	}
}
