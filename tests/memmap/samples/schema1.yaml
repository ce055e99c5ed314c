# Every key of schema 1. Never change this file: later versions must read it as the first did.
schema: 1
description: A board
warning: Not a real one
extends: spinnaker2-pe
svd: vendor.svd
cpu: {clock: 48 MHz, model: cortex-m3}
memory:
  - {name: sram, remove: true}
  - {name: flash, base: 0x08000000, size: 256 KiB, access: rx, wait_states: 2}
  - {name: boot, base: 0, alias_of: flash}
  - {name: ram, base: 0x20000000, size: 64K}
  - {name: spare, base: 0x20000000, size: 1K, weak: true}
devices:
  - name: rounder
    base: 0x50000000
    options: {adder_bits: 8}
    registers: {CONFIG: 0x40}
  - {name: uart, type: cmsdk-uart, base: 0x40004000, irq: 5}
  - name: clocks
    type: stub
    base: 0x40021000
    size: 1 KiB
    registers:
      - {name: CONTROL, offset: 0, reset: 0x83, follow: "1=0"}
