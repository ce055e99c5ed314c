// SPDX-License-Identifier: MIT
// Solver::step() until a spike, with the same roundings in the same order.
#include "kernel.inc"

    .equ FIVE, 5 << 15
    .equ THRESHOLD, 30 << 15

v .req r0
u .req r1
limit .req r2

// The FPU's registers hold what the core's have no room for.
drive .req s0
square .req s1
gain_b .req s2
gain_h .req s3
half_h .req s4
gain_ah .req s5
half_ah .req s6

// CONFIG keeps five bits of what is written. So that no register is spent on its two values, those
// bits of `unit` are 14, and those of `limit` 31. Its stores follow loads, and cost nothing.
    .equ SKEW, 18

.macro PRODUCT_OF_VALUES other  // r4 = (r4 + 5) * other
    add.w r4, #FIVE
    smull r4, r5, r4, \other
    ROUND_WIDE r4, r5, SKEW
    str.w limit, [unit, #CONFIG + SKEW]
.endm

.macro ON_UNIT
    vmov r3, drive
    subs r3, u  // theta, which is kept up to date
    vmov r7, lr, square, gain_b
    vmov r10, r11, gain_h, half_h
    sub unit, #SKEW
    lsls limit, #5
    subs limit, #1
    smull r4, r5, v, r7
    ROUND_WIDE r4, r5, SKEW
    str.w unit, [unit, #CONFIG + SKEW]
    b 3f
    .balign 4
1:  smull r4, r5, v, r7  // a step's last rounding is back to back with the next one's first
    ROUND_WIDE r8, r6, SKEW
    ROUND_WIDE r4, r5, SKEW
    str.w unit, [unit, #CONFIG + SKEW]
    add.w u, r8
    sub.w r3, r8
3:  PRODUCT_OF_VALUES v
    add.w r4, r3  // alpha
    smull r8, r5, r4, r11
    smull r9, r6, v, lr
    ROUND_WIDE r8, r5, SKEW
    ROUND_WIDE r9, r6, SKEW
    add.w r8, v  // eta
    sub.w r9, u  // recovery
    vmov r6, half_ah
    smull r9, r6, r9, r6
    smull r4, r5, r8, r7
    ROUND_WIDE r9, r6, SKEW  // beta
    ROUND_WIDE r4, r5, SKEW
    str.w unit, [unit, #CONFIG + SKEW]
    PRODUCT_OF_VALUES r8
    add.w r4, r3
    sub.w r4, r9  // dv
    smull r4, r5, r4, r10
    smull r8, r6, r8, lr
    ROUND_WIDE r4, r5, SKEW
    ROUND_WIDE r8, r6, SKEW
    add.w v, r4
    sub.w r8, u
    sub.w r8, r9  // du
    vmov r6, gain_ah
    smull r8, r6, r8, r6
    subs limit, #32
    bmi 2f
    cmp v, #THRESHOLD
    blt 1b
2:  ROUND_WIDE r8, r6, SKEW
    add u, r8
    asrs limit, #5
    adds limit, #1
.endm

// sum += a * b / 2^32, rounded. PRNG_OUT is read for two roundings at once.
.macro FIRST sum, a, b
  .if way == MWC
    WORDS r3
  .else
    WORDS r3, r10
  .endif
    smlal r3, \sum, \a, \b
.endm

.macro SECOND sum, a, b
  .if way == MWC
    FIRST \sum, \a, \b
  .else
    smlal r10, \sum, \a, \b
  .endif
.endm

.macro DRIVE_LESS result, value
  .if way == MWC
    vmov \result, drive
    sub.w \result, \value
  .else
    sub.w \result, r11, \value
  .endif
.endm

// r8 += (5 + 0.04 x) x. While x is within 512, the factors have room for 17 more fraction bits, and
// their product cannot saturate.
.macro QUADRATIC x, slope_rounding, product_rounding
    mov.w r6, #FIVE
    \slope_rounding r6, \x, r9
    ssat r7, #25, \x
    lsl.w r6, #10
    lsl.w r7, #7
    \product_rounding r8, r6, r7
.endm

.macro IN_SOFTWARE
    vmov r9, lr, square, gain_b
  .if way == HYBRID
    vmov r11, drive
  .endif
    .balign 4
1:  DRIVE_LESS r8, u
    QUADRATIC v, FIRST, SECOND  // alpha
    mov.w r4, v
    vmov r7, half_h
    FIRST r4, r8, r7  // eta
    rsb.w r6, u, #0
    SECOND r6, v, lr  // recovery
    mov.w r5, u
    vmov r7, half_ah
    FIRST r5, r6, r7  // u + beta
    DRIVE_LESS r8, r5
    QUADRATIC r4, SECOND, FIRST  // dv
    vmov r7, gain_h
    SECOND v, r8, r7
    rsb.w r5, r5, #0
    FIRST r5, r4, lr  // du
    vmov r7, gain_ah
    SECOND u, r5, r7
    subs limit, #1
    beq 2f
    cmp v, #THRESHOLD
    blt 1b
2:
.endm

.macro izhikevich
    add r3, r0, #12
    vldm r3, {s0-s6}
    ldm r0, {r0, r1, r2}
  .if way == ACCEL
    ON_UNIT
  .else
    IN_SOFTWARE
  .endif
    ldr r3, [sp]  // the state
    stm r3!, {r0, r1, r2}
.endm

KERNELS izhikevich
