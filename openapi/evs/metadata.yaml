openapi: 3.1.0
info:
  title: EVS snapshot metadata
  version: "3.50"
servers:
  - url: https://evs.{region}.otc.t-systems.com
    variables: {region: {default: eu-de}}
security: [{token: []}, {signature: []}]
paths:
  /v3/{project_id}/snapshots/{snapshot_id}/metadata:
    parameters:
      - $ref: "common.yaml#/components/parameters/ProjectID"
      - {name: snapshot_id, in: path, required: true, schema: {type: string}}
    get:
      operationId: getMetadata
      summary: Read all of a snapshot's metadata.
      x-error-codes: ["EVS.5404"]
      responses:
        "200":
          description: The metadata.
          content: {application/json: {schema: {$ref: "#/components/schemas/AllMetadata"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    post:
      operationId: mergeMetadata
      summary: Add or overwrite some keys.
      x-error-codes: ["EVS.2047", "EVS.5403", "EVS.5404"]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/AllMetadata"}}}
      responses:
        "200":
          description: All the metadata after the change.
          content: {application/json: {schema: {$ref: "#/components/schemas/AllMetadata"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    put:
      operationId: replaceMetadata
      summary: Replace all keys.
      x-error-codes: ["EVS.2047", "EVS.5403", "EVS.5404"]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/AllMetadata"}}}
      responses:
        "200":
          description: All the metadata after the change.
          content: {application/json: {schema: {$ref: "#/components/schemas/AllMetadata"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /v3/{project_id}/snapshots/{snapshot_id}/metadata/{key}:
    parameters:
      - $ref: "common.yaml#/components/parameters/ProjectID"
      - {name: snapshot_id, in: path, required: true, schema: {type: string}}
      - {name: key, in: path, required: true, schema: {type: string}}
    get:
      operationId: getMetadataKey
      summary: Read one key.
      x-error-codes: ["EVS.5404"]
      responses:
        "200":
          description: The key and its value.
          content: {application/json: {schema: {$ref: "#/components/schemas/OneMetadata"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    put:
      operationId: setMetadataKey
      summary: Set one key, which must be the same in the path and the body.
      x-error-codes: ["EVS.2047", "EVS.5403", "EVS.5404"]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/OneMetadata"}}}
      responses:
        "200":
          description: The key and its value.
          content: {application/json: {schema: {$ref: "#/components/schemas/OneMetadata"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    delete:
      operationId: deleteMetadataKey
      summary: Remove one key.
      x-error-codes: ["EVS.2047", "EVS.5403", "EVS.5404"]
      responses:
        "200":
          description: The key is removed.
        default: {$ref: "errors.yaml#/components/responses/Error"}
components:
  securitySchemes:
    token: {$ref: "common.yaml#/components/securitySchemes/token"}
    signature: {$ref: "common.yaml#/components/securitySchemes/signature"}
  schemas:
    AllMetadata:
      type: object
      description: The envelope of several keys.
      x-go-name: allMetadata
      required: [metadata]
      properties:
        metadata: {$ref: "common.yaml#/components/schemas/Metadata"}
    OneMetadata:
      type: object
      description: The envelope of one key.
      x-go-name: oneMetadata
      required: [meta]
      properties:
        meta: {$ref: "common.yaml#/components/schemas/Metadata"}
