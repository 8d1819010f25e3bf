package evs

import (
	"context"

	"github.com/snapsdk/snapsdk/internal/rest"
)

// QuotaService reads the project's limits.
//
// The vendors' references are https://docs.otc.t-systems.com/elastic-volume-service/api-ref/
// and https://docs.openstack.org/api-ref/block-storage/v3/#quota-sets-extension-os-quota-sets.
type QuotaService struct{ service }

// Get returns the project's limits on snapshots, disks and capacity, and how much of each is used.
func (s *QuotaService) Get(ctx context.Context) (Quota, error) {
	reply, err := rest.Get[quotaReply](ctx, s.api, getQuota(getQuotaParams{Usage: true}))
	return reply.QuotaSet, err
}

// Remaining returns how much more fits. If there is no limit, limited is false.
func (u Usage) Remaining() (n int64, limited bool) {
	if u.Limit < 0 {
		return 0, false
	}
	return max(u.Limit-u.InUse-u.Reserved, 0), true
}
