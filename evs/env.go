package evs

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/snapsdk/snapsdk/internal/rest"
	typed "github.com/snapsdk/snapsdk/internal/settings"
)

// setting is one value of the configuration, with its spellings.
type setting struct {
	// keys are its names in clouds.yaml; the first is also its name here.
	keys []string
	// variables are its names in the environment, after "OS_".
	variables []string
	// group names settings that describe one thing. The environment does not add
	// to a group of which the file has a part, so two clouds cannot be mixed.
	group string
}

func spelled(group, keys, variables string) setting {
	return setting{keys: strings.Fields(keys), variables: strings.Fields(variables), group: group}
}

var settings = []setting{
	spelled("address", "auth_url", "AUTH_URL"),
	spelled("address", "endpoint block_storage_endpoint_override volumev3_endpoint_override volume_endpoint_override",
		"BLOCK_STORAGE_ENDPOINT_OVERRIDE VOLUMEV3_ENDPOINT_OVERRIDE VOLUME_ENDPOINT_OVERRIDE ENDPOINT"),
	spelled("address", "profile cloud", ""),
	spelled("region", "region_name", "REGION_NAME"),
	spelled("interface", "interface endpoint_type", "INTERFACE ENDPOINT_TYPE"),
	spelled("project", "project_id tenant_id", "PROJECT_ID TENANT_ID"),
	spelled("project", "project_name tenant_name", "PROJECT_NAME TENANT_NAME"),
	spelled("user", "username user_name", "USERNAME"),
	spelled("user", "user_id", "USER_ID USERID"),
	spelled("domain", "user_domain_name", "USER_DOMAIN_NAME"),
	spelled("domain", "user_domain_id", "USER_DOMAIN_ID"),
	spelled("domain", "project_domain_name", "PROJECT_DOMAIN_NAME"),
	spelled("domain", "project_domain_id", "PROJECT_DOMAIN_ID"),
	spelled("domain", "domain_name", "DOMAIN_NAME"),
	spelled("domain", "domain_id default_domain", "DOMAIN_ID DEFAULT_DOMAIN"),
	spelled("credential", "application_credential_id", "APPLICATION_CREDENTIAL_ID"),
	spelled("credential", "application_credential_name", "APPLICATION_CREDENTIAL_NAME"),
	spelled("key", "ak access_key", "ACCESS_KEY ACCESS_KEY_ID AK"),
	spelled("secret", "password", "PASSWORD"),
	spelled("secret", "application_credential_secret", "APPLICATION_CREDENTIAL_SECRET"),
	spelled("secret", "sk secret_key", "SECRET_KEY ACCESS_KEY_SECRET SK"),
	spelled("secret", "security_token", "SECURITY_TOKEN"),
	spelled("secret", "token", "TOKEN AUTH_TOKEN TOKEN_ID"),
	spelled("secret", "auth_type", "AUTH_TYPE"),
	spelled("ca", "cacert", "CACERT"),
	spelled("ca", "insecure", "INSECURE"),
	spelled("ca", "verify", ""),
	spelled("certificate", "cert", "CERT"),
	spelled("certificate", "key", "KEY"),
}

// values maps a setting's first key to its value and where that came from.
type values map[string]typed.Setting

func (v values) get(key string) string { return v[key].Value }

// ConfigFromEnv reads the OS_* variables of OpenStack's and Open Telekom Cloud's
// tools. If OS_CLOUD is set, it reads that entry of clouds.yaml and secure.yaml,
// and the variables supply only what the entry leaves out.
//
// Where several secrets are given, OS_AUTH_TYPE or auth_type chooses; by default
// an application credential comes first, then a password, an access key, a token.
func ConfigFromEnv() (Config, error) {
	cfg, err := configFromEnv()
	if err != nil {
		return Config{}, rest.Invalid("evs.ConfigFromEnv", err)
	}
	return cfg, nil
}

func configFromEnv() (Config, error) {
	v, origin := values{}, "the OS_* variables"
	if cloud := strings.TrimSpace(os.Getenv("OS_CLOUD")); cloud != "" {
		file, err := v.readCloud(cloud)
		if err != nil {
			return Config{}, err
		}
		origin = fmt.Sprintf("cloud %q of %s", cloud, file)
	}
	v.readEnv()
	cfg, err := v.config()
	if err != nil {
		return Config{}, err
	}
	// Plain HTTP is for New to judge, after the caller has had the chance to allow it.
	trial := cfg
	trial.Options.AllowHTTP = true
	if _, err := trial.resolve(); err != nil {
		return Config{}, fmt.Errorf("in %s, %w", origin, err)
	}
	return cfg, nil
}

