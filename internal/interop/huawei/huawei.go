// Package huawei sets up Huawei's SDK for a local server.
package huawei

import (
	"github.com/huaweicloud/huaweicloud-sdk-go-v3/core/auth/basic"
	"github.com/huaweicloud/huaweicloud-sdk-go-v3/core/config"
	evs "github.com/huaweicloud/huaweicloud-sdk-go-v3/services/evs/v2"
)

// NewClient gives the SDK everything that it would otherwise look for. Without
// keys it asks a metadata address, and without a user agent it writes to the home folder.
func NewClient(endpoint, project, accessKey, secretKey string) (*evs.EvsClient, error) {
	credentials, err := basic.NewCredentialsBuilder().WithAk(accessKey).WithSk(secretKey).WithProjectId(project).SafeBuild()
	if err != nil {
		return nil, err
	}
	client, err := evs.EvsClientBuilder().WithEndpoints([]string{endpoint}).WithCredential(credentials).
		WithHttpConfig(config.DefaultHttpConfig().WithUserAgent("snapsdk-interop")).SafeBuild()
	if err != nil {
		return nil, err
	}
	return evs.NewEvsClient(client), nil
}
