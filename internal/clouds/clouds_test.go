package clouds_test

import (
	"cmp"
	"crypto/x509"
	"testing"

	"github.com/snapsdk/snapsdk/internal/identity"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// cloudWith returns the settings for a cloud with a user, a password, a project, and more keys under auth and beside it.
func cloudWith(auth, beside string, more ...string) []string {
	return append(more, "OS_CLOUD=c", "clouds.yaml=clouds:\n  c:\n    auth: {username: u, password: hunter2, project_name: p, "+auth+"}\n    "+beside)
}

// variablesWith is cloudWith for the environment alone.
func variablesWith(more ...string) []string {
	return append([]string{"OS_AUTH_URL=a.invalid", "OS_USERNAME=u", "OS_PASSWORD=hunter2", "OS_PROJECT_NAME=p"}, more...)
}

const (
	anAddress = "auth_url: a.invalid"
	swissIAM  = "https://iam-pub.eu-ch2.sc.otc.t-systems.com/v3"
	ownValues = "regions: [{name: west, values: {auth: {auth_url: west.invalid}}}, {name: east, values: {auth: {auth_url: east.invalid, project_name: q}}}]"
	profiles  = `clouds-public.yaml=public-clouds:
  corp: {auth: {auth_url: "{region_name}.corp.invalid", user_domain_name: ldap, username: nobody}, regions: [west, east]}
  otc: {auth: {auth_url: private.invalid}, region_name: here}`
)

func TestSettingsAreHonoured(t *testing.T) {
	type config = identity.Config
	for name, tc := range map[string]struct {
		settings []string
		want     config // beside the user, the password and, unless set here, the address and project
	}{
		"the first of regions":                 {cloudWith(anAddress, "regions: [west, east]"), config{Region: "west"}},
		"a variable picks a region":            {cloudWith(anAddress, "regions: [west, east]", "OS_REGION_NAME=east"), config{Region: "east"}},
		"region_name picks one":                {cloudWith("", ownValues+"\n    region_name: east"), config{Region: "east", AuthURL: "east.invalid", ProjectName: "q"}},
		"the file's region beats the variable": {cloudWith(anAddress, "region_name: west", "OS_REGION_NAME=east"), config{Region: "west"}},
		"also among regions":                   {cloudWith("", ownValues+"\n    region_name: west", "OS_REGION_NAME=east"), config{Region: "west", AuthURL: "west.invalid"}},
		"region_name with commas":              {cloudWith(anAddress, "region_name: west, east"), config{Region: "west"}},
		"region_name as a list":                {cloudWith(anAddress, "region_name: [west, east]", "OS_REGION_NAME=east"), config{Region: "east"}},
		"an OTC project picks one":             {cloudWith(anAddress+", project_name: eu-nl_x", "regions: [eu-de, eu-nl]"), config{Region: "eu-nl", ProjectName: "eu-nl_x"}},
		"no other project does":                {cloudWith(anAddress+", project_name: east_x", "regions: [west, east]"), config{Region: "west", ProjectName: "east_x"}},
		"a region that is not listed":          {cloudWith(anAddress, ownValues, "OS_REGION_NAME=north"), config{Region: "north"}},
		"a region's values":                    {cloudWith("", ownValues, "OS_AUTH_URL=leftover.invalid"), config{Region: "west", AuthURL: "west.invalid"}},
		"values over the cloud's":              {cloudWith(anAddress, ownValues), config{Region: "west", AuthURL: "west.invalid"}},
		"templates": {cloudWith(`auth_url: "{region_name}.invalid"`, "regions: [west]\n    volume_endpoint_override: https://evs.{region_name}.invalid/v3/{project_id}"),
			config{Region: "west", AuthURL: "west.invalid", Endpoint: "https://evs.west.invalid/v3/{project_id}"}},

		"a template from the project":     {variablesWith("OS_AUTH_URL={region_name}.invalid", "OS_PROJECT_NAME=west_x"), config{AuthURL: "west.invalid", ProjectName: "west_x"}},
		"a template from a plain project": {variablesWith("OS_AUTH_URL={region_name}.invalid"), config{AuthURL: "p.invalid"}},
		"OTC's template without a scheme": {variablesWith("OS_AUTH_URL=IAM.{region_name}.otc.t-systems.com/v2.0"), config{AuthURL: "IAM.eu-de.otc.t-systems.com/v2.0"}},

		"a profile":                 {cloudWith("", "profile: corp", profiles, "OS_AUTH_URL=leftover.invalid"), config{Region: "west", AuthURL: "west.corp.invalid", UserDomainName: "ldap"}},
		"a profile by its old key":  {cloudWith("", "cloud: corp", profiles, "OS_REGION_NAME=east"), config{Region: "east", AuthURL: "east.corp.invalid", UserDomainName: "ldap"}},
		"otc redefined":             {cloudWith("", "profile: otc", profiles), config{Region: "here", AuthURL: "private.invalid"}},
		"a profile's region yields": {cloudWith("", "profile: otc", profiles, "OS_REGION_NAME=there"), config{Region: "there", AuthURL: "private.invalid"}},
		"profiles in a named file":  {cloudWith("", "profile: otc", "x/"+profiles, "OS_CLIENT_VENDOR_FILE=~/x/clouds-public.yaml"), config{Region: "here", AuthURL: "private.invalid"}},
		"otc":                       {cloudWith("", "profile: otc"), config{AuthURL: "https://iam.eu-de.otc.t-systems.com/v3"}},
		"otc in Switzerland":        {cloudWith("", "profile: otc\n    region_name: eu-ch2"), config{Region: "eu-ch2", AuthURL: swissIAM}},
		"otc-swiss":                 {cloudWith("", "profile: otc-swiss"), config{Region: "eu-ch2", AuthURL: swissIAM}},
		"OS_PROFILE":                {variablesWith("OS_AUTH_URL=", "OS_PROFILE=otc-swiss"), config{Region: "eu-ch2", AuthURL: swissIAM}},
		"a profiler's key":          {variablesWith("OS_PROFILE=key"), config{}},
		"a vendor's, and an endpoint": {cloudWith("", "profile: vexxhost\n    endpoint: e.invalid\n    regions: [{name: west, values: {auth_url: a.invalid}}]"),
			config{Region: "west", Endpoint: "e.invalid"}},
		"a vendor's, and an address": {cloudWith(anAddress, "profile: vexxhost"), config{}},

		"a trust":              {cloudWith(anAddress+", trust_id: t1", ""), config{TrustID: "t1"}},
		"OS_TRUST_ID":          {variablesWith("OS_TRUST_ID=t1"), config{TrustID: "t1"}},
		"hyphens":              {cloudWith("auth-url: a.invalid, user-domain-name: ldap", "region-name: west"), config{UserDomainName: "ldap", Region: "west"}},
		"the service's region": {cloudWith(anAddress, "region_name: east\n    block_storage_region_name: west"), config{Region: "west"}},
		"the service's keys": {cloudWith(anAddress, "interface: admin\n    volumev3_endpoint_type: internal\n    volume_service_name: n\n    block-storage-service-type: t\n    block_store_endpoint: e.invalid"),
			config{Interface: "internal", ServiceName: "n", ServiceType: "t", Endpoint: "e.invalid"}},
		"the service's endpoint first": {cloudWith(anAddress+", endpoint: any.invalid", "volume_endpoint_override: e.invalid"), config{Endpoint: "e.invalid"}},
		"a url that is no endpoint":    {cloudWith("", "url: horizon.invalid", "OS_AUTH_URL=a.invalid"), config{}},
		"the service's variables":      {variablesWith("OS_REGION_NAME=east", "OS_VOLUME_REGION_NAME=west", "OS_BLOCK_STORAGE_INTERFACE=admin"), config{Region: "west", Interface: "admin"}},
		"interfaces in order":          {cloudWith(anAddress, "interface: [internal, public]"), config{Interface: "internal,public"}},
		"Terraform's region":           {variablesWith("OS_REGION=west"), config{Region: "west"}},
		"Keystone v2":                  {cloudWith("auth_url: a.invalid/v2.0", "auth_plugin: v2password"), config{AuthURL: "a.invalid/v2.0"}},

		"a domain over the default":    {variablesWith("OS_DOMAIN_NAME=corp", "OS_DEFAULT_DOMAIN=default"), config{UserDomainName: "corp"}},
		"a domain beside the user's":   {cloudWith(anAddress+", domain_name: corp, user_domain_name: ldap", ""), config{UserDomainName: "ldap", ProjectDomainName: "corp"}},
		"a domain beside a project's":  {cloudWith(anAddress+", domain_id: D, project_domain_name: corp", ""), config{UserDomainID: "D", ProjectDomainName: "corp"}},
		"keystoneauth's default":       {cloudWith(anAddress+", default_domain_name: corp, user_domain_id: U", ""), config{UserDomainID: "U", ProjectDomainName: "corp"}},
		"gophertelekomcloud's default": {variablesWith("OS_DEFAULT_DOMAIN=D"), config{UserDomainID: "D"}},

		"the only cloud":             {append(cloudWith(anAddress, "regions: [west, east]"), "OS_CLOUD=", "OS_REGION_NAME=east"), config{Region: "east"}},
		"variables before that":      {append(cloudWith("auth_url: other.invalid", ""), variablesWith("OS_CLOUD=")...), config{}},
		"the variables' own name":    {variablesWith("OS_CLOUD=mine", "OS_CLOUD_NAME=mine"), config{}},
		"another cloud's scope":      {cloudWith(anAddress, "", "OS_SYSTEM_SCOPE=all", "OS_TRUST_ID=t", "OS_IDENTITY_PROVIDER=sso"), config{}},
		"an env file with line ends": {variablesWith("OS_PASSWORD=hunter2\r", "OS_USERNAME=u\r"), config{}},
	} {
		t.Run(name, func(t *testing.T) {
			want := tc.want
			want.Username, want.Password, want.AuthURL, want.ProjectName = "u", "hunter2", cmp.Or(want.AuthURL, "a.invalid"), cmp.Or(want.ProjectName, "p")
			cfg, err := load(t, tc.settings...)
			OK(t, err)
			Equal(t, cfg, want)
		})
	}
}

func TestSettingsAreRefusedByName(t *testing.T) {
	for phrase, settings := range map[string][]string{
		"OS_AGENCY_NAME asks for an agency":          variablesWith("OS_AGENCY_NAME=ops"),
		"target_agency_name in clouds.yaml":          cloudWith(anAddress+", target-agency-name: ops", ""),
		"system_scope in clouds.yaml":                cloudWith(anAddress+", system_scope: all", ""),
		"OS_PASSCODE":                                cloudWith(anAddress, "", "OS_PASSCODE=hunter2"),
		"identity_provider in clouds.yaml":           cloudWith(anAddress+", identity_provider: sso", ""),
		`auth_plugin in clouds.yaml, "v3totp"`:       cloudWith(anAddress, "auth_plugin: v3totp"),
		"auth_type in clouds.yaml is not supported":  cloudWith(anAddress, "auth_type: password\n      hunter2"),
		`OS_AUTH_TYPE, "token", needs a token`:       variablesWith("OS_AUTH_TYPE=token"),
		"a domain is no scope":                       variablesWith("OS_PROJECT_NAME=", "OS_DOMAIN_NAME=corp"),
		`"crop", is not a known profile`:             cloudWith("project_name: eu-de_x", "profile: crop", profiles),
		`cloud in clouds.yaml, "gone", is not`:       cloudWith("", "cloud: gone\n    endpoint: e.invalid"),
		`"vexxhost", is not a known profile`:         cloudWith("", "profile: vexxhost", "OS_AUTH_URL=leftover.invalid"),
		"(OS_AUTH_URL) is empty":                     variablesWith("OS_AUTH_URL=", "OS_PROFILE=hunter2"),
		`OS_REGION_NAME is "north"`:                  cloudWith("", ownValues, "OS_REGION_NAME=north"),
		"line 4: auth_url is beside a region's name": cloudWith(anAddress, "regions: [{name: west, auth: {auth_url: west.invalid}}]"),
		"line 4: an item of regions has no name":     cloudWith(anAddress, "regions: [{id: west}, east]"),
		"line 5: an item of regions has no name":     cloudWith(anAddress, "region_name: west\n    regions: {west: {auth_url: west.invalid}}"),
		"line 4: values must hold":                   cloudWith(anAddress, "regions: [{name: west, values: x}]"),
		"no region is named":                         variablesWith("OS_ENDPOINT={region_name}.invalid"),
		"auth_url in clouds.yaml holds a template":   cloudWith(`auth_url: "a.invalid/{path}"`, ""),
		"verify in clouds.yaml: open /missing.pem":   cloudWith(anAddress, "verify: /missing.pem"),
		"OS_KEY names no file":                       variablesWith("OS_CERT=-----BEGIN CERTIFICATE-----", "OS_KEY=hunter2"),
		"OS_CLIENT_CONFIG_FILE names no file":        {"OS_CLIENT_CONFIG_FILE=clouds: {c: {auth: {password: hunter2}}}"},
		"(OS_AUTH_URL) is not an address":            variablesWith("OS_AUTH_URL=u:hunter2"),
		`set OS_CLOUD to one of ["a" "b"]`:           {"clouds.yaml=clouds: {a: {}, b: {}}"},
		"in the OS_* variables, there are no creden": append(cloudWith(anAddress, ""), "OS_CLOUD=", "OS_AUTH_URL=other.invalid"),
	} {
		t.Run(phrase, func(t *testing.T) {
			refused(t, Err(load(t, settings...)), phrase)
		})
	}
}

func TestSettingsThatChangeNothingAreIgnored(t *testing.T) {
	want := identity.Config{AuthURL: "a.invalid", Username: "u", Password: "hunter2", ProjectName: "p", Region: "west"}
	with := func(beside string, more ...string) []string {
		return cloudWith(anAddress, beside, append(more, "OS_REGION_NAME=west")...)
	}
	for name, settings := range map[string][]string{
		"a profile defined nowhere":         with("profile: mycorp"),
		"one that the vendors' file lacks":  with("profile: mycorp", profiles),
		"a vendors' file that is missing":   with("profile: mycorp", "OS_CLIENT_VENDOR_FILE=missing.yaml"),
		"an unknown cloud":                  with("cloud: My Corp"),
		"a profile, and a region's address": cloudWith("", "profile: mycorp\n    regions: [{name: west, values: {auth_url: a.invalid}}]"),
		"a note on a region":                with("regions: [{name: west, description: main site}]"),
		"empty regions":                     cloudWith(anAddress, `regions: [null, "", {}, west]`),
		"another region that is malformed":  with("regions: [{name: east, auth: {auth_url: e.invalid}}, {name: north, values: x}, {id: 7}, [x], west]"),
		"regions as keys":                   with("regions: {west: , east: }"),
		"an agency's project, without one":  with("delegated_project: theirs", "OS_AGENCY_DOMAIN_NAME=theirs"),
		"a key without a certificate":       with("", "OS_KEY=missing.pem"),
	} {
		t.Run(name, func(t *testing.T) {
			cfg, err := load(t, settings...)
			OK(t, err)
			Equal(t, cfg, want)
		})
	}
	t.Run("a CA that is missing and not used", func(t *testing.T) {
		Equal(t, Must(load(t, with("verify: false\n    cacert: missing.pem")...)).Options.TLS.InsecureSkipVerify, true)
	})
}

func TestLeftoversBesideOtherCredentials(t *testing.T) {
	const credential = "clouds.yaml=clouds: {c: {auth: {auth_url: a.invalid, application_credential_id: i, application_credential_secret: s}}}"
	for name, tc := range map[string]struct {
		settings []string
		want     identity.Config
	}{
		"another project, beside a file's application credential": {[]string{"OS_CLOUD=c", credential, "OS_PROJECT_NAME=other", "OS_SYSTEM_SCOPE=all"},
			identity.Config{AuthURL: "a.invalid", ApplicationCredentialID: "i", ApplicationCredentialSecret: "s"}},
		"a project's id, which is still checked": {[]string{"OS_CLOUD=c", credential, "OS_PROJECT_ID=P"},
			identity.Config{AuthURL: "a.invalid", ApplicationCredentialID: "i", ApplicationCredentialSecret: "s", ProjectID: "P"}},
		"a profiler's key, beside an endpoint": {[]string{"OS_PROFILE=key", "OS_TOKEN=t", "OS_ENDPOINT=e.invalid/v3/P"},
			identity.Config{Token: "t", Endpoint: "e.invalid/v3/P"}},
		"a profiler's key, beside a region": {[]string{"OS_PROFILE=key", "OS_TOKEN=t", "OS_PROJECT_ID=P", "OS_REGION_NAME=eu-de"},
			identity.Config{Token: "t", ProjectID: "P", Region: "eu-de"}},
		"an unknown profile, beside keys and a region": {[]string{"clouds.yaml=clouds: {c: {cloud: mine, region_name: eu-de, auth: {ak: a, sk: s, project_id: P}}}"},
			identity.Config{AccessKey: "a", SecretKey: "s", ProjectID: "P", Region: "eu-de"}},
		"a system scope, beside keys": {[]string{"OS_AK=a", "OS_SK=s", "OS_PROJECT_ID=P", "OS_REGION_NAME=eu-de", "OS_SYSTEM_SCOPE=all"},
			identity.Config{AccessKey: "a", SecretKey: "s", ProjectID: "P", Region: "eu-de"}},
		"a template, and no region": {[]string{"OS_TOKEN=t", "OS_PROJECT_ID=P", "OS_AUTH_URL=iam.{region_name}.invalid"},
			identity.Config{Token: "t", ProjectID: "P", AuthURL: "iam.eu-de.invalid"}},
		"an address, beside a token's url": {[]string{"OS_CLOUD=c", "clouds.yaml=clouds: {c: {auth_type: token_endpoint, auth: {token: t, url: e.invalid/v3/P}}}", "OS_ENDPOINT=other.invalid"},
			identity.Config{Token: "t", Endpoint: "e.invalid/v3/P"}},
	} {
		t.Run(name, func(t *testing.T) {
			cfg, err := load(t, tc.settings...)
			OK(t, err)
			Equal(t, cfg, tc.want)
		})
	}
}

func TestCertificateSettings(t *testing.T) {
	pair := Certificate(x509.Certificate{}, nil)
	cert, key := PEM(pair)
	roots := x509.NewCertPool()
	roots.AddCert(pair.Leaf)
	files := []string{"west.pem=" + cert, "ca.der=" + string(pair.Leaf.Raw), "key.pem=" + key}
	for name, settings := range map[string][]string{
		"text":                 variablesWith("OS_CACERT="+cert, "OS_CERT="+cert, "OS_KEY="+key),
		"gophertelekomcloud's": variablesWith("OS_CA_CERT=~/ca.der", "OS_CLIENT_CERT_FILE=west.pem", "OS_CLIENT_KEY=key.pem"),
		"verify as a path":     cloudWith(anAddress, "verify: ~/west.pem\n    cert: ca.der\n    key: key.pem"),
		"a template":           cloudWith(anAddress, "regions: [west]\n    cacert: ~/{region_name}.pem", "OS_CERT=west.pem", "OS_KEY=key.pem"),
	} {
		t.Run(name, func(t *testing.T) {
			config := Must(load(t, append(settings, files...)...)).Options.TLS
			Equal(t, config.RootCAs.Equal(roots) && !config.InsecureSkipVerify, true)
			Equal(t, config.Certificates[0].Certificate, pair.Certificate)
		})
	}
}
