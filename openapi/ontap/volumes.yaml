openapi: 3.1.0
info:
  title: ONTAP volumes
  version: "9.17"
servers:
  - url: https://{cluster}/api
    variables: {cluster: {default: cluster.example.com}}
security: [{basic: []}, {bearer: []}]
paths:
  /storage/volumes:
    get:
      operationId: listVolumes
      summary: List volumes.
      x-since: "9.6"
      parameters:
        - name: name
          in: query
          description: filters on the name.
          schema: &match {$ref: "common.yaml#/components/schemas/Match"}
        - {name: uuid, in: query, description: filters on the UUID., schema: *match}
        - {name: svm.name, in: query, description: filters on the SVM's name., schema: *match}
        - {name: svm.uuid, in: query, description: filters on the SVM's UUID., schema: *match}
        - {name: state, in: query, description: filters on the state., schema: *match}
        - {name: type, in: query, description: filters on the type., schema: *match}
        - {name: style, in: query, description: filters on the style., schema: *match}
        - {name: size, in: query, description: filters on the size., schema: *match}
        - {name: comment, in: query, description: filters on the comment., schema: *match}
        - {name: create_time, in: query, description: filters on the time of creation., schema: *match}
        - {name: snapshot_policy.name, in: query, description: filters on the policy's name., schema: *match}
        - {name: snapshot_policy.uuid, in: query, description: filters on the policy's UUID., schema: *match}
        - {name: snapshot_count, in: query, description: filters on the number of snapshots., x-since: "9.10", schema: *match}
        - {name: snapshot_locking_enabled, in: query, description: filters on whether snapshots can be locked., x-since: "9.12", schema: *match}
        - {name: consistency_group.name, in: query, description: filters on the group's name., x-since: "9.10", schema: *match}
        - {name: consistency_group.uuid, in: query, description: filters on the group's UUID., x-since: "9.10", schema: *match}
        - {name: nas.path, in: query, description: filters on the junction path., x-go-name: NASPath, schema: *match}
        - {name: clone.is_flexclone, in: query, description: filters on whether it is a clone., schema: *match}
        - {name: clone.parent_volume.name, in: query, description: filters on the name of a clone's parent., schema: *match}
        - {name: clone.parent_volume.uuid, in: query, description: filters on the UUID of a clone's parent., schema: *match}
        - {name: clone.parent_snapshot.name, in: query, description: filters on the name of a clone's snapshot., schema: *match}
        - {name: clone.parent_snapshot.uuid, in: query, description: filters on the UUID of a clone's snapshot., schema: *match}
        - $ref: "common.yaml#/components/parameters/Fields"
        - $ref: "common.yaml#/components/parameters/OrderBy"
        - $ref: "common.yaml#/components/parameters/MaxRecords"
        - $ref: "common.yaml#/components/parameters/PageTimeout"
        - $ref: "common.yaml#/components/parameters/ReturnRecords"
      responses:
        "200":
          description: A page of volumes.
          content: {application/json: {schema: {$ref: "#/components/schemas/VolumePage"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    post:
      operationId: cloneVolume
      summary: Make a FlexClone volume from a snapshot.
      x-since: "9.6"
      x-error-codes: ["524597", "524601", "524819", "917526", "918236", "918243", "918247", "918252", "1115127", "9437885", "13565983"]
      parameters:
        - $ref: "common.yaml#/components/parameters/JobTimeout"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/CloneRequest"}}}
      responses:
        "201": {$ref: "common.yaml#/components/responses/Finished"}
        "202": {$ref: "common.yaml#/components/responses/Accepted"}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /storage/volumes/{uuid}:
    parameters:
      - {name: uuid, in: path, required: true, schema: {type: string}}
    get:
      operationId: getVolume
      summary: Read one volume.
      x-since: "9.6"
      x-error-codes: ["4", "918235"]
      parameters:
        - $ref: "common.yaml#/components/parameters/Fields"
      responses:
        "200":
          description: The volume.
          content: {application/json: {schema: {$ref: "#/components/schemas/Volume"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    patch:
      operationId: updateVolume
      summary: Restore a volume or one file, change its settings, or start to split a clone.
      x-since: "9.6"
      x-error-codes: ["524486", "524511", "917617", "918248", "918251", "918252", "918636", "918701", "918703", "1638480", "1638590", "9437886"]
      parameters:
        - {name: restore_to.snapshot.uuid, in: query, description: The snapshot to restore from., schema: {type: string}}
        - name: restore_to.path
          in: query
          description: The file to restore. Without it the whole volume is restored.
          x-since: "9.10"
          schema: {type: string, minLength: 1}
        - {name: restore_to.restore_path, in: query, description: Where to put the file., x-since: "9.10", schema: {type: string}}
        - name: restore_to.start_byte
          in: query
          description: The offset of the part to restore.
          x-since: "9.10"
          schema: {type: integer, format: int64, minimum: 0, multipleOf: 4096}
        - name: restore_to.byte_count
          in: query
          description: The length of the part to restore.
          x-since: "9.10"
          schema: {type: integer, format: int64, minimum: 0, multipleOf: 4096}
        - $ref: "common.yaml#/components/parameters/JobTimeout"
      requestBody:
        required: false
        content: {application/json: {schema: {$ref: "#/components/schemas/VolumeChange"}}}
      responses:
        "200": {$ref: "common.yaml#/components/responses/Finished"}
        "202": {$ref: "common.yaml#/components/responses/Accepted"}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    delete:
      operationId: deleteVolume
      summary: Delete a volume, by way of the recovery queue.
      x-since: "9.6"
      x-error-codes: ["524486", "524615", "917531", "918701"]
      parameters:
        - $ref: "common.yaml#/components/parameters/JobTimeout"
      responses:
        "200": {$ref: "common.yaml#/components/responses/Finished"}
        "202": {$ref: "common.yaml#/components/responses/Accepted"}
        default: {$ref: "errors.yaml#/components/responses/Error"}
components:
  securitySchemes:
    basic: {$ref: "common.yaml#/components/securitySchemes/basic"}
    bearer: {$ref: "common.yaml#/components/securitySchemes/bearer"}
  schemas:
    Volume:
      type: object
      description: A volume, with the fields that matter to snapshots.
      x-go-fields: true
      properties:
        uuid: {type: string, description: "identifies the volume, and survives a move."}
        name: {type: string, description: "The volume's name, unique within its SVM."}
        comment: {type: string, description: A free-form note.}
        create_time: {type: string, format: date-time, description: When the volume was created.}
        svm: {$ref: "common.yaml#/components/schemas/Ref", description: The SVM that owns the volume.}
        state: {type: string, description: "One of \"online\", \"offline\", \"restricted\", \"mixed\" and \"error\"."}
        type: {type: string, description: "One of \"rw\" (writable), \"dp\" (a mirror) and \"ls\" (load sharing)."}
        style: {type: string, description: "One of \"flexvol\", \"flexgroup\" and \"flexgroup_constituent\"."}
        size: {type: integer, format: int64, description: The volume's capacity in bytes.}
        snapshot_policy: {$ref: "common.yaml#/components/schemas/Ref", description: "The policy that takes its scheduled snapshots. The fields \"*\" give only its name."}
        snapshot_count: {type: integer, description: How many snapshots it has., x-since: "9.10"}
        snapshot_locking_enabled: {type: boolean, description: says whether its snapshots can have a SnapLock retention., x-since: "9.12"}
        snapshot_directory_access_enabled: {type: boolean, description: says whether clients see the .snapshot directory., x-since: "9.13"}
        consistency_group:
          $ref: "common.yaml#/components/schemas/Ref"
          description: The volume's consistency group or, if that has a parent group, the parent.
          x-since: "9.10"
        clone: {$ref: "#/components/schemas/CloneInfo", description: "says what the volume is a clone of, if anything."}
        nas: {$ref: "#/components/schemas/VolumeNAS", x-go-name: NAS, description: says where the volume is mounted.}
        space: {$ref: "#/components/schemas/VolumeSpace", description: holds its snapshot reserve.}
        is_svm_root: {type: boolean, x-go-omit: true}
        error_state: {type: object, x-go-omit: true, properties: {is_inconsistent: {type: boolean}}}
        snaplock: {type: object, x-go-omit: true, properties: {type: {type: string}}}
        _links: {$ref: "common.yaml#/components/schemas/Links", description: holds the record's URL if Config.Links is set.}
    CloneInfo:
      type: object
      description: describes the parent of a FlexClone volume. It is zero for other volumes, and once a split has finished.
      properties:
        is_flexclone: {type: boolean, description: says whether the volume shares its blocks with a parent.}
        parent_svm: {$ref: "common.yaml#/components/schemas/Ref", x-go-omit: true}
        parent_volume: {$ref: "common.yaml#/components/schemas/Ref", description: The volume that the clone was made from.}
        parent_snapshot: {$ref: "common.yaml#/components/schemas/Ref", description: "The snapshot that the clone was made from, and keeps from being deleted."}
        split_initiated: {type: boolean, description: says whether a split has begun.}
        split_complete_percent: {type: integer, description: says how far the split has come.}
    VolumeNAS:
      type: object
      description: A volume's place in its SVM's namespace.
      properties:
        path: {type: string, description: "The junction path, or empty if the volume is not mounted."}
        uid: {type: integer, x-go-omit: true}
        gid: {type: integer, x-go-omit: true}
    VolumeSpace:
      type: object
      description: says how a volume's space is used.
      properties:
        snapshot: {$ref: "#/components/schemas/SnapshotSpace", description: The snapshots' share.}
    SnapshotSpace:
      type: object
      description: |-
        The space of a volume's snapshots. By default only ReservePercent
        is read; [VolumeService.SnapshotSpace] reads the rest.
      properties:
        reserve_percent: {type: integer, description: The share of the volume that is set aside for snapshots.}
        used: {type: integer, format: int64, description: "How many bytes the snapshots take up, which can exceed the reserve.", x-on-request: true}
        reserve_size: {type: integer, format: int64, description: The reserve in bytes., x-since: "9.9", x-on-request: true}
        reserve_available: {type: integer, format: int64, description: How many bytes of the reserve are free., x-since: "9.10", x-on-request: true}
        space_used_percent: {type: integer, description: says how full the reserve is., x-since: "9.9", x-on-request: true}
    SplitReading:
      type: object
      description: A volume as a split's wait reads it, for which a missing field is not a false one.
      x-go-name: splitReading
      properties:
        clone: {$ref: "#/components/schemas/SplitState"}
    SplitState:
      type: object
      description: The part of CloneInfo that a split changes.
      x-go-name: splitState
      properties:
        is_flexclone: {type: boolean, x-go-pointer: true}
        split_initiated: {type: boolean, x-go-pointer: true}
        split_complete_percent: {type: integer}
    CloneRequest:
      type: object
      description: A clone to make.
      x-go-name: cloneRequest
      required: [name, clone]
      additionalProperties: false
      properties:
        name: {type: string}
        svm: {$ref: "common.yaml#/components/schemas/Ref"}
        comment: {type: string, maxLength: 1023}
        nas: {$ref: "#/components/schemas/CloneNAS", x-go-name: NAS}
        clone: {$ref: "#/components/schemas/CloneSource"}
    CloneNAS:
      type: object
      description: A new clone's junction path and owner.
      x-go-name: cloneNAS
      additionalProperties: false
      properties:
        path: {type: string}
        uid: {type: integer, x-go-name: UID, x-go-pointer: true}
        gid: {type: integer, x-go-name: GID, x-go-pointer: true}
    CloneSource:
      type: object
      description: The snapshot that a new clone is made from.
      x-go-name: cloneSource
      additionalProperties: false
      properties:
        is_flexclone: {type: boolean}
        parent_svm: {$ref: "common.yaml#/components/schemas/Ref"}
        parent_volume: {$ref: "common.yaml#/components/schemas/Ref"}
        parent_snapshot: {$ref: "common.yaml#/components/schemas/Ref"}
    VolumeChange:
      type: object
      description: A change to a volume.
      x-go-name: volumeChange
      additionalProperties: false
      properties:
        snapshot_policy: {$ref: "common.yaml#/components/schemas/Ref"}
        snapshot_locking_enabled: {type: boolean, x-since: "9.12", x-go-pointer: true}
        snapshot_directory_access_enabled: {type: boolean, x-since: "9.13", x-go-pointer: true}
        space: {$ref: "#/components/schemas/SpaceChange"}
        nas: {$ref: "#/components/schemas/MountChange", x-go-name: NAS}
        clone: {$ref: "#/components/schemas/CloneInfo"}
    SpaceChange:
      type: object
      description: A change to a volume's space.
      x-go-name: spaceChange
      additionalProperties: false
      properties:
        snapshot: {$ref: "#/components/schemas/ReserveChange"}
    ReserveChange:
      type: object
      description: A change to a volume's snapshot reserve.
      x-go-name: reserveChange
      additionalProperties: false
      properties:
        reserve_percent: {type: integer, minimum: 0, maximum: 100, x-go-pointer: true}
    MountChange:
      type: object
      description: A change to a volume's junction path. An empty one unmounts it.
      x-go-name: mountChange
      additionalProperties: false
      properties:
        path: {type: string, x-go-pointer: true}
    VolumePage:
      description: A page of records.
      x-go-omit: true
      type: object
      properties:
        records: {type: array, items: {$ref: "#/components/schemas/Volume"}}
        num_records: {type: integer}
        _links: {$ref: "common.yaml#/components/schemas/PageLinks"}
