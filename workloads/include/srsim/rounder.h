// SPDX-License-Identifier: MIT
// Driver for the rounding unit. For C and C++, with GCC or Clang. It stands alone, so copy it.
//
//     rounder_seed(42);
//     rounder_set_bits(15);
//     int32_t y = rounder_s64_to_s32(x, ROUNDER_SR);
//     int32_t z = rounder_mul_s1615_u032(y, gain, ROUNDER_RN);
//
// The unit has one CONFIG and one result latch. Where an interrupt handler or another task rounds
// too, wrap every use, on both sides, in ROUNDER_SAFE.
#ifndef SRSIM_ROUNDER_H
#define SRSIM_ROUNDER_H

#include <stdbool.h>
#include <stdint.h>

// The addresses are srsim's choice, not a chip's. Define these first to match another map.
#ifndef ROUNDER_BASE
#define ROUNDER_BASE 0xE0101000u
#endif
#ifndef ROUNDER_CONFIG_OFFSET
#define ROUNDER_CONFIG_OFFSET 0x000u
#endif
#ifndef ROUNDER_INFO_OFFSET
#define ROUNDER_INFO_OFFSET 0x004u
#endif
#ifndef ROUNDER_PRNG_OUT_OFFSET
#define ROUNDER_PRNG_OUT_OFFSET 0x020u
#endif
#ifndef ROUNDER_STATE_OFFSET  // index 0..4 for X, Y, Z, W, C
#define ROUNDER_STATE_OFFSET(index) (0x024u + 4u * (index))
#endif
#ifndef ROUNDER_LO_OFFSET
#define ROUNDER_LO_OFFSET(format, mode, is_unsigned) \
  (0x100u + 0x20u * (format) + 0x10u * (mode) + 0x8u * (is_unsigned))
#endif
#ifndef ROUNDER_HI_OFFSET
#define ROUNDER_HI_OFFSET(mode, is_unsigned) (ROUNDER_LO_OFFSET(0u, mode, is_unsigned) + 4u)
#endif

#define ROUNDER_INLINE static inline __attribute__((always_inline))
#define ROUNDER_AT(type, offset) (*(volatile type*)(uintptr_t)(ROUNDER_BASE + (offset)))
#define ROUNDER_WORD(offset) ROUNDER_AT(uint32_t, offset)

// Stochastic, or to nearest with ties toward plus infinity (for bfloat16, away from zero).
typedef enum { ROUNDER_SR = 0, ROUNDER_RN = 1 } rounder_mode;

// --- Rounding. Each takes off the bits last set here, 1..32, and saturates. ---

ROUNDER_INLINE void rounder_set_bits(unsigned bits) {
  ROUNDER_WORD(ROUNDER_CONFIG_OFFSET) = bits - 1;
}

// Two stores, not STRD, which takes a cycle more.
ROUNDER_INLINE uint32_t rounder_wide_(uint64_t x, unsigned mode, unsigned is_unsigned) {
  ROUNDER_WORD(ROUNDER_LO_OFFSET(0u, mode, is_unsigned)) = (uint32_t)x;
  ROUNDER_WORD(ROUNDER_HI_OFFSET(mode, is_unsigned)) = (uint32_t)(x >> 32);
  return ROUNDER_WORD(ROUNDER_LO_OFFSET(0u, mode, is_unsigned));
}

ROUNDER_INLINE uint32_t rounder_unsigned_(uint32_t x, unsigned format, unsigned mode) {
  ROUNDER_WORD(ROUNDER_LO_OFFSET(format, mode, 1u)) = x;
  return ROUNDER_WORD(ROUNDER_LO_OFFSET(format, mode, 1u));
}

ROUNDER_INLINE int32_t rounder_signed_(int32_t x, unsigned format, unsigned mode) {
  ROUNDER_AT(int32_t, ROUNDER_LO_OFFSET(format, mode, 0u)) = x;
  return ROUNDER_AT(int32_t, ROUNDER_LO_OFFSET(format, mode, 0u));
}

