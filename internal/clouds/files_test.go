package clouds_test

import (
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/snapsdk/snapsdk/internal/clouds"
	"github.com/snapsdk/snapsdk/internal/identity"
	"github.com/snapsdk/snapsdk/internal/settings"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// load reads a configuration from an empty home, where each setting is VARIABLE=value or path=contents.
func load(t *testing.T, given ...string) (identity.Config, error) {
	t.Helper()
	Home(t, given...)
	cloud, err := clouds.Load(settings.Env("OS_CLOUD"))
	return cloud.Config, err
}

// refused checks that err has each phrase, and not the password.
func refused(t *testing.T, err error, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if err == nil || !strings.Contains(err.Error(), phrase) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("want an error with %q and no password, got: %v", phrase, err)
		}
	}
}

const sample = `# clouds
base: &base
  auth_url: https://iam.invalid/v3
  user_domain_name: OTC-0001
clouds:
  otc:
    region_name: eu-de
    auth:
      <<: *base
      username: jürgen
      password: 0012345
      project_id: 1e500000000000000000000000000000
`

const foreignKeys = `    identity_api_version: 3
    volume_api_version: 3.45
    compute_region_name: elsewhere
    image_endpoint_override: https://{anything}.invalid
    floating_ip_source: #none
    networks: [{name: a, nat_destination: true}]
    log_level: !!python/name:logging.DEBUG
  other:
    profile: unknown
    auth: {password: [x], target_agency_name: ops}
cache: {expiration_time: 3600}
`

var fromClouds = identity.Config{
	AuthURL: "https://iam.invalid/v3", UserDomainName: "OTC-0001", Region: "eu-de", Username: "jürgen", Password: "0012345", ProjectID: "1e500000000000000000000000000000",
}

func inUTF16(order binary.AppendByteOrder, text string) (encoded []byte) {
	for _, unit := range utf16.Encode([]rune(text)) {
		encoded = order.AppendUint16(encoded, unit)
	}
	return encoded
}

func TestCloudsAsPeopleSaveThem(t *testing.T) {
	crlf := strings.ReplaceAll(sample, "\n", "\r\n")
	for name, settings := range map[string][]string{
		"plain":                        {"clouds.yaml=" + sample},
		"BOM and CRLF":                 {"clouds.yaml=\ufeff" + crlf},
		"UTF-16 LE":                    {"clouds.yaml=" + string(inUTF16(binary.LittleEndian, "\ufeff"+crlf))},
		"UTF-16 BE":                    {"clouds.yaml=" + string(inUTF16(binary.BigEndian, "\ufeff"+sample))},
		"document markers":             {"clouds.yml=---\n" + sample + "---\n"},
		"in the home":                  {".config/openstack/clouds.yaml=" + sample},
		"named directly":               {"x/y.yaml=" + sample, "clouds.yaml=broken: [", "OS_CLIENT_CONFIG_FILE=x/y.yaml"},
		"secure.yaml":                  {"clouds.yaml=" + strings.Replace(sample, "0012345", "old", 1), "secure.yaml=clouds: {otc: {auth: {password: 0012345}}}"},
		"a key given twice":            {"clouds.yaml=" + strings.Replace(sample, "0012345", "old\n      password: 0012345", 1)},
		"a no-break space in a note":   {"clouds.yaml=" + sample + "    note: |\n      pasted\n      \u00a0text"},
		"keys for others":              {"clouds.yaml=" + sample + foreignKeys, "OS_IDENTITY_API_VERSION=3", "OS_COMPUTE_ENDPOINT_OVERRIDE=x", "OS_PROFILE=hunter2", "OS_URL=x"},
		"password apart, from Windows": {"clouds.yaml=" + strings.Replace(sample, "0012345", "", 1), "OS_PASSWORD=0012345\r"},
		"password apart":               {"clouds.yaml=" + strings.Replace(sample, "0012345", "", 1), "OS_PASSWORD=0012345"},
		"another cloud's variables":    {"clouds.yaml=" + sample, "OS_TOKEN=t", "OS_PROJECT_NAME=other", "OS_ENDPOINT=other.invalid", "OS_APPLICATION_CREDENTIAL_SECRET=s"},
	} {
		t.Run(name, func(t *testing.T) {
			cfg, err := load(t, append(settings, "OS_CLOUD=otc")...)
			OK(t, err)
			Equal(t, cfg, fromClouds)
		})
	}
}

