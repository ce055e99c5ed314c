// SPDX-License-Identifier: MIT
// Eight values in a turn.
#include "kernel.inc"

// Reads the result that the last turn left, and rounds seven more values.
.macro EIGHT_RESULTS slot, next_argument
    ldr.w lr, [unit, #\slot]
    ROUND \slot, r4, r5, r6, r7, r8, r9, r10
  .ifnb \next_argument
    str.w \next_argument, [unit, #\slot]
  .endif
    STORE_HALVES r3, lr, r4, r5, r6
    STORE_HALVES r3, r7, r8, r9, r10
.endm

.macro ON_UNIT slot
    ldr r4, [r1], #4
    str r4, [unit, #\slot]
    subs r2, #7 * 4
    b 2f
    .balign 4
1:  ldm.w r1!, {r4-r11}
    EIGHT_RESULTS \slot, r11
2:  cmp r1, r2
    bne 1b
    ldm r1, {r4-r10}
    EIGHT_RESULTS \slot
.endm

// Each rounding has seven bits of its own byte of the word. A sum that wraps also saturates.
.macro SOFT_S16 value, word, rotation
    uxtab \value, \value, \word, ror #\rotation
    ssat \value, #16, \value, asr #7
.endm

.macro FOUR_TO_S16 word
    and \word, #0x7F7F7F7F
    ldm.w r1!, {r4-r7}
    SOFT_S16 r4, \word, 0
    SOFT_S16 r5, \word, 8
    SOFT_S16 r6, \word, 16
    SOFT_S16 r7, \word, 24
    STORE_HALVES r3, r4, r5, r6, r7
.endm

.macro to_s16
    ldm r0, {r1, r2, r3}  // the first input, their end, the first output
  .if way == ACCEL
    ON_UNIT SR_S32_16
  .else
    .balign 4
1:  WORDS r8, r9
    FOUR_TO_S16 r8
    FOUR_TO_S16 r9
    cmp r1, r2
    bne 1b
  .endif
.endm

// r0 is the largest bfloat16, with its sign shifted out.
.macro FOUR_TO_BF16
    WORDS r8, r9
    ldm.w r1!, {r4-r7}
    cmp r0, r4, lsl #1
    ittt hs
    cmphs r0, r5, lsl #1
    cmphs r0, r6, lsl #1
    cmphs r0, r7, lsl #1
    blo 2f
    SOFT_BF16_PAIR r4, r5, r8
    SOFT_BF16_PAIR r6, r7, r9
    STORE_WORDS r3, r4, r6
.endm

.macro to_bf16
    ldm r0, {r1, r2, r3}
  .if way == ACCEL
    ON_UNIT SR_BF16
  .else
    mov r0, #0xFF000000
    sub r0, #0x20000
    .balign 4
1:  FOUR_TO_BF16
    FOUR_TO_BF16
    cmp r1, r2
    bne 1b
    b 3f
2:  GIVE_UP r4
3:
  .endif
.endm

KERNELS to_s16
KERNELS to_bf16