// These tell the compiler that a word is extended already, which saves an SXTH or a UXTH.
ROUNDER_INLINE int16_t rounder_as_s16_(int32_t x) {
  if (x < INT16_MIN || x > INT16_MAX) {
    __builtin_unreachable();
  }
  return (int16_t)x;
}
ROUNDER_INLINE uint16_t rounder_as_u16_(uint32_t x) {
  if (x > UINT16_MAX) {
    __builtin_unreachable();
  }
  return (uint16_t)x;
}

ROUNDER_INLINE int32_t rounder_s64_to_s32(int64_t x, rounder_mode mode) {
  return (int32_t)rounder_wide_((uint64_t)x, mode, 0);
}
ROUNDER_INLINE uint32_t rounder_u64_to_u32(uint64_t x, rounder_mode mode) {
  return rounder_wide_(x, mode, 1);
}
ROUNDER_INLINE int32_t rounder_s32_to_s32(int32_t x, rounder_mode mode) {
  return rounder_signed_(x, 1, mode);
}
ROUNDER_INLINE uint32_t rounder_u32_to_u32(uint32_t x, rounder_mode mode) {
  return rounder_unsigned_(x, 1, mode);
}
ROUNDER_INLINE int16_t rounder_s32_to_s16(int32_t x, rounder_mode mode) {
  return rounder_as_s16_(rounder_signed_(x, 2, mode));
}
ROUNDER_INLINE uint16_t rounder_u32_to_u16(uint32_t x, rounder_mode mode) {
  return rounder_as_u16_(rounder_unsigned_(x, 2, mode));
}
ROUNDER_INLINE int16_t rounder_s16_to_s16(int16_t x, rounder_mode mode) {
  return rounder_as_s16_(rounder_signed_(x, 3, mode));
}
ROUNDER_INLINE uint16_t rounder_u16_to_u16(uint16_t x, rounder_mode mode) {
  return rounder_as_u16_(rounder_unsigned_(x, 3, mode));
}

// Always takes off 16 bits, whatever CONFIG holds.
ROUNDER_INLINE uint16_t rounder_f32_to_bf16(float x, rounder_mode mode) {
  ROUNDER_AT(float, ROUNDER_LO_OFFSET(4u, (unsigned)mode, 0u)) = x;
  return rounder_as_u16_(ROUNDER_WORD(ROUNDER_LO_OFFSET(4u, (unsigned)mode, 0u)));
}

// Exact, and needs no unit.
ROUNDER_INLINE float rounder_bf16_to_f32(uint16_t x) {
  const uint32_t bits = (uint32_t)x << 16;
  float value;
  __builtin_memcpy(&value, &bits, sizeof value);
  return value;
}

// --- Multiplication. The result has the first factor's format; s1615 stands for s16.15. ---
// Each writes CONFIG. In a loop of one kind, set it once and round the product yourself.

ROUNDER_INLINE int32_t rounder_product32_(int64_t product, unsigned bits, rounder_mode mode) {
  rounder_set_bits(bits);
  return rounder_s64_to_s32(product, mode);
}
ROUNDER_INLINE int16_t rounder_product16_(int32_t product, unsigned bits, rounder_mode mode) {
  rounder_set_bits(bits);
  return rounder_s32_to_s16(product, mode);
}

