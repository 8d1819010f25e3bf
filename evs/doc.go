// Package evs is a client for disk snapshots on Open Telekom Cloud's Elastic Volume
// Service (EVS) and on OpenStack Cinder v3, which share an API. It also creates
// disks from snapshots, and restores disks to them.
//
//	cfg, err := evs.ConfigFromEnv()
//	c, err := evs.New(cfg)
//	snap, err := c.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: id, Name: "nightly"})
//
// A write returns when its work is finished. To do something else meanwhile, call
// its Begin form, which returns once the service has accepted the request, and
// then the matching Wait method. [SnapshotService.Ensure] is a Create that is safe
// to repeat, and [SnapshotService.PlanPrune] chooses old snapshots to delete.
// Package snapsdk explains the errors.
//
// A List method returns a [paging.Pager], and sends nothing until that is read.
// Nil params list everything.
//
// [Client.Do], [Client.BeginDo] and [List] reach the endpoints that this package
// does not cover, such as Cinder's backups. Every other call asks for the lowest
// microversion that it needs.
//
// Package evstest has a fake cloud for tests.
package evs
