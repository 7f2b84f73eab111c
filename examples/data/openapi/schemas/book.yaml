type: object
properties:
  title:
    type: string
  language:
    enum: [en, no, sv]
  sequel:
    $ref: "#"
