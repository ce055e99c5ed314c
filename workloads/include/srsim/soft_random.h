// SPDX-License-Identifier: MIT
// The rounding unit's two generators in software, from D. Jones, "Good Practice in (Pseudo) Random
// Number Generation for Bioinformatics Applications". Nothing here touches the unit.
#ifndef SRSIM_SOFT_RANDOM_H
#define SRSIM_SOFT_RANDOM_H

#include "rounder.h"

// Hides a constant, so that it stays in a register and is not rebuilt from several immediates.
ROUNDER_INLINE uint32_t soft_in_register_(uint32_t constant) {
  __asm__("" : "+r"(constant));
  return constant;
}

// Keep it in a local variable, and it lives in registers. The published z and c are only ever
// added together, so one word holds their sum: a step is nine instructions instead of eleven.
typedef struct {
  uint32_t x, y, w, z_plus_c;
  uint32_t increment;
} soft_jkiss32;

ROUNDER_INLINE soft_jkiss32 soft_jkiss32_from(rounder_state state) {
  const soft_jkiss32 generator = {state.x, state.y, state.w, state.z + state.c,
                                  soft_in_register_(1411392427)};
  return generator;
}

ROUNDER_INLINE uint32_t soft_jkiss32_next(soft_jkiss32* generator) {
  // In assembly, because GCC undoes the saving, and in a long loop spills multiples of `increment`.
  uint32_t word;
  __asm__ __inline(
      "add %[word], %[z_plus_c], %[w]\n\t"
      "add %[z_plus_c], %[w], %[word], lsr #31\n\t"
      "bic %[w], %[word], #0x80000000\n\t"
      "eor %[y], %[y], %[y], lsl #5\n\t"
      "eor %[y], %[y], %[y], lsr #7\n\t"
      "eor %[y], %[y], %[y], lsl #22\n\t"
      "add %[x], %[increment]\n\t"
      "add %[word], %[x], %[y]\n\t"
      "add %[word], %[w]"
      : [word] "=&r"(word), [x] "+&r"(generator->x), [y] "+&r"(generator->y),
        [w] "+&r"(generator->w), [z_plus_c] "+&r"(generator->z_plus_c)
      : [increment] "r"(generator->increment));
  return word;
}

ROUNDER_INLINE uint32_t soft_kiss64_next(rounder_state* state) {
  const uint64_t t = UINT64_C(4294584393) * state->z + state->c;
  state->x = 314527869 * state->x + 1234567;
  state->y ^= state->y << 5;
  state->y ^= state->y >> 7;
  state->y ^= state->y << 22;
  state->z = (uint32_t)t;
  state->c = (uint32_t)(t >> 32);
  return state->x + state->y + state->z;
}

#endif
