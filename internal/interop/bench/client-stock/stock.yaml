openapi: 3.0.3
info:
  title: The snapshot list, as a user of stock oapi-codegen would describe it
  description: It has only the fields that the benchmark's records hold, which favours this client.
  version: "1"
paths:
  /storage/volumes/{volume}/snapshots:
    get:
      operationId: listSnapshots
      parameters:
        - {name: volume, in: path, required: true, schema: {type: string}}
        - {name: max_records, in: query, schema: {type: integer}}
      responses:
        "200":
          description: A page.
          content: {application/json: {schema: {$ref: "#/components/schemas/Page"}}}
components:
  schemas:
    Page:
      type: object
      properties:
        records: {type: array, items: {$ref: "#/components/schemas/Snapshot"}}
        num_records: {type: integer}
        _links: {$ref: "#/components/schemas/Links"}
    Snapshot:
      type: object
      properties:
        uuid: {type: string}
        name: {type: string}
        comment: {type: string}
        state: {type: string}
        snapmirror_label: {type: string}
        create_time: {type: string, format: date-time}
        expiry_time: {type: string, format: date-time}
        snaplock_expiry_time: {type: string, format: date-time}
        size: {type: integer, format: int64}
        owners: {type: array, items: {type: string}}
        volume: {$ref: "#/components/schemas/Ref"}
        svm: {$ref: "#/components/schemas/Ref"}
        _links: {$ref: "#/components/schemas/Links"}
    Ref:
      type: object
      properties:
        uuid: {type: string}
        name: {type: string}
        _links: {$ref: "#/components/schemas/Links"}
    Links:
      type: object
      properties:
        self: {$ref: "#/components/schemas/Link"}
        next: {$ref: "#/components/schemas/Link"}
    Link:
      type: object
      properties:
        href: {type: string}
