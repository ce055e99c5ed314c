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
  # The rest of the board gives way too.
  - {name: timer0, type: cmsdk-timer, base: 0x40000000, irq: 8, weak: true}
  - {name: timer1, type: cmsdk-timer, base: 0x40001000, irq: 9, weak: true}
  - {name: dualtimer, type: cmsdk-dual-timer, base: 0x40002000, irq: 10, weak: true}
  # They print, but the input is uart0's.
  - &uart {name: uart1, type: cmsdk-uart, base: 0x40005000, irq: 2, options: {input: false}, weak: true}
  - {<<: *uart, name: uart2, base: 0x40006000, irq: 4}
  - {<<: *uart, name: uart3, base: 0x40007000, irq: 18}
  - {<<: *uart, name: uart4, base: 0x40009000, irq: 20}
  - &gpio {name: gpio0, type: cmsdk-gpio, base: 0x40010000, weak: true}
  - {<<: *gpio, name: gpio1, base: 0x40011000}
  - {<<: *gpio, name: gpio2, base: 0x40012000}
  - {<<: *gpio, name: gpio3, base: 0x40013000}
  - {name: fpgaio, type: mps2-fpga-io, base: 0x40028000, weak: true}

  # These only let start-up code pass.
  - {name: watchdog, type: stub, base: 0x40008000, options: {starts: 0x08=1}, weak: true}
  - &spi
    name: spi0
    type: stub
    base: 0x40020000
    options: {starts: 0x04=2}
    registers: {SR: {offset: 0x0C, fixed: 3}}
    weak: true
  - {<<: *spi, name: spi1, base: 0x40021000}
  - {<<: *spi, name: spi2, base: 0x40025000}
  - {<<: *spi, name: spi3, base: 0x40026000}
  - {<<: *spi, name: spi4, base: 0x40027000}
  # Both lines read high, so no device answers.
  - &i2c {name: i2c0, type: stub, base: 0x40022000, options: {unlisted: ones, starts: 0x04}, weak: true}
  - {<<: *i2c, name: i2c1, base: 0x40023000}
  - {<<: *i2c, name: i2c2, base: 0x40029000}
  - {<<: *i2c, name: i2c3, base: 0x4002A000}
  - {name: i2s, type: stub, base: 0x40024000, size: 1 KiB, options: {starts: 0x00}, weak: true}
  - name: scc
    type: stub
    base: 0x4002F000
    registers:
      CFG4: {offset: 0x010, fixed: 2}
      CFGCTRL: {offset: 0x0A8, read_only: 0x80000000}
      CFGSTAT: {offset: 0x0AC, fixed: 1}
      AID: {offset: 0xFF8, fixed: 0x00200008}
      ID: {offset: 0xFFC, fixed: 0x41043860}
    weak: true
  # A driver finds no controller. It writes TX_CFG to start one.
  - {name: ethernet, type: stub, base: 0x40200000, size: 256, options: {unlisted: zero, starts: 0x70}, weak: true}
  - {name: vga, type: stub, base: 0x41000000, size: 2 MiB, options: {unlisted: zero}, weak: true}
