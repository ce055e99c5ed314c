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

ROUNDER_INLINE uint32_t soft_xorshift_(uint32_t y) {
  y ^= y << 5;
  y ^= y >> 7;
  return y ^ (y << 22);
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
  // Two sums are in assembly: GCC would undo the saving, and spill multiples of the increment.
  const uint32_t t = generator->z_plus_c + generator->w;
  __asm__("add %0, %1, %2, lsr #31" : "=r"(generator->z_plus_c) : "r"(generator->w), "r"(t));
  __asm__("add %0, %1, %2" : "=r"(generator->x) : "r"(generator->x), "r"(generator->increment));
  generator->w = t & 0x7FFFFFFF;
  generator->y = soft_xorshift_(generator->y);
  return generator->x + generator->y + generator->w;
}

ROUNDER_INLINE uint32_t soft_kiss64_next(rounder_state* state) {
  const uint64_t t = UINT64_C(4294584393) * state->z + state->c;
  state->x = 314527869 * state->x + 1234567;
  state->y = soft_xorshift_(state->y);
  state->z = (uint32_t)t;
  state->c = (uint32_t)(t >> 32);
  return state->x + state->y + state->z;
}

#endif
