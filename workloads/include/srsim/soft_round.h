// SPDX-License-Identifier: MIT
// The rounding unit's twin: the same bits from a Cortex-M4 alone, in as few cycles as we could
// find. Nothing here touches the unit.
//
// Each function takes off `bits` bits, 1..32, and is fastest when that is a constant. It rounds up
// if `word`, added to the left-aligned residual, carries. So the word is the mode:
//
//     soft_s64_to_s32(x, 15, soft_jkiss32_next(&generator))    stochastic
//     soft_s64_to_s32(x, 15, SOFT_NEAREST)
//     soft_s64_to_s32(x, 15, SOFT_DOWN)
#ifndef SRSIM_SOFT_ROUND_H
#define SRSIM_SOFT_ROUND_H

#include "soft_random.h"

#define SOFT_NEAREST 0x80000000u
#define SOFT_DOWN 0u

#define SOFT_KNOWN_(condition) (__builtin_constant_p(condition) && (condition))
#define SOFT_RARELY_(condition) __builtin_expect(condition, 0)

// Keeps what is computed from x inside its rare branch. A branch not taken costs one cycle, which
// is less than an IT block or a value worked out ahead.
ROUNDER_INLINE uint32_t soft_off_the_hot_path_(uint32_t x) {
  __asm__ volatile("" : "+r"(x));
  return x;
}

// The word that makes the twin round as a unit with these options does with the word `random`.
ROUNDER_INLINE uint32_t soft_narrow_word(uint32_t random, unsigned adder_bits, bool carry_in) {
  const uint32_t lowest = 1u << (32 - adder_bits);
  return (random & (0 - lowest)) | (carry_in ? lowest >> 1 : 0);
}

// The same for an unbiased unit, whose carry depends on x, from which `bits` bits are taken.
ROUNDER_INLINE uint32_t soft_unbiased_word(uint32_t random, unsigned adder_bits, uint32_t x,
                                           unsigned bits) {
  const bool is_even = (x << (32 - bits) >> (32 - adder_bits) & 1) == 0;
  return soft_narrow_word(random, adder_bits, true) - (is_even && adder_bits < 32);
}

// --- Round and add. They wrap, and the rest is built from them. ---

// sum + x / 2^bits. One multiply-accumulate aligns the residual, adds the word and takes the carry.
ROUNDER_INLINE uint32_t soft_add_u32(uint32_t sum, uint32_t x, unsigned bits, uint32_t word) {
  if (SOFT_KNOWN_(word == SOFT_DOWN)) {
    return sum + (x >> 1 >> (bits - 1));
  }
  __asm__("umlal %0, %1, %2, %3" : "+r"(word), "+r"(sum) : "r"(x), "r"(1u << (32 - bits)));
  return sum;
}

// sum + a * b / 2^32.
ROUNDER_INLINE int32_t soft_add_mul_high(int32_t sum, int32_t a, int32_t b, uint32_t word) {
  if (SOFT_KNOWN_(word == SOFT_NEAREST) && SOFT_KNOWN_(sum == 0)) {
    __asm__("smmulr %0, %1, %2" : "=r"(sum) : "r"(a), "r"(b));
  } else if (SOFT_KNOWN_(word == SOFT_NEAREST)) {
    __asm__("smmlar %0, %1, %2, %3" : "=r"(sum) : "r"(a), "r"(b), "r"(sum));
  } else if (SOFT_KNOWN_(word == SOFT_DOWN)) {
    __asm__("smmla %0, %1, %2, %3" : "=r"(sum) : "r"(a), "r"(b), "r"(sum));
  } else {
    __asm__("smlal %0, %1, %2, %3" : "+r"(word), "+r"(sum) : "r"(a), "r"(b));
  }
  return sum;
}

// The low word of the rounded value.
ROUNDER_INLINE uint32_t soft_wrapped_(uint32_t high, uint32_t low, unsigned bits, uint32_t word) {
  if (SOFT_KNOWN_(word == SOFT_NEAREST) && __builtin_constant_p(bits)) {
    __asm__("lsrs %0, %1, %3\n\tadc %0, %0, %2, lsl %4"
            : "=&r"(low)
            : "r"(low), "r"(high), "i"(bits), "i"(32 - bits)
            : "cc");
    return low;
  }
  return soft_add_u32(high << (32 - bits), low, bits, word);
}

