openapi: 3.1.0
info:
  title: EVS quota
  version: "3.50"
servers:
  - url: https://evs.{region}.otc.t-systems.com
    variables: {region: {default: eu-de}}
security: [{token: []}, {signature: []}]
paths:
  /v3/{project_id}/os-quota-sets/{target_project_id}:
    parameters:
      - $ref: "common.yaml#/components/parameters/ProjectID"
      - {name: target_project_id, in: path, required: true, description: The same project., x-go-omit: true, schema: {type: string}}
    get:
      operationId: getQuota
      summary: Read the project's limits and their use.
      parameters:
        - {name: usage, in: query, required: true, description: Always true., schema: {type: boolean}}
      responses:
        "200":
          description: The quota.
          content: {application/json: {schema: {$ref: "#/components/schemas/QuotaReply"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
components:
  securitySchemes:
    token: {$ref: "common.yaml#/components/securitySchemes/token"}
    signature: {$ref: "common.yaml#/components/securitySchemes/signature"}
  schemas:
    Quota:
      type: object
      description: holds a project's limits on snapshots, disks and capacity.
      properties:
        snapshots: {$ref: "#/components/schemas/Usage", description: counts the snapshots.}
        volumes: {$ref: "#/components/schemas/Usage", description: counts the disks.}
        gigabytes: {$ref: "#/components/schemas/Usage", description: counts the GiB of disks and snapshots together.}
    Usage:
      type: object
      description: A limit and how much of it is taken.
      properties:
        limit: {type: integer, format: int64, description: "The most allowed, or -1 for no limit."}
        in_use: {type: integer, format: int64, description: counts what exists.}
        reserved: {type: integer, format: int64, description: counts what is being made.}
    QuotaReply:
      type: object
      description: The envelope of a quota.
      x-go-name: quotaReply
      required: [quota_set]
      properties:
        quota_set: {$ref: "#/components/schemas/Quota"}
