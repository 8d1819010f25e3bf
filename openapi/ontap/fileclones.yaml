openapi: 3.1.0
info:
  title: ONTAP file clones
  version: "9.17"
servers:
  - url: https://{cluster}/api
    variables: {cluster: {default: cluster.example.com}}
security: [{basic: []}, {bearer: []}]
paths:
  /storage/file/clone:
    post:
      operationId: createFileClone
      summary: Clone a file, or ranges of its blocks, within a volume.
      x-since: "9.6"
      x-error-codes: ["917812", "917864", "917898", "918236", "13565952", "13565988", "13565998"]
      parameters:
        - $ref: "common.yaml#/components/parameters/JobTimeout"
        - $ref: "common.yaml#/components/parameters/ReturnRecords"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/FileCloneCreate"}}}
      responses:
        "201": {$ref: "common.yaml#/components/responses/Finished"}
        "202": {$ref: "common.yaml#/components/responses/Accepted"}
        default: {$ref: "errors.yaml#/components/responses/Error"}
components:
  securitySchemes:
    basic: {$ref: "common.yaml#/components/securitySchemes/basic"}
    bearer: {$ref: "common.yaml#/components/securitySchemes/bearer"}
  schemas:
    FileCloneCreate:
      type: object
      description: A file clone to make. Paths are relative to the volume's root, without a leading slash.
      required: [volume, source_path, destination_path]
      additionalProperties: false
      properties:
        volume: {$ref: "common.yaml#/components/schemas/Ref", description: "The volume of both files. Give its name, its UUID or both. A name alone must be unique across SVMs."}
        source_path: {type: string, description: "The file to clone. For a file in a snapshot, use [SnapshotPath]."}
        destination_path: {type: string, description: The file to write.}
        range:
          type: array
          items: {$ref: "#/components/schemas/BlockRange"}
          description: "lists the blocks to clone. If unset, the whole file is cloned."
          minItems: 1
          x-go-name: Ranges
        overwrite_destination: {type: boolean, description: says whether an existing file may be replaced.}
        autodelete: {type: boolean, description: says whether ONTAP may delete the clone when the volume fills up.}
        is_backup: {type: boolean, description: "marks the clone as a backup. It cannot be combined with Ranges."}
        token_uuid: {type: string, description: "The UUID of a [CloneToken] whose reserved capacity the clone may use. It is optional."}
    BlockRange:
      type: string
      description: The first source block, the first destination block and the number of blocks.
      pattern: ^\d+:\d+:\d+$
      x-go-handwritten: true