// --- The unit's operations ---

// A result whose top bits still equal the argument's high word is right. Otherwise it overflowed,
// or the rounding carried into that word, and the rare path works out which.
ROUNDER_INLINE int32_t soft_s64_to_s32(int64_t x, unsigned bits, uint32_t word) {
  int32_t high = (int32_t)(x >> 32);
  if (bits == 32) {
    __asm__("cmn %1, %2\n\tadcs %0, %0, #0\n\tit vs\n\tsubvs %0, #1"
            : "+r"(high)
            : "r"((uint32_t)x), "r"(word)
            : "cc");
    return high;
  }
  const int32_t result = (int32_t)soft_wrapped_((uint32_t)high, (uint32_t)x, bits, word);
  if (SOFT_RARELY_(result >> (32 - bits) != high)) {
    const int32_t top = (int32_t)soft_off_the_hot_path_((uint32_t)result) >> (32 - bits);
    const bool carried = (uint32_t)top - (uint32_t)high == 1;
    return carried ? result : (high >> 31) ^ INT32_MAX;
  }
  return result;
}

ROUNDER_INLINE uint32_t soft_u64_to_u32(uint64_t x, unsigned bits, uint32_t word) {
  uint32_t high = (uint32_t)(x >> 32);
  if (bits == 32) {
    __asm__("cmn %1, %2\n\tadcs %0, %0, #0\n\tit cs\n\tsubcs %0, #1"
            : "+r"(high)
            : "r"((uint32_t)x), "r"(word)
            : "cc");
    return high;
  }
  const uint32_t result = soft_wrapped_(high, (uint32_t)x, bits, word);
  if (SOFT_RARELY_(result >> (32 - bits) < high)) {
    return soft_off_the_hot_path_(UINT32_MAX);
  }
  return result;
}

// For a random word. Unlike a multiply-accumulate, it leaves the word's register as it was.
#define SOFT_SHIFT_WITH_CARRY_(shift, x, bits, word)               \
  __asm__("cmn %2, %1, lsl %3\n\tadc %0, %5, %1, " shift " %4"     \
          : "=r"(x)                                                \
          : "r"(x), "r"(word), "i"(32 - (bits)), "i"(bits), "r"(0) \
          : "cc")

ROUNDER_INLINE int32_t soft_s32_to_s32(int32_t x, unsigned bits, uint32_t word) {
  if (__builtin_constant_p(bits) && !__builtin_constant_p(word)) {
    SOFT_SHIFT_WITH_CARRY_("asr", x, bits, word);
    return x;
  }
  if (bits == 1) {
    return (x >> 1) + (x & (int32_t)(word >> 31));
  }
  return soft_add_mul_high(0, x, (int32_t)(1u << (32 - bits)), word);
}

ROUNDER_INLINE uint32_t soft_u32_to_u32(uint32_t x, unsigned bits, uint32_t word) {
  if (__builtin_constant_p(bits) && !__builtin_constant_p(word)) {
    SOFT_SHIFT_WITH_CARRY_("lsr", x, bits, word);
    return x;
  }
  return soft_wrapped_(0, x, bits, word);
}

// Saturates x >> shift.
ROUNDER_INLINE int16_t soft_ssat16_(int32_t x, unsigned shift) {
  if (SOFT_KNOWN_(shift != 0)) {
    __asm__("ssat %0, #16, %1, asr %2" : "=r"(x) : "r"(x), "i"(shift));
  } else {
    __asm__("ssat %0, #16, %1" : "=r"(x) : "r"(x >> shift));
  }
  return rounder_as_s16_(x);
}

ROUNDER_INLINE int16_t soft_s32_to_s16(int32_t x, unsigned bits, uint32_t word) {
  return soft_ssat16_(soft_s32_to_s32(x, bits, word), 0);
}

ROUNDER_INLINE uint16_t soft_u32_to_u16(uint32_t x, unsigned bits, uint32_t word) {
  x = soft_u32_to_u32(x, bits, word);
  if (bits == 1) {  // x may be 2^31, which USAT takes for negative
    return (uint16_t)(x < UINT16_MAX ? x : UINT16_MAX);
  }
  __asm__("usat %0, #16, %1" : "=r"(x) : "r"(x));
  return rounder_as_u16_(x);
}

