// SPDX-License-Identifier: MIT
// Four products in a turn, each rounded.
#include "kernel.inc"

.macro ON_UNIT
    mov lr, #1
    LEAVE_ZERO r3
    .balign 4
1:  ldm r1!, {r4-r11}
    smull r4, r5, r4, r5
    smull r6, r7, r6, r7
    smull r8, r9, r8, r9
    smull r10, r11, r10, r11
    ldr.w r0, [unit, #SR_S64_32_LO]
    ROUND_WIDE r4, r5
    ROUND_WIDE r6, r7
    ROUND_WIDE r8, r9
    str.w r10, [unit, #SR_S64_32_LO]
    str.w r11, [unit, #SR_S64_32_HI]
    umaal r3, r4, r6, lr  // adds two at once
    umaal r3, r8, r0, lr
    cmp r1, r2
    bne 1b
    ldr r0, [unit, #SR_S64_32_LO]
    add r3, r0
    ldr r0, [sp]  // the state
.endm

// lr:r3 holds the sum above 15 random bits, so adding a product rounds it. The word's low bits
// replace the old residual. Its high bits are XORed onto the next, which leaves bits as uniform and
// independent as they are. While lr fits 14 bits, no product can have saturated.
.macro TWO_PRODUCTS word
    ldm.w r1!, {r4-r7}
    bfi r3, \word, #0, #15
    smlal r3, lr, r4, r5
    ssat r4, #14, lr
    eor r3, r3, \word, lsr #17
    smlal r3, lr, r6, r7
    ssat r4, #14, lr
.endm

.macro IN_SOFTWARE
    movs r3, #0
    mov lr, r3
    .balign 4
1:  WORDS r8, r9
    TWO_PRODUCTS r8
    TWO_PRODUCTS r9
    cmp r1, r2
    bne 1b
    lsrs r3, #15
    orr r3, r3, lr, lsl #17
.endm

.macro dot
    ldrd r1, r2, [r0]  // the first pair, and the end
  .if way == ACCEL
    ON_UNIT
  .else
    IN_SOFTWARE
  .endif
    str r3, [r0, #8]
.endm

KERNELS dot
