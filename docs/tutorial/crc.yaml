schema: 1
extends: default
devices:
  - name: crc
    type: crc32
    library: libcrc.so
    base: 0x40023000
