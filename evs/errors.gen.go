// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package evs

import (
	"github.com/snapsdk/snapsdk"
)

// errorKinds maps the service's error codes to what they stand for. A nil kind
// is a known error that no kind fits.
var errorKinds = map[string]error{
	"APIG.0101":   snapsdk.ErrUnsupported,  // the gateway knows no such path
	"APIG.0301":   snapsdk.ErrUnauthorized, // the token or signature is rejected
	"APIG.0302":   snapsdk.ErrForbidden,    // the gateway denies access
	"APIG.0307":   snapsdk.ErrUnauthorized, // the token must be renewed
	"APIG.0308":   snapsdk.ErrThrottled,    // too many calls
	"Common.0011": snapsdk.ErrInvalid,      // the job id is not valid
	"Common.0013": snapsdk.ErrUnauthorized, // the token has expired or is cut off
	"Common.0018": snapsdk.ErrForbidden,    // the token is for another project
	"EVS.0001":    snapsdk.ErrInvalid,      // the project id is not valid
	"EVS.0002":    snapsdk.ErrUnauthorized, // the token is not valid
	"EVS.0003":    snapsdk.ErrForbidden,    // the account lacks the permission
	"EVS.1002":    snapsdk.ErrInvalid,      // the disk id is not valid
	"EVS.1005":    snapsdk.ErrLimit,        // the metadata is too large
	"EVS.1010":    snapsdk.ErrInvalid,      // the size is not valid
	"EVS.1012":    snapsdk.ErrForbidden,    // the disk is a temporary one that the service keeps for itself
	"EVS.1013":    snapsdk.ErrInvalid,      // the body cannot be read
	"EVS.1018":    snapsdk.ErrInvalid,      // a value has the wrong type
	"EVS.1020":    snapsdk.ErrInvalid,      // the disk type is not valid
	"EVS.1023":    snapsdk.ErrInvalid,      // the limit is not valid
	"EVS.1024":    snapsdk.ErrInvalid,      // the marker is not valid
	"EVS.1027":    snapsdk.ErrForbidden,    // the account lacks the permission
	"EVS.1034":    snapsdk.ErrLimit,        // the quota of disks is used up
	"EVS.1036":    snapsdk.ErrInvalid,      // the zone is not valid
	"EVS.1039":    snapsdk.ErrInvalid,      // the sort key is not valid
	"EVS.1040":    snapsdk.ErrInvalid,      // the sort direction is not valid
	"EVS.1042":    snapsdk.ErrLimit,        // the quota of capacity is used up
	"EVS.1044":    snapsdk.ErrWrongState,   // the backup is not available
	"EVS.1046":    snapsdk.ErrWrongState,   // the disk's status forbids deletion
	"EVS.1047":    snapsdk.ErrWrongState,   // the snapshot's status forbids deletion
	"EVS.1048":    snapsdk.ErrWrongState,   // the disk's status forbids extending it
	"EVS.1052":    snapsdk.ErrInvalid,      // the body cannot be read
	"EVS.1064":    snapsdk.ErrWrongState,   // the disk's status forbids extending it
	"EVS.1065":    snapsdk.ErrWrongState,   // a shared disk cannot be extended while attached
	"EVS.1070":    snapsdk.ErrInvalid,      // the body cannot be read
	"EVS.2019":    snapsdk.ErrWrongState,   // an earlier deletion of the snapshot failed
	"EVS.2020":    snapsdk.ErrWrongState,   // an earlier deletion of the disk failed
	"EVS.2040":    snapsdk.ErrWrongState,   // the encryption key is disabled
	"EVS.2043":    snapsdk.ErrWrongState,   // the snapshot is not available
	"EVS.2045":    snapsdk.ErrInvalid,      // the snapshot id is not valid
	"EVS.2047":    snapsdk.ErrForbidden,    // the metadata key is protected
	"EVS.2054":    snapsdk.ErrInvalid,      // the zone is not that of the snapshot's disk
	"EVS.2055":    snapsdk.ErrForbidden,    // the project has not let EVS use its encryption keys
	"EVS.2056":    snapsdk.ErrForbidden,    // the account lacks the permission
	"EVS.2068":    snapsdk.ErrInUse,        // the disk is locked
	"EVS.2071":    snapsdk.ErrLimit,        // the zone has no disks of the type left
	"EVS.2072":    snapsdk.ErrLimit,        // the zone has run out of the disk type
	"EVS.2089":    snapsdk.ErrInUse,        // disaster recovery holds the disk
	"EVS.2093":    snapsdk.ErrUnsupported,  // the disk belongs to another storage service
	"EVS.2096":    snapsdk.ErrInvalid,      // the type is not that of the snapshot's disk
	"EVS.2105":    snapsdk.ErrWrongState,   // the disk's encryption key is gone
	"EVS.2108":    snapsdk.ErrInvalid,      // the body cannot be read
	"EVS.2130":    snapsdk.ErrWrongState,   // the disk is being backed up
	"EVS.2142":    snapsdk.ErrInvalid,      // the limit is not valid
	"EVS.2143":    snapsdk.ErrForbidden,    // the project has no agency for encryption; the credentials are good
	"EVS.2144":    snapsdk.ErrForbidden,    // the account is frozen
	"EVS.2145":    snapsdk.ErrForbidden,    // the account is suspended
	"EVS.2409":    snapsdk.ErrWrongState,   // another snapshot of the disk is being made
	"EVS.5401":    snapsdk.ErrUnauthorized, // the caller is not signed in
	"EVS.5403":    snapsdk.ErrForbidden,    // the action or metadata key is protected
	"EVS.5404":    snapsdk.ErrNotFound,     // no such snapshot or disk
	"EVS.5413":    snapsdk.ErrLimit,        // the quota is used up
}

// fault is a service's account of an error.
type fault struct {
	// Code is an EVS code, or from Cinder and IAM the HTTP status as a number.
	Code    string `json:"code,omitzero"`
	Message string `json:"message"`
}

// gatewayFault is the API gateway's account of an error.
type gatewayFault struct {
	ErrorCode string `json:"error_code"`
	ErrorMsg  string `json:"error_msg,omitzero"`
	RequestID string `json:"request_id,omitzero"`
}

// Request bodies are the models above.

// Unions are told apart by hand-written code.

// Replies are decoded by internal/rest.
