openapi: 3.1.0
info:
  title: ONTAP shared components
  version: "9.17"
  description: Parameters, replies and schemas that the other ONTAP specs refer to.
paths: {}
components:
  securitySchemes:
    basic: {type: http, scheme: basic}
    bearer: {type: http, scheme: bearer, x-since: "9.14"}
  parameters:
    Fields:
      name: fields
      in: query
      description: |-
        names the fields to return, such as "name" or "svm.name". Others stay unset.
        "*" is the standard set, and "**" adds the expensive ones.
      explode: false
      schema: {type: array, items: {type: string}}
    OrderBy:
      name: order_by
      in: query
      description: gives the sort order, in entries such as "create_time desc". ONTAP reads the whole collection to sort it.
      explode: false
      schema: {type: array, items: {type: string}}
    MaxRecords:
      name: max_records
      in: query
      description: The size of a page, not a limit on the list.
      schema: {type: integer, minimum: 1}
    PageTimeout:
      name: return_timeout
      in: query
      description: How long ONTAP may gather one page before it sends a short one. At most 120 s; the default is 15 s.
      x-go-seconds: true
      schema: {type: integer, minimum: 0, maximum: 120}
    JobTimeout:
      name: return_timeout
      in: query
      description: How many seconds ONTAP holds the reply back for the job to end. The default is 0.
      x-go-omit: true
      schema: {type: integer, minimum: 0, maximum: 120}
    ReturnRecords:
      name: return_records
      in: query
      description: Whether the reply holds records. The default is true on GET and false on POST.
      x-go-omit: true
      schema: {type: boolean}
  responses:
    Empty:
      description: The change is made.
      content: {application/json: {schema: {$ref: "#/components/schemas/Empty"}}}
    Finished:
      description: The work ended in success within return_timeout.
      headers: {Location: {schema: {type: string}}}
      content: {application/json: {schema: {$ref: "#/components/schemas/WriteReply"}}}
    Accepted:
      description: A job has the work, and only the job will tell how it ends.
      headers: {Location: {schema: {type: string}}}
      content: {application/json: {schema: {$ref: "#/components/schemas/WriteReply"}}}
  schemas:
    Match:
      type: string
      description: A filter expression made of a value and the operators * | ! < > <= >= and "..". Braces or double quotes make it literal.
      x-go-handwritten: true
    Ref:
      type: object
      description: A reference to another resource. In a request, either the name or the UUID is enough.
      x-go-decoder: true
      properties:
        name: {type: string, description: The resource's name.}
        uuid: {type: string, description: "The resource's id, which some replies leave out."}
        _links: {$ref: "#/components/schemas/Links", description: holds the resource's address.}
    Links:
      type: object
      description: holds the HAL links of a record, sent only to a client that asks for them.
      x-go-decoder: true
      properties:
        self: {$ref: "#/components/schemas/Link", description: The record's own address.}
    Link:
      type: object
      description: An address on the cluster.
      x-go-decoder: true
      properties:
        href: {type: string, description: A path that starts with /api/.}
    Scope:
      type: string
      description: The level at which a policy or schedule is defined.
      x-extensible-enum:
        - {value: cluster, description: for all SVMs}
        - {value: svm, x-go-name: SVM, description: for one SVM}
    Snaplock:
      type: object
      description: The SnapLock retention of a snapshot, which runs on the cluster's compliance clock.
      x-go-decoder: true
      properties:
        expiry_time: {type: string, format: date-time, description: The end of the retention.}
        expired: {type: boolean, description: says whether the retention is over.}
        time_until_expiry: {type: string, format: duration, description: The retention left when the record was read.}
    SnaplockExpiry:
      type: object
      description: A SnapLock retention to set. Once set it can only be lengthened.
      properties:
        expiry_time: {type: string, format: date-time, description: The end of the retention.}
      additionalProperties: false
    PageLinks:
      type: object
      description: The links of a page. Only a missing next link ends a list; its query holds start.* keys that no spec lists.
      x-go-omit: true
      properties:
        self: {$ref: "#/components/schemas/Link"}
        next: {$ref: "#/components/schemas/Link"}
    WriteReply:
      type: object
      description: The reply to a write. Any part may be missing.
      x-go-omit: true
      properties:
        job: {$ref: "#/components/schemas/Ref"}
        jobs: {type: array, items: {$ref: "#/components/schemas/Ref"}}
        num_records: {type: integer}
        records: {type: array, items: {$ref: "#/components/schemas/Ref"}}
    Empty: {type: object, description: An object without members., x-go-omit: true}
