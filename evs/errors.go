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
	// Cinder, and EVS's catch-all code, report a wrong status with a plain 400.
	wrongStatus = regexp.MustCompile(`(?i)status (must|should|has to) be|must be (available|in-use)|current status is|` +
		`is in \S+ status|(in|during) maintenance|is migrating|not been scheduled`)
	clockSkew = regexp.MustCompile(`(?i)signature (is |has )?expired|server time`)
	noSuchAPI = regexp.MustCompile(`(?i)^$|not exist|not been published|no such API`)
	// Cinder answers 404 when the process that would do the work is not running, although the resource exists.
	serviceDown = regexp.MustCompile(`(?i)^service cinder-\S+ could not be found`)

	isServiceCode = regexp.MustCompile(`^(EVS|Common)\.\d+$`).MatchString
)

// faultNames are the keys that Cinder puts a fault under, in lower case as some of EVS's are.
var faultNames = []string{
	"badrequest", "unauthorized", "forbidden", "itemnotfound", "badmethod", "conflictingrequest",
	"overlimit", "badmediatype", "notimplemented", "serviceunavailable", "computefault",
}

// explain reads any of the error envelopes.
func explain(status int, body []byte) rest.ErrorReply {
	r, wrapper := unwrap(body)
	code := strings.Replace(r.Code, "APIGW.", "APIG.", 1)
	fromGateway := strings.HasPrefix(code, "APIG.")
	r.Kind, r.Own = errorKinds[code], isOwn(status, wrapper, code)

	switch {
	case r.Kind == snapsdk.ErrNotFound && status != http.StatusNotFound: //nolint:errorlint // Kinds are never wrapped here.
		r.Kind = nil
	case status >= http.StatusInternalServerError:
		// With such a status, only the codes for a resource's state prove that nothing was done.
		r.Definite = r.Own && r.Kind == snapsdk.ErrWrongState //nolint:errorlint // The same.
	case r.Kind == nil && status == http.StatusBadRequest && wrongStatus.MatchString(r.Message):
		r.Kind = snapsdk.ErrWrongState
	case status == http.StatusNotFound && serviceDown.MatchString(r.Message):
		r.Kind, r.Hint = snapsdk.ErrUnsupported, "that service is down or not installed, and the resource may still exist"
	case status == http.StatusNotFound && fromGateway:
		if r.Kind = snapsdk.ErrUnsupported; noSuchAPI.MatchString(r.Message) {
			r.Hint = "the gateway has no such path, so check the endpoint"
		}
	case status == http.StatusUnauthorized && fromGateway && clockSkew.MatchString(r.Message):
		r.Hint = "clock skew: this machine's clock is over 15 minutes from the gateway's, so correct it"
	}
	return r
}

// isOwn reports whether a fault is the block storage service's. Gateways and the
// identity service also answer {"error":{"code":404}}, so it takes a code of
// EVS's or a name of Cinder's.
func isOwn(status int, wrapper, code string) bool {
	if isServiceCode(code) {
		// EVS also answers 404 when its key service fails, which says nothing of the resource.
		return status != http.StatusNotFound || errorKinds[code] == snapsdk.ErrNotFound //nolint:errorlint // Kinds are never wrapped here.
	}
	if n, err := strconv.Atoi(code); err == nil && n != status || strings.HasPrefix(code, "APIG.") {
		return false
	}
	wrapper = strings.ToLower(wrapper)
	return slices.Contains(faultNames, wrapper) && (wrapper == "itemnotfound") == (status == http.StatusNotFound)
}

// unwrap also returns the key that the fault came under, if that is the body's only one.
func unwrap(body []byte) (r rest.ErrorReply, wrapper string) {
	var gateway gatewayFault
	if wire.Unmarshal(body, &gateway) == nil && gateway.ErrorCode != "" {
		return rest.ErrorReply{Code: gateway.ErrorCode, Message: gateway.ErrorMsg, RequestID: gateway.RequestID}, ""
	}
	var members map[string]wire.Raw
	if wire.Unmarshal(body, &members) != nil {
		return rest.ErrorReply{}, ""
	}
	for _, key := range slices.Sorted(maps.Keys(members)) {
		var f fault
		if wire.Unmarshal(members[key], &f) == nil && f != (fault{}) {
			if len(members) > 1 {
				key = ""
			}
			return rest.ErrorReply{Code: f.Code, Message: f.Message}, key
		}
	}
	return rest.ErrorReply{}, ""
}
