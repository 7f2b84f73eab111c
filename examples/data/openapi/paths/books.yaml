get:
  parameters:
    - $ref: ../shared/common.yaml#/parameters/limit
  responses:
    200:
      description: The books.
      content:
        application/json:
          schema:
            type: array
            items:
              $ref: ../schemas/book.yaml
          examples:
            one:
              $ref: ../shared/common.yaml#/examples/oneBook
    default:
      $ref: ../shared/common.yaml#/responses/failure
