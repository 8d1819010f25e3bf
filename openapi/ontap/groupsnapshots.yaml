openapi: 3.1.0
info:
  title: ONTAP consistency-group snapshots
  version: "9.17"
servers:
  - url: https://{cluster}/api
    variables: {cluster: {default: cluster.example.com}}
security: [{basic: []}, {bearer: []}]
paths:
  /application/consistency-groups/{consistency_group.uuid}/snapshots:
    parameters:
      - {name: consistency_group.uuid, in: path, required: true, schema: {type: string}}
    get:
      operationId: listGroupSnapshots
      summary: List the snapshots of one group.
      x-since: "9.10"
      parameters: &filters
        - name: name
          in: query
          description: filters on the name.
          schema: &match {$ref: "common.yaml#/components/schemas/Match"}
        - {name: uuid, in: query, description: filters on the id., schema: *match}
        - {name: comment, in: query, description: filters on the comment., schema: *match}
        - {name: create_time, in: query, description: filters on the time of creation., schema: *match}
        - {name: consistency_type, in: query, description: filters on the consistency type., schema: *match}
        - {name: snapmirror_label, in: query, description: filters on the SnapMirror label., schema: *match}
        - {name: consistency_group.name, in: query, description: filters on the group's name., schema: *match}
        - {name: svm.name, in: query, description: filters on the SVM's name., schema: *match}
        - {name: svm.uuid, in: query, description: filters on the SVM's id., schema: *match}
        - {name: write_fence, in: query, description: filters on whether writes were blocked., x-since: "9.14", schema: *match}
        - {name: is_partial, in: query, description: filters on whether volumes are missing., schema: *match}
        - {name: missing_volumes.name, in: query, description: filters on the missing volumes' names., schema: *match}
        - {name: missing_volumes.uuid, in: query, description: filters on the missing volumes' ids., schema: *match}
        - {name: snapshot_volumes.volume.name, in: query, description: filters on the volumes' names., x-since: "9.12", schema: *match}
        - {name: snapshot_volumes.volume.uuid, in: query, description: filters on the volumes' ids., x-since: "9.12", schema: *match}
        - {name: snapshot_volumes.snapshot.name, in: query, description: filters on the member snapshots' names., x-since: "9.12", schema: *match}
        - {name: snapshot_volumes.snapshot.uuid, in: query, description: filters on the member snapshots' ids., x-since: "9.12", schema: *match}
        - {name: reclaimable_space, in: query, description: filters on the space that deleting would free., x-since: "9.16", schema: *match}
        - {name: restore_size, in: query, description: filters on the size after a restore., x-since: "9.16", schema: *match}
        - {name: luns.name, in: query, description: filters on the LUNs' paths., x-since: "9.16", schema: *match}
        - {name: luns.uuid, in: query, description: filters on the LUNs' ids., x-since: "9.16", schema: *match}
        - {name: missing_luns.name, in: query, description: filters on the missing LUNs' paths., x-since: "9.16", schema: *match}
        - {name: missing_luns.uuid, in: query, description: filters on the missing LUNs' ids., x-since: "9.16", schema: *match}
        - {name: namespaces.name, in: query, description: filters on the namespaces' paths., x-since: "9.16", schema: *match}
        - {name: namespaces.uuid, in: query, description: filters on the namespaces' ids., x-since: "9.16", schema: *match}
        - {name: missing_namespaces.name, in: query, description: filters on the missing namespaces' paths., x-since: "9.16", schema: *match}
        - {name: missing_namespaces.uuid, in: query, description: filters on the missing namespaces' ids., x-since: "9.16", schema: *match}
        - name: snaplock.expiry_time
          in: query
          description: "filters on the end of the SnapLock retention, on ASA r2."
          x-go-name: SnaplockExpiry
          x-since: "9.16"
          schema: *match
        - {name: snaplock.expired, in: query, description: "filters on whether the SnapLock retention is over, on ASA r2.", x-since: "9.16", schema: *match}
        - {name: snaplock.time_until_expiry, in: query, description: "filters on how much SnapLock retention is left, on ASA r2.", x-since: "9.16", schema: *match}
        - $ref: "common.yaml#/components/parameters/Fields"
        - $ref: "common.yaml#/components/parameters/OrderBy"
        - $ref: "common.yaml#/components/parameters/MaxRecords"
        - $ref: "common.yaml#/components/parameters/PageTimeout"
        - $ref: "common.yaml#/components/parameters/ReturnRecords"
      responses:
        "200":
          description: A page of group snapshots.
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupSnapshotPage"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    post:
      operationId: createGroupSnapshot
      summary: Take a snapshot of a group, or start a two-phase one.
      x-since: "9.10"
      x-error-codes: ["53411918", "53411921"]
      parameters:
        - name: action
          in: query
          description: The word "start", to fence writes and await a commit.
          x-since: "9.11"
          schema: {type: string, pattern: ^start$}
        - name: action_timeout
          in: query
          description: How long the fence holds before the snapshot is dropped. The default is 7 s.
          x-since: "9.11"
          x-go-seconds: true
          schema: {type: integer, minimum: 5, maximum: 120}
        - $ref: "common.yaml#/components/parameters/JobTimeout"
        - $ref: "common.yaml#/components/parameters/ReturnRecords"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/GroupSnapshotCreate"}}}
      responses:
        "201": {$ref: "common.yaml#/components/responses/Finished"}
        "202": {$ref: "common.yaml#/components/responses/Accepted"}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /application/consistency-groups/*/snapshots:
    get:
      operationId: listAllGroupSnapshots
      summary: List the snapshots of every group.
      x-since: "9.10"
      x-go-params: ListGroupSnapshotsParams
      parameters: *filters
      responses:
        "200":
          description: A page of group snapshots.
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupSnapshotPage"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /application/consistency-groups/{consistency_group.uuid}/snapshots/{uuid}:
    parameters:
      - {name: consistency_group.uuid, in: path, required: true, schema: {type: string}}
      - {name: uuid, in: path, required: true, schema: {type: string}}
    get:
      operationId: getGroupSnapshot
      summary: Read one group snapshot.
      x-since: "9.10"
      x-error-codes: ["4"]
      parameters:
        - $ref: "common.yaml#/components/parameters/Fields"
      responses:
        "200":
          description: The group snapshot.
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupSnapshot"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    patch:
      operationId: updateGroupSnapshot
      summary: Commit a two-phase snapshot, or lengthen a SnapLock retention.
      x-since: "9.11"
      x-error-codes: ["53411925", "53412015", "53412016", "53412017"]
      parameters:
        - {name: action, in: query, description: 'The word "commit", sent without a body.', schema: {type: string, pattern: ^commit$}}
        - $ref: "common.yaml#/components/parameters/JobTimeout"
      requestBody:
        required: false
        content: {application/json: {schema: {$ref: "#/components/schemas/GroupSnapshotUpdate"}}}
      responses:
        "200": {$ref: "common.yaml#/components/responses/Finished"}
        "202": {$ref: "common.yaml#/components/responses/Accepted"}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    delete:
      operationId: deleteGroupSnapshot
      summary: Delete a group snapshot and its members.
      x-since: "9.10"
      x-error-codes: ["53412007", "53412008"]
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
    GroupSnapshot:
      type: object
      description: A snapshot of all the volumes of a consistency group at one moment.
      properties:
        uuid: {type: string, description: The group snapshot's id.}
        name: {type: string, description: "The snapshot's name, unique within the group."}
        comment: {type: string, description: A free-form note.}
        create_time: {type: string, format: date-time, description: When the snapshot was taken.}
        consistency_type: {$ref: "#/components/schemas/ConsistencyType", description: says whether its creator marked it as crash-consistent or application-consistent.}
        snapmirror_label: {type: string, description: The label by which SnapMirror rules select snapshots to replicate.}
        write_fence: {type: boolean, description: says whether ONTAP blocked writes while it took the snapshot., x-since: "9.14"}
        is_partial: {type: boolean, description: "says whether some of the group's volumes are missing from the snapshot. It is set only if you name it in the fields."}
        missing_volumes:
          type: array
          items: {$ref: "common.yaml#/components/schemas/Ref"}
          description: "lists the volumes that are missing from the snapshot. It is set only if you name it in the fields."
        snapshot_volumes:
          type: array
          items: {$ref: "#/components/schemas/GroupSnapshotMember"}
          description: lists the snapshot of each of the group's volumes.
          x-since: "9.12"
        luns: {type: array, items: {$ref: "common.yaml#/components/schemas/Ref"}, description: lists the LUNs in the snapshot., x-since: "9.16"}
        missing_luns: {type: array, items: {$ref: "common.yaml#/components/schemas/Ref"}, description: lists the LUNs that are missing from the snapshot., x-since: "9.16"}
        namespaces:
          type: array
          items: {$ref: "common.yaml#/components/schemas/Ref"}
          description: lists the NVMe namespaces in the snapshot.
          x-since: "9.16"
        missing_namespaces:
          type: array
          items: {$ref: "common.yaml#/components/schemas/Ref"}
          description: lists the NVMe namespaces that are missing from the snapshot.
          x-since: "9.16"
        reclaimable_space: {type: integer, format: int64, description: How many bytes deleting the snapshot would free., x-since: "9.16"}
        restore_size: {type: integer, format: int64, description: The group's size in bytes after a restore to this snapshot., x-since: "9.16"}
        snaplock: {$ref: "common.yaml#/components/schemas/Snaplock", description: "The snapshot's SnapLock retention. Only ASA r2 systems have one.", x-since: "9.16"}
        consistency_group: {$ref: "common.yaml#/components/schemas/Ref", description: The group that has the snapshot.}
        svm: {$ref: "common.yaml#/components/schemas/Ref", description: The group's SVM.}
        _links: {$ref: "common.yaml#/components/schemas/Links", description: "holds its URL path, if Config.Links is set."}
    GroupSnapshotMember:
      type: object
      description: One volume's part of a group snapshot. Deleting it leaves the group snapshot partial.
      properties:
        volume: {$ref: "common.yaml#/components/schemas/Ref", description: The group member that the snapshot belongs to.}
        snapshot: {$ref: "common.yaml#/components/schemas/Ref", description: The volume's snapshot.}
        _links: {$ref: "common.yaml#/components/schemas/Links", description: "holds its URL path, if Config.Links is set."}
    ConsistencyType:
      type: string
      description: records how a group snapshot was prepared. It is only a label, and does not change what ONTAP does.
      x-extensible-enum:
        - {value: crash, description: as after a power cut; the default}
        - {value: application, description: the application was quiesced}
    GroupSnapshotCreate:
      type: object
      description: A group snapshot to take.
      required: [name]
      additionalProperties: false
      properties:
        name: {type: string, description: "is required, and must not be that of another snapshot of the group."}
        comment: {type: string, description: A free-form note.}
        consistency_type: {$ref: "#/components/schemas/ConsistencyType", description: records whether you quiesced the application. The default is crash.}
        snapmirror_label: {type: string, description: The label by which SnapMirror rules select snapshots to replicate.}
        write_fence:
          type: boolean
          description: "says whether ONTAP blocks writes while it takes the snapshot. If nil, it does so for a group of two or more volumes."
          x-since: "9.14"
          x-go-pointer: true
    GroupSnapshotUpdate:
      type: object
      description: A change to a group snapshot. Only ASA r2 systems accept one.
      additionalProperties: false
      minProperties: 1
      properties:
        snaplock: {$ref: "common.yaml#/components/schemas/SnaplockExpiry", description: extends the SnapLock retention., x-since: "9.16"}
    GroupSnapshotPage:
      description: A page of records.
      x-go-omit: true
      type: object
      properties:
        records: {type: array, items: {$ref: "#/components/schemas/GroupSnapshot"}}
        num_records: {type: integer}
        _links: {$ref: "common.yaml#/components/schemas/PageLinks"}