ROUNDER_INLINE int16_t soft_s16_to_s16(int16_t x, unsigned bits, uint32_t word) {
  return rounder_as_s16_(soft_s32_to_s32(x, bits, word));
}

ROUNDER_INLINE uint16_t soft_u16_to_u16(uint16_t x, unsigned bits, uint32_t word) {
  return rounder_as_u16_((uint32_t)soft_s32_to_s32(x, bits, word));
}

ROUNDER_INLINE uint16_t soft_bf16_(float x, uint32_t word, bool saturate) {
  // Without their sign bit, shifted out.
  const uint32_t largest = 0x7F7F0000u << 1;
  const uint32_t infinity = 0x7F800000u << 1;
  uint32_t bits;
  __builtin_memcpy(&bits, &x, sizeof bits);
  if (SOFT_RARELY_(bits << 1 > soft_in_register_(largest))) {
    const uint32_t magnitude = soft_off_the_hot_path_(bits) << 1;
    if (saturate || magnitude >= infinity) {
      return (uint16_t)(bits >> 16 | (magnitude > infinity ? 0x40 : 0));
    }
  }
  return (uint16_t)((bits + (word >> 16)) >> 16);
}

ROUNDER_INLINE uint16_t soft_f32_to_bf16(float x, uint32_t word) {
  return soft_bf16_(x, word, true);
}

// The twin of a unit with `bf16_overflow: infinity`.
ROUNDER_INLINE uint16_t soft_f32_to_bf16_or_infinity(float x, uint32_t word) {
  return soft_bf16_(x, word, false);
}

// --- The driver's multiplications ---

ROUNDER_INLINE int32_t soft_mul_s1615(int32_t a, int32_t b, uint32_t word) {
  return soft_s64_to_s32((int64_t)a * b, 15, word);
}

// Only the least value times itself overflows, with no residual, and QADD saturates that.
ROUNDER_INLINE int32_t soft_mul_s1615_s031(int32_t a, int32_t b, uint32_t word) {
  const int64_t product = (int64_t)a * b;
  uint32_t doubled;
  __asm__("qadd %0, %1, %1" : "=r"(doubled) : "r"((int32_t)(product >> 32)));
  return (int32_t)soft_add_u32(doubled, (uint32_t)product, 31, word);
}

// Taken as signed, a b with its top bit set is 2^32 too small, so the result lacks one a.
ROUNDER_INLINE int32_t soft_mul_s1615_u032(int32_t a, uint32_t b, uint32_t word) {
  return soft_add_mul_high(a & ((int32_t)b >> 31), a, (int32_t)b, word);
}

ROUNDER_INLINE int32_t soft_mul_s031_u032(int32_t a, uint32_t b, uint32_t word) {
  return soft_mul_s1615_u032(a, b, word);
}

ROUNDER_INLINE int32_t soft_mul_high(int32_t a, int32_t b, uint32_t word) {
  return soft_add_mul_high(0, a, b, word);
}

// A product of two halfwords has room for the word's top bits.
ROUNDER_INLINE int32_t soft_biased_product_(int32_t a, int32_t b, unsigned bits, uint32_t word) {
  if (__builtin_constant_p(word)) {
    __asm__("mla %0, %1, %2, %3" : "=r"(a) : "r"(a), "r"(b), "r"(word >> (32 - bits)));
    return a;
  }
  return a * b + (int32_t)(word >> (32 - bits));
}

ROUNDER_INLINE int16_t soft_mul_s87(int16_t a, int16_t b, uint32_t word) {
  return soft_ssat16_(soft_biased_product_(a, b, 7, word), 7);
}

ROUNDER_INLINE int16_t soft_mul_s87_s015(int16_t a, int16_t b, uint32_t word) {
  return soft_ssat16_(soft_biased_product_(a, b, 15, word), 15);
}

ROUNDER_INLINE int16_t soft_mul_s87_u016(int16_t a, uint16_t b, uint32_t word) {
  return (int16_t)(soft_biased_product_(a, b, 16, word) >> 16);
}

