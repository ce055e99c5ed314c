// SPDX-License-Identifier: MIT
// Four terms of the s16.15 sum in a turn. No i is a power of two, so (2^32 - 1) / i is the addend.
// A rounding needs 17 bits, which is too many to split a word.
#include "kernel.inc"

.macro harmonic
    ldm r0, {r1, r2, r3}  // the sum, i, the last i
    mvn r8, #0
  .if way == ACCEL
    mov r9, #1
    LEAVE_ZERO r4
  .else
    mov r9, #1 << 15
  .endif
    .balign 4
1:
  .if way == ACCEL
    .irp addend, r4, r5, r6, r7
      add.w r2, #1
      udiv \addend, r8, r2
    .endr
    ldr.w lr, [unit, #SR_U32_32]
    ROUND SR_U32_32, r4, r5, r6
    str.w r7, [unit, #SR_U32_32]
    umaal r1, r4, r5, r9  // adds two at once
    umaal r1, r6, lr, r9
  .else
    WORDS r4, r5, r6, r7
    .irp word, r4, r5, r6, r7
      add.w r2, #1
      udiv lr, r8, r2
      umlal \word, r1, lr, r9
    .endr
  .endif
    cmp r2, r3
    bne 1b
  .if way == ACCEL
    ldr lr, [unit, #SR_U32_32]
    add r1, lr
  .endif
    str r1, [r0]
.endm

KERNELS harmonic
