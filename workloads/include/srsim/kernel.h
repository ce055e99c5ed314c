// SPDX-License-Identifier: MIT
// A kernel that is written once, and compiled for each way to round. For C and C++, on the runtime
// of srsim_add_firmware(), with optimisation on.
//
//     static void scale(kernel_rounding* r) {
//       kernel_set_bits(r, 15);
//       KERNEL_FOR(r, i, N) { y[i] = kernel_s32_to_s16(r, gain * x[i]); }
//     }
//     KERNEL_MAIN(prepare, scale, check)
//
// The program takes way=nearest, software, accelerator or hybrid, and counts the region "kernel".
#ifndef SRSIM_KERNEL_H
#define SRSIM_KERNEL_H

#include <math.h>

#include "marker.h"
#include "runtime.h"
#include "soft_round.h"

// For a function that takes the kernel_rounding. GCC inlines one without being told.
#define KERNEL_INLINE ROUNDER_INLINE

// To nearest in software; stochastic in software, with MWC64X; on the unit; and in software with
// the unit's random words.
typedef enum { KERNEL_NEAREST, KERNEL_SOFTWARE, KERNEL_ACCELERATOR, KERNEL_HYBRID } kernel_way;

// The compiler knows `way`, and mostly the counts too, so they cost nothing.
typedef struct {
  kernel_way way;
  unsigned bits;
  soft_mwc64x generator;
  uint32_t word;
  unsigned used;  // how many of the word's top bits have gone to roundings
  unsigned open_sums;
} kernel_rounding;

// A call of one of these that survives optimisation stops the build.
__attribute__((
    error("a function that takes the kernel_rounding must be inlined, or software is "
          "slower than it need be: declare it KERNEL_INLINE, and optimise"))) void
kernel_is_not_inlined_(void);
__attribute__((error("call kernel_set_bits before this rounding"))) void kernel_has_no_bits_(void);
__attribute__((error("this sum must start from kernel_start_sum"))) void kernel_has_no_sum_(void);

KERNEL_INLINE bool kernel_on_unit_(const kernel_rounding* r) {
  if (!__builtin_constant_p(r->way)) {
    kernel_is_not_inlined_();
  }
  return r->way == KERNEL_ACCELERATOR;
}

KERNEL_INLINE unsigned kernel_bits_(const kernel_rounding* r) {
  if (SOFT_KNOWN_(r->bits == 0)) {
    kernel_has_no_bits_();
  }
  return r->bits;
}

// A word whose top `bits` bits no other rounding has had. They come from the last word if the
// compiler can tell that it has enough left.
KERNEL_INLINE uint32_t kernel_word_(kernel_rounding* r, unsigned bits) {
  if (r->way == KERNEL_NEAREST) {
    return SOFT_NEAREST;
  }
  const bool has_enough = r->used + bits <= 32;
  if (!SOFT_KNOWN_(has_enough)) {
    r->word = r->way == KERNEL_HYBRID ? rounder_random() : soft_mwc64x_next(&r->generator);
    r->used = 0;
  }
  r->used += bits;
  return r->word << (r->used - bits);
}

// Those bits as a number to add to the argument.
KERNEL_INLINE uint32_t kernel_addend_(kernel_rounding* r, unsigned bits) {
  return kernel_word_(r, bits) >> (32 - bits);
}

