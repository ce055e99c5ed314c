// SPDX-License-Identifier: MIT
// Holds the driver and the software rounding against the definition of rounding, written naively.
// It prints each of the first few disagreements, and exits with 1 if there is any.
#include "srsim/runtime.h"
#include "srsim/soft_round.h"

static srsim_option unit = SRSIM_CHOICE("unit", "yes|no", "check the unit as well as software");
static srsim_option carry_in = SRSIM_CHOICE("carry_in", "no|yes|unbiased", "as the unit is set");
static srsim_option overflow = SRSIM_CHOICE("overflow", "saturate|infinity", "as the unit is set");
static srsim_option cases = SRSIM_NUMBER("cases", 300, 1, UINT32_MAX, "for each number of bits");

static uint32_t checks;
static uint32_t failures;

static void expect(const char* what, int64_t argument, int64_t actual, int64_t expected) {
  ++checks;
  if (actual != expected && ++failures <= 5) {
    srsim_print(what);
    srsim_metric(" of", argument);
    srsim_metric("gave", actual);
    srsim_metric("expected", expected);
  }
}

// --- The definition ---

enum { kNoCarry, kCarryIn, kUnbiased };

typedef struct {
  uint32_t word;
  unsigned adder_bits;
  unsigned carry;
} Adder;

static bool rounds_up(uint64_t x, unsigned bits, Adder adder) {
  const uint32_t residual = (uint32_t)(x << (32 - bits));
  const unsigned ignored = 32 - adder.adder_bits;
  const uint64_t step = UINT64_C(1) << ignored;
  const uint64_t twice_the_rest = 2 * (residual & (step - 1));
  const bool tie_goes_up = adder.carry == kCarryIn || (residual & step) != 0;
  const bool carry =
      adder.carry != kNoCarry && (twice_the_rest > step || (twice_the_rest == step && tie_goes_up));
  return ((uint64_t)(residual >> ignored) + (adder.word >> ignored) + carry) >> adder.adder_bits;
}

static int64_t as_signed(int64_t x, unsigned bits, Adder adder, int64_t most) {
  const int64_t y = (x >> bits) + rounds_up((uint64_t)x, bits, adder);
  return y > most ? most : y < -most - 1 ? -most - 1 : y;
}

static int64_t as_unsigned(uint64_t x, unsigned bits, Adder adder, uint64_t most) {
  const uint64_t y = (x >> bits) + rounds_up(x, bits, adder);
  return (int64_t)(y > most ? most : y);
}

static int64_t as_bfloat16(uint32_t x, Adder adder) {
  const uint32_t magnitude = x & 0x7FFFFFFF;
  if (magnitude >= 0x7F800000) {
    return x >> 16 | (magnitude > 0x7F800000 ? 0x40 : 0);
  }
  const uint32_t y = (magnitude >> 16) + rounds_up(magnitude, 16, adder);
  return (x >> 16 & 0x8000) | (y > 0x7F7F && overflow.value == 0 ? 0x7F7F : y);
}

// The paper's Algorithm 1, as printed.
static int64_t by_comparison(int64_t x, unsigned bits, uint32_t random) {
  const uint64_t mask = (UINT64_C(1) << bits) - 1;
  const int64_t y = (x >> bits) + ((random & mask) < ((uint64_t)x & mask));
  return y > INT32_MAX ? INT32_MAX : y < INT32_MIN ? INT32_MIN : y;
}

// --- Inputs ---

static uint32_t random_word(void) {
  static uint64_t state;
  state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
  return (uint32_t)(state >> 32);
}

// Of any size, or just beside a power of two, or a last place from it: where results saturate.
static uint64_t awkward(unsigned width, unsigned bits) {
  const uint64_t high = random_word();
  const uint64_t any = high << 32 | random_word();
  const unsigned powers[] = {width, width - 1, bits + 32, bits + 31, bits + 16, bits + 15, 32, 0};
  const unsigned power = powers[random_word() % 8];
  const uint64_t edge = power < 64 ? UINT64_C(1) << power : 0;
  const uint32_t choice = random_word();
  const uint64_t x = choice % 4 == 0   ? any
                     : choice % 4 == 1 ? any >> (random_word() % 64)
                     : choice % 4 == 2 ? edge + any % 3 - 1
                                       : edge - (any >> (63 - bits));
  return choice & 4 ? x : 0 - x;
}

static float as_float(uint32_t bits) {
  float x;
  __builtin_memcpy(&x, &bits, sizeof x);
  return x;
}

static uint32_t awkward_float(void) {
  const uint32_t edges[] = {0, 0x00800000, 0x7F7F0000, 0x7F800000, 0x7FFF8000, random_word()};
  return (edges[random_word() % 6] + (uint32_t)(int16_t)awkward(16, 1)) ^ (random_word() << 31);
}

