// Package ontap is a client for NetApp ONTAP's volume snapshots,
// consistency groups and their snapshots, snapshot policies and schedules, and
// clones of volumes and files.
//
//	c, err := ontap.New(ontap.Config{Endpoint: "cluster.example.com", Username: user, Password: password})
//	vol, err := c.Volumes.Find(ctx, "svm1", "db")
//	snap, err := c.Snapshots.Create(ctx, vol.UUID, ontap.SnapshotCreate{Name: "nightly"})
//
// The same rules hold for every resource:
//
//   - A write returns when its work is finished. If it has a Begin form, that returns
//     the job at once, for [jobs.Service.Wait]. Package snapsdk explains the errors.
//   - List sends nothing until its [paging.Pager] is read. Nil params list
//     everything, with the standard fields, 1,000 records to a page.
//   - Get returns the standard fields, or only those named. "*" adds the
//     standard set back, as in Get(ctx, vol, uuid, "*", "reclaimable_space").
//     For volumes, both ask by default for just the fields of [Volume].
//   - Find compares names exactly and gives ErrNotFound or ErrAmbiguous.
//
// Package ontaptest has a fake cluster for tests.
package ontap
