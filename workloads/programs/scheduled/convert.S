// SPDX-License-Identifier: MIT
// Eight values in a turn.
#include "kernel.inc"

.macro ON_UNIT slot
    ldm.w r1!, {r4-r11}
    ROUND \slot, r4, r5, r6, r7, r8, r9, r10, r11
    STORE_HALVES r3, r4, r5, r6, r7
    STORE_HALVES r3, r8, r9, r10, r11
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
    .balign 4
1:
  .if way == ACCEL
    ON_UNIT SR_S32_16
  .else
    WORDS r8, r9
    FOUR_TO_S16 r8
    FOUR_TO_S16 r9
  .endif
    cmp r1, r2
    bne 1b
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
    mov r0, #0xFF000000
    sub r0, #0x20000
    .balign 4
1:
  .if way == ACCEL
    ON_UNIT SR_BF16
  .else
    FOUR_TO_BF16
    FOUR_TO_BF16
  .endif
    cmp r1, r2
    bne 1b
    b 3f
2:  GIVE_UP r4
3:
.endm

KERNELS to_s16
KERNELS to_bf16
