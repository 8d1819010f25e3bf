openapi: 3.1.0
info:
  title: ONTAP jobs
  version: "9.17"
servers:
  - url: https://{cluster}/api
    variables: {cluster: {default: cluster.example.com}}
security: [{basic: []}, {bearer: []}]
paths:
  /cluster/jobs:
    get:
      operationId: listJobs
      summary: List jobs. A finished one is dropped after 300 s by default.
      x-since: "9.6"
      parameters:
        - name: uuid
          in: query
          description: filters on the job's UUID.
          schema: &match {$ref: "common.yaml#/components/schemas/Match"}
        - {name: description, in: query, description: filters on the description., schema: *match}
        - {name: state, in: query, description: filters on the state., schema: *match}
        - {name: message, in: query, description: filters on the message., schema: *match}
        - {name: code, in: query, description: filters on the code., schema: *match}
        - {name: start_time, in: query, description: filters on the time when the job began., schema: *match}
        - {name: end_time, in: query, description: filters on the time when the job ended., schema: *match}
        - {name: svm.name, in: query, description: filters on the SVM's name., x-since: "9.8", schema: *match}
        - {name: svm.uuid, in: query, description: filters on the SVM's UUID., x-since: "9.8", schema: *match}
        - {name: node.name, in: query, description: filters on the node's name., x-since: "9.11", schema: *match}
        - $ref: "common.yaml#/components/parameters/Fields"
        - $ref: "common.yaml#/components/parameters/OrderBy"
        - $ref: "common.yaml#/components/parameters/MaxRecords"
        - $ref: "common.yaml#/components/parameters/PageTimeout"
        - $ref: "common.yaml#/components/parameters/ReturnRecords"
      responses:
        "200":
          description: A page of jobs.
          content: {application/json: {schema: {$ref: "#/components/schemas/JobPage"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /cluster/jobs/{uuid}:
    parameters:
      - {name: uuid, in: path, required: true, schema: {type: string}}
    get:
      operationId: getJob
      summary: Read one job. There is no long poll, and a failed job comes with status 200.
      x-since: "9.6"
      x-error-codes: ["4", "6"]
      parameters:
        - $ref: "common.yaml#/components/parameters/Fields"
      responses:
        "200":
          description: The job.
          content: {application/json: {schema: {$ref: "#/components/schemas/Job"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    patch:
      operationId: updateJob
      summary: Ask a job to stop. Few jobs can.
      x-since: "9.6"
      x-error-codes: ["458762", "458771", "458773", "458776", "458783", "458784"]
      parameters:
        - {name: action, in: query, required: true, description: What to do., schema: {type: string, pattern: ^(cancel|pause|resume)$}}
      responses:
        "200": {$ref: "common.yaml#/components/responses/Empty"}
        default: {$ref: "errors.yaml#/components/responses/Error"}
components:
  securitySchemes:
    basic: {$ref: "common.yaml#/components/securitySchemes/basic"}
    bearer: {$ref: "common.yaml#/components/securitySchemes/bearer"}
  schemas:
    Job:
      type: object
      description: |-
        Work that ONTAP does in the background. To resume a wait in another
        process, store the whole value as JSON, or its UUID.
      properties:
        uuid: {type: string, description: identifies the job. It is empty if ONTAP did the work without a job.}
        description: {type: string, description: "says what the job does: for a REST call, its method and path."}
        state: {$ref: "#/components/schemas/State", description: The only field that says whether and how the job has ended.}
        message: {type: string, description: Its progress or result in words.}
        code: {type: integer, format: int64, description: The error code of a failed job. A running job may have a code too.}
        error: {$ref: "#/components/schemas/Failure", description: says why it failed., x-since: "9.9"}
        start_time: {type: string, format: date-time, description: When it began.}
        end_time: {type: string, format: date-time, description: When it ended.}
        svm: {$ref: "#/components/schemas/Ref", description: is the SVM that the job belongs to., x-since: "9.8"}
        node: {$ref: "#/components/schemas/Ref", description: is the node that runs the job., x-since: "9.11"}
        _links: {$ref: "common.yaml#/components/schemas/Links", x-go-omit: true}
    State:
      type: string
      description: The stage that a job has reached.
      x-extensible-enum:
        - {value: queued, description: not started}
        - {value: running, description: under way}
        - {value: paused, description: "halted, but not ended"}
        - {value: success, description: ended successfully}
        - {value: failure, description: ended with an error}
    Failure:
      type: object
      description: says why a job failed.
      properties:
        code: {type: string, description: is ONTAP's error code. A request that fails without a job gives the same one.}
        message: {type: string, description: The reason in words.}
    Ref:
      type: object
      description: A reference to the SVM or node of a job.
      properties:
        name: {type: string, description: is the name of the SVM or node.}
        uuid: {type: string, description: "is set only for an SVM."}
    JobPage:
      description: A page of records.
      x-go-omit: true
      type: object
      properties:
        records: {type: array, items: {$ref: "#/components/schemas/Job"}}
        num_records: {type: integer}
        _links: {$ref: "common.yaml#/components/schemas/PageLinks"}