func TestAmbiguousClouds(t *testing.T) {
	withPassword := func(password string) string { return strings.Replace(sample, "0012345", password, 1) }
	for contents, phrase := range map[string]string{
		withPassword("!hunter2"):                     "line 11: YAML does not read the value of password as text",
		withPassword("[hunter2]"):                    "put it in quotes",
		withPassword("&hunter2"):                     "put it in quotes",
		withPassword("*hunter2"):                     "put it in quotes",
		withPassword("#hunter2"):                     "as a comment",
		withPassword("@hunter2"):                     "values that need quotes",
		withPassword("gr\xfc\xdf"):                   "save the file as UTF-8",
		string(inUTF16(binary.LittleEndian, sample)): "save the file as UTF-8",
		sample + "---\nclouds: {}":                   "second YAML document",
		"clouds:\n  otc:\n    auth: hunter2":         "line 3: auth must hold keys",
		"clouds:\n  prod: {}":                        `one of ["prod"]`,
		sample + "    verify: perhaps":               "use true or false",
		sample + "    auth_type: v3oidcpassword":     "not supported",
		sample + "\u00a0\u00a0    trust_id: t1":      "line 13 has a no-break space",
		withPassword(""):                             "no credentials",
	} {
		t.Run(phrase, func(t *testing.T) {
			refused(t, Err(load(t, "OS_CLOUD=otc", "clouds.yaml="+contents)), "clouds.yaml", phrase)
		})
	}
}

func TestVariables(t *testing.T) {
	const common = "OS_AUTH_URL=iam.invalid OS_TENANT_ID=P OS_USERNAME=u OS_DOMAIN_NAME=D OS_ENDPOINT=evs.invalid "
	for variables, set := range map[string]func(*identity.Config){
		"OS_PASSWORD=p OS_AK=a OS_SK=s OS_TOKEN=t": func(c *identity.Config) { c.Password = "p" },
		"OS_PASSWORD=p OS_ACCESS_KEY=a OS_SECRET_KEY=s OS_SECURITY_TOKEN=x OS_AUTH_TYPE=aksk": func(c *identity.Config) {
			c.AccessKey, c.SecretKey, c.SecurityToken = "a", "s", "x"
		},
		"OS_AUTH_TOKEN=t OS_REGION_NAME=r": func(c *identity.Config) { c.Token, c.Region = "t", "r" },
		"OS_APPLICATION_CREDENTIAL_ID=i OS_APPLICATION_CREDENTIAL_SECRET=s": func(c *identity.Config) {
			c.ApplicationCredentialID, c.ApplicationCredentialSecret = "i", "s"
		},
	} {
		want := identity.Config{AuthURL: "iam.invalid", ProjectID: "P", Username: "u", UserDomainName: "D", Endpoint: "evs.invalid"}
		set(&want)
		Equal(t, Must(load(t, strings.Fields(common+variables)...)), want)
	}
	refused(t, Err(load(t)), "OS_USERNAME")
	refused(t, Err(load(t, "OS_TOKEN=t", "OS_CACERT=missing.pem")), "OS_CACERT", "missing.pem")

	cfg := Must(load(t, "OS_CLOUD=c", "clouds.json="+`{"clouds":{"c":{"profile":"otc","verify":false,"auth":{"username":"u","password":"\ud83d\ude00\/\\ud83d","project_name":"eu-nl_x"}}}}`))
	Equal(t, cfg.Password, `😀/\ud83d`)
	Equal(t, cfg.AuthURL == "https://iam.eu-nl.otc.t-systems.com/v3" && cfg.Options.TLS.InsecureSkipVerify, true)
}