func (v values) readEnv() {
	taken := map[string]bool{}
	for _, s := range settings {
		// A file that only names its way of signing in still needs the secret.
		taken[s.group] = taken[s.group] || v.get(s.keys[0]) != "" && s.keys[0] != "auth_type"
	}
	for _, s := range settings {
		for _, variable := range s.variables {
			if value := os.Getenv("OS_" + variable); !taken[s.group] && v.get(s.keys[0]) == "" {
				v.set(s.keys[0], "OS_"+variable, value)
			}
		}
	}
}

func (v values) set(key, origin, value string) {
	if key != "password" {
		value = strings.TrimSpace(value)
	}
	if value != "" {
		v[key] = typed.Setting{Name: origin, Value: value}
	}
}

func (v values) config() (Config, error) {
	cfg := Config{
		Endpoint: v.get("endpoint"), AuthURL: v.get("auth_url"), Region: v.get("region_name"), Interface: v.get("interface"),
		ProjectID: v.get("project_id"), ProjectName: v.get("project_name"),
		ProjectDomainID: v.get("project_domain_id"), ProjectDomainName: v.get("project_domain_name"),
		Username: v.get("username"), UserID: v.get("user_id"),
		UserDomainID: v.get("user_domain_id"), UserDomainName: v.get("user_domain_name"),
	}
	if cfg.UserDomainID == "" && cfg.UserDomainName == "" {
		cfg.UserDomainID, cfg.UserDomainName = v.get("domain_id"), v.get("domain_name")
	}
	if cfg.AuthURL == "" && v.get("profile") == "otc" {
		cfg.AuthURL = "https://iam.{region_name}.otc.t-systems.com/v3"
	}
	cfg.AuthURL = strings.ReplaceAll(cfg.AuthURL, "{region_name}", cmp.Or(cfg.region(), "eu-de"))
	if err := v.chooseSecret(&cfg); err != nil {
		return cfg, err
	}

	insecure, err := v["insecure"].Switch()
	if verify := v["verify"]; err == nil && verify.Value != "" {
		var on bool
		on, err = verify.Switch()
		insecure = insecure || !on
	}
	if err != nil {
		return cfg, err
	}
	cfg.Options.TLS, err = typed.TLS{CA: v.file("cacert"), Cert: v.file("cert"), Key: v.file("key"), Insecure: insecure}.Load()
	return cfg, err
}

// chooseSecret copies one way of signing in. People keep several side by side,
// such as an access key for object storage beside a password.
func (v values) chooseSecret(cfg *Config) error {
	candidates := []string{"application_credential_secret", "password", "sk", "token"}
	switch authType := v["auth_type"]; strings.TrimPrefix(strings.ToLower(authType.Value), "v3") {
	case "":
	case "applicationcredential":
		candidates = candidates[:1]
	case "password":
		candidates = candidates[1:2]
	case "aksk":
		candidates = candidates[2:3]
	case "token", "admin_token":
		candidates = candidates[3:]
	default:
		return fmt.Errorf("%s is %q, which is not supported; use password, v3applicationcredential, aksk or token", authType.Name, authType.Value)
	}
	chosen := candidates[max(slices.IndexFunc(candidates, func(key string) bool { return v.get(key) != "" }), 0)]
	switch secret := v.get(chosen); {
	case secret == "" && len(candidates) == 1:
		return fmt.Errorf("%s is %q, but no %s is set", v["auth_type"].Name, v.get("auth_type"), chosen)
	case chosen == "password":
		cfg.Password = secret
	case chosen == "token":
		cfg.Token = secret
	case chosen == "sk" || secret == "": // a lone access key gets its own message
		cfg.AccessKey, cfg.SecretKey, cfg.SecurityToken = v.get("ak"), secret, v.get("security_token")
	default:
		cfg.ApplicationCredentialID, cfg.ApplicationCredentialName = v.get("application_credential_id"), v.get("application_credential_name")
		cfg.ApplicationCredentialSecret = secret
	}
	return nil
}

// file returns a setting that is a path, with ~ expanded.
func (v values) file(key string) typed.Setting {
	s := v[key]
	s.Name = cmp.Or(s.Name, key)
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(s.Value, "~/") {
		s.Value = filepath.Join(home, s.Value[2:])
	}
	return s
}
