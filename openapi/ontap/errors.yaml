openapi: 3.1.0
info:
  title: ONTAP errors
  version: "9.17"
  description: The error reply and the meaning of each code. A code can also arrive in a failed job.
paths: {}
components:
  responses:
    Error:
      description: An error reply. Its code says more than its status, since 500 is a catch-all.
      headers: {Retry-After: {schema: {type: string}}}
      content: {application/json: {schema: {$ref: "#/components/schemas/ErrorReply"}}}
  schemas:
    ErrorReply:
      type: object
      description: The body of an error reply.
      x-go-name: errorReply
      required: [error]
      properties:
        error: {$ref: "#/components/schemas/ErrorDetail"}
    ErrorDetail:
      type: object
      description: What went wrong.
      x-go-name: errorDetail
      properties:
        code: {$ref: "#/components/schemas/ErrorCode", x-go-type: string}
        message: {type: string}
        target: {type: string, description: The input at fault.}
        arguments: {type: array, items: {$ref: "#/components/schemas/ErrorDetail"}, x-go-omit: true}
    ErrorCode:
      type: string
      description: |-
        A decimal number. The list leaves out the codes of fields that the SDK never sends.
        Callers take NotFound for "it is gone" and Exists for "it is there", so a code that
        says neither of the resource itself gets another kind.
      x-error-kinds:
        "1": {kind: Exists, meaning: an entry with that key exists}
        "2": {kind: Invalid, meaning: "a field is wrong, missing or extra"}
        "3": {kind: Unsupported, meaning: no such operation}
        "4": {kind: NotFound, meaning: no such entry}
        "6": {kind: Forbidden, meaning: the role lacks the permission}
        "7": {kind: Throttled, meaning: the cluster is short of a resource}
        "8": {kind: InUse, meaning: the entry is in use}
        "65541": {kind: OutcomeUnknown, meaning: an internal call timed out}
        "65552": {kind: OutcomeUnknown, meaning: an internal call broke down}
        "65562": {kind: OutcomeUnknown, meaning: an internal call broke down}
        "262145": {kind: OutcomeUnknown, meaning: an unexpected exception}
        "262160": {kind: Throttled, meaning: too many calls are running}
        "262177": {kind: Invalid, meaning: a value is missing}
        "262179": {kind: Invalid, meaning: an argument is unknown}
        "262185": {kind: Invalid, meaning: a value is not valid}
        "262186": {kind: Invalid, meaning: two fields exclude each other}
        "262188": {kind: Invalid, meaning: a field is given twice}
        "262190": {kind: Invalid, meaning: the update changes nothing}
        "262196": {kind: Invalid, meaning: the field cannot be set here}
        "262197": {kind: Invalid, meaning: a field name or value is not valid}
        "262198": {kind: Invalid, meaning: this method takes no body}
        "262199": {kind: Invalid, meaning: the JSON is malformed}
        "262200": {kind: Invalid, meaning: the JSON is malformed}
        "262201": {kind: Invalid, meaning: the JSON is malformed}
        "262203": {kind: Invalid, meaning: the field cannot be set here}
        "262210": {kind: Limit, meaning: the collection is too large to sort}
        "262211": {kind: Invalid, meaning: a create takes no filter}
        "262212": {kind: Invalid, meaning: a value is missing}
        "262245": {kind: Invalid, meaning: a value is not valid}
        "262247": {kind: Invalid, meaning: a value is not valid}
        "262249": {kind: Invalid, meaning: the field cannot be read}
        "262250": {kind: Invalid, meaning: the field cannot be filtered}
        "262254": {kind: Invalid, meaning: the JSON is malformed}
        "262255": {kind: Invalid, meaning: the JSON is malformed}
        "262268": {kind: Invalid, meaning: the field cannot be sorted}
        "262282": {kind: Invalid, meaning: fields clash}
        "262325": {kind: Forbidden, meaning: multi-admin verification holds the request back until it is approved}
        "458762": {kind: WrongState, meaning: the job has ended}
        "458771": {kind: WrongState, meaning: the job is running}
        "458773": {kind: WrongState, meaning: the job manager is not ready}
        "458776": {kind: WrongState, meaning: the job is not running}
        "458783": {kind: Unsupported, meaning: the job cannot be paused}
        "458784": {kind: Unsupported, meaning: the job cannot be cancelled}
        "458788": {kind: Invalid, meaning: the schedule is not valid}
        "459753": {meaning: the job's own program reported an error}
        "459758": {kind: InUse, meaning: the schedule is in use}
        "459760": {kind: Invalid, meaning: the schedule is not valid}
        "459761": {kind: Forbidden, meaning: the schedule belongs to the MetroCluster partner}
        "459762": {kind: Forbidden, meaning: the schedule is built in}
        "459763": {kind: Invalid, meaning: the MetroCluster partner cannot be made the owner}
        "459764": {kind: Invalid, meaning: the MetroCluster partner has a schedule of that name and another type}
        "460770": {meaning: the job failed}
        "460783": {kind: WrongState, meaning: schedules are frozen until the MetroCluster switchback}
        "460784": {kind: OutcomeUnknown, meaning: "the partner's copy of the schedule failed, and the local one may exist"}
        "461785": {kind: Invalid, meaning: a cron schedule takes no interval}
        "461786": {kind: Invalid, meaning: an interval schedule takes no cron}
        "524479": {kind: WrongState, meaning: the volume is offline or full}
        "524481": {kind: InUse, meaning: the volume is locked or fenced}
        "524486": {kind: InUse, meaning: the volume is busy}
        "524508": {kind: Invalid, meaning: the new name is not valid}
        "524511": {meaning: the restore failed}
        "524597": {meaning: the clone was not made}
        "524601": {kind: NotFound, meaning: no such parent volume}
        "524615": {kind: InUse, meaning: the volume has clones}
        "524819": {meaning: the clone was not made}
        "525059": {kind: Exists, meaning: the volume has a snapshot of that name}
        "525062": {kind: Limit, meaning: the volume holds the most snapshots it can}
        "542797": {kind: NotFound, meaning: no such snapshot}
        "917505": {kind: Invalid, meaning: "no such SVM, which says nothing of the volume"}
        "917526": {kind: Exists, meaning: the SVM has a volume of that name}
        "917531": {kind: InUse, meaning: the volume is the root of other volumes}
        "917551": {kind: NotFound, meaning: no such policy}
        "917617": {kind: WrongState, meaning: this type of volume takes no policy}
        "917628": {kind: WrongState, meaning: this type of volume does not take the change}
        "917775": {kind: WrongState, meaning: the volume is not online}
        "917812": {kind: Invalid, meaning: the path starts with a slash}
        "917864": {kind: NotFound, meaning: the file cannot be opened}
        "917886": {kind: Invalid, meaning: the volume's name is too long}
        "917887": {kind: Invalid, meaning: the volume's name starts with a wrong character}
        "917888": {kind: Invalid, meaning: the volume's name holds a wrong character}
        "917898": {kind: Invalid, meaning: a block range is not valid}
        "918232": {kind: Invalid, meaning: the volume is not named}
        "918233": {kind: Invalid, meaning: the field cannot be set here}
        "918235": {kind: NotFound, meaning: no such volume}
        "918236": {kind: Invalid, meaning: the volume's name and UUID disagree}
        "918243": {kind: Invalid, meaning: the snapshot's name and UUID disagree}
        "918244": {kind: Invalid, meaning: a clone cannot have that type}
        "918246": {kind: Invalid, meaning: the parent volume is missing}
        "918247": {kind: Invalid, meaning: a clone does not take that value}
        "918248": {kind: Invalid, meaning: a split does not take that value}
        "918251": {kind: Invalid, meaning: a restore does not take that value}
        "918252": {kind: Invalid, meaning: the junction path is not valid}
        "918253": {kind: Invalid, meaning: the retention period is not valid}
        "918636": {kind: WrongState, meaning: a group's volume cannot lock snapshots}
        "918667": {kind: InUse, meaning: the volume holds audit logs}
        "918693": {kind: InUse, meaning: the volume holds audit logs}
        "918701": {kind: Unsupported, meaning: this platform lacks the operation on volumes}
        "918703": {kind: Unsupported, meaning: this platform does not take that change to a volume}
        "1115127": {kind: Unsupported, meaning: the cluster lacks the licence}
        "1520351": {kind: WrongState, meaning: the volume allows no snapshot now}
        "1638407": {kind: Invalid, meaning: a schedule lacks its count}
        "1638408": {kind: Invalid, meaning: a schedule lacks its name}
        "1638410": {kind: Exists, meaning: the policy has that schedule}
        "1638411": {kind: WrongState, meaning: a policy must keep one schedule}
        "1638412": {kind: NotFound, meaning: the policy lacks that schedule}
        "1638413": {kind: NotFound, meaning: no such schedule}
        "1638414": {kind: WrongState, meaning: a schedule of the policy is gone}
        "1638415": {kind: InUse, meaning: a volume uses the policy}
        "1638416": {kind: InUse, meaning: the policy's users cannot be determined}
        "1638417": {kind: Invalid, meaning: the policy's name is not valid}
        "1638430": {kind: InUse, meaning: an SVM uses the policy}
        "1638431": {kind: Forbidden, meaning: the policy is built in}
        "1638433": {kind: Exists, meaning: the volume has a snapshot of that name}
        "1638451": {kind: Limit, meaning: the policy would keep too many snapshots}
        "1638455": {kind: Invalid, meaning: the comment cannot be set}
        "1638461": {kind: WrongState, meaning: the volume is not writable}
        "1638473": {kind: WrongState, meaning: "a tag is missing, not the snapshot"}
        "1638476": {kind: InUse, meaning: the snapshot is a replication reference}
        "1638477": {kind: Invalid, meaning: the name has a reserved prefix}
        "1638480": {kind: InUse, meaning: a newer snapshot is a replication reference}
        "1638483": {kind: InUse, meaning: the snapshot is a replication reference}
        "1638503": {kind: NotFound, meaning: no such snapshot}
        "1638506": {kind: Invalid, meaning: the schedule is given two prefixes}
        "1638508": {kind: Invalid, meaning: another schedule has that prefix}
        "1638510": {kind: Invalid, meaning: another schedule has that prefix}
        "1638518": {kind: Invalid, meaning: the name is not valid}
        "1638521": {kind: WrongState, meaning: the volume is not writable}
        "1638522": {kind: WrongState, meaning: the volume is not writable}
        "1638523": {kind: Invalid, meaning: the label cannot be set}
        "1638524": {kind: Unsupported, meaning: labels need all nodes on one release}
        "1638526": {kind: Unsupported, meaning: a node SVM takes no policy}
        "1638527": {kind: Exists, meaning: a policy has that name}
        "1638528": {kind: Unsupported, meaning: the nodes run different releases}
        "1638531": {kind: Forbidden, meaning: the policy belongs to the cluster}
        "1638532": {kind: WrongState, meaning: a revert is running}
        "1638537": {kind: OutcomeUnknown, meaning: ONTAP cannot tell whether the snapshot was made}
        "1638538": {kind: OutcomeUnknown, meaning: ONTAP cannot tell whether the snapshot was deleted}
        "1638539": {kind: OutcomeUnknown, meaning: ONTAP cannot tell whether the snapshot was changed}
        "1638543": {kind: InUse, meaning: the snapshot has an owner}
        "1638554": {kind: Invalid, meaning: the expiry time cannot be set}
        "1638555": {kind: InUse, meaning: the snapshot is locked or has not expired}
        "1638574": {kind: Unsupported, meaning: a FlexGroup snapshot takes no expiry time}
        "1638587": {kind: Invalid, meaning: the policy's name and UUID disagree}
        "1638590": {kind: WrongState, meaning: the snapshot predates a conversion}
        "1638600": {kind: NotFound, meaning: no such snapshot}
        "1638615": {kind: Unsupported, meaning: a bulk read cannot span SVMs}
        "1638616": {kind: Unsupported, meaning: a bulk create takes only one name}
        "1638617": {kind: Unsupported, meaning: a bulk create needs all nodes on one release}
        "1638618": {kind: Invalid, meaning: the property is not allowed}
        "1638630": {kind: Unsupported, meaning: the volume is an active-sync destination}
        "1638644": {kind: Unsupported, meaning: this platform has only group snapshots}
        "2621462": {kind: NotFound, meaning: no such SVM}
        "2621572": {kind: WrongState, meaning: the SVM is a disaster-recovery destination}
        "2621601": {kind: Invalid, meaning: a system SVM takes no schedule}
        "2621706": {kind: Invalid, meaning: the SVM's name and UUID disagree}
        "2621707": {kind: Invalid, meaning: the SVM is missing}
        "2621761": {kind: Unsupported, meaning: an SVM with a storage limit takes no group of mirrors}
        "5376461": {kind: Invalid, meaning: the name is not valid}
        "6691623": {kind: Unauthorized, meaning: the user is not authorised}
        "6691630": {kind: Throttled, meaning: the API is unavailable for the moment}
        "8586226": {kind: NotFound, meaning: no entry has that UUID}
        "9241607": {kind: WrongState, meaning: the cluster is not set up yet}
        "9437613": {kind: Unsupported, meaning: the volume is a FlexCache}
        "9437885": {kind: WrongState, meaning: the volume is not online}
        "9437886": {kind: InUse, meaning: a newer snapshot is locked}
        "13107349": {kind: Unsupported, meaning: the volume is neither a FlexVol nor a FlexGroup}
        "13107371": {kind: WrongState, meaning: the FlexGroup is not writable}
        "13107405": {kind: WrongState, meaning: "a volume of that name is being created, which may yet fail"}
        "13565952": {meaning: the clone did not start}
        "13565958": {kind: NotFound, meaning: no such token}
        "13565959": {meaning: the token was not made}
        "13565960": {meaning: the token was not extended}
        "13565961": {meaning: the token was not deleted}
        "13565964": {kind: Invalid, meaning: the reserve is negative}
        "13565966": {kind: Invalid, meaning: the maximum load is not valid}
        "13565983": {kind: Invalid, meaning: a clone's uid and gid cannot be zero}
        "13565988": {kind: Invalid, meaning: a backup clone must be of a whole file}
        "13565997": {kind: NotFound, meaning: no such node}
        "13565998": {kind: Unsupported, meaning: a FlexGroup clone cannot be auto-deleted}
        "13763477": {kind: WrongState, meaning: a group's volume cannot change its SnapLock settings}
        "53411842": {kind: NotFound, meaning: no such group}
        "53411843": {kind: NotFound, meaning: no such group}
        "53411844": {kind: NotFound, meaning: no such group}
        "53411845": {kind: Invalid, meaning: the group's name and UUID disagree}
        "53411846": {kind: Invalid, meaning: the group is not named}
        "53411852": {kind: Exists, meaning: the SVM has a group of that name}
        "53411853": {kind: Invalid, meaning: fields clash}
        "53411856": {kind: Invalid, meaning: the field is only for new members}
        "53411860": {kind: Exists, meaning: the SVM has a group of that name}
        "53411861": {kind: Invalid, meaning: the volume is not among those given}
        "53411864": {kind: Invalid, meaning: the request says too little about a volume}
        "53411865": {kind: InUse, meaning: a volume is in another group}
        "53411918": {kind: WrongState, meaning: the group allows no snapshot now}
        "53411921": {meaning: "the group snapshot was not made, perhaps because its name is taken"}
        "53411925": {kind: WrongState, meaning: no two-phase snapshot is pending}
        "53411959": {kind: WrongState, meaning: a volume that locks snapshots cannot join a group}
        "53412007": {kind: InUse, meaning: the group snapshot is locked or has not expired}
        "53412008": {kind: InUse, meaning: the group snapshot is a replication reference}
        "53412015": {kind: Invalid, meaning: a SnapLock expiry cannot move earlier}
        "53412016": {kind: WrongState, meaning: SnapLock does not hold the snapshot}
        "53412017": {kind: Unsupported, meaning: this platform lacks the operation}
        "53412027": {kind: Unsupported, meaning: an active-sync destination takes no policy}
        "53412041": {kind: InUse, meaning: the group is replicated}
        "53412087": {kind: WrongState, meaning: the SVM is in an active-sync NAS relationship}
        "65537463": {kind: WrongState, meaning: the SVM's key manager is not ready}
        "65537529": {kind: WrongState, meaning: the SVM's keys are being replaced}
        "65537600": {kind: WrongState, meaning: the SVM's key store is being switched}
        "65539430": {kind: WrongState, meaning: the SVM's key store is being set up}
        "65539431": {kind: WrongState, meaning: the SVM's key store is being disabled}
        "66846758": {kind: Unsupported, meaning: a FlexCache does not take that change}
        "66846772": {kind: Unsupported, meaning: a FlexCache's origin does not take that change}
        "92405873": {kind: Unsupported, meaning: the volume is an object store}
        "111415208": {kind: WrongState, meaning: the parent's file system analytics are between on and off}
