openapi: 3.1.0
info:
  title: EVS snapshots
  version: "3.50"
servers:
  - url: https://evs.{region}.otc.t-systems.com
    variables: {region: {default: eu-de}}
security: [{token: []}, {signature: []}]
paths:
  /v3/{project_id}/snapshots:
    parameters:
      - $ref: "common.yaml#/components/parameters/ProjectID"
    get:
      operationId: listSnapshots
      summary: List snapshots, newest first.
      x-error-codes: ["EVS.1023", "EVS.1024", "EVS.1039", "EVS.1040", "EVS.2142", "EVS.5404"]
      parameters: &filters
        - {name: name, in: query, description: selects the snapshots of exactly this name., schema: {type: string}}
        - {name: status, in: query, description: selects the snapshots in this status., schema: {$ref: "#/components/schemas/SnapshotStatus"}}
        - {name: volume_id, in: query, description: selects the snapshots of this disk., schema: {type: string}}
        # EVS documents 3.31 for these and Cinder 3.34, so the higher satisfies both.
        - name: name~
          in: query
          description: selects the snapshots whose name contains this text. Cinder reads % and _ as wildcards.
          x-go-name: NameLike
          x-microversion: "3.34"
          schema: {type: string}
        - {name: status~, in: query, description: selects the snapshots whose status contains this text., x-go-name: StatusLike, x-microversion: "3.34", schema: {type: string}}
        - {name: volume_id~, in: query, description: selects the snapshots whose disk's id contains this text., x-go-name: VolumeIDLike, x-microversion: "3.34", schema: {type: string}}
        - name: sort_key
          in: query
          description: The field to order by. The default is the time of creation. EVS documents only "name".
          x-microversion: "3.30"
          schema: {type: string}
        - $ref: "common.yaml#/components/parameters/SortDir"
        - $ref: "common.yaml#/components/parameters/Limit"
        - $ref: "common.yaml#/components/parameters/Offset"
        - $ref: "common.yaml#/components/parameters/Marker"
        - $ref: "common.yaml#/components/parameters/WithCount"
      responses:
        "200":
          description: A page of snapshots.
          content: {application/json: {schema: {$ref: "#/components/schemas/SnapshotPage"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    post:
      operationId: createSnapshot
      summary: Take a snapshot. There is no job; the snapshot's status tells the outcome.
      x-error-codes: ["EVS.1002", "EVS.2068", "EVS.2089", "EVS.2130", "EVS.2409", "EVS.5404", "EVS.5413"]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/SnapshotCreateRequest"}}}
      responses:
        "202":
          description: The snapshot, still being created.
          content: {application/json: {schema: {$ref: "#/components/schemas/SnapshotReply"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /v3/{project_id}/snapshots/detail:
    parameters:
      - $ref: "common.yaml#/components/parameters/ProjectID"
    get:
      operationId: listSnapshotDetails
      summary: List snapshots with their progress, project and user.
      x-go-params: ListSnapshotsParams
      parameters: *filters
      responses:
        "200":
          description: A page of snapshots.
          content: {application/json: {schema: {$ref: "#/components/schemas/SnapshotPage"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /v3/{project_id}/snapshots/{snapshot_id}:
    parameters:
      - $ref: "common.yaml#/components/parameters/ProjectID"
      - {name: snapshot_id, in: path, required: true, schema: {type: string}}
    get:
      operationId: getSnapshot
      summary: Read one snapshot.
      x-error-codes: ["EVS.2045", "EVS.5404"]
      responses:
        "200":
          description: The snapshot.
          content: {application/json: {schema: {$ref: "#/components/schemas/SnapshotReply"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    put:
      operationId: updateSnapshot
      summary: Change a snapshot's name or description.
      x-error-codes: ["EVS.2045", "EVS.5404"]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/SnapshotUpdateRequest"}}}
      responses:
        "200":
          description: The changed snapshot.
          content: {application/json: {schema: {$ref: "#/components/schemas/SnapshotReply"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    delete:
      operationId: deleteSnapshot
      summary: Delete a snapshot whose status is available or error.
      x-error-codes: ["EVS.1047", "EVS.2019", "EVS.2045", "EVS.5404"]
      responses:
        "202":
          description: The deletion has begun.
        default: {$ref: "errors.yaml#/components/responses/Error"}
components:
  securitySchemes:
    token: {$ref: "common.yaml#/components/securitySchemes/token"}
    signature: {$ref: "common.yaml#/components/securitySchemes/signature"}
  schemas:
    Snapshot:
      type: object
      description: A copy of a disk's data at one moment.
      x-go-decoder: true
      required: [id]
      properties:
        id: {type: string, description: identifies the snapshot.}
        name: {type: [string, "null"], description: "labels the snapshot, and need not be unique."}
        description: {type: [string, "null"], description: A free-form note.}
        status: {$ref: "#/components/schemas/SnapshotStatus", description: "Its state, such as creating or available."}
        volume_id: {type: string, description: identifies the disk that it was taken of.}
        size: {type: integer, format: int64, description: The disk's size in GiB.}
        metadata: {$ref: "common.yaml#/components/schemas/Metadata", description: holds the keys and values attached to it.}
        created_at: {type: string, x-go-type: time.Time, description: When it was taken. Some services keep only whole seconds.}
        updated_at: {type: [string, "null"], x-go-type: time.Time, description: "When it last changed, if ever."}
        "os-extended-snapshot-attributes:progress":
          type: [string, "null"]
          description: How much of it has been made, such as "100%". List leaves it empty; ListDetails does not.
          x-go-name: Progress
        "os-extended-snapshot-attributes:project_id":
          type: string
          description: identifies the project that owns it. List leaves it empty; ListDetails does not.
          x-go-name: ProjectID
        user_id: {type: string, description: "identifies the user who took it, if the service reports that."}
    SnapshotStatus:
      type: string
      description: The state of a snapshot.
      x-extensible-enum:
        - {value: creating, description: being taken}
        - {value: available, description: ready for use}
        - {value: error, description: its creation failed; it can be deleted}
        - {value: deleting, description: being deleted}
        - {value: error_deleting, description: its deletion failed}
        - {value: rollbacking, description: EVS is rolling its disk back}
        - {value: restoring, description: Cinder is reverting its disk}
        - {value: backing-up, description: a backup is reading it}
    SnapshotCreate:
      type: object
      description: describes a snapshot to take.
      required: [volume_id]
      additionalProperties: false
      properties:
        volume_id: {type: string, description: identifies the disk to snapshot.}
        name: {type: string, description: "labels the snapshot, in at most 255 bytes."}
        description: {type: string, description: "A free-form note, of at most 255 bytes."}
        force: {type: boolean, description: allows a snapshot of a disk that is attached to a server.}
        metadata: {$ref: "common.yaml#/components/schemas/Metadata", description: holds the keys and values to attach.}
    SnapshotUpdate:
      type: object
      description: A change to a snapshot. Unset fields stay as they are.
      additionalProperties: false
      minProperties: 1
      properties:
        name: {type: string, description: replaces the name. An empty one clears it., x-go-pointer: true}
        description: {type: string, description: replaces the description. An empty one clears it., x-go-pointer: true}
    SnapshotCreateRequest:
      type: object
      description: The envelope of a create.
      x-go-name: snapshotCreateRequest
      required: [snapshot]
      properties:
        snapshot: {$ref: "#/components/schemas/SnapshotCreate"}
    SnapshotUpdateRequest:
      type: object
      description: The envelope of an update.
      x-go-name: snapshotUpdateRequest
      required: [snapshot]
      properties:
        snapshot: {$ref: "#/components/schemas/SnapshotUpdate"}
    SnapshotReply:
      type: object
      description: The envelope of one snapshot.
      x-go-name: snapshotReply
      required: [snapshot]
      properties:
        snapshot: {$ref: "#/components/schemas/Snapshot"}
    SnapshotPage:
      type: object
      description: A page of snapshots.
      x-go-name: snapshotPage
      required: [snapshots]
      properties:
        snapshots: {type: array, items: {$ref: "#/components/schemas/Snapshot"}, x-go-type: "wire.List[Snapshot]"}
        snapshots_links: {type: [array, "null"], items: {$ref: "common.yaml#/components/schemas/PageLink"}, x-go-type: "[]pageLink"}
        count: {type: integer, description: The total of all pages., x-go-pointer: true}
