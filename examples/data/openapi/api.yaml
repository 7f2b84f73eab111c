openapi: 3.0.3
info:
  title: Library
  version: "1"
paths:
  /books:
    $ref: paths/books.yaml
components:
  schemas:
    Book:
      $ref: schemas/book.yaml
    Error:
      type: string
