openapi: 3.1.0
info:
  title: EVS shared components
  version: "3.50"
  description: |-
    Parameters and schemas that the other EVS specs refer to. Times are UTC without a zone, so they
    are not declared as date-time. Whatever has x-microversion needs the header
    "OpenStack-API-Version: volume <version>"; without it Cinder may ignore a filter silently.
paths: {}
components:
  securitySchemes:
    token: {type: apiKey, in: header, name: X-Auth-Token}
    signature: {type: apiKey, in: header, name: Authorization, description: An SDK-HMAC-SHA256 signature made with an access key.}
  parameters:
    ProjectID: {name: project_id, in: path, required: true, x-go-omit: true, schema: {type: string}}
    Limit:
      name: limit
      in: query
      description: The number of records per request, not in all. The default and the maximum are 1000.
      schema: {type: integer, minimum: 1, maximum: 1000}
    Offset:
      name: offset
      in: query
      description: How many records to skip at the start.
      schema: {type: integer, minimum: 0}
    Marker:
      name: marker
      in: query
      description: The id of the record after which to start.
      schema: {type: string}
    SortDir:
      name: sort_dir
      in: query
      description: The direction of the order. The default is descending.
      schema: {$ref: "#/components/schemas/SortDir"}
    WithCount:
      name: with_count
      in: query
      description: asks for the total. EVS takes it only without filters.
      x-microversion: "3.45"
      x-go-omit: true
      schema: {type: boolean}
  schemas:
    SortDir:
      type: string
      description: The direction of a list's order.
      pattern: ^(asc|desc)$
      x-extensible-enum:
        - {value: asc, description: smallest or oldest first}
        - {value: desc, description: largest or newest first}
    Metadata:
      type: object
      description: holds the keys and values that users attach to a snapshot or disk, of at most 255 characters each.
      additionalProperties: {type: string}
    PageLink:
      type: object
      description: A hint that more records may follow. Its address can name an internal host, so it is never requested.
      x-go-name: pageLink
      properties:
        rel: {type: string}
        href: {type: string, x-go-omit: true}
