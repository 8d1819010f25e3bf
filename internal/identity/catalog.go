package identity

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// blockStorageTypes are the names that catalogs give the service, best first.
var blockStorageTypes = []string{"volumev3", "block-storage", "volume", "volumev2", "block-store", "evs"}

// locate returns the service's address: the configured one, or else the catalog's.
// Without a Region, the project's name may choose among several.
func (c Config) locate(catalog []catalogService, projectName string) (string, error) {
	if c.Endpoint != "" {
		return c.Endpoint, nil
	}
	region := cmp.Or(c.Region, RegionOf(cmp.Or(c.ProjectName, projectName)))
	interfaces := cmp.Or(c.Interface, "public")
	var regions []string
	for _, serviceType := range c.serviceTypes() {
		for wanted := range strings.SplitSeq(interfaces, ",") {
			byRegion := c.addresses(catalog, serviceType, strings.TrimSuffix(strings.ToLower(strings.TrimSpace(wanted)), "url"))
			here := slices.Collect(maps.Keys(byRegion))
			regions = append(regions, here...)
			address := cmp.Or(byRegion[region], byRegion["*"])
			if c.Region == "" && len(here) == 1 {
				address = byRegion[here[0]]
			}
			if address != "" {
				base, _, err := splitEndpoint("the catalog's endpoint", address, c.Options.AllowHTTP)
				return base, err
			}
		}
		if c.Region == "" && len(regions) > 0 { // an older type that only one region has is no reason to choose it
			break
		}
	}
	if len(regions) == 0 {
		return "", fmt.Errorf("the catalog has no %s block storage endpoint; set Config.Endpoint, or check Interface, ServiceType and ServiceName", interfaces)
	}
	slices.Sort(regions)
	return "", fmt.Errorf("the region is %q, but the catalog has block storage in %q; set Config.Region (OS_REGION_NAME) to one of them",
		c.Region, slices.Compact(regions))
}

// serviceTypes returns the types to look for. As in openstacksdk, one of the usual names stands for them all.
func (c Config) serviceTypes() []string {
	if c.ServiceType == "" || slices.Contains(blockStorageTypes, c.ServiceType) {
		return blockStorageTypes
	}
	return []string{c.ServiceType}
}

// addresses returns the last address in each region. As in keystoneauth, an entry without a name answers to any.
func (c Config) addresses(catalog []catalogService, serviceType, wanted string) map[string]string {
	byRegion := map[string]string{}
	for _, s := range catalog {
		if s.Type != serviceType || c.ServiceName != "" && s.Name != "" && s.Name != c.ServiceName {
			continue
		}
		for _, e := range s.Endpoints {
			if e.Interface == wanted {
				byRegion[cmp.Or(e.RegionID, e.Region)] = e.URL
			}
		}
	}
	return byRegion
}
