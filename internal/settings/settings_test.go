package settings

import (
	"crypto/x509"
	"encoding/base64"
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// inHome returns a function that writes a file in a new home, and gives its path as ~/name.
func inHome(t *testing.T) func(contents string) string {
	t.Helper()
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	return func(contents string) string {
		file := Must(os.CreateTemp(home, ""))
		Must(file.WriteString(contents))
		OK(t, file.Close())
		return "~/" + filepath.Base(file.Name())
	}
}

func named(ca, cert, key string) TLS {
	return TLS{CA: Setting{"CA", ca}, Cert: Setting{"CERT", cert}, Key: Setting{"KEY", key}}
}

func TestCertificatesInEveryForm(t *testing.T) {
	file, pair := inHome(t), Certificate(x509.Certificate{}, nil)
	cert, key := PEM(pair)
	roots := x509.NewCertPool()
	roots.AddCert(pair.Leaf)
	each := func(form func(string) string) TLS { return named(form(cert), form(cert), form(key)) }
	for name, given := range map[string]TLS{
		"files":          each(file),
		"text":           each(strings.TrimSpace),
		"escaped breaks": each(func(s string) string { return strings.ReplaceAll(s, "\n", `\r\n`) }),
		"on one line":    each(func(s string) string { return strings.ReplaceAll(s, "\n", " ") }),
		"indented":       each(func(s string) string { return strings.ReplaceAll(s, "\n", "\n    ") }),
		"BOM and CRLF":   each(func(s string) string { return file("\ufeff" + strings.ReplaceAll(s, "\n", "\r\n")) }),
		"UTF-16":         each(func(s string) string { return file("\xff\xfe" + strings.Join(strings.Split(s, ""), "\x00") + "\x00") }),
		"one file":       named(cert, file(strings.TrimSpace(key)+cert), ""),
		"DER":            named(file(string(pair.Leaf.Raw)), file(string(pair.Leaf.Raw)), file(string(Must(x509.MarshalPKCS8PrivateKey(pair.PrivateKey))))),
	} {
		t.Run(name, func(t *testing.T) {
			config := Must(given.Load())
			Equal(t, config.RootCAs.Equal(roots) && !config.InsecureSkipVerify, true)
			Equal(t, []any{config.Certificates[0].Certificate, config.Certificates[0].PrivateKey}, []any{pair.Certificate, pair.PrivateKey})
		})
	}
}

func TestAKeyIsNeverEchoed(t *testing.T) {
	file, pair := inHome(t), Certificate(x509.Certificate{}, nil)
	cert, key := PEM(pair)
	other, _ := PEM(Certificate(x509.Certificate{}, nil))
	body, wrapped := strings.Split(key, "\n")[1], base64.StdEncoding.EncodeToString([]byte(key))
	for _, tc := range []struct {
		given  TLS
		phrase string
	}{
		{named("", cert, body), "KEY names no file"},
		{named("", cert, wrapped), "KEY names no file"},
		{named("", cert, "hunter2.key"), "KEY names no file"},
		{named("", body, ""), "CERT names no file"},
		{named(wrapped, "", ""), "CA names no file"},
		{named("missing.pem", "", ""), "CA: open missing.pem"},
		{named(key, "", ""), "CA holds no PEM certificate"},
		{named(file(""), "", ""), "CA holds no PEM certificate"},
		{named("", "", key), "KEY is set without CERT"},
		{named("", other, key), "matching"},
		{named("", key, cert), "matching"},
		{named("", cert, key[:len(key)-10]), "matching"},
	} {
		text := Err(tc.given.Load()).Error()
		if !strings.Contains(text, tc.phrase) || strings.Contains(text, body[30:50]) || strings.Contains(text, wrapped[60:80]) || strings.Contains(text, "hunter2") {
			t.Errorf("want %q and no key: %s", tc.phrase, text)
		}
	}
	Equal(t, Err(Setting{"INSECURE", "hunter2"}.Switch()).Error(), "INSECURE is neither yes nor no; use true or false")
}
