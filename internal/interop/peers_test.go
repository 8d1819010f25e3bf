package interop

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"testing"

	"github.com/gophercloud/gophercloud/v2"
	"github.com/gophercloud/gophercloud/v2/openstack"
	"github.com/gophercloud/gophercloud/v2/openstack/blockstorage/v3/snapshots"
	"github.com/gophercloud/gophercloud/v2/openstack/blockstorage/v3/volumes"
	"github.com/gophercloud/gophercloud/v2/pagination"
	"github.com/huaweicloud/huaweicloud-sdk-go-v3/core/sdkerr"
	"github.com/huaweicloud/huaweicloud-sdk-go-v3/services/evs/v2/model"

	"github.com/snapsdk/snapsdk/evs/evstest"
	"github.com/snapsdk/snapsdk/internal/interop/huawei"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

var fiveByTwo = [][]string{{"s4", "s3"}, {"s2", "s1"}, {"s0"}}

func TestGophercloudDrivesTheFake(t *testing.T) {
	srv := evstest.Start(t, evstest.Options{Flavor: evstest.Cinder})
	ctx, disk := t.Context(), srv.AddVolume("db", 1).ID
	provider := Must(openstack.AuthenticatedClient(ctx, gophercloud.AuthOptions{
		IdentityEndpoint: srv.URL() + "/v3", Username: evstest.Username, Password: evstest.Password, DomainName: evstest.DomainName, TenantName: evstest.ProjectName,
	}))
	client := Must(openstack.NewBlockStorageV3(provider, gophercloud.EndpointOpts{Region: evstest.Region}))

	var id string
	for i := range 5 {
		id = Must(snapshots.Create(ctx, client, snapshots.CreateOpts{VolumeID: disk, Name: fmt.Sprint("s", i)}).Extract()).ID
		OK(t, snapshots.WaitForStatus(ctx, client, id, "available"))
	}
	var pages [][]string
	OK(t, snapshots.List(client, snapshots.ListOpts{Limit: 2}).EachPage(ctx, func(_ context.Context, page pagination.Page) (bool, error) {
		records, err := snapshots.ExtractSnapshots(page)
		pages = append(pages, Each(records, func(s snapshots.Snapshot) string { return s.Name }))
		return true, err
	}))
	Equal(t, pages, fiveByTwo)
	clone := Must(volumes.Create(ctx, client, volumes.CreateOpts{SnapshotID: id, Name: "verify"}, nil).Extract())
	Equal(t, Must(srv.Client().Volumes.Find(ctx, "verify")).SnapshotID, id)
	OK(t, volumes.Delete(ctx, client, clone.ID, nil).ExtractErr())
	Equal(t, gophercloud.ResponseCodeIs(volumes.Delete(ctx, client, disk, nil).Err, http.StatusBadRequest), true)
	Equal(t, len(srv.Volumes()), 1)
	OK(t, snapshots.Delete(ctx, client, id).ExtractErr())
	Equal(t, gophercloud.ResponseCodeIs(snapshots.Get(ctx, client, id).Err, http.StatusNotFound), true)
	Equal(t, Must(srv.Client().Snapshots.Count(ctx, nil)), 4)
}

func TestHuaweiSDKDrivesTheFake(t *testing.T) {
	srv := evstest.Start(t, evstest.Options{})
	disk := srv.AddVolume("db", 1).ID
	client := Must(huawei.NewClient(srv.URL(), evstest.ProjectID, evstest.AccessKey, evstest.SecretKey))

	var id string
	for i := range 5 {
		id = *Must(client.CreateSnapshot(&model.CreateSnapshotRequest{Body: &model.CreateSnapshotRequestBody{
			Snapshot: &model.CreateSnapshotOption{VolumeId: disk, Name: new(fmt.Sprint("s", i))},
		}})).Snapshot.Id
	}
	var pages [][]string
	for offset := int32(0); offset < 5; offset += 2 {
		page := Must(client.ListSnapshots(&model.ListSnapshotsRequest{Limit: new(int32(2)), Offset: &offset}))
		pages = append(pages, Each(*page.Snapshots, func(s model.SnapshotList) string { return *s.Name }))
		Equal(t, *page.Count, 5)
	}
	Equal(t, pages, fiveByTwo)
	Must(client.RollbackSnapshot(&model.RollbackSnapshotRequest{SnapshotId: id, Body: &model.RollbackSnapshotRequestBody{Rollback: &model.RollbackSnapshotOption{VolumeId: disk}}}))
	Equal(t, srv.Restores(disk), []string{id})
	Must(client.DeleteSnapshot(&model.DeleteSnapshotRequest{SnapshotId: id}))
	Equal(t, Must(srv.Client().Snapshots.Count(t.Context(), nil)), 4)

	code := func(err error) string {
		e, ok := errors.AsType[*sdkerr.ServiceResponseError](err)
		if !ok {
			t.Fatal(err)
		}
		return e.ErrorCode
	}
	Equal(t, code(Err(client.ShowSnapshot(&model.ShowSnapshotRequest{SnapshotId: id}))), "EVS.5404")
	impostor := Must(huawei.NewClient(srv.URL(), evstest.ProjectID, evstest.AccessKey, "wrong"))
	Equal(t, code(Err(impostor.ListSnapshots(&model.ListSnapshotsRequest{}))), "APIGW.0301")
}
