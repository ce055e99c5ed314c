// SPDX-License-Identifier: MIT
// Four samples in a turn. An output lies between the last one and the input, and cannot saturate.
#include "kernel.inc"

    .equ FEEDBACK, 3

// y = (2^15 - alpha) last + alpha x, rounded. r8 holds the two coefficients.
.macro UNIT_SAMPLE y, last, x, half
    smulbt \y, \last, r8
    smla\half\()b \y, \x, r8, \y
    ROUND SR_S32_16, \y
.endm

.macro ON_UNIT
    rsb r5, r4, #1 << 15
    pkhbt r8, r4, r5, lsl #16
    asrs r7, #16
    .balign 4
1:  ldm r1!, {r9, r10}
    UNIT_SAMPLE r4, r7, r9, b
    UNIT_SAMPLE r5, r4, r9, t
    UNIT_SAMPLE r6, r5, r10, b
    UNIT_SAMPLE r7, r6, r10, t
    STORE_HALVES r3, r4, r5, r6, r7
    cmp r1, r2
    bne 1b
    lsls r7, #16
.endm

// A level has the output in its top half. Its low half is the residual, which error feedback keeps,
// and stochastic rounding replaces with half of a word. r8 holds 2 alpha and -2 alpha.
.macro TWO_SAMPLES x, word
  .if way == FEEDBACK
    smlatt r6, r7, r8, r7
    smlabb r6, \x, r8, r6
    smlatt r7, r6, r8, r6
  .else
    pkhtb r6, r7, \word, asr #16
    smlatt r6, r6, r8, r6
    smlabb r6, \x, r8, r6
    pkhbt r7, \word, r6
    smlatt r7, r7, r8, r7
  .endif
    smlatb r7, \x, r8, r7
    pkhtb r6, r7, r6, asr #16
    str r6, [r3], #4
.endm

.macro IN_SOFTWARE
    lsls r4, #1
    negs r5, r4
    pkhbt r8, r4, r5, lsl #16
    .balign 4
1:  ldm.w r1!, {r4, r5}
  .if way != FEEDBACK
    WORDS r9, lr
  .endif
    TWO_SAMPLES r4, r9
    TWO_SAMPLES r5, lr
    cmp r1, r2
    bne 1b
.endm

.macro filter
    ldm r0, {r1-r4, r7}  // the first input, their end, the first output, alpha, the level
  .if way == ACCEL
    ON_UNIT
  .else
    IN_SOFTWARE
  .endif
    str r7, [r0, #16]
.endm

KERNELS filter
KERNEL filter_feedback, filter, FEEDBACK
