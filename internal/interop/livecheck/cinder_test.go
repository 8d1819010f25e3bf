package main

import (
	"os"
	"testing"

	"github.com/gophercloud/gophercloud/v2"
	"github.com/gophercloud/gophercloud/v2/openstack"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/projects"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/roles"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/users"

	"github.com/snapsdk/snapsdk/evs"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// useOwnProject keeps the test apart from those of other packages, which count the snapshots of theirs.
func useOwnProject(t *testing.T) {
	t.Helper()
	ctx, authURL := t.Context(), os.Getenv("OS_AUTH_URL")
	admin := Must(openstack.AuthenticatedClient(ctx, gophercloud.AuthOptions{
		IdentityEndpoint: authURL, Username: "admin", Password: os.Getenv("CINDER_ADMIN_PASSWORD"), DomainID: "default", TenantID: os.Getenv("OS_PROJECT_ID"),
	}))
	keystone := &gophercloud.ServiceClient{ProviderClient: admin, Endpoint: authURL + "/"}
	name := "private_" + newTour(ctx, nil).name
	project := Must(projects.Create(ctx, keystone, projects.CreateOpts{Name: name}).Extract())
	user := Must(users.Create(ctx, keystone, users.CreateOpts{Name: name, Password: "private password"}).Extract())
	member := Must(roles.ExtractRoles(Must(roles.List(keystone, roles.ListOpts{Name: "member"}).AllPages(ctx))))[0]
	OK(t, roles.Assign(ctx, keystone, member.ID, roles.AssignOpts{UserID: user.ID, ProjectID: project.ID}).ExtractErr())
	setEnv(t, map[string]string{"OS_AUTH_URL": authURL, "OS_USER_ID": user.ID, "OS_PASSWORD": "private password", "OS_PROJECT_ID": project.ID})
}

func TestOnRealCinder(t *testing.T) {
	if os.Getenv("SNAPSDK_THROWAWAY_CINDER") == "" {
		t.Skip("run it with make integration")
	}
	useOwnProject(t)
	ctx, e := t.Context(), Must(evs.New(Must(evs.ConfigFromEnv())))
	disk := Must(e.Volumes.Create(ctx, evs.VolumeCreate{Name: diskName, Size: 1}))
	snap := Must(e.Snapshots.Create(ctx, evs.SnapshotCreate{VolumeID: disk.ID, Name: "private_snapshot", Metadata: evs.Metadata{"private_key": "private"}}))

	r := command(t, "-disk", diskName)
	t.Log("\n" + r.out)
	r.has(t, exitOK, "ok evs GetMetadataKey", "ok evs change its metadata", "skipped evs roll the copy back unsupported", "ok evs revert the copy", "ok evs delete the snapshot")
	Equal(t, Each(Must(e.Volumes.List(nil).Collect(ctx)), func(v evs.Volume) string { return v.ID }), []string{disk.ID})
	Equal(t, Must(e.Snapshots.ListDetails(nil).Collect(ctx)), []evs.Snapshot{snap})
}
