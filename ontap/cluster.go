package ontap

import (
	"context"
	"fmt"
	"slices"

	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/paging"
)

// ClusterService reads the cluster's name and release. An SVM's role may lack the
// permission for that. See [NetApp's reference].
//
// [NetApp's reference]: https://docs.netapp.com/us-en/ontap-restapi/get-cluster.html
type ClusterService struct{ service }

// Get returns the cluster's name, UUID and release.
func (s *ClusterService) Get(ctx context.Context) (Cluster, error) {
	return rest.Get[Cluster](ctx, s.api, getCluster(getClusterParams{Fields: []string{"name", "uuid", "version"}}))
}

// String returns the short form, such as "9.13.1".
func (v Version) String() string { return fmt.Sprintf("%d.%d.%d", v.Generation, v.Major, v.Minor) }

// AtLeast reports whether v is the given release or a later one.
func (v Version) AtLeast(generation, major, minor int) bool {
	return slices.Compare([]int{v.Generation, v.Major, v.Minor}, []int{generation, major, minor}) >= 0
}

// NodeService finds the cluster's nodes, whose UUIDs [SplitLoadService] and
// [CloneTokenService] take. See [NetApp's reference].
//
// [NetApp's reference]: https://docs.netapp.com/us-en/ontap-restapi/get-cluster-nodes.html
type NodeService struct{ service }

// List lists nodes.
func (s *NodeService) List(params *ListNodesParams) *paging.Pager[Node] {
	return list[Node](s.service, listNodes(rest.Params(params)))
}

// Find returns the node of that name.
func (s *NodeService) Find(ctx context.Context, name string) (Node, error) {
	return find(ctx, "FindNode", wanted{noun: "node", name: name}, s.List(&ListNodesParams{Name: lookup(name)}),
		func(n Node) bool { return n.Name == name })
}
