$defs:
  Payment:
    type: object
    properties:
      status:
        type: string
        enum: [open, paid]
