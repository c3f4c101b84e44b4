# A small spec. The tests compare it with edited copies of itself, which stand in for Datadog's definition.
openapi: 3.0.3
info: {title: Test, version: "1"}
servers:
  - {url: "https://api.one.example"}
paths:
  /api/v2/authn_mappings:
    get:
      operationId: List
      x-permission: read
      parameters:
        - {name: filter, in: query, schema: {type: string}}
        - {name: resource_type, in: query, schema: {type: string, enum: [role, team]}}
      responses:
        "200":
          description: The page counts the mappings.
          content:
            application/json:
              schema:
                properties:
                  included:
                    type: array
                    items:
                      oneOf:
                        - $ref: "#/components/schemas/Role"
                        - $ref: "#/components/schemas/Team"
    patch:
      operationId: Update
      responses:
        "204": {description: Done.}
        "409": {description: Refused., content: {application/json: {schema: {properties: {errors: {type: array}}}}}}
components:
  schemas:
    Role: {required: [type], properties: {type: {enum: [roles]}, id: {type: string}, attributes: {$ref: "#/components/schemas/RoleAttributes"}}}
    RoleAttributes:
      properties:
        user_count: {type: integer, format: int64}
    Team:
      properties:
        type: {enum: [team]}
        attributes: {$ref: "#/components/schemas/TeamAttributes"}
    TeamAttributes:
      properties:
        link_count: {type: integer}
        user_count: {type: integer, format: int32}
        banner: {type: integer, format: int64, nullable: true}
        labels: {additionalProperties: {type: string}}
