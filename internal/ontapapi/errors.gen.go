// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package ontapapi

import (
	"github.com/snapsdk/snapsdk"
)

// errorKinds maps the service's error codes to what they stand for. A nil kind
// is a known error that no kind fits.
var errorKinds = map[string]error{
	"1":         snapsdk.ErrExists,         // an entry with that key exists
	"111415208": snapsdk.ErrWrongState,     // the parent's file system analytics are between on and off
	"1115127":   snapsdk.ErrUnsupported,    // the cluster lacks the licence
	"13107349":  snapsdk.ErrUnsupported,    // the volume is neither a FlexVol nor a FlexGroup
	"13107371":  snapsdk.ErrWrongState,     // the FlexGroup is not writable
	"13107405":  snapsdk.ErrWrongState,     // a volume of that name is being created, which may yet fail
	"13565952":  nil,                       // the clone did not start
	"13565958":  snapsdk.ErrNotFound,       // no such token
	"13565959":  nil,                       // the token was not made
	"13565960":  nil,                       // the token was not extended
	"13565961":  nil,                       // the token was not deleted
	"13565964":  snapsdk.ErrInvalid,        // the reserve is negative
	"13565966":  snapsdk.ErrInvalid,        // the maximum load is not valid
	"13565983":  snapsdk.ErrInvalid,        // a clone's uid and gid cannot be zero
	"13565988":  snapsdk.ErrInvalid,        // a backup clone must be of a whole file
	"13565997":  snapsdk.ErrNotFound,       // no such node
	"13565998":  snapsdk.ErrUnsupported,    // a FlexGroup clone cannot be auto-deleted
	"13763477":  snapsdk.ErrWrongState,     // a group's volume cannot change its SnapLock settings
	"1520351":   snapsdk.ErrWrongState,     // the volume allows no snapshot now
	"1638407":   snapsdk.ErrInvalid,        // a schedule lacks its count
	"1638408":   snapsdk.ErrInvalid,        // a schedule lacks its name
	"1638410":   snapsdk.ErrExists,         // the policy has that schedule
	"1638411":   snapsdk.ErrWrongState,     // a policy must keep one schedule
	"1638412":   snapsdk.ErrNotFound,       // the policy lacks that schedule
	"1638413":   snapsdk.ErrNotFound,       // no such schedule
	"1638414":   snapsdk.ErrWrongState,     // a schedule of the policy is gone
	"1638415":   snapsdk.ErrInUse,          // a volume uses the policy
	"1638416":   snapsdk.ErrInUse,          // the policy's users cannot be determined
	"1638417":   snapsdk.ErrInvalid,        // the policy's name is not valid
	"1638430":   snapsdk.ErrInUse,          // an SVM uses the policy
	"1638431":   snapsdk.ErrForbidden,      // the policy is built in
	"1638433":   snapsdk.ErrExists,         // the volume has a snapshot of that name
	"1638451":   snapsdk.ErrLimit,          // the policy would keep too many snapshots
	"1638455":   snapsdk.ErrInvalid,        // the comment cannot be set
	"1638461":   snapsdk.ErrWrongState,     // the volume is not writable
	"1638473":   snapsdk.ErrWrongState,     // a tag is missing, not the snapshot
	"1638476":   snapsdk.ErrInUse,          // the snapshot is a replication reference
	"1638477":   snapsdk.ErrInvalid,        // the name has a reserved prefix
	"1638480":   snapsdk.ErrInUse,          // a newer snapshot is a replication reference
	"1638483":   snapsdk.ErrInUse,          // the snapshot is a replication reference
	"1638503":   snapsdk.ErrNotFound,       // no such snapshot
	"1638506":   snapsdk.ErrInvalid,        // the schedule is given two prefixes
	"1638508":   snapsdk.ErrInvalid,        // another schedule has that prefix
	"1638510":   snapsdk.ErrInvalid,        // another schedule has that prefix
	"1638518":   snapsdk.ErrInvalid,        // the name is not valid
	"1638521":   snapsdk.ErrWrongState,     // the volume is not writable
	"1638522":   snapsdk.ErrWrongState,     // the volume is not writable
	"1638523":   snapsdk.ErrInvalid,        // the label cannot be set
	"1638524":   snapsdk.ErrUnsupported,    // labels need all nodes on one release
	"1638526":   snapsdk.ErrUnsupported,    // a node SVM takes no policy
	"1638527":   snapsdk.ErrExists,         // a policy has that name
	"1638528":   snapsdk.ErrUnsupported,    // the nodes run different releases
	"1638531":   snapsdk.ErrForbidden,      // the policy belongs to the cluster
	"1638532":   snapsdk.ErrWrongState,     // a revert is running
	"1638537":   snapsdk.ErrOutcomeUnknown, // ONTAP cannot tell whether the snapshot was made
	"1638538":   snapsdk.ErrOutcomeUnknown, // ONTAP cannot tell whether the snapshot was deleted
	"1638539":   snapsdk.ErrOutcomeUnknown, // ONTAP cannot tell whether the snapshot was changed
	"1638543":   snapsdk.ErrInUse,          // the snapshot has an owner
	"1638554":   snapsdk.ErrInvalid,        // the expiry time cannot be set
	"1638555":   snapsdk.ErrInUse,          // the snapshot is locked or has not expired
	"1638574":   snapsdk.ErrUnsupported,    // a FlexGroup snapshot takes no expiry time
	"1638587":   snapsdk.ErrInvalid,        // the policy's name and UUID disagree
	"1638590":   snapsdk.ErrWrongState,     // the snapshot predates a conversion
	"1638600":   snapsdk.ErrNotFound,       // no such snapshot
	"1638615":   snapsdk.ErrUnsupported,    // a bulk read cannot span SVMs
	"1638616":   snapsdk.ErrUnsupported,    // a bulk create takes only one name
	"1638617":   snapsdk.ErrUnsupported,    // a bulk create needs all nodes on one release
	"1638618":   snapsdk.ErrInvalid,        // the property is not allowed
	"1638630":   snapsdk.ErrUnsupported,    // the volume is an active-sync destination
	"1638644":   snapsdk.ErrUnsupported,    // this platform has only group snapshots
	"2":         snapsdk.ErrInvalid,        // a field is wrong, missing or extra
	"262145":    snapsdk.ErrOutcomeUnknown, // an unexpected exception
	"2621462":   snapsdk.ErrNotFound,       // no such SVM
	"2621572":   snapsdk.ErrWrongState,     // the SVM is a disaster-recovery destination
	"262160":    snapsdk.ErrThrottled,      // too many calls are running
	"2621601":   snapsdk.ErrInvalid,        // a system SVM takes no schedule
	"2621706":   snapsdk.ErrInvalid,        // the SVM's name and UUID disagree
	"2621707":   snapsdk.ErrInvalid,        // the SVM is missing
	"2621761":   snapsdk.ErrUnsupported,    // an SVM with a storage limit takes no group of mirrors
	"262177":    snapsdk.ErrInvalid,        // a value is missing
	"262179":    snapsdk.ErrInvalid,        // an argument is unknown
	"262185":    snapsdk.ErrInvalid,        // a value is not valid
	"262186":    snapsdk.ErrInvalid,        // two fields exclude each other
	"262188":    snapsdk.ErrInvalid,        // a field is given twice
	"262190":    snapsdk.ErrInvalid,        // the update changes nothing
	"262196":    snapsdk.ErrInvalid,        // the field cannot be set here
	"262197":    snapsdk.ErrInvalid,        // a field name or value is not valid
	"262198":    snapsdk.ErrInvalid,        // this method takes no body
	"262199":    snapsdk.ErrInvalid,        // the JSON is malformed
	"262200":    snapsdk.ErrInvalid,        // the JSON is malformed
	"262201":    snapsdk.ErrInvalid,        // the JSON is malformed
	"262203":    snapsdk.ErrInvalid,        // the field cannot be set here
	"262210":    snapsdk.ErrLimit,          // the collection is too large to sort
	"262211":    snapsdk.ErrInvalid,        // a create takes no filter
	"262212":    snapsdk.ErrInvalid,        // a value is missing
	"262245":    snapsdk.ErrInvalid,        // a value is not valid
	"262247":    snapsdk.ErrInvalid,        // a value is not valid
	"262249":    snapsdk.ErrInvalid,        // the field cannot be read
	"262250":    snapsdk.ErrInvalid,        // the field cannot be filtered
	"262254":    snapsdk.ErrInvalid,        // the JSON is malformed
	"262255":    snapsdk.ErrInvalid,        // the JSON is malformed
	"262268":    snapsdk.ErrInvalid,        // the field cannot be sorted
	"262282":    snapsdk.ErrInvalid,        // fields clash
	"262325":    snapsdk.ErrForbidden,      // multi-admin verification holds the request back until it is approved
	"3":         snapsdk.ErrUnsupported,    // no such operation
	"4":         snapsdk.ErrNotFound,       // no such entry
	"458762":    snapsdk.ErrWrongState,     // the job has ended
	"458771":    snapsdk.ErrWrongState,     // the job is running
	"458773":    snapsdk.ErrWrongState,     // the job manager is not ready
	"458776":    snapsdk.ErrWrongState,     // the job is not running
	"458783":    snapsdk.ErrUnsupported,    // the job cannot be paused
	"458784":    snapsdk.ErrUnsupported,    // the job cannot be cancelled
	"458788":    snapsdk.ErrInvalid,        // the schedule is not valid
	"459753":    nil,                       // the job's own program reported an error
	"459758":    snapsdk.ErrInUse,          // the schedule is in use
	"459760":    snapsdk.ErrInvalid,        // the schedule is not valid
	"459761":    snapsdk.ErrForbidden,      // the schedule belongs to the MetroCluster partner
	"459762":    snapsdk.ErrForbidden,      // the schedule is built in
	"459763":    snapsdk.ErrInvalid,        // the MetroCluster partner cannot be made the owner
	"459764":    snapsdk.ErrInvalid,        // the MetroCluster partner has a schedule of that name and another type
	"460770":    nil,                       // the job failed
	"460783":    snapsdk.ErrWrongState,     // schedules are frozen until the MetroCluster switchback
	"460784":    snapsdk.ErrOutcomeUnknown, // the partner's copy of the schedule failed, and the local one may exist
	"461785":    snapsdk.ErrInvalid,        // a cron schedule takes no interval
	"461786":    snapsdk.ErrInvalid,        // an interval schedule takes no cron
	"524479":    snapsdk.ErrWrongState,     // the volume is offline or full
	"524481":    snapsdk.ErrInUse,          // the volume is locked or fenced
	"524486":    snapsdk.ErrInUse,          // the volume is busy
	"524508":    snapsdk.ErrInvalid,        // the new name is not valid
	"524511":    nil,                       // the restore failed
	"524597":    nil,                       // the clone was not made
	"524601":    snapsdk.ErrNotFound,       // no such parent volume
	"524615":    snapsdk.ErrInUse,          // the volume has clones
	"524819":    nil,                       // the clone was not made
	"525059":    snapsdk.ErrExists,         // the volume has a snapshot of that name
	"525062":    snapsdk.ErrLimit,          // the volume holds the most snapshots it can
	"53411842":  snapsdk.ErrNotFound,       // no such group
	"53411843":  snapsdk.ErrNotFound,       // no such group
	"53411844":  snapsdk.ErrNotFound,       // no such group
	"53411845":  snapsdk.ErrInvalid,        // the group's name and UUID disagree
	"53411846":  snapsdk.ErrInvalid,        // the group is not named
	"53411852":  snapsdk.ErrExists,         // the SVM has a group of that name
	"53411853":  snapsdk.ErrInvalid,        // fields clash
	"53411856":  snapsdk.ErrInvalid,        // the field is only for new members
	"53411860":  snapsdk.ErrExists,         // the SVM has a group of that name
	"53411861":  snapsdk.ErrInvalid,        // the volume is not among those given
	"53411864":  snapsdk.ErrInvalid,        // the request says too little about a volume
	"53411865":  snapsdk.ErrInUse,          // a volume is in another group
	"53411918":  snapsdk.ErrWrongState,     // the group allows no snapshot now
	"53411921":  nil,                       // the group snapshot was not made, perhaps because its name is taken
	"53411925":  snapsdk.ErrWrongState,     // no two-phase snapshot is pending
	"53411959":  snapsdk.ErrWrongState,     // a volume that locks snapshots cannot join a group
	"53412007":  snapsdk.ErrInUse,          // the group snapshot is locked or has not expired
	"53412008":  snapsdk.ErrInUse,          // the group snapshot is a replication reference
	"53412015":  snapsdk.ErrInvalid,        // a SnapLock expiry cannot move earlier
	"53412016":  snapsdk.ErrWrongState,     // SnapLock does not hold the snapshot
	"53412017":  snapsdk.ErrUnsupported,    // this platform lacks the operation
	"53412027":  snapsdk.ErrUnsupported,    // an active-sync destination takes no policy
	"53412041":  snapsdk.ErrInUse,          // the group is replicated
	"53412087":  snapsdk.ErrWrongState,     // the SVM is in an active-sync NAS relationship
	"5376461":   snapsdk.ErrInvalid,        // the name is not valid
	"542797":    snapsdk.ErrNotFound,       // no such snapshot
	"6":         snapsdk.ErrForbidden,      // the role lacks the permission
	"65537463":  snapsdk.ErrWrongState,     // the SVM's key manager is not ready
	"65537529":  snapsdk.ErrWrongState,     // the SVM's keys are being replaced
	"65537600":  snapsdk.ErrWrongState,     // the SVM's key store is being switched
	"65539430":  snapsdk.ErrWrongState,     // the SVM's key store is being set up
	"65539431":  snapsdk.ErrWrongState,     // the SVM's key store is being disabled
	"65541":     snapsdk.ErrOutcomeUnknown, // an internal call timed out
	"65552":     snapsdk.ErrOutcomeUnknown, // an internal call broke down
	"65562":     snapsdk.ErrOutcomeUnknown, // an internal call broke down
	"66846758":  snapsdk.ErrUnsupported,    // a FlexCache does not take that change
	"66846772":  snapsdk.ErrUnsupported,    // a FlexCache's origin does not take that change
	"6691623":   snapsdk.ErrUnauthorized,   // the user is not authorised
	"6691630":   snapsdk.ErrThrottled,      // the API is unavailable for the moment
	"7":         snapsdk.ErrThrottled,      // the cluster is short of a resource
	"8":         snapsdk.ErrInUse,          // the entry is in use
	"8586226":   snapsdk.ErrNotFound,       // no entry has that UUID
	"917505":    snapsdk.ErrInvalid,        // no such SVM, which says nothing of the volume
	"917526":    snapsdk.ErrExists,         // the SVM has a volume of that name
	"917531":    snapsdk.ErrInUse,          // the volume is the root of other volumes
	"917551":    snapsdk.ErrNotFound,       // no such policy
	"917617":    snapsdk.ErrWrongState,     // this type of volume takes no policy
	"917628":    snapsdk.ErrWrongState,     // this type of volume does not take the change
	"917775":    snapsdk.ErrWrongState,     // the volume is not online
	"917812":    snapsdk.ErrInvalid,        // the path starts with a slash
	"917864":    snapsdk.ErrNotFound,       // the file cannot be opened
	"917886":    snapsdk.ErrInvalid,        // the volume's name is too long
	"917887":    snapsdk.ErrInvalid,        // the volume's name starts with a wrong character
	"917888":    snapsdk.ErrInvalid,        // the volume's name holds a wrong character
	"917898":    snapsdk.ErrInvalid,        // a block range is not valid
	"918232":    snapsdk.ErrInvalid,        // the volume is not named
	"918233":    snapsdk.ErrInvalid,        // the field cannot be set here
	"918235":    snapsdk.ErrNotFound,       // no such volume
	"918236":    snapsdk.ErrInvalid,        // the volume's name and UUID disagree
	"918243":    snapsdk.ErrInvalid,        // the snapshot's name and UUID disagree
	"918244":    snapsdk.ErrInvalid,        // a clone cannot have that type
	"918246":    snapsdk.ErrInvalid,        // the parent volume is missing
	"918247":    snapsdk.ErrInvalid,        // a clone does not take that value
	"918248":    snapsdk.ErrInvalid,        // a split does not take that value
	"918251":    snapsdk.ErrInvalid,        // a restore does not take that value
	"918252":    snapsdk.ErrInvalid,        // the junction path is not valid
	"918253":    snapsdk.ErrInvalid,        // the retention period is not valid
	"918636":    snapsdk.ErrWrongState,     // a group's volume cannot lock snapshots
	"918667":    snapsdk.ErrInUse,          // the volume holds audit logs
	"918693":    snapsdk.ErrInUse,          // the volume holds audit logs
	"918701":    snapsdk.ErrUnsupported,    // this platform lacks the operation on volumes
	"918703":    snapsdk.ErrUnsupported,    // this platform does not take that change to a volume
	"92405873":  snapsdk.ErrUnsupported,    // the volume is an object store
	"9241607":   snapsdk.ErrWrongState,     // the cluster is not set up yet
	"9437613":   snapsdk.ErrUnsupported,    // the volume is a FlexCache
	"9437885":   snapsdk.ErrWrongState,     // the volume is not online
	"9437886":   snapsdk.ErrInUse,          // a newer snapshot is locked
}

// errorDetail is what went wrong.
type errorDetail struct {
	// Code is a decimal number. The list leaves out the codes of fields that the SDK never sends.
	// Callers take NotFound for "it is gone" and Exists for "it is there", so a code that
	// says neither of the resource itself gets another kind.
	Code    string `json:"code,omitzero"`
	Message string `json:"message,omitzero"`
	// Target is the input at fault.
	Target string `json:"target,omitzero"`
}

// errorReply is the body of an error reply.
type errorReply struct {
	// Error is what went wrong.
	Error errorDetail `json:"error"`
}

// Request bodies are the models above.

// Replies are decoded by internal/rest.