// --- The checks. These lists give each operation with its arguments and its definition. ---

// clang-format off
#define ROUNDINGS(CHECK)                                                                     \
  CHECK(s64_to_s32, (int64_t)x, as_signed((int64_t)x, bits, adder, INT32_MAX))               \
  CHECK(u64_to_u32, x, as_unsigned(x, bits, adder, UINT32_MAX))                              \
  CHECK(s32_to_s32, (int32_t)y, as_signed((int32_t)y, bits, adder, INT32_MAX))               \
  CHECK(u32_to_u32, y, as_unsigned(y, bits, adder, UINT32_MAX))                              \
  CHECK(s32_to_s16, (int32_t)y, as_signed((int32_t)y, bits, adder, INT16_MAX))               \
  CHECK(u32_to_u16, y, as_unsigned(y, bits, adder, UINT16_MAX))                              \
  CHECK(s16_to_s16, (int16_t)y, as_signed((int16_t)y, bits, adder, INT16_MAX))               \
  CHECK(u16_to_u16, (uint16_t)y, as_unsigned((uint16_t)y, bits, adder, UINT16_MAX))
#define PRODUCTS(CHECK)                                         \
  CHECK(mul_s1615, (int32_t)a, (int32_t)b, 15, INT32_MAX)       \
  CHECK(mul_s1615_s031, (int32_t)a, (int32_t)b, 31, INT32_MAX)  \
  CHECK(mul_s1615_u032, (int32_t)a, b, 32, INT32_MAX)           \
  CHECK(mul_s031_u032, (int32_t)a, b, 32, INT32_MAX)            \
  CHECK(mul_high, (int32_t)a, (int32_t)b, 32, INT32_MAX)        \
  CHECK(mul_s87, (int16_t)c, (int16_t)d, 7, INT16_MAX)          \
  CHECK(mul_s87_s015, (int16_t)c, (int16_t)d, 15, INT16_MAX)    \
  CHECK(mul_s87_u016, (int16_t)c, d, 16, INT16_MAX)             \
  CHECK(mul_s015_u016, (int16_t)c, d, 16, INT16_MAX)
// clang-format on

