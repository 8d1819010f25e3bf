openapi: 3.1.0
info:
  title: ONTAP volume snapshots
  version: "9.17"
servers:
  - url: https://{cluster}/api
    variables: {cluster: {default: cluster.example.com}}
security: [{basic: []}, {bearer: []}]
paths:
  /storage/volumes/{volume.uuid}/snapshots:
    parameters:
      - {name: volume.uuid, in: path, required: true, schema: {type: string}}
    get:
      operationId: listSnapshots
      summary: List the snapshots of one volume.
      x-since: "9.6"
      x-error-codes: ["918235", "9437613"]
      parameters: &filters
        - name: name
          in: query
          description: filters on the name.
          schema: &match {$ref: "common.yaml#/components/schemas/Match"}
        - {name: uuid, in: query, description: filters on the id., schema: *match}
        - {name: comment, in: query, description: filters on the comment., schema: *match}
        - {name: state, in: query, description: filters on the state., schema: *match}
        - {name: create_time, in: query, description: filters on the time of creation., schema: *match}
        - {name: expiry_time, in: query, description: filters on the time until which it cannot be deleted., schema: *match}
        - {name: snapmirror_label, in: query, description: filters on the SnapMirror label., x-since: "9.8", schema: *match}
        - {name: owners, in: query, description: filters on the owners., x-since: "9.7", schema: *match}
        - {name: size, in: query, description: filters on the size., x-since: "9.9", schema: *match}
        - {name: logical_size, in: query, description: filters on the logical size., x-since: "9.12", schema: *match}
        - {name: volume.name, in: query, description: filters on the volume's name., schema: *match}
        - {name: svm.name, in: query, description: filters on the SVM's name., schema: *match}
        - {name: svm.uuid, in: query, description: filters on the SVM's id., schema: *match}
        - name: snaplock_expiry_time
          in: query
          description: |-
            filters on the end of the SnapLock retention, for releases before 9.15.
            The filter is gone from NetApp's API description of 9.19; from 9.15, use SnaplockExpiry.
          schema: *match
        - {name: snaplock.expired, in: query, description: filters on whether the SnapLock retention is over., x-since: "9.15", schema: *match}
        - {name: snaplock.time_until_expiry, in: query, description: filters on how much SnapLock retention is left., x-since: "9.15", schema: *match}
        - name: snaplock.expiry_time
          in: query
          description: filters on the end of the SnapLock retention.
          x-go-name: SnaplockExpiry
          x-since: "9.15"
          schema: *match
        - {name: reclaimable_space, in: query, description: filters on the space that deleting would free., x-since: "9.10", schema: *match}
        - {name: version_uuid, in: query, description: filters on the version id., x-since: "9.11", schema: *match}
        - {name: provenance_volume.uuid, in: query, description: filters on the volume on which it was first taken., x-since: "9.11", schema: *match}
        - {name: delta.size_consumed, in: query, description: filters on the bytes changed since it was taken., x-since: "9.12", schema: *match}
        - {name: delta.time_elapsed, in: query, description: filters on the time passed since it was taken., x-since: "9.12", schema: *match}
        - {name: compress_savings, in: query, description: filters on the bytes saved by compression., x-since: "9.17", schema: *match}
        - {name: dedup_savings, in: query, description: filters on the bytes saved by deduplication., x-since: "9.17", schema: *match}
        - {name: vbn0_savings, in: query, description: filters on the bytes saved on zeroed blocks., x-since: "9.17", schema: *match}
        - $ref: "common.yaml#/components/parameters/Fields"
        - $ref: "common.yaml#/components/parameters/OrderBy"
        - $ref: "common.yaml#/components/parameters/MaxRecords"
        - $ref: "common.yaml#/components/parameters/PageTimeout"
        - $ref: "common.yaml#/components/parameters/ReturnRecords"
      responses:
        "200":
          description: A page of snapshots.
          content: {application/json: {schema: {$ref: "#/components/schemas/SnapshotPage"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    post:
      operationId: createSnapshot
      summary: Take a snapshot. Neither the reply nor the job holds its UUID; list by name for that.
      x-since: "9.6"
      x-error-codes: ["524479", "525059", "525062", "1520351", "1638433", "1638461", "1638477", "1638518", "1638532", "1638537",
        "1638574", "1638616", "1638617", "1638618", "1638630", "1638644", "2621462", "92405873"]
      parameters:
        - $ref: "common.yaml#/components/parameters/JobTimeout"
        - $ref: "common.yaml#/components/parameters/ReturnRecords"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/SnapshotCreate"}}}
      responses:
        "201": {$ref: "common.yaml#/components/responses/Finished"}
        "202": {$ref: "common.yaml#/components/responses/Accepted"}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /storage/volumes/*/snapshots:
    get:
      operationId: listAllSnapshots
      summary: List the snapshots of every volume.
      x-since: "9.6"
      x-error-codes: ["1638615"]
      x-go-params: ListSnapshotsParams
      parameters: *filters
      responses:
        "200":
          description: A page of snapshots.
          content: {application/json: {schema: {$ref: "#/components/schemas/SnapshotPage"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /storage/volumes/{volume.uuid}/snapshots/{uuid}:
    parameters:
      - {name: volume.uuid, in: path, required: true, schema: {type: string}}
      - {name: uuid, in: path, required: true, schema: {type: string}}
    get:
      operationId: getSnapshot
      summary: Read one snapshot.
      x-since: "9.6"
      x-error-codes: ["2", "262197", "1638473", "1638503", "1638600"]
      parameters:
        - $ref: "common.yaml#/components/parameters/Fields"
      responses:
        "200":
          description: The snapshot.
          content: {application/json: {schema: {$ref: "#/components/schemas/Snapshot"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    patch:
      operationId: updateSnapshot
      summary: Rename a snapshot, or change its comment, label or locks.
      x-since: "9.6"
      x-error-codes: ["524508", "542797", "1638455", "1638476", "1638477", "1638518", "1638522", "1638523", "1638524",
        "1638539", "1638554", "1638600", "1638644"]
      parameters:
        - $ref: "common.yaml#/components/parameters/JobTimeout"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/SnapshotUpdate"}}}
      responses:
        "200": {$ref: "common.yaml#/components/responses/Finished"}
        "202": {$ref: "common.yaml#/components/responses/Accepted"}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    delete:
      operationId: deleteSnapshot
      summary: Delete a snapshot that has no owner and no lock.
      x-since: "9.6"
      x-error-codes: ["2", "524481", "1638521", "1638538", "1638543", "1638555", "1638600", "1638644"]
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
    Snapshot:
      type: object
      description: A read-only image of a volume at one moment.
      x-go-decoder: true
      properties:
        uuid: {type: string, description: "The snapshot's id. It is unique only within the volume."}
        name: {type: string, description: "The snapshot's name, unique within the volume."}
        comment: {type: string, description: A free-form note.}
        create_time: {type: string, format: date-time, description: When the snapshot was taken.}
        expiry_time: {type: string, format: date-time, description: The time until which the snapshot cannot be deleted. ONTAP does not delete it at that time.}
        state: {$ref: "#/components/schemas/SnapshotState", description: says how complete a FlexGroup snapshot is. A FlexVol snapshot may have none.}
        snapmirror_label: {type: string, description: The label by which SnapMirror rules select snapshots to replicate., x-since: "9.8"}
        owners:
          type: array
          items: {type: string}
          description: "lists the features that use the snapshot and so prevent its deletion, such as \"snapmirror\" or \"volume_clone\"."
          x-since: "9.7"
        size: {type: integer, format: int64, description: How many bytes the volume used when the snapshot was taken., x-since: "9.9"}
        logical_size: {type: integer, format: int64, description: The size in bytes before storage savings., x-since: "9.12"}
        reclaimable_space:
          type: integer
          format: int64
          description: "How many bytes deleting the snapshot would free. It is set only if you name it in the fields."
          x-since: "9.10"
        delta:
          $ref: "#/components/schemas/SnapshotDelta"
          description: "says how much the volume has changed since the snapshot. It is set only if you name it in the fields."
          x-since: "9.12"
        compress_savings: {type: integer, format: int64, description: counts the bytes saved by compression., x-since: "9.17"}
        dedup_savings: {type: integer, format: int64, description: counts the bytes saved by deduplication., x-since: "9.17"}
        vbn0_savings: {type: integer, format: int64, description: counts the bytes saved on zeroed blocks., x-since: "9.17"}
        snaplock: {$ref: "common.yaml#/components/schemas/Snaplock", description: The snapshot's SnapLock retention., x-since: "9.15"}
        snaplock_expiry_time: {type: string, format: date-time, description: "The end of the SnapLock retention. From 9.15, Snaplock has it too."}
        version_uuid: {type: string, description: "identifies the snapshot's contents, and is the same in its replicas.", x-since: "9.11"}
        provenance_volume: {$ref: "#/components/schemas/Provenance", description: The volume on which it was first taken., x-since: "9.11"}
        volume: {$ref: "common.yaml#/components/schemas/Ref", description: The volume that has the snapshot.}
        svm: {$ref: "common.yaml#/components/schemas/Ref", description: The volume's SVM.}
        _links: {$ref: "common.yaml#/components/schemas/Links", description: "holds its URL path, if Config.Links is set."}
    SnapshotState:
      type: string
      description: says how complete a FlexGroup snapshot is.
      x-extensible-enum:
        - {value: valid, description: usable}
        - {value: invalid, description: missing from some constituents}
        - {value: partial, description: "taken before the FlexGroup gained constituents, so not restorable"}
        - {value: unknown, description: not determined}
        - {value: pre_conversion, description: taken while the volume was a FlexVol}
    Provenance:
      type: object
      description: The volume on which a snapshot was first taken, which may be on another cluster.
      x-go-decoder: true
      properties:
        uuid: {type: string, description: The volume's id.}
    SnapshotDelta:
      type: object
      description: "The difference between two snapshots, or between a snapshot and the live volume."
      x-go-decoder: true
      properties:
        size_consumed: {type: integer, format: int64, description: How many bytes changed.}
        time_elapsed: {type: string, format: duration, description: The time between the two.}
    SnapshotCreate:
      type: object
      description: A snapshot to take.
      required: [name]
      additionalProperties: false
      properties:
        name: {type: string, description: "is required, and must not be that of another snapshot of the volume."}
        comment: {type: string, description: A free-form note.}
        expiry_time: {type: string, format: date-time, description: The time until which the snapshot cannot be deleted. ONTAP does not delete it at that time.}
        snapmirror_label: {type: string, description: The label by which SnapMirror rules select snapshots to replicate., x-since: "9.8"}
        snaplock: {$ref: "common.yaml#/components/schemas/SnaplockExpiry", description: sets a SnapLock retention., x-since: "9.15"}
        snaplock_expiry_time: {type: string, format: date-time, description: "sets the end of a SnapLock retention. From 9.15, use Snaplock instead.", x-since: "9.12"}
    SnapshotUpdate:
      type: object
      description: A change to a snapshot. Unset fields stay as they are.
      additionalProperties: false
      minProperties: 1
      properties:
        name: {type: string, description: A new name.}
        comment: {type: string, description: A new note. An empty one clears it., x-go-pointer: true}
        expiry_time: {type: string, format: date-time, description: A new time until which the snapshot cannot be deleted.}
        snapmirror_label: {type: string, description: "A new SnapMirror label. An empty one clears it, though NetApp's API description of 9.19 allows none.", x-since: "9.8", x-go-pointer: true}
        snaplock: {$ref: "common.yaml#/components/schemas/SnaplockExpiry", description: extends the SnapLock retention., x-since: "9.15"}
        snaplock_expiry_time: {type: string, format: date-time, description: "extends the SnapLock retention. From 9.15, use Snaplock instead.", x-since: "9.12"}
    SnapshotPage:
      type: object
      description: A page of snapshots, with totals if they were asked for.
      x-go-name: snapshotTotals
      properties:
        records: {type: array, items: {$ref: "#/components/schemas/Snapshot"}}
        num_records: {type: integer, x-go-omit: true}
        reclaimable_space:
          type: integer
          format: int64
          description: How many bytes deleting all the listed snapshots would free.
          x-since: "9.10"
          x-go-pointer: true
        delta:
          $ref: "#/components/schemas/SnapshotDelta"
          description: "The difference between the two snapshots of a filter name=a,b."
          x-since: "9.12"
          x-go-pointer: true
        _links: {$ref: "common.yaml#/components/schemas/PageLinks", x-go-omit: true}
