package evs

import (
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wire"
)

var (
	// Cinder, and EVS's catch-all code, refuse a wrong status with a plain 400.
	wrongStatus = regexp.MustCompile(`(?i)status (must|should|has to) be|must be (available|in-use)|current status is`)
	clockSkew   = regexp.MustCompile(`(?i)signature (is |has )?expired|server time`)
)

// explain reads any of the error envelopes.
func explain(status int, body []byte) rest.Refusal {
	r, wrapper := unwrap(body)
	code := strings.Replace(r.Code, "APIGW.", "APIG.", 1)
	r.Kind, r.Definite = errorKinds[code]
	fromGateway := strings.HasPrefix(code, "APIG.")

	switch {
	case r.Kind == nil && status == http.StatusBadRequest && wrongStatus.MatchString(r.Message):
		r.Kind = snapsdk.ErrWrongState
	case status == http.StatusNotFound && fromGateway:
		r.Kind, r.Hint = snapsdk.ErrUnsupported, "the gateway has no such path, so check the endpoint"
	case status == http.StatusNotFound && wrapper == "error" && r.Code == strconv.Itoa(status):
		r.Own = false // Keystone's form: the endpoint is not a block storage service
	case status == http.StatusUnauthorized && fromGateway && clockSkew.MatchString(r.Message):
		r.Hint = "clock skew: this machine's clock is over 15 minutes from the gateway's, so correct it"
	}
	return r
}

// unwrap also returns the key that the fault came under, if any.
func unwrap(body []byte) (r rest.Refusal, wrapper string) {
	var gateway gatewayFault
	if wire.Unmarshal(body, &gateway) == nil && gateway.ErrorCode != "" {
		return rest.Refusal{Code: gateway.ErrorCode, Message: gateway.ErrorMsg, RequestID: gateway.RequestID, Own: true}, ""
	}
	var members map[string]wire.Raw
	if wire.Unmarshal(body, &members) != nil {
		return rest.Refusal{}, ""
	}
	for _, key := range slices.Sorted(maps.Keys(members)) {
		var f fault
		if wire.Unmarshal(members[key], &f) == nil && f != (fault{}) {
			return rest.Refusal{Code: f.Code, Message: f.Message, Own: true}, key
		}
	}
	return rest.Refusal{}, ""
}
