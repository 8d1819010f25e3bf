// Package ontapapi is ONTAP's dialect of the request path, shared by ontap and jobs.
package ontapapi

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/filter"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wire"
)

// Kind returns what an error code stands for, or nil. Error replies and
// failed jobs both go through it.
func Kind(code string) error { return errorKinds[code] }

// Explain reads an error reply.
func Explain(_ int, body []byte) rest.ErrorReply {
	var reply errorReply
	if wire.Unmarshal(body, &reply) != nil || !isOwnCode(reply.Error.Code, body) {
		return rest.ErrorReply{}
	}
	code := reply.Error.Code
	// ONTAP uses 500 for ordinary errors too. The codes that leave room for doubt have their own kind.
	return rest.ErrorReply{
		Code: code, Message: reply.Error.Message, Target: reply.Error.Target, Kind: Kind(code),
		Own: true, Definite: true, NeedsApproval: code == codeNeedsApproval,
	}
}

const (
	codeNeedsApproval = "262325" // of multi-admin verification
	codeNoSuchSVM     = "2621462"
)

// ExplainTunnelled is [Explain] for a client that is confined to an SVM. If that SVM is
// misspelt or was renamed, ErrNotFound would report every resource as deleted.
func ExplainTunnelled(status int, body []byte) rest.ErrorReply {
	reply := Explain(status, body)
	if reply.Code == codeNoSuchSVM {
		reply.Kind, reply.Hint = snapsdk.ErrInvalid, "check the SVM's name and UUID, in Config and in the call"
	}
	return reply
}

// isOwnCode tells ONTAP's codes from those of gateways that use the same envelope:
// words, HTTP statuses, and gRPC's small bare numbers. ONTAP quotes its small ones.
func isOwnCode(code string, body []byte) bool {
	n, err := strconv.ParseUint(code, 10, 64)
	return err == nil && (n >= 600 || n > 0 && n < 400 && bytes.Contains(body, []byte(`"`+code+`"`)))
}

// Check refuses ids that ONTAP could read as filters, and filters that could not be built.
func Check(call *rest.Call) error {
	for _, id := range call.IDs {
		if err := CheckID(id.Name, id.Value); err != nil {
			return err
		}
	}
	for name := range call.Query {
		if reason, refused := filter.Refused(strings.Join(call.Query[name], "")); refused {
			return fmt.Errorf("the value of %s cannot be sent: %s", name, reason)
		}
	}
	return nil
}

// CheckID refuses an id that does not name exactly one resource.
func CheckID(name, value string) error {
	if err := rest.CheckID(name, value); err != nil {
		return err
	}
	if strings.ContainsAny(value, "*|,") || strings.ContainsAny(value[:1], "!<>") || strings.Contains(value, "..") {
		return fmt.Errorf("%s %.80q reads as a filter; pass an id from List or Find", name, value)
	}
	return nil
}
