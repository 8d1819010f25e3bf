openapi: 3.1.0
info:
  title: EVS disks
  version: "3.50"
servers:
  - url: https://evs.{region}.otc.t-systems.com
    variables: {region: {default: eu-de}}
security: [{token: []}, {signature: []}]
paths:
  /v3/{project_id}/volumes/detail:
    parameters:
      - $ref: "common.yaml#/components/parameters/ProjectID"
    get:
      operationId: listVolumes
      summary: List disks with all their fields, newest first.
      x-error-codes: ["EVS.1023", "EVS.1024", "EVS.1039", "EVS.1040"]
      parameters:
        - {name: name, in: query, description: The exact name., schema: {type: string}}
        - {name: status, in: query, description: The exact status., schema: {$ref: "#/components/schemas/VolumeStatus"}}
        - {name: availability_zone, in: query, description: The exact zone., schema: {type: string}}
        - {name: sort_key, in: query, description: 'One of "created_at" (the default), "id", "size" and "status".', schema: {type: string}}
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
  /v3/{project_id}/volumes/{volume_id}/action:
    parameters:
      - $ref: "common.yaml#/components/parameters/ProjectID"
      - {name: volume_id, in: path, required: true, schema: {type: string}}
    post:
      operationId: revertVolume
      summary: Put a disk back to its newest snapshot. This is Cinder's call; EVS does not document it.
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
      summary: Put a disk back to one of its snapshots. This is EVS's call; Cinder lacks it.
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
        id: {type: string, description: The id.}
        name: {type: [string, "null"], description: "The name, which other disks may share."}
        description: {type: [string, "null"], description: A free-form note.}
        status: {$ref: "#/components/schemas/VolumeStatus", description: Its condition.}
        size: {type: integer, format: int64, description: Its capacity in GiB.}
        availability_zone: {type: string, description: The zone that holds it.}
        volume_type: {type: [string, "null"], description: "Its class of storage, such as \"SSD\"."}
        snapshot_id: {type: [string, "null"], description: "The snapshot that it was made from, if any."}
        bootable: {type: string, description: Whether a server can start from it., x-go-type: bool}
        multiattach: {type: boolean, description: Whether several servers can attach it.}
        encrypted: {type: boolean, description: Whether it is encrypted.}
        metadata: {$ref: "common.yaml#/components/schemas/Metadata", description: The keys and values attached to it.}
        attachments: {type: array, items: {$ref: "#/components/schemas/Attachment"}, description: The servers that use it.}
        created_at: {type: string, x-go-type: time.Time, description: When it was made.}
        updated_at: {type: [string, "null"], x-go-type: time.Time, description: "When it last changed, if ever."}
    VolumeStatus:
      type: string
      description: The condition of a disk.
      x-extensible-enum:
        - {value: available, description: ready and detached}
        - {value: in-use, description: attached to a server}
        - {value: error, description: broken; on Cinder also a failed revert}
        - {value: rollbacking, description: EVS is rolling it back}
        - {value: error_rollbacking, description: a rollback failed and may be repeated}
        - {value: reverting, description: Cinder is reverting it}
    Attachment:
      type: object
      description: The use of a disk by one server.
      properties:
        attachment_id: {type: string, description: The id of this use.}
        server_id: {type: [string, "null"], description: The server's id.}
        host_name: {type: [string, "null"], description: The host that runs the server.}
        device: {type: [string, "null"], description: The device path in the server.}
        attached_at: {type: [string, "null"], x-go-type: time.Time, description: When it began.}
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
