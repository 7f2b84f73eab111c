parameters:
  limit:
    name: limit
    in: query
    schema:
      type: integer
examples:
  oneBook:
    value:
      - title: References in practice
        $ref: this is data
responses:
  failure:
    description: It failed.
    content:
      application/json:
        schema:
          $ref: "#/schemas/Error"
schemas:
  Error:
    type: object
    properties:
      message:
        type: string
