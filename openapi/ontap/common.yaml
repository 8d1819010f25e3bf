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
        names the fields to return, such as "name" or "svm.name". The others stay unset.
        "*" is the standard set, and "**" adds those that are expensive for ONTAP to compute.
      explode: false
      schema: {type: array, items: {type: string}}
    OrderBy:
      name: order_by
      in: query
      description: sorts the list by entries such as "create_time desc". This is slow for a large collection, since ONTAP must read all of it.
      explode: false
      schema: {type: array, items: {type: string}}
    MaxRecords:
      name: max_records
      in: query
      description: The number of records in a page. It does not limit the length of the list.
      schema: {type: integer, minimum: 1}
    PageTimeout:
      name: return_timeout
      in: query
      description: How long ONTAP may spend on one page before it sends the records that it has. The default is 15 s, and the maximum 120 s.
      x-go-seconds: true
      schema: {type: integer, minimum: 0, maximum: 120}
    JobTimeout:
      name: return_timeout
      in: query
      description: How many seconds ONTAP waits for the job before it replies. The default is 0.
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
      description: ONTAP has started a job, which will report the outcome.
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
        _links: {$ref: "#/components/schemas/Links", description: "holds the resource's URL path, if Config.Links is set."}
    Links:
      type: object
      description: holds a record's HAL links. ONTAP sends them only if Config.Links is set.
      x-go-decoder: true
      properties:
        self: {$ref: "#/components/schemas/Link", description: The link to the record itself.}
    Link:
      type: object
      description: A link to a resource in the cluster's API.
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
      description: |-
        A snapshot's SnapLock retention, during which it cannot be deleted.
        ONTAP measures it by the cluster's compliance clock, which can run behind real time.
      x-go-decoder: true
      properties:
        expiry_time: {type: string, format: date-time, description: The end of the retention.}
        expired: {type: boolean, description: says whether the retention is over.}
        time_until_expiry: {type: string, format: duration, description: How much of the retention was left when the record was read.}
    SnaplockExpiry:
      type: object
      description: A SnapLock retention to set. Once set, it can be extended but not shortened.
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