ROUNDER_INLINE int32_t rounder_mul_s1615(int32_t a, int32_t b, rounder_mode mode) {
  return rounder_product32_((int64_t)a * b, 15, mode);
}
ROUNDER_INLINE int32_t rounder_mul_s1615_s031(int32_t a, int32_t b, rounder_mode mode) {
  return rounder_product32_((int64_t)a * b, 31, mode);
}
ROUNDER_INLINE int32_t rounder_mul_s1615_u032(int32_t a, uint32_t b, rounder_mode mode) {
  return rounder_product32_((int64_t)a * (int64_t)b, 32, mode);
}
ROUNDER_INLINE int32_t rounder_mul_s031_u032(int32_t a, uint32_t b, rounder_mode mode) {
  return rounder_mul_s1615_u032(a, b, mode);
}
// The top word of a signed product: what the processor's SMMULR gives, to nearest only.
ROUNDER_INLINE int32_t rounder_mul_high(int32_t a, int32_t b, rounder_mode mode) {
  return rounder_product32_((int64_t)a * b, 32, mode);
}
ROUNDER_INLINE int16_t rounder_mul_s87(int16_t a, int16_t b, rounder_mode mode) {
  return rounder_product16_(a * b, 7, mode);
}
ROUNDER_INLINE int16_t rounder_mul_s87_s015(int16_t a, int16_t b, rounder_mode mode) {
  return rounder_product16_(a * b, 15, mode);
}
ROUNDER_INLINE int16_t rounder_mul_s87_u016(int16_t a, uint16_t b, rounder_mode mode) {
  return rounder_product16_(a * b, 16, mode);
}
ROUNDER_INLINE int16_t rounder_mul_s015_u016(int16_t a, uint16_t b, rounder_mode mode) {
  return rounder_mul_s87_u016(a, b, mode);
}

// --- Sharing the unit with interrupt handlers ---
// Between lock and unlock, interrupts are masked; unlock puts CONFIG and the mask back. Pairs nest.
// They need privileged mode, and do not hold off NMI or HardFault.

typedef struct {
  uint32_t primask;
  uint32_t config;
} rounder_context;

ROUNDER_INLINE rounder_context rounder_lock(void) {
  rounder_context saved;
  __asm__ volatile("mrs %0, primask\n\tcpsid i" : "=r"(saved.primask)::"memory");
  saved.config = ROUNDER_WORD(ROUNDER_CONFIG_OFFSET);
  return saved;
}

ROUNDER_INLINE void rounder_unlock(rounder_context saved) {
  ROUNDER_WORD(ROUNDER_CONFIG_OFFSET) = saved.config;
  __asm__ volatile("msr primask, %0" ::"r"(saved.primask) : "memory");
}

// The value of an expression that runs under the lock:
//     y = ROUNDER_SAFE(rounder_mul_s1615(a, b, ROUNDER_SR));
//     y = ROUNDER_SAFE(rounder_set_bits(8), rounder_s32_to_s16(x, ROUNDER_SR));
#define ROUNDER_SAFE(...)                                           \
  __extension__({                                                   \
    rounder_context rounder_saved_ = rounder_lock();                \
    const __typeof__((__VA_ARGS__)) rounder_value_ = (__VA_ARGS__); \
    rounder_unlock(rounder_saved_);                                 \
    rounder_value_;                                                 \
  })

// --- The generator ---

typedef enum { ROUNDER_JKISS32 = 0, ROUNDER_KISS64 = 1 } rounder_generator;

// kiss64 has no w.
typedef struct {
  uint32_t x, y, z, w, c;
} rounder_state;

ROUNDER_INLINE unsigned rounder_adder_bits(void) {
  return ROUNDER_WORD(ROUNDER_INFO_OFFSET) & 0xFF;
}

ROUNDER_INLINE rounder_generator rounder_generator_type(void) {
  return (rounder_generator)((ROUNDER_WORD(ROUNDER_INFO_OFFSET) >> 8) & 0xFF);
}

// The next word of the stream that stochastic rounding draws from.
ROUNDER_INLINE uint32_t rounder_random(void) { return ROUNDER_WORD(ROUNDER_PRNG_OUT_OFFSET); }

static inline rounder_state rounder_get_state(void) {
  rounder_state state;
  state.x = ROUNDER_WORD(ROUNDER_STATE_OFFSET(0));
  state.y = ROUNDER_WORD(ROUNDER_STATE_OFFSET(1));
  state.z = ROUNDER_WORD(ROUNDER_STATE_OFFSET(2));
  state.w = rounder_generator_type() == ROUNDER_JKISS32 ? ROUNDER_WORD(ROUNDER_STATE_OFFSET(3)) : 0;
  state.c = ROUNDER_WORD(ROUNDER_STATE_OFFSET(4));
  return state;
}

