// SPDX-License-Identifier: MIT
// What the hand-scheduled kernels share. scheduled.hpp says how they are called.
//
// A kernel is a macro, assembled once for each way. It may use r0 to r9 and lr, and unless the way
// is MWC also r10 and r11. It gives up by setting the Q flag, as an SSAT that saturates does.
    .syntax unified
    .thumb

    .equ ACCEL, 0
    .equ HYBRID, 1
    .equ MWC, 2

    .equ CONFIG, 0x000
    .equ PRNG_OUT, 0x020
    .equ SR_S64_32_LO, 0x100
    .equ SR_S64_32_HI, 0x104
    .equ SR_U32_32, 0x128
    .equ RN_U32_32, 0x138
    .equ SR_S32_16, 0x140
    .equ SR_BF16, 0x180

unit .req r12

// The function `name`: the macro `body` with r0 pointing to the state.
.macro KERNEL name, body, which
    .set way, \which
    .section .text.\name, "ax"
    .balign 4
    .global \name
    .type \name, %function
\name:
    push {r0, r1, r4-r11, lr}
    movs r2, #0
    msr APSR_nzcvq, r2
  .if way == MWC
    ldm r1, {r10, r11, r12}  // a soft_mwc64x
  .else
    mov unit, r1
  .endif
    \body
    pop {r0, r1}
  .if way == MWC
    stm r1, {r10, r11}
  .endif
    mrs r0, APSR
    mvns r0, r0
    ubfx r0, r0, #27, #1
    pop {r4-r11, pc}
    .size \name, . - \name
.endm

// The macro `name` in all three ways, and their table.
.macro KERNELS name
    KERNEL \name\()_accel, \name, ACCEL
    KERNEL \name\()_hybrid, \name, HYBRID
    KERNEL \name\()_mwc, \name, MWC
    .section .rodata.\name\()_kernels, "a"
    .balign 4
    .global \name\()_kernels
\name\()_kernels:
    .word \name\()_accel, \name\()_hybrid, \name\()_mwc
.endm

.macro GIVE_UP scratch
    mov \scratch, #1 << 27
    msr APSR_nzcvq, \scratch
.endm

// A random word in each register. Loads in a row overlap, so ask for several at once.
.macro WORDS registers:vararg
  .irp word, \registers
    .if way == MWC
      umaal r10, r11, r10, r12
      eor.w \word, r10, r11
    .else
      ldr.w \word, [unit, #PRNG_OUT]
    .endif
  .endr
.endm

// Rounds each register on the unit. A store that follows a load costs nothing, so do several.
.macro ROUND slot, registers:vararg
  .irp value, \registers
    str.w \value, [unit, #\slot]
    ldr.w \value, [unit, #\slot]
  .endr
.endm

// A loop saves one more cycle if each turn leaves its last result for the next to read: then every
// argument's store follows a load. This gives the first turn a 0 to read, and draws no word.
.macro LEAVE_ZERO scratch
    movs \scratch, #0
    str \scratch, [unit, #RN_U32_32]
.endm

// The result is in `low`. `skew` is how far `unit` lies below the unit's base.
.macro ROUND_WIDE low, high, skew=0
    str.w \low, [unit, #SR_S64_32_LO + \skew]
    str.w \high, [unit, #SR_S64_32_HI + \skew]
    ldr.w \low, [unit, #SR_S64_32_LO + \skew]
.endm

// Two binary32 become two bfloat16 in `first`, each by its own half of `word`. Nothing saturates.
.macro SOFT_BF16_PAIR first, second, word
    add.w \first, \first, \word, lsr #16
    uxtah \second, \second, \word
    pkhtb \first, \second, \first, asr #16
.endm

// In this order, the second store does not wait for its address.
.macro STORE_WORDS pointer, first, second
    str.w \second, [\pointer, #4]
    str.w \first, [\pointer], #8
.endm

// Stores the low halves of four registers.
.macro STORE_HALVES pointer, a, b, c, d
    pkhbt \a, \a, \b, lsl #16
    pkhbt \c, \c, \d, lsl #16
    STORE_WORDS \pointer, \a, \c
.endm
