// SPDX-License-Identifier: MIT
// Generators in software: the rounding unit's two, from D. Jones, "Good Practice in (Pseudo) Random
// Number Generation for Bioinformatics Applications", and a faster one. Nothing here touches the
// unit.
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

// D. B. Thomas's MWC64X, in two instructions. Use it unless you need the unit's own words.
#define SOFT_MWC64X_A 4294883355u

typedef struct {
  uint32_t x, c;
  uint32_t a_less_1;
} soft_mwc64x;

// Any state will do: c avoids the two with which the generator stands still.
ROUNDER_INLINE soft_mwc64x soft_mwc64x_from(rounder_state state) {
  const soft_mwc64x generator = {state.x, state.y % (SOFT_MWC64X_A - 2) + 1,
                                 soft_in_register_(SOFT_MWC64X_A - 1)};
  return generator;
}

// c:x = A x + c, which is (A - 1) x + x + c. Unless the registers are named, GCC copies both words
// in and out in any loop that has a branch.
ROUNDER_INLINE uint32_t soft_mwc64x_next(soft_mwc64x* generator) {
  register uint32_t x __asm__("r8") = generator->x;
  register uint32_t c __asm__("r10") = generator->c;
  __asm__ volatile("umaal %0, %1, %0, %2" : "+r"(x), "+r"(c) : "r"(generator->a_less_1));
  generator->x = x;
  generator->c = c;
  return x ^ c;
}

#endif
