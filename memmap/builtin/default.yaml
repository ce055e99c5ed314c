schema: 1
description: QEMU's mps2-an386 board, plus the rounding unit
cpu:
  clock: 25 MHz
memory:
  - {name: code, base: 0x00000000, size: 4 MiB}
  - {name: sram, base: 0x20000000, size: 4 MiB}
  - {name: psram, base: 0x21000000, size: 16 MiB}
  # The board's block RAM and its mirrors. They give way to what a map that extends this one adds.
  - {name: blockram, base: 0x01000000, size: 16 KiB, weak: true}
  - {name: code_mirror, base: 0x00400000, alias_of: code, weak: true}
  - {name: sram_mirror, base: 0x20400000, alias_of: sram, weak: true}
  - {name: blockram_mirror1, base: 0x01004000, alias_of: blockram, weak: true}
  - {name: blockram_mirror2, base: 0x01008000, alias_of: blockram, weak: true}
  - {name: blockram_mirror3, base: 0x0100C000, alias_of: blockram, weak: true}
devices:
  # As on the board, interrupt 0 is for receiving and 1 for sending.
  - {name: uart0, type: cmsdk-uart, base: 0x40004000, irq: 0}
  - {name: rounder, type: rounder, base: 0xE0101000}
