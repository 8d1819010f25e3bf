package fleet

import (
	"context"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/ontap"
)

// DeleteMany deletes snapshots that List returned, and returns one error for each, in order.
func (f Fleet) DeleteMany(ctx context.Context, snapshots []Snapshot) []error {
	var onONTAP []ontap.Snapshot
	var onEVS []evs.Snapshot
	places := map[string][]int{}
	for i, s := range snapshots {
		if places[s.Service] = append(places[s.Service], i); s.Service == "ontap" {
			onONTAP = append(onONTAP, ontap.Snapshot{UUID: s.ID, Volume: ontap.Ref{UUID: s.VolumeID}})
		} else {
			onEVS = append(onEVS, evs.Snapshot{ID: s.ID, VolumeID: s.VolumeID})
		}
	}

	errs := make([]error, len(snapshots))
	if onONTAP != nil {
		results, _ := f.ONTAP.Snapshots.DeleteMany(ctx, onONTAP) // the error only sums the results up
		for i, result := range results {
			errs[places["ontap"][i]] = result.Err
		}
	}
	if onEVS != nil {
		results, _ := f.EVS.Snapshots.DeleteMany(ctx, onEVS)
		for i, result := range results {
			errs[places["evs"][i]] = result.Err
		}
	}
	return errs
}
