schema: 1
extends: default
devices:
  - {name: accumulator, type: accumulator, library: libbench_accumulator.so, base: 0x40030000}