ROUNDER_INLINE int16_t soft_mul_s015_u016(int16_t a, uint16_t b, uint32_t word) {
  return soft_mul_s87_u016(a, b, word);
}

// --- The paper's algorithms (M. Mikaitis, arXiv:2001.01501) ---
// The first two use the low bits of the random word, where the unit uses the top ones: the same
// distribution, another sequence. Unlike the printed forms, none overflows near INT64_MAX.

// By comparison: up if P < residual, which is when residual + ~P carries.
ROUNDER_INLINE int32_t soft_algorithm1(int64_t x, unsigned bits, uint32_t random) {
  return soft_s64_to_s32(x, bits, ~random << (32 - bits));
}

// By addition: (X + P) >> n.
ROUNDER_INLINE int32_t soft_algorithm2(int64_t x, unsigned bits, uint32_t random) {
  return soft_s64_to_s32(x, bits, random << (32 - bits));
}

// To nearest, with ties up.
ROUNDER_INLINE int32_t soft_algorithm3(int64_t x, unsigned bits) {
  return soft_s64_to_s32(x, bits, SOFT_NEAREST);
}

// As the driver's functions do, these refuse an accum or a fract.
#ifndef __cplusplus
#define soft_s64_to_s32(...) ROUNDER_RAW1_(soft_s64_to_s32, __VA_ARGS__)
#define soft_u64_to_u32(...) ROUNDER_RAW1_(soft_u64_to_u32, __VA_ARGS__)
#define soft_s32_to_s32(...) ROUNDER_RAW1_(soft_s32_to_s32, __VA_ARGS__)
#define soft_u32_to_u32(...) ROUNDER_RAW1_(soft_u32_to_u32, __VA_ARGS__)
#define soft_s32_to_s16(...) ROUNDER_RAW1_(soft_s32_to_s16, __VA_ARGS__)
#define soft_u32_to_u16(...) ROUNDER_RAW1_(soft_u32_to_u16, __VA_ARGS__)
#define soft_s16_to_s16(...) ROUNDER_RAW1_(soft_s16_to_s16, __VA_ARGS__)
#define soft_u16_to_u16(...) ROUNDER_RAW1_(soft_u16_to_u16, __VA_ARGS__)
#define soft_algorithm1(...) ROUNDER_RAW1_(soft_algorithm1, __VA_ARGS__)
#define soft_algorithm2(...) ROUNDER_RAW1_(soft_algorithm2, __VA_ARGS__)
#define soft_algorithm3(...) ROUNDER_RAW1_(soft_algorithm3, __VA_ARGS__)
#define soft_mul_s1615(...) ROUNDER_RAW2_(soft_mul_s1615, __VA_ARGS__)
#define soft_mul_s1615_s031(...) ROUNDER_RAW2_(soft_mul_s1615_s031, __VA_ARGS__)
#define soft_mul_s1615_u032(...) ROUNDER_RAW2_(soft_mul_s1615_u032, __VA_ARGS__)
#define soft_mul_s031_u032(...) ROUNDER_RAW2_(soft_mul_s031_u032, __VA_ARGS__)
#define soft_mul_high(...) ROUNDER_RAW2_(soft_mul_high, __VA_ARGS__)
#define soft_mul_s87(...) ROUNDER_RAW2_(soft_mul_s87, __VA_ARGS__)
#define soft_mul_s87_s015(...) ROUNDER_RAW2_(soft_mul_s87_s015, __VA_ARGS__)
#define soft_mul_s87_u016(...) ROUNDER_RAW2_(soft_mul_s87_u016, __VA_ARGS__)
#define soft_mul_s015_u016(...) ROUNDER_RAW2_(soft_mul_s015_u016, __VA_ARGS__)
#define soft_add_u32(sum, x, bits, word) \
  (ROUNDER_RAW_(x), ROUNDER_RAW1_(soft_add_u32, sum, x, bits, word))
#define soft_add_mul_high(sum, a, b, word) \
  (ROUNDER_RAW_(a), ROUNDER_RAW_(b), ROUNDER_RAW1_(soft_add_mul_high, sum, a, b, word))
#endif

#endif
