// Package evs is a client for the snapshots of Open Telekom Cloud's Elastic
// Volume Service, and of OpenStack Cinder v3, whose API it speaks. It also makes
// disks from snapshots, and puts disks back to them.
//
//	cfg, err := evs.ConfigFromEnv()
//	c, err := evs.New(cfg)
//	snap, err := c.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: id, Name: "nightly"})
//
// A write returns when its work is finished; its Begin form returns at once, and
// a Wait method does the rest. Package snapsdk explains the errors. List sends
// nothing until its [paging.Pager] is read, and nil params list everything. Each
// request asks for the lowest microversion that it needs.
//
// Package evstest has a fake cloud for tests.
package evs
