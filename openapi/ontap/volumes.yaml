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
          description: A filter on the name.
          schema: &match {$ref: "common.yaml#/components/schemas/Match"}
        - {name: uuid, in: query, description: A filter on the id., schema: *match}
        - {name: svm.name, in: query, description: A filter on the SVM's name., schema: *match}
        - {name: svm.uuid, in: query, description: A filter on the SVM's id., schema: *match}
        - {name: state, in: query, description: A filter on the state., schema: *match}
        - {name: type, in: query, description: A filter on the type., schema: *match}
        - {name: style, in: query, description: A filter on the style., schema: *match}
        - {name: size, in: query, description: A filter on the size., schema: *match}
        - {name: comment, in: query, description: A filter on the comment., schema: *match}
        - {name: create_time, in: query, description: A filter on the time of creation., schema: *match}
        - {name: snapshot_policy.name, in: query, description: A filter on the policy's name., schema: *match}
        - {name: snapshot_policy.uuid, in: query, description: A filter on the policy's id., schema: *match}
        - {name: snapshot_count, in: query, description: A filter on the number of snapshots., x-since: "9.10", schema: *match}
        - {name: snapshot_locking_enabled, in: query, description: A filter on whether snapshots can be locked., x-since: "9.12", schema: *match}
        - {name: consistency_group.name, in: query, description: A filter on the group's name., x-since: "9.10", schema: *match}
        - {name: consistency_group.uuid, in: query, description: A filter on the group's id., x-since: "9.10", schema: *match}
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
      summary: Restore a volume or one file, or assign a policy.
      x-since: "9.6"
      x-error-codes: ["524511", "917617", "918251", "1638480", "1638590", "9437886"]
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
        content: {application/json: {schema: {$ref: "#/components/schemas/VolumeUpdate"}}}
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
      properties:
        uuid: {type: string, description: "The id, which survives a move."}
        name: {type: string, description: "The name, unique within the SVM."}
        comment: {type: string, description: A free-form note.}
        create_time: {type: string, format: date-time, description: When it was made.}
        svm: {$ref: "common.yaml#/components/schemas/Ref", description: The SVM that serves it.}
        state: {type: string, description: "One of \"online\", \"offline\", \"restricted\", \"mixed\" and \"error\"."}
        type: {type: string, description: "One of \"rw\" (writable), \"dp\" (a mirror) and \"ls\" (load sharing)."}
        style: {type: string, description: "One of \"flexvol\", \"flexgroup\" and \"flexgroup_constituent\"."}
        size: {type: integer, format: int64, description: Its capacity in bytes.}
        snapshot_policy: {$ref: "common.yaml#/components/schemas/Ref", description: The policy that schedules its snapshots.}
        snapshot_count: {type: integer, description: How many snapshots it has., x-since: "9.10"}
        snapshot_locking_enabled: {type: boolean, description: Whether its snapshots can have a SnapLock retention., x-since: "9.12"}
        consistency_group: {$ref: "common.yaml#/components/schemas/Ref", description: The group that it belongs to., x-since: "9.10"}
        _links: {$ref: "common.yaml#/components/schemas/Links", description: Its address.}
    VolumeUpdate:
      type: object
      description: A change to a volume.
      x-go-name: volumeUpdate
      additionalProperties: false
      properties:
        snapshot_policy: {$ref: "common.yaml#/components/schemas/Ref", description: The policy to assign.}
    VolumePage:
      description: A page of records.
      x-go-omit: true
      type: object
      properties:
        records: {type: array, items: {$ref: "#/components/schemas/Volume"}}
        num_records: {type: integer}
        _links: {$ref: "common.yaml#/components/schemas/PageLinks"}
