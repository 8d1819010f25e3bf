openapi: 3.1.0
info:
  title: EVS disks
  version: "3.50"
servers:
  - url: https://evs.{region}.otc.t-systems.com
    variables: {region: {default: eu-de}}
security: [{token: []}, {signature: []}]
paths:
  /v3/{project_id}/volumes:
    parameters:
      - $ref: "common.yaml#/components/parameters/ProjectID"
    post:
      operationId: createVolume
      summary: Make a disk, from a snapshot or blank. There is no job; the disk's status tells the outcome.
      x-error-codes: ["EVS.1005", "EVS.1010", "EVS.1020", "EVS.1034", "EVS.1036", "EVS.1042", "EVS.2040", "EVS.2043", "EVS.2054", "EVS.2055",
        "EVS.2071", "EVS.2072", "EVS.2096", "EVS.2143", "EVS.5404", "EVS.5413"]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/VolumeCreateRequest"}}}
      responses:
        "202":
          description: The disk, still being made.
          content: {application/json: {schema: {$ref: "#/components/schemas/VolumeReply"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /v3/{project_id}/volumes/detail:
    parameters:
      - $ref: "common.yaml#/components/parameters/ProjectID"
    get:
      operationId: listVolumes
      summary: List disks with all their fields, newest first.
      x-error-codes: ["EVS.1023", "EVS.1024", "EVS.1039", "EVS.1040"]
      parameters:
        - {name: name, in: query, description: selects the disks of exactly this name., schema: {type: string}}
        - {name: status, in: query, description: selects the disks in this status., schema: {$ref: "#/components/schemas/VolumeStatus"}}
        - {name: availability_zone, in: query, description: selects the disks in this zone., schema: {type: string}}
        - {name: sort_key, in: query, description: 'The field to order by: "created_at" (the default), "id", "size" or "status".', schema: {type: string}}
        - $ref: "common.yaml#/components/parameters/SortDir"
        - $ref: "common.yaml#/components/parameters/Limit"
        - $ref: "common.yaml#/components/parameters/Offset"
        - $ref: "common.yaml#/components/parameters/Marker"
        - $ref: "common.yaml#/components/parameters/WithCount"
      responses:
        "200":
          description: A page of disks.
          content: {application/json: {schema: {$ref: "#/components/schemas/VolumePage"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /v3/{project_id}/volumes/{volume_id}:
    parameters:
      - $ref: "common.yaml#/components/parameters/ProjectID"
      - {name: volume_id, in: path, required: true, schema: {type: string}}
    get:
      operationId: getVolume
      summary: Read one disk.
      x-error-codes: ["EVS.1002", "EVS.5404"]
      responses:
        "200":
          description: The disk.
          content: {application/json: {schema: {$ref: "#/components/schemas/VolumeReply"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    delete:
      operationId: deleteVolume
      summary: Delete a detached disk. The parameter force is left out on purpose.
      parameters:
        - {name: cascade, in: query, description: deletes the disk's snapshots with it., schema: {type: boolean}}
      x-error-codes: ["EVS.1002", "EVS.1012", "EVS.1046", "EVS.1047", "EVS.2020", "EVS.2068", "EVS.2089", "EVS.2093", "EVS.2130", "EVS.5404"]
      responses:
        "202":
          description: The deletion has begun.
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /v3/{project_id}/volumes/{volume_id}/action:
    parameters:
      - $ref: "common.yaml#/components/parameters/ProjectID"
      - {name: volume_id, in: path, required: true, schema: {type: string}}
    post:
      operationId: revertVolume
      summary: Restore a disk to its newest snapshot. This is Cinder's call; EVS does not document it.
      x-microversion: "3.40"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/RevertRequest"}}}
      responses:
        "202":
          description: The revert has begun.
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /v2/{project_id}/cloudsnapshots/{snapshot_id}/rollback:
    parameters:
      - $ref: "common.yaml#/components/parameters/ProjectID"
      - {name: snapshot_id, in: path, required: true, schema: {type: string}}
    post:
      operationId: rollbackVolume
      summary: Restore a disk to one of its snapshots. This is EVS's call, which Open Telekom Cloud said was in testing in May 2026; Cinder lacks it.
      x-error-codes: ["EVS.2043", "EVS.2105", "EVS.5404"]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/RollbackEnvelope"}}}
      responses:
        "202":
          description: The rollback has begun. Only the disk's status will show a failure.
          content: {application/json: {schema: {$ref: "#/components/schemas/RollbackEnvelope"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
components:
  securitySchemes:
    token: {$ref: "common.yaml#/components/securitySchemes/token"}
    signature: {$ref: "common.yaml#/components/securitySchemes/signature"}
  schemas:
    Volume:
      type: object
      description: A disk, with the fields that matter to snapshots.
      required: [id]
      properties:
        id: {type: string, description: identifies the disk.}
        name: {type: [string, "null"], description: "labels the disk, and need not be unique."}
        description: {type: [string, "null"], description: A free-form note.}
        status: {$ref: "#/components/schemas/VolumeStatus", description: "Its state, such as available or in-use."}
        size: {type: integer, format: int64, description: Its capacity in GiB.}
        availability_zone: {type: string, description: The zone that holds it.}
        volume_type: {type: [string, "null"], description: "Its class of storage, such as \"SSD\"."}
        snapshot_id: {type: [string, "null"], description: "identifies the snapshot that it was made from, if any."}
        source_volid: {type: [string, "null"], description: "identifies the disk that it was cloned from, if any.", x-go-name: SourceVolumeID}
        bootable: {type: string, description: says whether a server can start from it., x-go-type: bool}
        multiattach: {type: boolean, description: says whether several servers can attach it.}
        encrypted: {type: boolean, description: "says whether it is encrypted, but only on Cinder. [Volume.IsEncrypted] works on EVS too."}
        metadata: {$ref: "common.yaml#/components/schemas/Metadata", description: holds the keys and values attached to it.}
        attachments: {type: array, items: {$ref: "#/components/schemas/Attachment"}, description: lists the servers that use it.}
        created_at: {type: string, x-go-type: time.Time, description: When it was made. Some services keep only whole seconds.}
        updated_at: {type: [string, "null"], x-go-type: time.Time, description: "When it last changed, if ever."}
    VolumeStatus:
      type: string
      description: The state of a disk.
      x-extensible-enum:
        - {value: creating, description: being made}
        - {value: available, description: ready and detached}
        - {value: in-use, description: attached to a server}
        - {value: error, description: "its creation failed, or on Cinder a revert"}
        - {value: deleting, description: being deleted}
        - {value: error_deleting, description: its deletion failed}
        - {value: rollbacking, description: EVS is rolling it back}
        - {value: error_rollbacking, description: a rollback failed and may be repeated}
        - {value: reverting, description: Cinder is reverting it}
    Attachment:
      type: object
      description: The connection of a disk to one server.
      properties:
        attachment_id: {type: string, description: identifies the attachment.}
        server_id: {type: [string, "null"], description: identifies the server.}
        host_name: {type: [string, "null"], description: The host that runs the server.}
        device: {type: [string, "null"], description: The device path in the server.}
        attached_at: {type: [string, "null"], x-go-type: time.Time, description: When the disk was attached.}
    VolumeCreate:
      type: object
      description: describes a disk to make. It needs a SnapshotID, a Size, or both.
      additionalProperties: false
      properties:
        snapshot_id: {type: string, description: identifies the snapshot whose data the disk starts with. Without one the disk is blank.}
        size:
          type: integer
          format: int64
          description: |-
            The capacity in GiB. It defaults to the snapshot's, and cannot be less.
            EVS makes no data disk under 10 GiB, so if it rejects a smaller default,
            the disk is made with 10 GiB.
        name: {type: string, description: "labels the disk, in at most 255 bytes."}
        description: {type: string, description: "A free-form note, of at most 255 bytes."}
        availability_zone:
          type: string
          description: |-
            The zone to create it in. The default is the zone of the snapshot's
            disk, and EVS accepts no other. For a blank disk, EVS requires a zone.
        volume_type:
          type: string
          description: |-
            Its class of storage, such as "SSD". The default is the type of the
            snapshot's disk, and EVS accepts no other.
        metadata: {$ref: "common.yaml#/components/schemas/Metadata", description: holds the keys and values to attach.}
    VolumeCreateRequest:
      type: object
      description: The envelope of a create.
      x-go-name: volumeCreateRequest
      required: [volume]
      properties:
        volume: {$ref: "#/components/schemas/VolumeCreate"}
    VolumeReply:
      type: object
      description: The envelope of one disk.
      x-go-name: volumeReply
      required: [volume]
      properties:
        volume: {$ref: "#/components/schemas/Volume"}
    VolumePage:
      type: object
      description: A page of disks.
      x-go-name: volumePage
      required: [volumes]
      properties:
        volumes: {type: array, items: {$ref: "#/components/schemas/Volume"}, x-go-type: "wire.List[Volume]"}
        volumes_links: {type: [array, "null"], items: {$ref: "common.yaml#/components/schemas/PageLink"}, x-go-type: "[]pageLink"}
        count: {type: integer, description: The total of all pages., x-go-pointer: true}
    RevertRequest:
      type: object
      description: The envelope of a revert.
      x-go-name: revertRequest
      required: [revert]
      properties:
        revert: {$ref: "#/components/schemas/RevertSource"}
    RevertSource:
      type: object
      description: The snapshot to go back to.
      x-go-name: revertSource
      required: [snapshot_id]
      additionalProperties: false
      properties:
        snapshot_id: {type: string}
    RollbackEnvelope:
      type: object
      description: The envelope of a rollback and of its reply.
      x-go-name: rollbackEnvelope
      required: [rollback]
      properties:
        rollback: {$ref: "#/components/schemas/RollbackTarget"}
    RollbackTarget:
      type: object
      description: The disk to roll back, which must be the snapshot's own.
      x-go-name: rollbackTarget
      required: [volume_id]
      properties:
        volume_id: {type: string}
