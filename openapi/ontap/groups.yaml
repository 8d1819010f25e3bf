openapi: 3.1.0
info:
  title: ONTAP consistency groups
  version: "9.17"
servers:
  - url: https://{cluster}/api
    variables: {cluster: {default: cluster.example.com}}
security: [{basic: []}, {bearer: []}]
paths:
  /application/consistency-groups:
    get:
      operationId: listGroups
      summary: List consistency groups.
      x-since: "9.10"
      parameters:
        - name: name
          in: query
          description: filters on the name.
          schema: &match {$ref: "common.yaml#/components/schemas/Match"}
        - {name: uuid, in: query, description: filters on the UUID., schema: *match}
        - {name: svm.name, in: query, description: filters on the SVM's name., schema: *match}
        - {name: svm.uuid, in: query, description: filters on the SVM's UUID., schema: *match}
        - {name: volumes.name, in: query, description: filters on the member volumes' names., schema: *match}
        - {name: volumes.uuid, in: query, description: filters on the member volumes' UUIDs., schema: *match}
        - {name: parent_consistency_group.name, in: query, description: filters on the parent's name., schema: *match}
        - {name: parent_consistency_group.uuid, in: query, description: filters on the parent's UUID., schema: *match}
        - {name: snapshot_policy.name, in: query, description: filters on the policy's name., schema: *match}
        - {name: snapshot_policy.uuid, in: query, description: filters on the policy's UUID., schema: *match}
        - $ref: "common.yaml#/components/parameters/Fields"
        - $ref: "common.yaml#/components/parameters/OrderBy"
        - $ref: "common.yaml#/components/parameters/MaxRecords"
        - $ref: "common.yaml#/components/parameters/PageTimeout"
        - $ref: "common.yaml#/components/parameters/ReturnRecords"
      responses:
        "200":
          description: A page of groups.
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupPage"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    post:
      operationId: createGroup
      summary: Make a consistency group of existing volumes.
      x-since: "9.10"
      x-error-codes: ["2621707", "53411853", "53411860", "53411865", "53411959"]
      parameters:
        - $ref: "common.yaml#/components/parameters/JobTimeout"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/GroupRequest"}}}
      responses:
        "201": {$ref: "common.yaml#/components/responses/Finished"}
        "202": {$ref: "common.yaml#/components/responses/Accepted"}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /application/consistency-groups/{uuid}:
    parameters:
      - {name: uuid, in: path, required: true, schema: {type: string}}
    get:
      operationId: getGroup
      summary: Read one consistency group.
      x-since: "9.10"
      x-error-codes: ["53411842", "53411843", "53411844"]
      parameters:
        - $ref: "common.yaml#/components/parameters/Fields"
      responses:
        "200":
          description: The group.
          content: {application/json: {schema: {$ref: "#/components/schemas/Group"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    patch:
      operationId: updateGroup
      summary: Restore a group to a snapshot, or assign a policy.
      x-since: "9.10"
      x-error-codes: ["53411842", "53411843", "53411844", "53412027"]
      parameters:
        - $ref: "common.yaml#/components/parameters/JobTimeout"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/GroupUpdate"}}}
      responses:
        "200": {$ref: "common.yaml#/components/responses/Finished"}
        "202": {$ref: "common.yaml#/components/responses/Accepted"}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    delete:
      operationId: deleteGroup
      summary: Delete a consistency group, and leave its volumes.
      x-since: "9.10"
      x-error-codes: ["53411842", "53411843", "53411844", "53412041"]
      parameters:
        - $ref: "common.yaml#/components/parameters/JobTimeout"
      responses:
        "200": {$ref: "common.yaml#/components/responses/Finished"}
        "202": {$ref: "common.yaml#/components/responses/Accepted"}
        default: {$ref: "errors.yaml#/components/responses/Error"}
components:
  securitySchemes:
    basic: {$ref: "common.yaml#/components/securitySchemes/basic"}
    bearer: {$ref: "common.yaml#/components/securitySchemes/bearer"}
  schemas:
    Group:
      type: object
      description: "A consistency group: volumes that are snapshotted as one."
      properties:
        uuid: {type: string, description: identifies the group.}
        name: {type: string, description: "The group's name, unique within its SVM and its parent group."}
        svm: {$ref: "common.yaml#/components/schemas/Ref", description: The SVM that owns the group.}
        volumes: {type: array, items: {$ref: "common.yaml#/components/schemas/Ref"}, description: "lists the group's volumes or, for a parent group, those of its children. On ASA r2 the members are LUNs or namespaces instead."}
        parent_consistency_group: {$ref: "common.yaml#/components/schemas/Ref", description: "The group that contains it, if any."}
        consistency_groups: {type: array, items: {$ref: "#/components/schemas/ChildGroup"}, x-go-type: "[]Ref", description: lists the groups that it contains.}
        snapshot_policy: {$ref: "common.yaml#/components/schemas/Ref", description: The policy that takes its scheduled snapshots.}
        replication_relationships: {type: array, items: {$ref: "#/components/schemas/ReplicationRelationship"}, description: "lists the group's SnapMirror relationships. A child group has none, as they are its parent's.", x-since: "9.13"}
        _links: {$ref: "common.yaml#/components/schemas/Links", description: holds the record's URL if Config.Links is set.}
    ReplicationRelationship:
      type: object
      description: A SnapMirror relationship that a group takes part in.
      properties:
        uuid: {type: string, description: identifies the relationship.}
        is_source: {type: boolean, description: "is true if the group is copied elsewhere, and false if it is the copy."}
    ChildGroup:
      type: object
      description: A group within its parent's record.
      x-go-name: childGroup
      properties:
        uuid: {type: string, x-go-omit: true}
        name: {type: string, x-go-omit: true}
        volumes: {type: array, items: {$ref: "common.yaml#/components/schemas/Ref"}}
        _links: {type: object, x-go-omit: true}
    GroupRequest:
      type: object
      description: A group to make.
      x-go-name: groupRequest
      required: [name, volumes]
      additionalProperties: false
      properties:
        name: {type: string}
        svm: {$ref: "common.yaml#/components/schemas/Ref"}
        volumes: {type: array, items: {$ref: "#/components/schemas/GroupMember"}, minItems: 1}
    GroupMember:
      type: object
      description: A volume of a new group. Its UUID cannot be given.
      x-go-name: groupMember
      required: [name, provisioning_options]
      additionalProperties: false
      properties:
        name: {type: string}
        provisioning_options: {$ref: "#/components/schemas/Provisioning"}
    Provisioning:
      type: object
      description: says whether a member exists ("add") or is to be made ("create").
      x-go-name: provisioning
      required: [action]
      additionalProperties: false
      properties:
        action: {type: string, pattern: ^add$}
    GroupUpdate:
      type: object
      description: A change to a group.
      x-go-name: groupUpdate
      additionalProperties: false
      minProperties: 1
      properties:
        restore_to: {$ref: "#/components/schemas/GroupRestore", description: The state to go back to.}
        snapshot_policy: {$ref: "common.yaml#/components/schemas/Ref", description: The policy to assign.}
    GroupRestore:
      type: object
      description: The state that a group goes back to.
      x-go-name: groupRestore
      additionalProperties: false
      properties:
        snapshot: {$ref: "common.yaml#/components/schemas/Ref", description: A snapshot of the group.}
    GroupPage:
      description: A page of records.
      x-go-omit: true
      type: object
      properties:
        records: {type: array, items: {$ref: "#/components/schemas/Group"}}
        num_records: {type: integer}
        _links: {$ref: "common.yaml#/components/schemas/PageLinks"}
