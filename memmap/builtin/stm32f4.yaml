# Addresses and bit numbers are those of ST's device header for the STM32F407.
schema: 1
description: An STM32F407 whose peripherals are stubs, plus the rounding unit
warning: >-
  the chip's flash has 5 wait states at 168 MHz behind a cache, which is not modelled, so cycles
  from flash are a lower bound unless flash.wait_states is set; ST's peripherals are stubs, so the
  clock stays at cpu.clock and no timer, DMA or ADC runs
cpu:
  clock: 168 MHz
  priority_bits: 4
memory:
  - {name: flash, base: 0x08000000, size: 1 MiB, access: rx, wait_states: 0}
  - {name: sram, base: 0x20000000, size: 128 KiB}
  - {name: ccm, base: 0x10000000, size: 64 KiB, access: rw}
  - {name: backup_sram, base: 0x40024000, size: 4 KiB, access: rw}
  - {name: boot, base: 0x00000000, alias_of: flash}
devices:
  # Each ready flag follows its enable at once, in both directions.
  - name: rcc
    type: stub
    base: 0x40023800
    size: 1 KiB
    registers:
      # HSI, HSE, PLL, PLLI2S, and the PLLSAI of larger parts.
      CR: {offset: 0x00, reset: 0x83, follow: "1=0, 17=16, 25=24, 27=26, 29=28"}
      PLLCFGR: {offset: 0x04, reset: 0x24003010}
      CFGR: {offset: 0x08, follow: "3:2=1:0"}
      CIR: {offset: 0x0C, read_only: 0xFFFF00FF}
      AHB1RSTR: 0x10
      AHB2RSTR: 0x14
      AHB3RSTR: 0x18
      APB1RSTR: 0x20
      APB2RSTR: 0x24
      AHB1ENR: {offset: 0x30, reset: 0x00100000}
      AHB2ENR: 0x34
      AHB3ENR: 0x38
      APB1ENR: 0x40
      APB2ENR: 0x44
      BDCR: {offset: 0x70, follow: "1=0"}
      CSR: {offset: 0x74, reset: 0x0E000000, follow: "1=0"}
      SSCGR: 0x80
      PLLI2SCFGR: {offset: 0x84, reset: 0x20003000}
  - name: pwr
    type: stub
    base: 0x40007000
    size: 1 KiB
    registers:
      CR: {offset: 0x00, reset: 0x4000}
      # VOSRDY is always set. BRR follows BRE, and the over-drive flags of larger parts their enables.
      CSR: {offset: 0x04, reset: 0x4000, read_only: 0x4007, follow: "3=9, 17:16=CR.17:16"}
  - name: flash_if
    type: stub
    base: 0x40023C00
    size: 1 KiB
    registers:
      ACR: 0x00
      KEYR: {offset: 0x04, fixed: 0}
      OPTKEYR: {offset: 0x08, fixed: 0}
      SR: {offset: 0x0C, fixed: 0}
      # It stays locked, since flash cannot be programmed.
      CR: {offset: 0x10, fixed: 0x80000000}
      OPTCR: {offset: 0x14, fixed: 0x0FFFAAED}
  # The unique identifier reads 0, and the flash size 1024 KiB.
  - name: signature
    type: stub
    base: 0x1FFF7A00
    size: 512
    options: {unlisted: zero}
    registers:
      FLASH_SIZE: {offset: 0x20, fixed: 0x04000000}

  # What is sent on any serial port goes to the console. Nothing is ever received.
  - &usart
    name: usart1
    type: stub
    base: 0x40011000
    size: 1 KiB
    registers:
      SR: {offset: 0x00, fixed: 0xC0}
      DR: {offset: 0x04, fixed: 0, console: true}
      BRR: 0x08
      CR1: 0x0C
      CR2: 0x10
      CR3: 0x14
      GTPR: 0x18
  - {<<: *usart, name: usart2, base: 0x40004400}
  - {<<: *usart, name: usart3, base: 0x40004800}
  - {<<: *usart, name: uart4, base: 0x40004C00}
  - {<<: *usart, name: uart5, base: 0x40005000}
  - {<<: *usart, name: usart6, base: 0x40011400}

  # A pin reads what ODR holds. BSRR is only recorded in the trace.
  - &gpio
    name: gpioa
    type: stub
    base: 0x40020000
    size: 1 KiB
    registers:
      MODER: 0x00
      OTYPER: 0x04
      OSPEEDR: 0x08
      PUPDR: 0x0C
      IDR: {offset: 0x10, read_only: 0xFFFFFFFF, follow: "15:0=ODR.15:0"}
      ODR: 0x14
      BSRR: {offset: 0x18, fixed: 0}
      LCKR: 0x1C
      AFRL: 0x20
      AFRH: 0x24
  - {<<: *gpio, name: gpiob, base: 0x40020400}
  - {<<: *gpio, name: gpioc, base: 0x40020800}
  - {<<: *gpio, name: gpiod, base: 0x40020C00}
  - {<<: *gpio, name: gpioe, base: 0x40021000}
  - {<<: *gpio, name: gpiof, base: 0x40021400}
  - {<<: *gpio, name: gpiog, base: 0x40021800}
  - {<<: *gpio, name: gpioh, base: 0x40021C00}
  - {<<: *gpio, name: gpioi, base: 0x40022000}

  # The calendar can be set, and stands still.
  - name: rtc
    type: stub
    base: 0x40002800
    size: 1 KiB
    registers:
      ISR: {offset: 0x0C, reset: 0x27, read_only: 0xFFFFFF7F, follow: "6=7"}
  # The watchdogs never bite.
  - {name: wwdg, type: stub, base: 0x40002C00, size: 1 KiB}
  - {name: iwdg, type: stub, base: 0x40003000, size: 1 KiB}

  # These only read back, so that their set-up passes. CRC, RNG, CAN, SDIO, USB and Ethernet are
  # left unmapped: a stub would give wrong answers, or keep even their set-up waiting.
  - {name: syscfg, type: stub, base: 0x40013800, size: 1 KiB}
  - {name: exti, type: stub, base: 0x40013C00, size: 1 KiB}
  - {name: tim1, type: stub, base: 0x40010000, size: 1 KiB}
  - {name: tim2, type: stub, base: 0x40000000, size: 1 KiB}
  - {name: tim3, type: stub, base: 0x40000400, size: 1 KiB}
  - {name: tim4, type: stub, base: 0x40000800, size: 1 KiB}
  - {name: tim5, type: stub, base: 0x40000C00, size: 1 KiB}
  - {name: tim6, type: stub, base: 0x40001000, size: 1 KiB}
  - {name: tim7, type: stub, base: 0x40001400, size: 1 KiB}
  - {name: tim8, type: stub, base: 0x40010400, size: 1 KiB}
  - {name: tim9, type: stub, base: 0x40014000, size: 1 KiB}
  - {name: tim10, type: stub, base: 0x40014400, size: 1 KiB}
  - {name: tim11, type: stub, base: 0x40014800, size: 1 KiB}
  - {name: tim12, type: stub, base: 0x40001800, size: 1 KiB}
  - {name: tim13, type: stub, base: 0x40001C00, size: 1 KiB}
  - {name: tim14, type: stub, base: 0x40002000, size: 1 KiB}
  - {name: spi1, type: stub, base: 0x40013000, size: 1 KiB}
  - {name: spi2, type: stub, base: 0x40003800, size: 1 KiB}
  - {name: spi3, type: stub, base: 0x40003C00, size: 1 KiB}
  - {name: i2c1, type: stub, base: 0x40005400, size: 1 KiB}
  - {name: i2c2, type: stub, base: 0x40005800, size: 1 KiB}
  - {name: i2c3, type: stub, base: 0x40005C00, size: 1 KiB}
  - {name: adc, type: stub, base: 0x40012000, size: 1 KiB}
  - {name: dac, type: stub, base: 0x40007400, size: 1 KiB}
  - {name: dma1, type: stub, base: 0x40026000, size: 1 KiB}
  - {name: dma2, type: stub, base: 0x40026400, size: 1 KiB}

  # No STM32 has one: it is here to be tried with the chip's firmware.
  - {name: rounder, type: rounder, base: 0xE0101000}