#define SOFT_ROUNDING(name, argument, expected) \
  expect("soft_" #name, argument, soft_##name(argument, bits, word), expected);
#define SOFT_PRODUCT(name, a, b, bits, most)        \
  expect("soft_" #name, a, soft_##name(a, b, word), \
         as_signed((int64_t)(a) * (b), bits, adder, most));
#define UNIT_ROUNDING(name, argument, expected) \
  adder = next_adder(mode);                     \
  expect("rounder_" #name, argument, rounder_##name(argument, mode), expected);
#define UNIT_PRODUCT(name, a, b, bits, most)              \
  adder = next_adder(mode);                               \
  expect("rounder_" #name, a, rounder_##name(a, b, mode), \
         as_signed((int64_t)(a) * (b), bits, adder, most));

// Software takes other paths for constants, so an optimised build has a copy for each of them.
#ifdef __OPTIMIZE__
#define SPECIALISED ROUNDER_INLINE
#else
#define SPECIALISED static
#endif

#pragma GCC diagnostic ignored "-Wsign-conversion"  // `expect` only prints its argument

SPECIALISED void check_soft_roundings(uint64_t x, uint32_t y, unsigned bits, uint32_t word,
                                      Adder adder){ROUNDINGS(SOFT_ROUNDING)}

SPECIALISED void check_soft_products(uint32_t word, Adder adder) {
  const uint32_t a = (uint32_t)awkward(32, 7), b = (uint32_t)awkward(32, 7);
  const uint16_t c = (uint16_t)awkward(16, 1), d = (uint16_t)awkward(16, 1);
  PRODUCTS(SOFT_PRODUCT)
  const uint32_t f = awkward_float();
  expect("soft_f32_to_bf16", f,
         overflow.value == 0 ? soft_f32_to_bf16(as_float(f), word)
                             : soft_f32_to_bf16_or_infinity(as_float(f), word),
         as_bfloat16(f, adder));
}

static const Adder kNearest = {0x80000000, 32, kNoCarry};
static const Adder kDown = {0, 32, kNoCarry};

// Often just enough to round x up, or just too little.
static Adder awkward_adder(uint64_t x, unsigned bits) {
  const uint32_t deciding = 0 - (uint32_t)(x << (32 - bits)) - random_word() % 2;
  const uint32_t choice = random_word();
  const Adder adder = {choice & 1 ? deciding : random_word(),
                       choice & 2 ? 32 : 1 + random_word() % 32, (choice & 4) != 0};
  return adder;
}

static uint32_t word_for(Adder adder) {
  return soft_narrow_word(adder.word, adder.adder_bits, adder.carry == kCarryIn);
}

SPECIALISED void check_software(unsigned bits) {
  const uint64_t x = awkward(64, bits);
  const uint32_t y = (uint32_t)awkward(32, bits);
  const Adder adder = awkward_adder(random_word() & 1 ? x : y, bits);
  check_soft_roundings(x, y, bits, word_for(adder), adder);
  check_soft_roundings(x, y, bits, SOFT_NEAREST, kNearest);
  check_soft_roundings(x, y, bits, SOFT_DOWN, kDown);
}

static void check_algorithms(unsigned bits) {
  const int64_t x = (int64_t)awkward(64, bits);
  const uint32_t random = random_word() & 1 ? random_word() : (uint32_t)x - random_word() % 2;
  const Adder low_bits = {random << (32 - bits), 32, kNoCarry};
  expect("algorithm1", x, soft_algorithm1(x, bits, random), by_comparison(x, bits, random));
  expect("algorithm2", x, soft_algorithm2(x, bits, random),
         as_signed(x, bits, low_bits, INT32_MAX));
  expect("algorithm3", x, soft_algorithm3(x, bits), as_signed(x, bits, kNearest, INT32_MAX));
}

static void check_unbiased_word(unsigned bits) {
  const uint32_t x = random_word() << random_word() % 32;  // often a tie
  const uint32_t nearly_enough = 0 - (x << (32 - bits)) - (random_word() >> random_word() % 32);
  const Adder adder = {nearly_enough, 1 + random_word() % 32, kUnbiased};
  const uint32_t word = soft_unbiased_word(adder.word, adder.adder_bits, x, bits);
  expect("soft_unbiased_word", x, soft_u32_to_u32(x, bits, word),
         as_unsigned(x, bits, adder, UINT32_MAX));
}

// The software generators run in step with the unit's, so they are checked too.
static soft_jkiss32 jkiss32;
static rounder_state kiss64;

static Adder next_adder(rounder_mode mode) {
  if (mode == ROUNDER_RN) {
    return kNearest;
  }
  const Adder adder = {rounder_generator_type() == ROUNDER_JKISS32 ? soft_jkiss32_next(&jkiss32)
                                                                   : soft_kiss64_next(&kiss64),
                       rounder_adder_bits(), (unsigned)carry_in.value};
  return adder;
}

static void check_unit(unsigned bits, rounder_mode mode) {
  const uint64_t x = awkward(64, bits);
  const uint32_t y = (uint32_t)awkward(32, bits);
  const uint32_t a = (uint32_t)awkward(32, 7), b = (uint32_t)awkward(32, 7);
  const uint16_t c = (uint16_t)awkward(16, 1), d = (uint16_t)awkward(16, 1);
  const uint32_t f = awkward_float();
  Adder adder = next_adder(mode);
  expect("rounder_f32_to_bf16", f, rounder_f32_to_bf16(as_float(f), mode), as_bfloat16(f, adder));
  rounder_set_bits(bits);
  ROUNDINGS(UNIT_ROUNDING)
  PRODUCTS(UNIT_PRODUCT)
}

static void check_constants(void) {
  check_software(1);
  check_software(2);
  check_software(15);
  check_software(31);
  check_software(32);
  const Adder adder = awkward_adder(random_word(), 32);
  check_soft_products(word_for(adder), adder);
  check_soft_products(SOFT_NEAREST, kNearest);
  check_soft_products(SOFT_DOWN, kDown);
}

static void check_mwc64x(void) {
  soft_mwc64x generator = soft_mwc64x_from(rounder_state_from_seed(ROUNDER_JKISS32, random_word()));
  uint64_t state = (uint64_t)generator.c << 32 | generator.x;
  for (int i = 0; i < 100; ++i) {
    state = (state & UINT32_MAX) * 4294883355u + (state >> 32);
    expect("soft_mwc64x_next", i, soft_mwc64x_next(&generator), (uint32_t)(state ^ state >> 32));
  }
}

int main(int argc, char** argv) {
  srsim_option* const options[] = {&unit, &carry_in, &overflow, &cases, NULL};
  srsim_parse_options(argc, argv, options);
  if (unit.value == 0) {
    kiss64 = rounder_get_state();
    jkiss32 = soft_jkiss32_from(kiss64);
  }
  for (uint32_t i = 0; i < cases.value; ++i) {
    check_mwc64x();
    for (unsigned bits = 1; bits <= 32; ++bits) {
      check_software(bits);
      check_algorithms(bits);
      check_unbiased_word(bits);
      check_constants();
      if (unit.value == 0) {
        check_unit(bits, ROUNDER_SR);
        check_unit(bits, ROUNDER_RN);
      }
    }
  }
  srsim_metric("checks", checks);
  srsim_metric("failures", failures);
  return failures != 0;
}
