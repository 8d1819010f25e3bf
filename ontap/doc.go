// Package ontap is a client for NetApp ONTAP's volume snapshots,
// consistency groups and their snapshots, snapshot policies and schedules, and
// clones of volumes and files.
//
//	c, err := ontap.New(ontap.Config{Endpoint: "cluster.example.com", Username: user, Password: password})
//	vol, err := c.Volumes.Find(ctx, "svm1", "db")
//	snap, err := c.Snapshots.Create(ctx, vol.UUID, ontap.SnapshotCreate{Name: "nightly"})
//
// An SVM (storage virtual machine) is a tenant of the cluster, and owns volumes.
// Methods take resources by UUID; Find turns a name into a record that has one.
//
// The same rules hold for every resource:
//
//   - A write returns when its work is finished. Its Begin form, if it has one,
//     returns the job at once, for [jobs.Service.Wait]. Package snapsdk explains
//     the errors, such as ErrNotFound and ErrOutcomeUnknown.
//   - List sends nothing until its [paging.Pager] is read. With nil params it lists
//     everything, with ONTAP's standard fields, 1,000 records to a page. See [Match]
//     for filters.
//   - Get returns the standard fields or, if you name fields, only those. "*" stands
//     for the standard set, as in Get(ctx, vol, uuid, "*", "reclaimable_space").
//     Volumes come with the fields of [Volume] by default.
//   - Find compares names exactly, and returns ErrNotFound or ErrAmbiguous unless
//     one record matches. An empty SVM name searches all SVMs for volumes and
//     groups, but means the cluster's own for policies and schedules.
//
// To delete old snapshots, make a plan with [SnapshotService.PlanPrune].
//
// If the cluster uses multi-admin verification, a deletion can be held back until
// another administrator approves it. The call then returns ErrForbidden; repeat it
// after the approval.
//
// [Client.Do] and [List] reach the endpoints that have no method here.
// Package ontaptest has a fake cluster for tests.
package ontap
