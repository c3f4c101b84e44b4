# A small valid spec. The tests edit its text, so that they do not depend on how the real one is written.
openapi: 3.0.3
info:
  title: Test
  version: "1"
servers:
  - {description: US1, url: "https://api.one.example"}
  - {description: AP2, url: "https://api.two.example"}
paths:
  /teams:
    get:
      operationId: ListTeams
      x-permission: read
      x-idempotent: true
      parameters:
        - {name: sort, in: query, schema: {$ref: "#/components/schemas/Sort"}}
      responses:
        "200": {$ref: "#/components/responses/Page"}
    post:
      operationId: CreateTeam
      x-permission: manage
      x-idempotent: false
      x-creates: true
      requestBody:
        content:
          application/json:
            schema: {$ref: "#/components/schemas/NewTeam"}
            example: {title: Platform}
      responses:
        "204": {description: Created.}
components:
  responses:
    Page:
      description: A page.
      content:
        application/json:
          schema: {type: array, items: {$ref: "#/components/schemas/Included"}}
          examples:
            oneTeam:
              value:
                - type: team
                  attributes: {banner: 3, created_at: "2025-03-04T08:15:30Z"}
  schemas:
    Included:
      oneOf:
        - $ref: "#/components/schemas/Role"
        - $ref: "#/components/schemas/Team"
      discriminator:
        propertyName: type
        mapping:
          roles: "#/components/schemas/Role"
          team: "#/components/schemas/Team"
    Role:
      allOf:
        - properties:
            type: {type: string, enum: [roles]}
            name: {type: string}
        - required: [type]
    Team:
      type: object
      properties:
        type: {type: string, enum: [team]}
        attributes: {$ref: "#/components/schemas/TeamAttributes"}
    TeamAttributes:
      type: object
      properties:
        handle: {type: string}
        banner: {type: integer}
        link_count: {type: integer}
        created_at: {type: string, format: date-time}
    NewTeam:
      allOf:
        - properties:
            title: {type: string}
            open: {type: boolean}
            size: {type: number}
            weight: {type: number, format: float}
        - required: [title]
    Sort:
      type: string
      enum: [name, -name]
      x-enum-varnames: [Name, NameDesc]
