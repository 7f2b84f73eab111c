$schema: https://json-schema.org/draft/2020-12/schema
title: Order
description:
  $ref: order.md
type: object
required: [shipTo, status]
properties:
  customer:
    $ref: shared/customer.yaml
  shipTo:
    $ref: shared/customer.yaml#/properties/address
  lines:
    type: array
    items:
      $ref: "#/$defs/Line"
  giftSku:
    $ref: "#/$defs/Line/properties/sku"
  status:
    $ref: shared/payment.yaml#/$defs/Payment/properties/status
  replaces:
    $ref: "#"
$defs:
  Line:
    type: object
    required: [sku, quantity]
    properties:
      sku: {type: string}
      quantity: {type: integer}
  Unused:
    type: boolean