static inline void rounder_set_state(rounder_state state) {
  ROUNDER_WORD(ROUNDER_STATE_OFFSET(0)) = state.x;
  ROUNDER_WORD(ROUNDER_STATE_OFFSET(1)) = state.y;
  ROUNDER_WORD(ROUNDER_STATE_OFFSET(2)) = state.z;
  if (rounder_generator_type() == ROUNDER_JKISS32) {
    ROUNDER_WORD(ROUNDER_STATE_OFFSET(3)) = state.w;
  }
  ROUNDER_WORD(ROUNDER_STATE_OFFSET(4)) = state.c;
}

static inline rounder_state rounder_reset_state(rounder_generator generator) {
  const rounder_state jkiss32 = {123456789, 234567891, 345678912, 456789123, 0};
  const rounder_state kiss64 = {123456789, 987654321, 43219876, 0, 6543217};
  return generator == ROUNDER_JKISS32 ? jkiss32 : kiss64;
}

// SplitMix64.
static inline uint64_t rounder_mix_(uint64_t z) {
  z = (z ^ (z >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
  z = (z ^ (z >> 27)) * UINT64_C(0x94D049BB133111EB);
  return z ^ (z >> 31);
}

// JKISS32 has a short period if z or w is a multiple of 7559.
static inline uint32_t rounder_lagged_(uint32_t word) {
  word &= 0x7FFFFFFF;
  return word % 7559 == 0 ? word + 1 : word;
}

// A valid state from any number: the one that `srsim run --seed` gives.
static inline rounder_state rounder_state_from_seed(rounder_generator generator, uint64_t seed) {
  const uint64_t step = UINT64_C(0x9E3779B97F4A7C15);
  const uint64_t a = rounder_mix_(seed + step);
  const uint64_t b = rounder_mix_(seed + 2 * step);
  rounder_state state = {(uint32_t)a, a >> 32 != 0 ? (uint32_t)(a >> 32) : 1, (uint32_t)b, 0, 0};
  if (generator == ROUNDER_JKISS32) {
    state.z = rounder_lagged_(state.z);
    state.w = rounder_lagged_((uint32_t)(b >> 32));
  } else {
    state.c = (uint32_t)(b >> 32) % 4294584391u + 1;
  }
  return state;
}

static inline void rounder_seed(uint64_t seed) {
  rounder_set_state(rounder_state_from_seed(rounder_generator_type(), seed));
}

// --- ISO fixed-point types (stdfix.h), which only C has ---
#ifndef __cplusplus

// C would convert an accum to a function's integer by value, and drop its fraction without a word.
// So the functions that take raw bits refuse one. GCC puts such a type in no class. Clang counts
// the signed ones as integers (class 1), but they hold a half; __builtin_constant_p has that
// folded.
#ifdef __clang__
#define ROUNDER_IS_RAW_(x)                                           \
  (__builtin_classify_type(x) != 1 ? __builtin_classify_type(x) >= 0 \
                                   : (__builtin_constant_p(0) ? !(__typeof__((x) + 0))0.5 : 0))
#else
#define ROUNDER_IS_RAW_(x) (__builtin_classify_type(x) >= 0)
#endif
#define ROUNDER_RAW_(x)                                                           \
  ((void)__extension__ sizeof(struct {                                            \
    _Static_assert(ROUNDER_IS_RAW_(x),                                            \
                   "pass the raw bits of an accum or fract, or use ROUNDER_MUL"); \
    char unused;                                                                  \
  }))
#define ROUNDER_RAW1_(name, x, ...) (ROUNDER_RAW_(x), name(x, __VA_ARGS__))
#define ROUNDER_RAW2_(name, a, b, last) (ROUNDER_RAW_(a), ROUNDER_RAW_(b), name(a, b, last))

#define rounder_s64_to_s32(...) ROUNDER_RAW1_(rounder_s64_to_s32, __VA_ARGS__)
#define rounder_u64_to_u32(...) ROUNDER_RAW1_(rounder_u64_to_u32, __VA_ARGS__)
#define rounder_s32_to_s32(...) ROUNDER_RAW1_(rounder_s32_to_s32, __VA_ARGS__)
#define rounder_u32_to_u32(...) ROUNDER_RAW1_(rounder_u32_to_u32, __VA_ARGS__)
#define rounder_s32_to_s16(...) ROUNDER_RAW1_(rounder_s32_to_s16, __VA_ARGS__)
#define rounder_u32_to_u16(...) ROUNDER_RAW1_(rounder_u32_to_u16, __VA_ARGS__)
#define rounder_s16_to_s16(...) ROUNDER_RAW1_(rounder_s16_to_s16, __VA_ARGS__)
#define rounder_u16_to_u16(...) ROUNDER_RAW1_(rounder_u16_to_u16, __VA_ARGS__)
#define rounder_mul_s1615(...) ROUNDER_RAW2_(rounder_mul_s1615, __VA_ARGS__)
#define rounder_mul_s1615_s031(...) ROUNDER_RAW2_(rounder_mul_s1615_s031, __VA_ARGS__)
#define rounder_mul_s1615_u032(...) ROUNDER_RAW2_(rounder_mul_s1615_u032, __VA_ARGS__)
#define rounder_mul_s031_u032(...) ROUNDER_RAW2_(rounder_mul_s031_u032, __VA_ARGS__)
#define rounder_mul_high(...) ROUNDER_RAW2_(rounder_mul_high, __VA_ARGS__)
#define rounder_mul_s87(...) ROUNDER_RAW2_(rounder_mul_s87, __VA_ARGS__)
#define rounder_mul_s87_s015(...) ROUNDER_RAW2_(rounder_mul_s87_s015, __VA_ARGS__)
#define rounder_mul_s87_u016(...) ROUNDER_RAW2_(rounder_mul_s87_u016, __VA_ARGS__)
#define rounder_mul_s015_u016(...) ROUNDER_RAW2_(rounder_mul_s015_u016, __VA_ARGS__)

// clang-format off
#define ROUNDER_WITH_BITS_(x)                                                          \
  union {                                                                              \
    __typeof__(((void)0, (x))) value;                                                  \
    __typeof__(_Generic((x), _Accum: (int32_t)0, long _Fract: (int32_t)0,              \
                        unsigned long _Fract: (uint32_t)0, short _Accum: (int16_t)0,   \
                        _Fract: (int16_t)0, unsigned _Fract: (uint16_t)0)) bits;       \
  }

// The product of two such numbers, in the type of the first. Any other pair does not compile.
//     accum y = ROUNDER_MUL(v, 0.04ulr, ROUNDER_SR);
#define ROUNDER_MUL(a, b, mode)                                                        \
  __extension__({                                                                      \
    ROUNDER_WITH_BITS_(a) rounder_a_ = {(a)};                                          \
    const ROUNDER_WITH_BITS_(b) rounder_b_ = {(b)};                                    \
    rounder_a_.bits = _Generic((void (*)(__typeof__(a), __typeof__(b)))0,              \
        void (*)(_Accum, _Accum): rounder_mul_s1615,                                   \
        void (*)(_Accum, long _Fract): rounder_mul_s1615_s031,                         \
        void (*)(_Accum, unsigned long _Fract): rounder_mul_s1615_u032,                \
        void (*)(long _Fract, unsigned long _Fract): rounder_mul_s031_u032,            \
        void (*)(short _Accum, short _Accum): rounder_mul_s87,                         \
        void (*)(short _Accum, _Fract): rounder_mul_s87_s015,                          \
        void (*)(short _Accum, unsigned _Fract): rounder_mul_s87_u016,                 \
        void (*)(_Fract, unsigned _Fract): rounder_mul_s015_u016                       \
    )(rounder_a_.bits, rounder_b_.bits, mode);                                         \
    rounder_a_.value;                                                                  \
  })
// clang-format on

#endif

#endif
