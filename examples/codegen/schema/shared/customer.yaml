type: object
required: [name]
properties:
  name: {type: string}
  address:
    type: object
    required: [city]
    properties:
      city: {type: string}
