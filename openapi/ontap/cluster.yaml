openapi: 3.1.0
info:
  title: ONTAP cluster, nodes and schedules
  version: "9.17"
servers:
  - url: https://{cluster}/api
    variables: {cluster: {default: cluster.example.com}}
security: [{basic: []}, {bearer: []}]
paths:
  /cluster:
    get:
      operationId: getCluster
      summary: Read the cluster's name and release.
      x-since: "9.6"
      x-error-codes: ["6"]
      parameters:
        - $ref: "common.yaml#/components/parameters/Fields"
      responses:
        "200":
          description: The cluster.
          content: {application/json: {schema: {$ref: "#/components/schemas/Cluster"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /cluster/nodes:
    get:
      operationId: listNodes
      summary: List nodes.
      x-since: "9.6"
      parameters:
        - name: name
          in: query
          description: filters on the name.
          schema: &match {$ref: "common.yaml#/components/schemas/Match"}
        - {name: uuid, in: query, description: filters on the UUID., schema: *match}
        - {name: state, in: query, description: filters on the state., x-since: "9.7", schema: *match}
        - $ref: "common.yaml#/components/parameters/Fields"
        - $ref: "common.yaml#/components/parameters/OrderBy"
        - $ref: "common.yaml#/components/parameters/MaxRecords"
        - $ref: "common.yaml#/components/parameters/PageTimeout"
        - $ref: "common.yaml#/components/parameters/ReturnRecords"
      responses:
        "200":
          description: A page of nodes.
          content: {application/json: {schema: {$ref: "#/components/schemas/NodePage"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /cluster/schedules:
    get:
      operationId: listSchedules
      summary: List the schedules that a policy can use.
      x-since: "9.6"
      parameters:
        - {name: name, in: query, description: filters on the name., schema: *match}
        - {name: uuid, in: query, description: filters on the UUID., schema: *match}
        - {name: type, in: query, description: filters on the type., schema: *match}
        - {name: interval, in: query, description: filters on the interval., schema: *match}
        - {name: scope, in: query, description: filters on the scope., x-since: "9.10", schema: *match}
        - {name: svm.name, in: query, description: filters on the SVM's name., x-since: "9.10", schema: *match}
        - {name: svm.uuid, in: query, description: filters on the SVM's UUID., x-since: "9.10", schema: *match}
        - $ref: "common.yaml#/components/parameters/Fields"
        - $ref: "common.yaml#/components/parameters/OrderBy"
        - $ref: "common.yaml#/components/parameters/MaxRecords"
        - $ref: "common.yaml#/components/parameters/PageTimeout"
        - $ref: "common.yaml#/components/parameters/ReturnRecords"
      responses:
        "200":
          description: A page of schedules.
          content: {application/json: {schema: {$ref: "#/components/schemas/SchedulePage"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    post:
      operationId: createSchedule
      summary: Create a cron or an interval schedule.
      x-since: "9.6"
      x-error-codes: ["1", "458788", "459760", "459763", "459764", "460783", "460784"]
      parameters:
        - $ref: "common.yaml#/components/parameters/ReturnRecords"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/ScheduleRequest"}}}
      responses:
        "201":
          description: The schedule is made.
          content: {application/json: {schema: {$ref: "#/components/schemas/SchedulePage"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /cluster/schedules/{uuid}:
    parameters:
      - {name: uuid, in: path, required: true, schema: {type: string}}
    get:
      operationId: getSchedule
      summary: Read one schedule.
      x-since: "9.6"
      x-error-codes: ["4"]
      parameters:
        - $ref: "common.yaml#/components/parameters/Fields"
      responses:
        "200":
          description: The schedule.
          content: {application/json: {schema: {$ref: "#/components/schemas/Schedule"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    patch:
      operationId: updateSchedule
      summary: Change when a schedule runs.
      x-since: "9.6"
      x-error-codes: ["458788", "459760", "459761", "460783", "461785", "461786"]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/ScheduleChange"}}}
      responses:
        "200": {$ref: "common.yaml#/components/responses/Empty"}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    delete:
      operationId: deleteSchedule
      summary: Delete a schedule that nothing uses.
      x-since: "9.6"
      x-error-codes: ["459758", "459761", "459762"]
      responses:
        "200": {$ref: "common.yaml#/components/responses/Empty"}
        default: {$ref: "errors.yaml#/components/responses/Error"}
components:
  securitySchemes:
    basic: {$ref: "common.yaml#/components/securitySchemes/basic"}
    bearer: {$ref: "common.yaml#/components/securitySchemes/bearer"}
  schemas:
    Cluster:
      type: object
      description: The identity and release of a cluster.
      properties:
        uuid: {type: string, description: identifies the cluster.}
        name: {type: string, description: The cluster's name.}
        version: {$ref: "#/components/schemas/Version", description: The release of its oldest node.}
        _links: {$ref: "common.yaml#/components/schemas/Links", description: holds the record's URL if Config.Links is set.}
    Version:
      type: object
      description: An ONTAP release.
      properties:
        full: {type: string, description: "The long form, with the patch level and build date."}
        generation: {type: integer, description: The 9 of 9.13.1.}
        major: {type: integer, description: The 13 of 9.13.1.}
        minor: {type: integer, description: The 1 of 9.13.1.}
    Node:
      type: object
      description: A controller of the cluster.
      properties:
        uuid: {type: string, description: identifies the node.}
        name: {type: string, description: The node's name.}
        model: {type: string, x-go-omit: true}
        is_all_flash_optimized: {type: boolean, x-go-omit: true}
        is_all_flash_select_optimized: {type: boolean, x-go-omit: true}
        state: {type: string, description: "The node's condition, such as \"up\".", x-since: "9.7"}
        _links: {$ref: "common.yaml#/components/schemas/Links", description: holds the record's URL if Config.Links is set.}
    Schedule:
      type: object
      description: A named series of times.
      properties:
        uuid: {type: string, description: identifies the schedule.}
        name: {type: string, description: "The schedule's name. The cluster and an SVM can each have a schedule with the same one."}
        type: {type: string, description: "Either \"cron\" or \"interval\", which says which of those fields is set."}
        interval: {type: string, format: duration, description: The time between runs.}
        cluster: {$ref: "common.yaml#/components/schemas/Ref", description: "The cluster that has the schedule. A MetroCluster lists the schedules of both sites."}
        cron: {$ref: "#/components/schemas/Cron", description: gives the times of the runs.}
        scope: {$ref: "common.yaml#/components/schemas/Scope", description: says whether the cluster or an SVM owns the schedule., x-since: "9.10"}
        svm: {$ref: "common.yaml#/components/schemas/Ref", description: "The schedule's owner, unless the cluster owns it.", x-since: "9.10"}
        _links: {$ref: "common.yaml#/components/schemas/Links", description: holds the record's URL if Config.Links is set.}
    ScheduleRequest:
      type: object
      description: A schedule to create, with either a cron or an interval.
      x-go-name: scheduleRequest
      required: [name]
      additionalProperties: false
      properties:
        name: {type: string, minLength: 1, maxLength: 256}
        svm: {$ref: "common.yaml#/components/schemas/Ref"}
        cron: {$ref: "#/components/schemas/Cron"}
        interval: {type: string, pattern: ^P, description: An ISO 8601 duration.}
    ScheduleChange:
      type: object
      description: A schedule's new cron or interval.
      x-go-name: scheduleChange
      additionalProperties: false
      minProperties: 1
      properties:
        cron: {$ref: "#/components/schemas/Cron"}
        interval: {type: string, pattern: ^P, description: An ISO 8601 duration.}
    Cron:
      type: object
      description: A set of calendar times. An empty list allows every value.
      properties:
        minutes: {type: array, items: {type: integer}, description: "lists minutes of the hour, from 0 to 59."}
        hours: {type: array, items: {type: integer}, description: "lists hours of the day, from 0 to 23."}
        days: {type: array, items: {type: integer}, description: "lists days of the month, from 1 to 31."}
        weekdays: {type: array, items: {type: integer}, description: "lists days of the week, from 0 (Sunday) to 6."}
        months: {type: array, items: {type: integer}, description: "lists months of the year, from 1 to 12."}
    NodePage:
      description: A page of records.
      x-go-omit: true
      type: object
      properties:
        records: {type: array, items: {$ref: "#/components/schemas/Node"}}
        num_records: {type: integer}
        _links: {$ref: "common.yaml#/components/schemas/PageLinks"}
    SchedulePage:
      description: A page of records.
      x-go-omit: true
      type: object
      properties:
        records: {type: array, items: {$ref: "#/components/schemas/Schedule"}}
        num_records: {type: integer}
        _links: {$ref: "common.yaml#/components/schemas/PageLinks"}
