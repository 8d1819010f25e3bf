package settings

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/asn1"
	"encoding/pem"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// TLS is the settings of a secure connection. Each of CA, Cert and Key is PEM
// text, or the path of a PEM or DER file. Without Key, the key is sought in Cert.
type TLS struct {
	CA, Cert, Key Setting
	Insecure      bool
}

const (
	certificateBlock = "CERTIFICATE"
	keyBlock         = "PRIVATE KEY"
)

// Load builds the configuration. It returns nil if nothing is set.
func (t TLS) Load() (*tls.Config, error) {
	if t.CA.Value == "" && t.Cert.Value == "" && t.Key.Value == "" && !t.Insecure {
		return nil, nil //nolint:nilnil // Nil is the default configuration.
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12, InsecureSkipVerify: t.Insecure} //nolint:gosec // The user asked.
	if t.CA.Value != "" {
		roots, err := t.CA.pem(certificateBlock)
		if err != nil {
			return nil, err
		}
		config.RootCAs = x509.NewCertPool()
		if !config.RootCAs.AppendCertsFromPEM(roots) {
			return nil, fmt.Errorf("%s holds no PEM certificate, nor one in DER; export the CA in one of those forms", t.CA.Name)
		}
	}
	if t.Cert.Value != "" || t.Key.Value != "" {
		pair, err := t.keyPair()
		if err != nil {
			return nil, err
		}
		config.Certificates = []tls.Certificate{pair}
	}
	return config, nil
}

func (t TLS) keyPair() (tls.Certificate, error) {
	if t.Cert.Value == "" {
		return tls.Certificate{}, fmt.Errorf("%s is set without %s; set both", t.Key.Name, t.Cert.Name)
	}
	cert, err := t.Cert.pem(certificateBlock)
	key := cert
	if err == nil && t.Key.Value != "" {
		key, err = t.Key.pem(keyBlock)
	}
	if err != nil {
		return tls.Certificate{}, err
	}
	pair, err := tls.X509KeyPair(cert, key)
	if err != nil {
		return pair, fmt.Errorf("%s and %s must give a matching PEM or DER certificate and unencrypted key: %w", t.Cert.Name, t.Key.Name, err)
	}
	return pair, nil
}

var pemMarker = regexp.MustCompile(`-----(BEGIN|END) [A-Z0-9 ]+-----`)

// pem returns what s holds or names as well-formed PEM. DER becomes blocks of the given type.
func (s Setting) pem(blockType string) ([]byte, error) {
	if pemMarker.MatchString(s.Value) {
		return tidyPEM([]byte(s.Value)), nil
	}
	data, err := s.readFile(blockType == keyBlock)
	if err != nil {
		return nil, err
	}
	if blocks, ok := fromDER(data, blockType); ok {
		return blocks, nil
	}
	return tidyPEM(data), nil
}

func fromDER(data []byte, blockType string) (blocks []byte, ok bool) {
	for len(data) > 0 {
		var item asn1.RawValue
		rest, err := asn1.Unmarshal(data, &item)
		if err != nil || item.Tag != asn1.TagSequence {
			return nil, false
		}
		blocks = append(blocks, pem.EncodeToMemory(&pem.Block{Type: blockType, Bytes: item.FullBytes})...)
		data = rest
	}
	return blocks, true
}

// tidyPEM undoes what editors and variables do to PEM: a byte-order mark,
// UTF-16, indentation, and line breaks that were escaped or turned into spaces.
func tidyPEM(data []byte) []byte {
	ascii := slices.DeleteFunc(data, func(b byte) bool { return b == 0 || b > 0x7f })
	unescaped := strings.NewReplacer(`\n`, "\n", `\r`, "").Replace(string(ascii))
	return []byte(pemMarker.ReplaceAllString(unescaped, "\n$0\n"))
}
