package clouds

import (
	"cmp"
	"crypto/tls"
	"fmt"
	"regexp"
	"strings"

	"github.com/snapsdk/snapsdk/internal/identity"
	"github.com/snapsdk/snapsdk/internal/settings"
)

// config turns the layered values into a configuration.
func (v values) config() (identity.Config, error) {
	cfg := identity.Config{
		Region:      cmp.Or(v.get("block_storage_region_name"), v.get("region_name")),
		Interface:   cmp.Or(v.get("block_storage_interface"), v.get("interface")),
		ServiceType: v.get("block_storage_service_type"), ServiceName: v.get("block_storage_service_name"),
		ProjectID: v.get("project_id"), ProjectName: v.get("project_name"), TrustID: v.get("trust_id"),
		Username: v.get("username"), UserID: v.get("user_id"),
	}
	v.setDomains(&cfg)
	if err := cmp.Or(v.chooseSecret(&cfg), v.setAddresses(&cfg)); err != nil {
		return cfg, err
	}
	var err error
	cfg.Options.TLS, err = v.tls()
	return cfg, cmp.Or(v.refuseUnsupported(cfg), err)
}

type domain struct{ id, name string }

// setDomains lets domain_name and domain_id, and then the default domain, stand for whichever of the two is not given.
func (v values) setDomains(cfg *identity.Config) {
	given := func(key string) domain { return domain{v.get(key + "_id"), v.get(key + "_name")} }
	shared := cmp.Or(given("domain"), given("default_domain"))
	user := cmp.Or(given("user_domain"), shared, domain{id: v.get("default_domain")})
	project := given("project_domain")
	if shared != user { // the user's is the project's default anyway
		project = cmp.Or(project, shared)
	}
	cfg.UserDomainID, cfg.UserDomainName, cfg.ProjectDomainID, cfg.ProjectDomainName = user.id, user.name, project.id, project.name
}

// secretOf maps each supported auth_type, without its "v2" or "v3", to the option that holds its secret.
var secretOf = map[string]string{
	"applicationcredential": "application_credential_secret", "password": "password", "aksk": "sk",
	"token": "token", "admin_token": "token", "token_endpoint": "token",
}

var apiVersion = regexp.MustCompile(`^v[23]`)

func (v values) authType() string {
	return apiVersion.ReplaceAllString(strings.ToLower(v.get("auth_type")), "")
}

// secretKey returns the option that holds the secret to use, or "" if there is none. People
// keep several side by side, such as an access key for object storage beside a password.
func (v values) secretKey() string {
	if v.get("auth_type") != "" {
		return secretOf[v.authType()]
	}
	for _, key := range []string{"application_credential_secret", "password", "sk", "token"} {
		if v.get(key) != "" {
			return key
		}
	}
	return ""
}

// usePasswordFile adds the file's password to v, so that it is checked as any other. It does so
// only if v has no secret to sign in with: the variable may be meant for another program.
func (v values) usePasswordFile(setting settings.Setting) (settings.PasswordFile, error) {
	signsInByPassword := v.secretKey() == "password" || v.secretKey() == "" && v.get("auth_type") == ""
	if setting.Value == "" || !signsInByPassword || v.get("password") != "" {
		return settings.PasswordFile{}, nil
	}
	file, password, err := setting.PasswordFile()
	v["password"] = settings.Setting{Name: setting.Name, Value: password}
	return file, err
}

// chooseSecret copies one way of signing in.
func (v values) chooseSecret(cfg *identity.Config) error {
	chosen := v.secretKey()
	switch authType := v["auth_type"]; {
	case authType.Value == "":
	case chosen == "":
		return fmt.Errorf("%s is not supported; use password, v3applicationcredential, aksk or token, %s", shown(authType), otherWayIn)
	case v.get(chosen) == "":
		return fmt.Errorf("%s needs a %s, but none is set", shown(authType), chosen)
	}
	switch secret := v.get(chosen); chosen {
	case "password":
		cfg.Password = secret
	case "token":
		cfg.Token = secret
	case "application_credential_secret":
		cfg.ApplicationCredentialID, cfg.ApplicationCredentialName = v.get("application_credential_id"), v.get("application_credential_name")
		cfg.ApplicationCredentialSecret = secret
	default: // also with no secret, so that a lone access key gets its own message
		cfg.AccessKey, cfg.SecretKey, cfg.SecurityToken = v.get("ak"), secret, v.get("security_token")
	}
	return nil
}

const otherWayIn = "or get a token elsewhere and give it as OS_TOKEN or Config.TokenSource"

// refuseUnsupported refuses what would make other tools sign in as someone else, or to something else.
func (v values) refuseUnsupported(cfg identity.Config) error {
	byPassword := cmp.Or(cfg.Token, cfg.SecretKey, cfg.ApplicationCredentialSecret) == ""
	for _, u := range []struct {
		key, what string
		matters   bool
	}{
		{"agency_name", "an agency", true},
		{"system_scope", "a token without a project", cfg.SecretKey == "" && !v.urlIsEndpoint()},
		{"passcode", "a one-time passcode", byPassword},
		{"identity_provider", "a federated sign-in", byPassword && v.get("auth_type") == ""},
	} {
		if s := v[u.key]; s.Value != "" && u.matters {
			return fmt.Errorf("%s asks for %s, which is not supported; remove it, %s", s.Name, u.what, otherWayIn)
		}
	}
	return nil
}

func (v values) tls() (*tls.Config, error) {
	file := func(key string) settings.Setting {
		return settings.Setting{Name: cmp.Or(v[key].Name, key), Value: strings.ReplaceAll(v.get(key), regionTemplate, v.get("region_name"))}
	}
	t := settings.TLS{CA: file("cacert"), Cert: file("cert"), Key: file("key")}
	var err error
	if t.Insecure, err = v["insecure"].Switch(); err != nil {
		return nil, err
	}
	verify := v["verify"]
	switch on, notASwitch := verify.Switch(); {
	case notASwitch == nil:
		t.Insecure = t.Insecure || verify.Value != "" && !on
	case word.MatchString(verify.Value) && !strings.Contains(verify.Value, "."): // more likely a typo than a file
		return nil, fmt.Errorf("%w, or the path of a CA file", notASwitch)
	case t.CA.Value == "":
		t.CA = file("verify")
	}
	if t.Cert.Value == "" {
		t.Key.Value = "" // it has no use without a certificate
	}
	config, err := t.Load()
	if err != nil && t.Insecure { // the CA is not used then, so it need not be readable
		t.CA.Value = ""
		return t.Load()
	}
	return config, err
}
