openapi: 3.1.0
info:
  title: ONTAP file clone tokens
  version: "9.17"
servers:
  - url: https://{cluster}/api
    variables: {cluster: {default: cluster.example.com}}
security: [{basic: []}, {bearer: []}]
paths:
  /storage/file/clone/tokens:
    get:
      operationId: listCloneTokens
      summary: List the tokens of every node.
      x-since: "9.10"
      parameters:
        - name: uuid
          in: query
          description: filters on the id.
          schema: &match {$ref: "common.yaml#/components/schemas/Match"}
        - {name: node.name, in: query, description: filters on the node's name., schema: *match}
        - {name: node.uuid, in: query, description: filters on the node's id., schema: *match}
        - {name: reserve_size, in: query, description: filters on the reserved bytes., schema: *match}
        - {name: expiry_time.limit, in: query, description: filters on the lifetime., schema: *match}
        - {name: expiry_time.left, in: query, description: filters on the time left., schema: *match}
        - $ref: "common.yaml#/components/parameters/Fields"
        - $ref: "common.yaml#/components/parameters/OrderBy"
        - $ref: "common.yaml#/components/parameters/MaxRecords"
        - $ref: "common.yaml#/components/parameters/PageTimeout"
        - $ref: "common.yaml#/components/parameters/ReturnRecords"
      responses:
        "200":
          description: A page of tokens.
          content: {application/json: {schema: {$ref: "#/components/schemas/CloneTokenPage"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    post:
      operationId: createCloneToken
      summary: Reserve split load on a node.
      x-since: "9.10"
      x-error-codes: ["13565959", "13565964", "13565997"]
      parameters:
        - $ref: "common.yaml#/components/parameters/ReturnRecords"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/CloneTokenRequest"}}}
      responses:
        "201":
          description: The token is made. Only its record holds the UUID.
          content: {application/json: {schema: {$ref: "#/components/schemas/CloneTokenPage"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /storage/file/clone/tokens/{node.uuid}/{uuid}:
    parameters:
      - {name: node.uuid, in: path, required: true, schema: {type: string}}
      - {name: uuid, in: path, required: true, schema: {type: string}}
    get:
      operationId: getCloneToken
      summary: Read one token.
      x-since: "9.10"
      x-error-codes: ["13565958"]
      parameters:
        - $ref: "common.yaml#/components/parameters/Fields"
      responses:
        "200":
          description: The token.
          content: {application/json: {schema: {$ref: "#/components/schemas/CloneToken"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    patch:
      operationId: updateCloneToken
      summary: Give a token a new lifetime.
      x-since: "9.10"
      x-error-codes: ["13565958", "13565960"]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/CloneTokenUpdate"}}}
      responses:
        "200": {$ref: "common.yaml#/components/responses/Empty"}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    delete:
      operationId: deleteCloneToken
      summary: Release a token.
      x-since: "9.10"
      x-error-codes: ["13565958", "13565961"]
      responses:
        "200": {$ref: "common.yaml#/components/responses/Empty"}
        default: {$ref: "errors.yaml#/components/responses/Error"}
components:
  securitySchemes:
    basic: {$ref: "common.yaml#/components/securitySchemes/basic"}
    bearer: {$ref: "common.yaml#/components/securitySchemes/bearer"}
  schemas:
    CloneToken:
      type: object
      description: |-
        A reservation of some of a node's capacity for splitting file clones (see [SplitLoad]).
        Pass its UUID in [FileCloneCreate] so that a busy node does not reject the clone.
      properties:
        uuid: {type: string, description: The token's id.}
        node: {$ref: "common.yaml#/components/schemas/Ref", description: The node whose capacity is reserved.}
        reserve_size: {type: integer, format: int64, description: How many bytes of capacity are reserved.}
        expiry_time: {$ref: "#/components/schemas/CloneTokenExpiry", description: says how long the token lasts.}
        _links: {$ref: "common.yaml#/components/schemas/Links", description: "holds its URL path, if Config.Links is set."}
    CloneTokenExpiry:
      type: object
      description: says how long a token lasts.
      properties:
        limit: {type: string, format: duration, description: The token's full lifetime.}
        left: {type: string, format: duration, description: How much time remained when the record was read.}
    CloneTokenRequest:
      type: object
      description: A token to create.
      x-go-name: cloneTokenRequest
      required: [node, reserve_size]
      additionalProperties: false
      properties:
        node: {$ref: "common.yaml#/components/schemas/Ref", description: "The node, by UUID."}
        reserve_size: {type: integer, format: int64, description: How many bytes to reserve. ONTAP reserves at least 4 KiB., minimum: 0}
        expiry_time: {$ref: "#/components/schemas/CloneTokenLifetime", description: says how long it lasts. The default is 60 s.}
    CloneTokenUpdate:
      type: object
      description: A change to a token.
      x-go-name: cloneTokenUpdate
      required: [expiry_time]
      additionalProperties: false
      properties:
        expiry_time: {$ref: "#/components/schemas/CloneTokenLifetime"}
    CloneTokenLifetime:
      type: object
      description: A lifetime to set.
      x-go-name: cloneTokenLifetime
      additionalProperties: false
      properties:
        limit: {type: string, description: "A count of seconds, as a string.", pattern: ^\d+$, x-go-type: time.Duration}
    CloneTokenPage:
      description: A page of records.
      x-go-omit: true
      type: object
      properties:
        records: {type: array, items: {$ref: "#/components/schemas/CloneToken"}}
        num_records: {type: integer}
        _links: {$ref: "common.yaml#/components/schemas/PageLinks"}
