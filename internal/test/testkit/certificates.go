package testkit

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"time"
)

// Certificate makes a certificate with a new key, which is valid for an hour
// unless the template says otherwise. Without an issuer it signs itself.
func Certificate(template x509.Certificate, issuer *tls.Certificate) tls.Certificate {
	seed := make([]byte, ed25519.SeedSize)
	Must(rand.Read(seed))
	key := ed25519.NewKeyFromSeed(seed)
	if template.NotAfter.IsZero() {
		template.NotAfter = time.Now().Add(time.Hour)
	}
	if issuer == nil {
		issuer = &tls.Certificate{Leaf: &template, PrivateKey: key}
	}
	der := Must(x509.CreateCertificate(rand.Reader, &template, issuer.Leaf, key.Public(), issuer.PrivateKey))
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: key, Leaf: Must(x509.ParseCertificate(der))}
}

// PEM returns a certificate and its key as text.
func PEM(pair tls.Certificate) (cert, key string) {
	return string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: pair.Certificate[0]})),
		string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: Must(x509.MarshalPKCS8PrivateKey(pair.PrivateKey))}))
}
