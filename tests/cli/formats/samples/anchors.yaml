base: &base
  image: &image app:1  # shared
  env: &env
  - A
  - B
unused: &unused {a: 1}
one:
  <<: *base
  # own
  name: one
two:
  image: other
  <<: [*base, {extra: true}]
  env: *env
list:
  - *image
  - &item
    k: v
  - [*item, &n 1, *n]
plain:
  a: [1, 2]
  b: text
