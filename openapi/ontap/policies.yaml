openapi: 3.1.0
info:
  title: ONTAP snapshot policies
  version: "9.17"
servers:
  - url: https://{cluster}/api
    variables: {cluster: {default: cluster.example.com}}
security: [{basic: []}, {bearer: []}]
paths:
  /storage/snapshot-policies:
    get:
      operationId: listPolicies
      summary: List snapshot policies.
      x-since: "9.6"
      parameters:
        - name: name
          in: query
          description: filters on the name.
          schema: &match {$ref: "common.yaml#/components/schemas/Match"}
        - {name: uuid, in: query, description: filters on the UUID., schema: *match}
        - {name: comment, in: query, description: filters on the comment., schema: *match}
        - {name: enabled, in: query, description: filters on whether the policy runs., schema: *match}
        - {name: scope, in: query, description: filters on the scope., schema: *match}
        - {name: svm.name, in: query, description: filters on the SVM's name., schema: *match}
        - {name: svm.uuid, in: query, description: filters on the SVM's UUID., schema: *match}
        - {name: copies.count, in: query, description: filters on the schedules' counts., schema: *match}
        - {name: copies.prefix, in: query, description: filters on the schedules' prefixes., schema: *match}
        - {name: copies.snapmirror_label, in: query, description: filters on the schedules' labels., schema: *match}
        - {name: copies.retention_period, in: query, description: filters on the schedules' retention., x-since: "9.12", schema: *match}
        - {name: copies.schedule.name, in: query, description: filters on the schedules' names., schema: *match}
        - {name: copies.schedule.uuid, in: query, description: filters on the schedules' UUIDs., x-since: "9.14", schema: *match}
        - $ref: "common.yaml#/components/parameters/Fields"
        - $ref: "common.yaml#/components/parameters/OrderBy"
        - $ref: "common.yaml#/components/parameters/MaxRecords"
        - $ref: "common.yaml#/components/parameters/PageTimeout"
        - $ref: "common.yaml#/components/parameters/ReturnRecords"
      responses:
        "200":
          description: A page of policies.
          content: {application/json: {schema: {$ref: "#/components/schemas/PolicyPage"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    post:
      operationId: createPolicy
      summary: Create a snapshot policy.
      x-since: "9.6"
      x-error-codes: ["918253", "1638407", "1638408", "1638413", "1638417", "1638451", "1638506", "1638508", "1638526",
        "1638527", "1638528", "1638531", "2621706"]
      parameters:
        - $ref: "common.yaml#/components/parameters/ReturnRecords"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/PolicyCreate"}}}
      responses:
        "201":
          description: The policy is made. Location ends in its UUID.
          content: {application/json: {schema: {$ref: "#/components/schemas/PolicyPage"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /storage/snapshot-policies/{uuid}:
    parameters:
      - {name: uuid, in: path, required: true, schema: {type: string}}
    get:
      operationId: getPolicy
      summary: Read one policy.
      x-since: "9.6"
      x-error-codes: ["4"]
      parameters:
        - $ref: "common.yaml#/components/parameters/Fields"
      responses:
        "200":
          description: The policy.
          content: {application/json: {schema: {$ref: "#/components/schemas/Policy"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    patch:
      operationId: updatePolicy
      summary: Switch a policy on or off, or change its comment.
      x-since: "9.6"
      x-error-codes: ["1638414", "1638531"]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/PolicyUpdate"}}}
      responses:
        "200": {$ref: "common.yaml#/components/responses/Empty"}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    delete:
      operationId: deletePolicy
      summary: Delete a policy that nothing uses.
      x-since: "9.6"
      x-error-codes: ["1638415", "1638416", "1638430", "1638431", "1638531"]
      responses:
        "200": {$ref: "common.yaml#/components/responses/Empty"}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /storage/snapshot-policies/{snapshot_policy.uuid}/schedules:
    parameters:
      - {name: snapshot_policy.uuid, in: path, required: true, schema: {type: string}}
    get:
      operationId: listPolicySchedules
      summary: List the schedules of a policy.
      x-since: "9.7"
      parameters:
        - {name: schedule.name, in: query, description: filters on the schedule's name., schema: *match}
        - {name: schedule.uuid, in: query, description: filters on the schedule's UUID., schema: *match}
        - {name: count, in: query, description: filters on the count., schema: *match}
        - {name: prefix, in: query, description: filters on the prefix., schema: *match}
        - {name: snapmirror_label, in: query, description: filters on the label., schema: *match}
        - {name: retention_period, in: query, description: filters on the retention., x-since: "9.12", schema: *match}
        - $ref: "common.yaml#/components/parameters/Fields"
        - $ref: "common.yaml#/components/parameters/OrderBy"
        - $ref: "common.yaml#/components/parameters/MaxRecords"
        - $ref: "common.yaml#/components/parameters/PageTimeout"
        - $ref: "common.yaml#/components/parameters/ReturnRecords"
      responses:
        "200":
          description: A page of the policy's schedules.
          content: {application/json: {schema: {$ref: "#/components/schemas/PolicySchedulePage"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    post:
      operationId: addPolicySchedule
      summary: Add a schedule to a policy.
      x-since: "9.7"
      x-error-codes: ["918253", "1638407", "1638408", "1638410", "1638413", "1638451", "1638508", "1638510", "1638531"]
      parameters:
        - $ref: "common.yaml#/components/parameters/ReturnRecords"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/PolicyScheduleCreate"}}}
      responses:
        "201":
          description: The schedule is added.
          content: {application/json: {schema: {$ref: "#/components/schemas/PolicySchedulePage"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /storage/snapshot-policies/{snapshot_policy.uuid}/schedules/{schedule.uuid}:
    parameters:
      - {name: snapshot_policy.uuid, in: path, required: true, schema: {type: string}}
      - {name: schedule.uuid, in: path, required: true, schema: {type: string}}
    get:
      operationId: getPolicySchedule
      summary: Read one schedule of a policy, by the id of the cluster's schedule.
      x-since: "9.7"
      x-error-codes: ["1638412"]
      parameters:
        - $ref: "common.yaml#/components/parameters/Fields"
      responses:
        "200":
          description: The policy's schedule.
          content: {application/json: {schema: {$ref: "#/components/schemas/PolicySchedule"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    patch:
      operationId: updatePolicySchedule
      summary: Change the count, label or retention of a policy's schedule.
      x-since: "9.7"
      x-error-codes: ["918253", "1638412", "1638451", "1638531"]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/PolicyScheduleUpdate"}}}
      responses:
        "200": {$ref: "common.yaml#/components/responses/Empty"}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    delete:
      operationId: removePolicySchedule
      summary: Remove a schedule, other than the last, from a policy.
      x-since: "9.7"
      x-error-codes: ["1638411", "1638412", "1638531"]
      responses:
        "200": {$ref: "common.yaml#/components/responses/Empty"}
        default: {$ref: "errors.yaml#/components/responses/Error"}
components:
  securitySchemes:
    basic: {$ref: "common.yaml#/components/securitySchemes/basic"}
    bearer: {$ref: "common.yaml#/components/securitySchemes/bearer"}
  schemas:
    Policy:
      type: object
      description: A set of rules for taking and rotating snapshots.
      properties:
        uuid: {type: string, description: identifies the policy.}
        name: {type: string, description: "The policy's name. The cluster and each SVM can have a policy with the same one."}
        comment: {type: string, description: A free-form note.}
        enabled: {type: boolean, description: says whether the policy takes snapshots.}
        scope: {$ref: "common.yaml#/components/schemas/Scope", description: says whether the cluster or an SVM owns the policy.}
        svm: {$ref: "common.yaml#/components/schemas/Ref", description: "The policy's owner, unless the cluster owns it."}
        copies: {type: array, items: {$ref: "#/components/schemas/PolicySchedule"}, description: lists the policy's schedules and how many snapshots each keeps.}
        _links: {$ref: "common.yaml#/components/schemas/Links", description: holds the record's URL if Config.Links is set.}
    PolicySchedule:
      type: object
      description: says when a policy takes snapshots, and how many of them it keeps.
      properties:
        schedule:
          $ref: "common.yaml#/components/schemas/Ref"
          description: says when snapshots are taken. In Policy.Copies it has a UUID only from ONTAP 9.14.
        count: {type: integer, description: How many snapshots are kept before the oldest is deleted.}
        prefix: {type: string, description: How the snapshots' names begin.}
        snapmirror_label: {type: string, description: "The label that the snapshots get, if any."}
        retention_period: {$ref: "#/components/schemas/Retention", description: How long SnapLock holds each snapshot., x-since: "9.12"}
        snapshot_policy: {$ref: "common.yaml#/components/schemas/Ref", description: The policy that has the schedule. It is unset in Policy.Copies.}
        _links: {$ref: "common.yaml#/components/schemas/Links", description: holds the record's URL if Config.Links is set.}
    Retention:
      type: string
      description: An ISO 8601 period of one unit, or "infinite". PT0S is none.
      pattern: ^(P\d+[YMD]|PT\d+[HMS]|infinite)$
      x-go-handwritten: true
    PolicyCreate:
      type: object
      description: A policy to create.
      required: [name, copies]
      additionalProperties: false
      properties:
        name: {type: string, description: is required. It must be unique among its owner's policies.}
        comment: {type: string, description: A free-form note.}
        enabled: {type: boolean, description: "says whether the policy takes snapshots. Nil means true.", x-go-pointer: true}
        svm: {$ref: "common.yaml#/components/schemas/Ref", description: "The policy's owner. The default is the cluster or, for an SVM's account, that SVM."}
        copies: {type: array, items: {$ref: "#/components/schemas/PolicyScheduleCreate"}, description: "lists the policy's schedules: at least one, and at most five.", minItems: 1}
    PolicyUpdate:
      type: object
      description: A change to a policy. Unset fields stay as they are.
      additionalProperties: false
      minProperties: 1
      properties:
        comment: {type: string, description: A new note. An empty one clears it., x-go-pointer: true}
        enabled: {type: boolean, description: says whether the policy takes snapshots., x-go-pointer: true}
    PolicyScheduleCreate:
      type: object
      description: A schedule to give a policy.
      required: [schedule, count]
      additionalProperties: false
      properties:
        schedule:
          $ref: "common.yaml#/components/schemas/Ref"
          description: |-
            says when to take snapshots: a schedule of the cluster, such as
            "hourly", or of the policy's SVM. Give its name, its UUID or both. The UUID
            decides; the name then counts only if no schedule has that UUID, as when a
            policy is copied from another cluster. If the role may not read schedules, the
            name is used whenever ONTAP rejects the UUID, and may then select a namesake.

            Before ONTAP 9.14 a new policy takes schedules only by name. There, create the
            policy first, and then add a schedule that shares its name with another.
        count: {type: integer, description: "How many snapshots to keep, at least one. ONTAP deletes older ones."}
        prefix: {type: string, description: How the snapshots' names begin. The default is the schedule's name.}
        snapmirror_label: {type: string, description: The label that the snapshots get.}
        retention_period: {$ref: "#/components/schemas/Retention", description: How long SnapLock holds each snapshot., x-since: "9.12"}
    PolicyScheduleUpdate:
      type: object
      description: A change to a policy's schedule. Unset fields stay as they are.
      additionalProperties: false
      minProperties: 1
      properties:
        count: {type: integer, description: How many snapshots to keep. ONTAP deletes older ones.}
        snapmirror_label: {type: string, description: A new label. An empty one clears it., x-go-pointer: true}
        retention_period: {$ref: "#/components/schemas/Retention", description: "How long SnapLock holds each snapshot. [RetainNone] removes it.", x-since: "9.12"}
    PolicyPage:
      description: A page of records.
      x-go-omit: true
      type: object
      properties:
        records: {type: array, items: {$ref: "#/components/schemas/Policy"}}
        num_records: {type: integer}
        _links: {$ref: "common.yaml#/components/schemas/PageLinks"}
    PolicySchedulePage:
      description: A page of records.
      x-go-omit: true
      type: object
      properties:
        records: {type: array, items: {$ref: "#/components/schemas/PolicySchedule"}}
        num_records: {type: integer}
        _links: {$ref: "common.yaml#/components/schemas/PageLinks"}
