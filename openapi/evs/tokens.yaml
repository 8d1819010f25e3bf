openapi: 3.1.0
info:
  title: Keystone and IAM sign-in
  version: "3"
servers:
  - url: https://iam.{region}.otc.t-systems.com
    variables: {region: {default: eu-de}}
paths:
  /v3/auth/tokens:
    post:
      operationId: signIn
      summary: Exchange credentials for a token and the catalog of services.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/SignInRequest"}}}
      responses:
        "201":
          description: The token's properties.
          headers: {X-Subject-Token: {description: The token., required: true, schema: {type: string}}}
          content: {application/json: {schema: {$ref: "#/components/schemas/TokenReply"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
    get:
      operationId: validateToken
      summary: Read a token's properties and catalog, without making another.
      parameters:
        - {name: X-Subject-Token, in: header, required: true, description: The token to read. Any token may read itself., schema: {type: string}}
      responses:
        "200":
          description: The token's properties.
          content: {application/json: {schema: {$ref: "#/components/schemas/TokenReply"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /v3/projects:
    get:
      operationId: findProjects
      summary: Find a project of the access key's account by name.
      parameters:
        - {name: name, in: query, description: The project's name., schema: {type: string}}
      responses:
        "200":
          description: The projects of that name.
          content: {application/json: {schema: {$ref: "#/components/schemas/ProjectsReply"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
  /v3/auth/catalog:
    get:
      operationId: getCatalog
      summary: Read the catalog of the project that a signed request names in X-Project-Id.
      responses:
        "200":
          description: The services.
          content: {application/json: {schema: {$ref: "#/components/schemas/CatalogReply"}}}
        default: {$ref: "errors.yaml#/components/responses/Error"}
components:
  schemas:
    SignInRequest:
      type: object
      description: The envelope of a sign-in.
      x-go-name: signInRequest
      required: [auth]
      properties:
        auth: {$ref: "#/components/schemas/SignInAuth"}
    SignInAuth:
      type: object
      description: Who signs in, and to what.
      x-go-name: signInAuth
      required: [identity]
      properties:
        identity: {$ref: "#/components/schemas/Identity"}
        scope: {$ref: "#/components/schemas/TokenScope", description: The project or trust. An application credential brings its own.}
    Identity:
      type: object
      description: The credentials of one method.
      x-go-name: identity
      required: [methods]
      properties:
        methods: {type: array, items: {type: string}}
        password: {$ref: "#/components/schemas/PasswordIdentity"}
        token: {$ref: "#/components/schemas/Principal"}
        application_credential: {$ref: "#/components/schemas/CredentialIdentity"}
    PasswordIdentity:
      type: object
      description: A user with a password.
      x-go-name: passwordIdentity
      properties:
        user: {$ref: "#/components/schemas/Principal"}
    CredentialIdentity:
      type: object
      description: An application credential, by id or by name and user.
      x-go-name: credentialIdentity
      properties:
        id: {type: string}
        name: {type: string}
        secret: {type: string}
        user: {$ref: "#/components/schemas/Principal"}
    Principal:
      type: object
      description: A user, project or token, by id or by name and domain.
      x-go-name: principal
      properties:
        id: {type: string}
        name: {type: string}
        password: {type: string}
        domain: {$ref: "#/components/schemas/Domain"}
    Domain:
      type: object
      description: An account, by id or name.
      x-go-name: domain
      properties:
        id: {type: string}
        name: {type: string}
    TokenScope:
      type: object
      description: What a token is valid for.
      x-go-name: tokenScope
      properties:
        project: {$ref: "#/components/schemas/Principal"}
        OS-TRUST:trust: {$ref: "#/components/schemas/Trust", x-go-name: Trust}
    Trust:
      type: object
      description: A loan of one user's roles in a project to another, on Keystone.
      x-go-name: trust
      properties:
        id: {type: string}
    ProjectsReply:
      type: object
      description: The envelope of a list of projects.
      x-go-name: projectsReply
      required: [projects]
      properties:
        projects: {type: array, items: {$ref: "#/components/schemas/Principal"}}
    CatalogReply:
      type: object
      description: The envelope of a catalog.
      x-go-name: catalogReply
      required: [catalog]
      properties:
        catalog: {type: array, items: {$ref: "#/components/schemas/CatalogService"}}
    TokenReply:
      type: object
      description: The envelope of a token's properties.
      x-go-name: tokenReply
      required: [token]
      properties:
        token: {$ref: "#/components/schemas/TokenInfo"}
    TokenInfo:
      type: object
      description: A token's lifetime, project and catalog.
      x-go-name: tokenInfo
      properties:
        issued_at: {type: string, format: date-time}
        expires_at: {type: string, format: date-time}
        project: {$ref: "#/components/schemas/Principal"}
        OS-TRUST:trust: {$ref: "#/components/schemas/Trust", x-go-name: Trust}
        catalog: {type: array, items: {$ref: "#/components/schemas/CatalogService"}}
    CatalogService:
      type: object
      description: A service and its addresses.
      x-go-name: catalogService
      properties:
        type: {type: string}
        name: {type: string}
        endpoints: {type: array, items: {$ref: "#/components/schemas/CatalogEndpoint"}}
    CatalogEndpoint:
      type: object
      description: One address of a service.
      x-go-name: catalogEndpoint
      properties:
        url: {type: string}
        interface: {type: string}
        region: {type: [string, "null"]}
        region_id: {type: [string, "null"]}