// for (int i = 0; i < count; ++i), unrolled four times for every way, so that software can share a
// random word among the turns. `break` and `continue` work; `count` is read many times.
//
// The outer loop makes two copies of the rest: one for groups of four turns, and one for single
// turns at the end. `goes_on_` stays 0 after a `break`. With nothing in the middle loop's third
// clause, GCC 12 would apply the inner pragma to that loop.
// clang-format off
#define KERNEL_FOR(r, i, count)                                                              \
  _Pragma("GCC unroll 2")                                                                    \
  for (int i = 0, i##_goes_on_ = 1, i##_tail_ = 0; i##_tail_ < 2; ++i##_tail_)               \
    for (; i##_goes_on_ && i < ((int)(count) & (i##_tail_ ? ~0 : ~3)); (r)->used = 32)       \
      _Pragma("GCC unroll 4")                                                                \
      for (int i##_turn_ = ((r)->used = 32, i##_goes_on_ = 0); i##_turn_ < 4;                \
           ++i, i##_goes_on_ = ++i##_turn_ == (i##_tail_ ? 1 : 4))                           \
        if (i##_goes_on_) break; else
// clang-format on

// --- The driver's roundings. Each takes off the bits last set here, 1..32, and saturates. ---

KERNEL_INLINE void kernel_set_bits(kernel_rounding* r, unsigned bits) {
  if (r->way == KERNEL_SOFTWARE && !__builtin_constant_p(bits)) {
    // The attribute `warning` would need a call, which costs cycles.
    __asm__ volatile(
        ".warning \"kernel_set_bits is given no constant, which slows software but not the unit. "
        "The speed-up holds only for firmware whose bits vary at run time too\"");
  }
  const bool is_set = r->bits == bits;
  if (kernel_on_unit_(r) && !SOFT_KNOWN_(is_set)) {
    rounder_set_bits(bits);
  }
  r->bits = bits;
}

#define KERNEL_ROUNDING_(name, result, argument)                             \
  KERNEL_INLINE result kernel_##name(kernel_rounding* r, argument x) {       \
    const unsigned bits = kernel_bits_(r);                                   \
    return kernel_on_unit_(r) ? rounder_##name(x, ROUNDER_SR)                \
                              : soft_##name(x, bits, kernel_word_(r, bits)); \
  }
KERNEL_ROUNDING_(s64_to_s32, int32_t, int64_t)
KERNEL_ROUNDING_(u64_to_u32, uint32_t, uint64_t)
KERNEL_ROUNDING_(u32_to_u32, uint32_t, uint32_t)
KERNEL_ROUNDING_(u32_to_u16, uint16_t, uint32_t)

// For bits that vary, the twin must test for 1, since 2^31 is no signed factor. -2^31 is one, so
// this rounds -x instead, which gives other results with the same odds.
KERNEL_INLINE int32_t kernel_s32_to_s32(kernel_rounding* r, int32_t x) {
  const unsigned bits = kernel_bits_(r);
  if (kernel_on_unit_(r)) {
    return rounder_s32_to_s32(x, ROUNDER_SR);
  }
  if (__builtin_constant_p(bits)) {
    return soft_s32_to_s32(x, bits, kernel_word_(r, bits));
  }
  const int32_t factor = (int32_t)(UINT32_MAX << (32 - bits));
  if (r->way == KERNEL_NEAREST) {
    __asm__("smmlsr %0, %1, %2, %3" : "=r"(x) : "r"(x), "r"(factor), "r"(0));
    return x;
  }
  return -soft_add_mul_high(0, x, factor, kernel_word_(r, bits));
}

KERNEL_INLINE int16_t kernel_s32_to_s16(kernel_rounding* r, int32_t x) {
  const unsigned bits = kernel_bits_(r);
  if (kernel_on_unit_(r)) {
    return rounder_s32_to_s16(x, ROUNDER_SR);
  }
  if (!SOFT_KNOWN_(bits <= 16)) {
    return soft_ssat16_(kernel_s32_to_s32(r, x), 0);
  }
  // A sum that saturates as a word does so as a result too. This form needs no aligned word.
  __asm__("qadd %0, %1, %2" : "=r"(x) : "r"(x), "r"(kernel_addend_(r, bits)));
  return soft_ssat16_(x, bits);
}

// Always takes off 16 bits.
KERNEL_INLINE uint16_t kernel_f32_to_bf16(kernel_rounding* r, float x) {
  return kernel_on_unit_(r) ? rounder_f32_to_bf16(x, ROUNDER_SR)
                            : soft_f32_to_bf16(x, kernel_word_(r, 16));
}

// --- Where nothing can overflow ---
// The unit saturates for free, but software must not pay for it.

// A sum of products that starts from this rounds as it adds. It must fit 32 bits with 2^bits to
// spare, and be given to one of the next two functions.
KERNEL_INLINE int32_t kernel_start_sum(kernel_rounding* r) {
  const unsigned bits = kernel_bits_(r);
  ++r->open_sums;
  return kernel_on_unit_(r) ? 0 : (int32_t)kernel_addend_(r, bits);
}

KERNEL_INLINE void kernel_close_sum_(kernel_rounding* r) {
  if (SOFT_KNOWN_(r->open_sums == 0)) {
    kernel_has_no_sum_();
  }
  --r->open_sums;
}

KERNEL_INLINE int32_t kernel_sum_to_s32(kernel_rounding* r, int32_t sum) {
  kernel_close_sum_(r);
  return kernel_on_unit_(r) ? rounder_s32_to_s32(sum, ROUNDER_SR) : sum >> r->bits;
}

// This one saturates.
KERNEL_INLINE int16_t kernel_sum_to_s16(kernel_rounding* r, int32_t sum) {
  kernel_close_sum_(r);
  return kernel_on_unit_(r) ? rounder_s32_to_s16(sum, ROUNDER_SR) : soft_ssat16_(sum, r->bits);
}

// The result must fit 32 bits.
KERNEL_INLINE int32_t kernel_s64_in_range(kernel_rounding* r, int64_t x) {
  const unsigned bits = kernel_bits_(r);
  if (kernel_on_unit_(r)) {
    return rounder_s64_to_s32(x, ROUNDER_SR);
  }
  return (int32_t)soft_wrapped_((uint32_t)(x >> 32), (uint32_t)x, bits, kernel_word_(r, bits));
}

// x is finite, and no larger than the largest bfloat16.
KERNEL_INLINE uint16_t kernel_bf16_in_range(kernel_rounding* r, float x) {
  uint32_t word;
  __builtin_memcpy(&word, &x, sizeof word);
  return kernel_on_unit_(r) ? rounder_f32_to_bf16(x, ROUNDER_SR)
                            : (uint16_t)((word + kernel_addend_(r, 16)) >> 16);
}

// sum + x / 2^bits, which wraps.
KERNEL_INLINE uint32_t kernel_add_u32(kernel_rounding* r, uint32_t sum, uint32_t x) {
  const unsigned bits = kernel_bits_(r);
  return kernel_on_unit_(r) ? sum + rounder_u32_to_u32(x, ROUNDER_SR)
                            : soft_add_u32(sum, x, bits, kernel_word_(r, bits));
}

// --- The driver's multiplications ---
// Each sets the bits itself, for free if they are set already.

// sum + a * b / 2^32, which wraps.
KERNEL_INLINE int32_t kernel_add_mul_high(kernel_rounding* r, int32_t sum, int32_t a, int32_t b) {
  kernel_set_bits(r, 32);
  return kernel_on_unit_(r)
             ? (int32_t)((uint32_t)sum + (uint32_t)kernel_s64_to_s32(r, (int64_t)a * b))
             : soft_add_mul_high(sum, a, b, kernel_word_(r, 32));
}

#define KERNEL_PRODUCT_(name, first, second, product, rounding, bits)         \
  KERNEL_INLINE first kernel_##name(kernel_rounding* r, first a, second b) {  \
    kernel_set_bits(r, bits);                                                 \
    return kernel_on_unit_(r) ? kernel_##rounding(r, (product)a * (product)b) \
                              : soft_##name(a, b, kernel_word_(r, bits));     \
  }
KERNEL_PRODUCT_(mul_s1615, int32_t, int32_t, int64_t, s64_to_s32, 15)
KERNEL_PRODUCT_(mul_s1615_s031, int32_t, int32_t, int64_t, s64_to_s32, 31)
KERNEL_PRODUCT_(mul_s1615_u032, int32_t, uint32_t, int64_t, s64_to_s32, 32)
KERNEL_PRODUCT_(mul_high, int32_t, int32_t, int64_t, s64_to_s32, 32)
KERNEL_PRODUCT_(mul_s87, int16_t, int16_t, int32_t, s32_to_s16, 7)
KERNEL_PRODUCT_(mul_s87_s015, int16_t, int16_t, int32_t, s32_to_s16, 15)
KERNEL_PRODUCT_(mul_s87_u016, int16_t, uint16_t, int32_t, s32_to_s16, 16)

// --- The error, and the program ---

typedef struct {
  uint32_t count;
  double sum;
  double squares;
  double worst;
} kernel_errors;

// Call it for each result, with what exact arithmetic gives in the same units.
static inline void kernel_compare(kernel_errors* errors, double result, double reference) {
  const double error = result - reference;
  ++errors->count;
  errors->sum += error;
  errors->squares += error * error;
  errors->worst = fmax(errors->worst, fabs(error));
}

static inline int kernel_report_(const kernel_errors* errors) {
  if (errors->count == 0 || !isfinite(errors->squares)) {
    srsim_note(errors->count == 0 ? "the check did not call kernel_compare"
                                  : "a result or its reference is infinite or not a number");
    return 1;
  }
  srsim_metric_real("rms_error", sqrt(errors->squares / errors->count));
  srsim_metric_real("mean_error", errors->sum / errors->count);
  srsim_metric_real("worst_error", errors->worst);
  return 0;
}

#define KERNEL_WAY_(kernel, name, way)                                         \
  __attribute__((noinline, flatten)) static void name(rounder_state start) {   \
    kernel_rounding rounding = {way, 0, soft_mwc64x_from(start), 0, 32, 0};    \
    if (way == KERNEL_SOFTWARE) {                                              \
      SRSIM_KEEP(rounding.generator.c); /* seeding is no part of the kernel */ \
    }                                                                          \
    SRSIM_BEGIN("kernel");                                                     \
    kernel(&rounding);                                                         \
    SRSIM_END("kernel");                                                       \
  }

// Defines main(), which calls prepare(), kernel(kernel_rounding*) and check(kernel_errors*). Any
// further arguments are the addresses of the program's own srsim_options.
#define KERNEL_MAIN(...) KERNEL_MAIN_(__VA_ARGS__, NULL)
#define KERNEL_MAIN_(prepare, kernel, check, ...)                                            \
  KERNEL_WAY_(kernel, kernel##_nearest, KERNEL_NEAREST)                                      \
  KERNEL_WAY_(kernel, kernel##_software, KERNEL_SOFTWARE)                                    \
  KERNEL_WAY_(kernel, kernel##_accelerator, KERNEL_ACCELERATOR)                              \
  KERNEL_WAY_(kernel, kernel##_hybrid, KERNEL_HYBRID)                                        \
  int main(int argc, char** argv) {                                                          \
    void (*const ways_[])(rounder_state) = {kernel##_nearest, kernel##_software,             \
                                            kernel##_accelerator, kernel##_hybrid};          \
    srsim_option way_ = SRSIM_CHOICE("way", "nearest|software|accelerator|hybrid",           \
                                     "to nearest (default), or one of the stochastic ways"); \
    srsim_option* const options_[] = {&way_, __VA_ARGS__};                                   \
    srsim_parse_options(argc, argv, options_);                                               \
    prepare();                                                                               \
    ways_[way_.value](rounder_state_from_seed(ROUNDER_JKISS32, srsim_seed_or(0)));           \
    kernel_errors errors_ = {0, 0, 0, 0};                                                    \
    check(&errors_);                                                                         \
    return kernel_report_(&errors_);                                                         \
  }

#endif
