package evstest

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/snapsdk/snapsdk/internal/fake"
)

func (s *Server) getQuota(r *request) (fake.Reply, error) {
	if !strings.EqualFold(r.Query.Get("usage"), "true") || r.IDs[0] != ProjectID {
		return fake.Reply{}, invalid("", "The fake gives only its own project's quota, with usage.")
	}
	var gigabytes int64
	for _, v := range s.volumes {
		gigabytes += v.size
	}
	for _, p := range s.snapshots {
		gigabytes += p.size
	}
	usage := func(inUse any, limit int) doc { return doc{"in_use": inUse, "limit": limit, "reserved": 0} }
	return answer(http.StatusOK, doc{"quota_set": doc{
		"id": ProjectID, "snapshots": usage(len(s.snapshots), cmp.Or(s.options.SnapshotQuota, -1)),
		"volumes": usage(len(s.volumes), -1), "gigabytes": usage(gigabytes, -1),
	}})
}
