%YAML 1.2
---
# The header.
name: demo  # why
"quoted key": 'it''s é'
empty:
words: a plain scalar
  over two lines

# Above the list.
ports:
- 80    # http
- name: https
  # inside
  port: 443
-
  - nested
  - - deeper
    - "two
      lines"
-
- {}
script: |  # header
  echo "# no comment"

  ] done
folded: >-
    some text
    # and more
next:
    below:
        "on its own line"
    list:
        -   wide: 1
            dash: [a, b]
        - |-
          text
    # commented: out
flow: {a: 1, "b": [x, 'y', {c: ~}], d: [], e: , f, g: [k: v]}
tall: [  # opening
    one,   # first
    # above two
    "two", 2.50,
    {three: 3},
  ]
closed: [
  "\ud83d\ude00"
]
? explicit
: - value
typed: !!map
  text: !!str 12
last: |
  end
