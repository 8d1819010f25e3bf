openapi: 3.1.0
info:
  title: EVS errors
  version: "3.50"
  description: The error replies of EVS, Cinder, IAM and the API gateway, and the meaning of each code.
paths: {}
components:
  responses:
    Error:
      description: An error reply. Proxies and unknown routes answer in HTML or plain text instead.
      headers: {Retry-After: {schema: {type: string}}}
      content: {application/json: {schema: {$ref: "#/components/schemas/ErrorReply"}}}
  schemas:
    ErrorReply:
      description: The body of an error reply.
      x-go-omit: true
      anyOf:
        - $ref: "#/components/schemas/WrappedFault"
        - $ref: "#/components/schemas/GatewayFault"
    WrappedFault:
      type: object
      description: A fault under one key, such as error, badRequest, itemNotFound, overLimit or computeFault.
      x-go-omit: true
      minProperties: 1
      maxProperties: 1
      additionalProperties: {$ref: "#/components/schemas/Fault"}
    Fault:
      type: object
      description: A service's account of an error.
      x-go-name: fault
      required: [message]
      properties:
        code:
          description: An EVS code, or from Cinder and IAM the HTTP status as a number.
          x-go-type: string
          anyOf: [{$ref: "#/components/schemas/ErrorCode"}, {type: integer}]
        message: {type: string}
    GatewayFault:
      type: object
      description: The API gateway's account of an error.
      x-go-name: gatewayFault
      required: [error_code]
      properties:
        error_code: {type: string}
        error_msg: {type: string}
        request_id: {type: string}
    ErrorCode:
      type: string
      description: A prefix and a number. The list is not complete, and APIGW is another spelling of APIG.
      x-error-kinds:
        Common.0011: {kind: Invalid, meaning: the job id is not valid}
        Common.0013: {kind: Unauthorized, meaning: the token has expired or is cut off}
        Common.0018: {kind: Forbidden, meaning: the token is for another project}
        EVS.0001: {kind: Invalid, meaning: the project id is not valid}
        EVS.0002: {kind: Unauthorized, meaning: the token is not valid}
        EVS.0003: {kind: Forbidden, meaning: the account lacks the permission}
        EVS.1002: {kind: Invalid, meaning: the disk id is not valid}
        EVS.1005: {kind: Limit, meaning: the metadata is too large}
        EVS.1010: {kind: Invalid, meaning: the size is not valid}
        EVS.1012: {kind: Forbidden, meaning: the disk is a temporary one that the service keeps for itself}
        EVS.1013: {kind: Invalid, meaning: the body cannot be read}
        EVS.1018: {kind: Invalid, meaning: a value has the wrong type}
        EVS.1020: {kind: Invalid, meaning: the disk type is not valid}
        EVS.1023: {kind: Invalid, meaning: the limit is not valid}
        EVS.1024: {kind: Invalid, meaning: the marker is not valid}
        EVS.1027: {kind: Forbidden, meaning: the account lacks the permission}
        EVS.1034: {kind: Limit, meaning: the quota of disks is used up}
        EVS.1036: {kind: Invalid, meaning: the zone is not valid}
        EVS.1039: {kind: Invalid, meaning: the sort key is not valid}
        EVS.1040: {kind: Invalid, meaning: the sort direction is not valid}
        EVS.1042: {kind: Limit, meaning: the quota of capacity is used up}
        EVS.1044: {kind: WrongState, meaning: the backup is not available}
        EVS.1046: {kind: WrongState, meaning: the disk's status forbids deletion}
        EVS.1047: {kind: WrongState, meaning: the snapshot's status forbids deletion}
        EVS.1048: {kind: WrongState, meaning: the disk's status forbids extending it}
        EVS.1052: {kind: Invalid, meaning: the body cannot be read}
        EVS.1064: {kind: WrongState, meaning: the disk's status forbids extending it}
        EVS.1065: {kind: WrongState, meaning: a shared disk cannot be extended while attached}
        EVS.1070: {kind: Invalid, meaning: the body cannot be read}
        EVS.2019: {kind: WrongState, meaning: an earlier deletion of the snapshot failed}
        EVS.2020: {kind: WrongState, meaning: an earlier deletion of the disk failed}
        EVS.2040: {kind: WrongState, meaning: the encryption key is disabled}
        EVS.2043: {kind: WrongState, meaning: the snapshot is not available}
        EVS.2045: {kind: Invalid, meaning: the snapshot id is not valid}
        EVS.2047: {kind: Forbidden, meaning: the metadata key is protected}
        EVS.2054: {kind: Invalid, meaning: the zone is not that of the snapshot's disk}
        EVS.2055: {kind: Forbidden, meaning: the project has not let EVS use its encryption keys}
        EVS.2056: {kind: Forbidden, meaning: the account lacks the permission}
        EVS.2068: {kind: InUse, meaning: the disk is locked}
        EVS.2071: {kind: Limit, meaning: the zone has no disks of the type left}
        EVS.2072: {kind: Limit, meaning: the zone has run out of the disk type}
        EVS.2089: {kind: InUse, meaning: disaster recovery holds the disk}
        EVS.2093: {kind: Unsupported, meaning: the disk belongs to another storage service}
        EVS.2096: {kind: Invalid, meaning: the type is not that of the snapshot's disk}
        EVS.2105: {kind: WrongState, meaning: the disk's encryption key is gone}
        EVS.2108: {kind: Invalid, meaning: the body cannot be read}
        EVS.2130: {kind: WrongState, meaning: the disk is being backed up}
        EVS.2142: {kind: Invalid, meaning: the limit is not valid}
        EVS.2143: {kind: Forbidden, meaning: the project has no agency for encryption; the credentials are good}
        EVS.2144: {kind: Forbidden, meaning: the account is frozen}
        EVS.2145: {kind: Forbidden, meaning: the account is suspended}
        EVS.2409: {kind: WrongState, meaning: another snapshot of the disk is being made}
        EVS.5401: {kind: Unauthorized, meaning: the caller is not signed in}
        EVS.5403: {kind: Forbidden, meaning: the action or metadata key is protected}
        EVS.5404: {kind: NotFound, meaning: no such snapshot or disk}
        EVS.5413: {kind: Limit, meaning: the quota is used up}
        APIG.0101: {kind: Unsupported, meaning: the gateway knows no such path}
        APIG.0301: {kind: Unauthorized, meaning: the token or signature is rejected}
        APIG.0302: {kind: Forbidden, meaning: the gateway denies access}
        APIG.0307: {kind: Unauthorized, meaning: the token must be renewed}
        APIG.0308: {kind: Throttled, meaning: too many calls}
