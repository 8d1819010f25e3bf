package main

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"regexp"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/interop/speccheck"
)

// surprise is a result other than the one that the SDK counts on, in this program's own words.
type surprise string

func (s surprise) Error() string { return string(s) }

func expect(holds bool, otherwise surprise) error {
	if holds {
		return nil
	}
	return otherwise
}

const unusable = "no usable reply"

var vendorCode = regexp.MustCompile(`^((EVS|Common|IAM|APIGW?)\.)?\d{1,9}$`)

// describe words an error for a report that can be shared. No search for names
// could find them all, so it takes no text from the error, only facts of a known form.
func describe(spec speccheck.Spec, err error) string {
	if s, ok := errors.AsType[surprise](err); ok {
		return string(s)
	}
	if errors.Is(err, errNameTaken) {
		return errNameTaken.Error()
	}
	var facts []string
	add := func(known bool, fact ...any) {
		if known {
			facts = append(facts, fmt.Sprint(fact...))
		}
	}
	cause := causeOf(err)
	if e, ok := errors.AsType[*snapsdk.Error](err); ok {
		if e.Kind == nil && e.Code == "" {
			cause = cmp.Or(cause, unusable)
		}
		add(e.Kind != nil, e.Kind)
		add(e.StatusCode != 0, "HTTP ", e.StatusCode)
		add(e.JobUUID != "", "in a job")
		add(vendorCode.MatchString(e.Code), "code ", e.Code)
		add(e.Target != "", "target ", spec.Field(e.Target))
	}
	add(cause != "", cause)
	return cmp.Or(strings.Join(facts, ", "), unusable)
}

func causeOf(err error) string {
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return "the certificate is not trusted; set ONTAP_CA_FILE or OS_CACERT"
	}
	if _, ok := errors.AsType[*net.DNSError](err); ok {
		return "the host's name was not found"
	}
	if e, ok := errors.AsType[*net.OpError](err); ok && e.Op == "dial" {
		return "no connection was made"
	}
	if errors.Is(err, context.Canceled) {
		return "interrupted"
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return "time ran out"
	}
	return ""
}
