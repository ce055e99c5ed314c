// SPDX-License-Identifier: MIT
// An epoch, a sample in a turn. The weights are loaded and stored as bfloat16 for every sample.
//
// Software does not look at each weight for saturation. A weight that should have saturated is
// infinite, so the next step is not finite; and while steps are finite, no weight is a NaN.
#include "kernel.inc"

    .equ SAMPLE_SIZE, 17 * 4

.macro WIDEN pair, first, second
    lsl.w r8, \pair, #16
    bfc \pair, #0, #16
    vmov \first, \second, r8, \pair
.endm

// Each sum lags one product behind, so that it never waits for the FPU.
.macro TERM product, x, weight, previous
    vmul.f32 \product, \x, \weight
    vadd.f32 s0, s0, \previous
.endm

// Eight weights less the step, s0, times s8 to s15.
.macro UPDATE a, b, c, d, e, f, g, h
  .irp x, s8, s9, s10, s11, s12, s13, s14, s15
    vmul.f32 \x, \x, s0
  .endr
    vsub.f32 \a, \a, s8
    vsub.f32 \b, \b, s9
    vsub.f32 \c, \c, s10
    vsub.f32 \d, \d, s11
    vsub.f32 \e, \e, s12
    vsub.f32 \f, \f, s13
    vsub.f32 \g, \g, s14
    vsub.f32 \h, \h, s15
.endm

.macro SOFT_NARROW a, b, c, d
    vmov r4, r5, \a, \b
    vmov r6, r7, \c, \d
    WORDS r8, r9
    SOFT_BF16_PAIR r4, r5, r8
    SOFT_BF16_PAIR r6, r7, r9
    STORE_WORDS r3, r4, r6
.endm

.macro NARROW a, b, c, d, e, f, g, h
  .if way == ACCEL
    vmov r4, r5, \a, \b
    vmov r6, r7, \c, \d
    vmov r8, r9, \e, \f
    vmov r10, r11, \g, \h
    ROUND SR_BF16, r4, r5, r6, r7, r8, r9, r10, r11
    STORE_HALVES r3, r4, r5, r6, r7
    STORE_HALVES r3, r8, r9, r10, r11
  .else
    SOFT_NARROW \a, \b, \c, \d
    SOFT_NARROW \e, \f, \g, \h
  .endif
.endm

.macro GIVE_UP_UNLESS_FINITE value, lowest_exponent_bit
    ubfx \value, \value, #\lowest_exponent_bit, #8
    cmp.w \value, #0xFF
    beq.w 3f
.endm

.macro sgd
    vpush {s16-s31}
    ldm r0!, {r1, r2, r3}  // the first sample, the end, the learning rate
    mov lr, r3
    .balign 4
1:  ldm.w r0, {r4-r7}
    WIDEN r4, s16, s17
    WIDEN r5, s18, s19
    WIDEN r6, s20, s21
    WIDEN r7, s22, s23
    add.w r3, r0, #16
    vldm r1, {s0-s15}
    ldm.w r3, {r4-r7}
    WIDEN r4, s24, s25
    WIDEN r5, s26, s27
    WIDEN r6, s28, s29
    WIDEN r7, s30, s31

    vmul.f32 s0, s0, s16
    vmul.f32 s1, s1, s17
    TERM s2, s2, s18, s1
    TERM s3, s3, s19, s2
    TERM s4, s4, s20, s3
    TERM s5, s5, s21, s4
    TERM s6, s6, s22, s5
    TERM s7, s7, s23, s6
    TERM s1, s8, s24, s7
    TERM s2, s9, s25, s1
    TERM s1, s10, s26, s2
    TERM s2, s11, s27, s1
    TERM s1, s12, s28, s2
    TERM s2, s13, s29, s1
    TERM s1, s14, s30, s2
    TERM s2, s15, s31, s1
    vldr s1, [r1, #64]
    vadd.f32 s0, s0, s2
    vmov s2, lr
    vsub.f32 s0, s0, s1
    mov.w r3, r0
    vmul.f32 s0, s0, s2  // the step
    add.w r4, r1, #SAMPLE_SIZE

    UPDATE s24, s25, s26, s27, s28, s29, s30, s31
    vldm r1, {s8-s15}
    mov.w r1, r4
    UPDATE s16, s17, s18, s19, s20, s21, s22, s23
  .if way != ACCEL
    vmov r4, s0
    GIVE_UP_UNLESS_FINITE r4, 23
  .endif
    NARROW s16, s17, s18, s19, s20, s21, s22, s23
    NARROW s24, s25, s26, s27, s28, s29, s30, s31
    cmp.w r1, r2
    bne 1b

  .if way != ACCEL
2:  ldrh r4, [r0], #2  // no step follows the last weights
    GIVE_UP_UNLESS_FINITE r4, 7
    cmp r0, r3
    bne 2b
    b 4f
3:  GIVE_UP r4
  .endif
4:  vpop {s16-s31}
.endm

KERNELS sgd
