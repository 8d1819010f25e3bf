openapi: 3.1.0
info:
  title: ONTAP file clone splits
  version: "9.17"
servers:
  - url: https://{cluster}/api
    variables: {cluster: {default: cluster.example.com}}
security: [{basic: []}, {bearer: []}]
paths:
  /storage/file/clone/split-status:
    get:
      operationId: listSplitStatus
      summary: List the split status of every volume.
      x-since: "9.10"
      parameters:
        - name: volume.name
          in: query
          description: filters on the volume's name.
          schema: &match {$ref: "common.yaml#/components/schemas/Match"}
        - {name: volume.uuid, in: query, description: filters on the volume's UUID., schema: *match}
        - {name: svm.name, in: query, description: filters on the SVM's name., schema: *match}
        - {name: svm.uuid, in: query, description: filters on the SVM's UUID., schema: *match}
        - {name: pending_splits, in: query, description: filters on the number of pending splits., schema: *match}
        - {name: unsplit_size, in: query, description: filters on the unsplit bytes., x-since: "9.15", schema: *match}
        - $ref: "common.yaml#/components/parameters/Fields"
        - $ref: "common.yaml#/components/parameters/OrderBy"
        - $ref: "common.yaml#/components/parameters/MaxRecords"
        - $ref: "common.yaml#/components/parameters/PageTimeout"
        - $ref: "common.yaml#/components/parameters/ReturnRecords"
      responses:
        "200":
          description: A page of volumes' split status.
          content: {application/json: {schema: {$ref: "#/components/schemas/SplitStatusPage"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /storage/file/clone/split-status/{volume.uuid}:
    parameters:
      - {name: volume.uuid, in: path, required: true, schema: {type: string}}
    get:
      operationId: getSplitStatus
      summary: Read one volume's split status.
      x-since: "9.10"
      x-error-codes: ["4"]
      parameters:
        - $ref: "common.yaml#/components/parameters/Fields"
      responses:
        "200":
          description: The volume's split status.
          content: {application/json: {schema: {$ref: "#/components/schemas/SplitStatus"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /storage/file/clone/split-loads:
    get:
      operationId: listSplitLoads
      summary: List the split load of every node.
      x-since: "9.10"
      parameters:
        - {name: node.name, in: query, description: filters on the node's name., schema: *match}
        - {name: node.uuid, in: query, description: filters on the node's UUID., schema: *match}
        - {name: load.maximum, in: query, description: filters on the maximum., schema: *match}
        - {name: load.current, in: query, description: filters on the running load., schema: *match}
        - {name: load.token_reserved, in: query, description: filters on the reserved load., schema: *match}
        - {name: load.allowable, in: query, description: filters on the free load., schema: *match}
        - $ref: "common.yaml#/components/parameters/Fields"
        - $ref: "common.yaml#/components/parameters/OrderBy"
        - $ref: "common.yaml#/components/parameters/MaxRecords"
        - $ref: "common.yaml#/components/parameters/PageTimeout"
        - $ref: "common.yaml#/components/parameters/ReturnRecords"
      responses:
        "200":
          description: A page of nodes' split loads.
          content: {application/json: {schema: {$ref: "#/components/schemas/SplitLoadPage"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /storage/file/clone/split-loads/{node.uuid}:
    parameters:
      - {name: node.uuid, in: path, required: true, schema: {type: string}}
    get:
      operationId: getSplitLoad
      summary: Read one node's split load.
      x-since: "9.10"
      x-error-codes: ["4"]
      parameters:
        - $ref: "common.yaml#/components/parameters/Fields"
      responses:
        "200":
          description: The node's split load.
          content: {application/json: {schema: {$ref: "#/components/schemas/SplitLoad"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    patch:
      operationId: updateSplitLoad
      summary: Set a node's maximum split load.
      x-since: "9.10"
      x-error-codes: ["13565966"]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/SplitLoadUpdate"}}}
      responses:
        "200": {$ref: "common.yaml#/components/responses/Empty"}
        default: {$ref: "errors.yaml#/components/responses/Error"}
components:
  securitySchemes:
    basic: {$ref: "common.yaml#/components/securitySchemes/basic"}
    bearer: {$ref: "common.yaml#/components/securitySchemes/bearer"}
  schemas:
    SplitStatus:
      type: object
      description: says how far a volume's file clones are from being split from their sources.
      properties:
        volume: {$ref: "common.yaml#/components/schemas/Ref", description: The volume that has the file clones.}
        svm: {$ref: "common.yaml#/components/schemas/Ref", description: The SVM that owns the volume.}
        pending_splits: {type: integer, description: How many files are still being split.}
        unsplit_size: {type: integer, format: int64, description: How many bytes are not yet split.}
        unsplit_clone_size: {type: integer, format: int64, description: The name of unsplit_size before 9.15., x-go-omit: true}
        _links: {$ref: "common.yaml#/components/schemas/Links", description: holds the record's URL if Config.Links is set.}
    SplitLoad:
      type: object
      description: A node's capacity for splitting file clones.
      properties:
        node: {$ref: "common.yaml#/components/schemas/Ref", description: The node that has this capacity.}
        load: {$ref: "#/components/schemas/Load", description: The capacity and its use.}
        _links: {$ref: "common.yaml#/components/schemas/Links", description: holds the record's URL if Config.Links is set.}
    Load:
      type: object
      description: A node's capacity for splitting file clones, and its use, in bytes. A node at its maximum rejects new file clones.
      properties:
        maximum: {type: integer, format: int64, description: The capacity.}
        current: {type: integer, format: int64, description: How much is being split now.}
        token_reserved: {type: integer, format: int64, description: How much tokens have reserved.}
        allowable: {type: integer, format: int64, description: How much more the node accepts.}
    SplitLoadUpdate:
      type: object
      description: A change to a node's split load.
      x-go-name: splitLoadUpdate
      required: [load]
      additionalProperties: false
      properties:
        load: {$ref: "#/components/schemas/LoadUpdate"}
    LoadUpdate:
      type: object
      description: A new capacity.
      x-go-name: loadUpdate
      required: [maximum]
      additionalProperties: false
      properties:
        maximum: {type: integer, format: int64, description: "The capacity in bytes, from 4 KiB to 675 TiB.", minimum: 4096}
    SplitStatusPage:
      description: A page of records.
      x-go-omit: true
      type: object
      properties:
        records: {type: array, items: {$ref: "#/components/schemas/SplitStatus"}}
        num_records: {type: integer}
        _links: {$ref: "common.yaml#/components/schemas/PageLinks"}
    SplitLoadPage:
      description: A page of records.
      x-go-omit: true
      type: object
      properties:
        records: {type: array, items: {$ref: "#/components/schemas/SplitLoad"}}
        num_records: {type: integer}
        _links: {$ref: "common.yaml#/components/schemas/PageLinks"}
