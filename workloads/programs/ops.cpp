// SPDX-License-Identifier: MIT
// Every operation of the driver in a loop, on the unit and in software, and a check that the two
// give the same bits. The regions are OPERATION.MODE.IMPL, and OPERATION.empty for the bare loop.
#include <type_traits>

#include "rounding.hpp"

namespace {

srsim_option ops_impl_option =
    SRSIM_CHOICE("impl", "all|soft|mwc",
                 "every way (default); soft and mwc both run all those that need no unit");
srsim_option loop_option =
    SRSIM_CHOICE("loop", "plain|fenced",
                 "out[i] = f(a[i], b[i]) (default), or the same with idle instructions on each "
                 "side of f, so that f cannot overlap the loop's own loads and stores");
srsim_option inputs_option = SRSIM_CHOICE(
    "inputs", "typical|extreme", "none saturates (default), or many do, with NaNs and infinities");

constexpr unsigned kCount = 1024;

struct None {};

template <class Op>
struct Item {
  typename Op::A a;
  typename Op::B b;
  decltype(Op::soft({}, {}, 0)) out;
};

// The items of the operation in hand, and its results from the first way of each mode.
alignas(8) unsigned char item_storage[kCount * 16];
uint32_t expected[kCount];

rounder_state start;
bool use_unit;
bool unit_is_standard;
uint32_t compared;
uint32_t mismatches;
uint32_t checksum;

template <class Op>
Item<Op>* items() {
  static_assert(sizeof(Item<Op>) * kCount <= sizeof item_storage);
  return reinterpret_cast<Item<Op>*>(item_storage);
}

// A value of `bits` bits, or with inputs=extreme of any size, often at the end of its range.
template <class T>
T make_input(Lcg& random, unsigned bits) {
  const bool extreme = inputs_option.value != 0;
  const uint32_t choice = random.word() >> 24;
  if constexpr (std::is_same_v<T, None>) {
    return {};
  } else if constexpr (std::is_same_v<T, float>) {
    constexpr uint32_t kEdges[] = {0x7F7F0000, 0x7F800000, 0, 0};
    const uint32_t typical = random.word() & 0xBFFFFFFF;
    const uint32_t edge = kEdges[choice % 4] | (typical & (choice < 64 ? 0x80000000 : 0x8000FFFF));
    return __builtin_bit_cast(float, extreme ? edge : typical);
  } else {
    constexpr unsigned kWidth = 8 * sizeof(T);
    constexpr uint64_t kEdges[] = {0, UINT64_MAX, INT64_MAX, uint64_t{1} << 63};
    const uint64_t high = random.word();
    const uint64_t word = extreme && choice < 64 ? kEdges[choice % 4] : high << 32 | random.word();
    const auto value = static_cast<T>(word >> (64 - kWidth));
    return static_cast<T>(value >> (!extreme ? kWidth - bits : choice < 128 ? 0 : choice % kWidth));
  }
}

template <class Op>
NOINLINE void make_inputs() {
  Lcg random(1);
  for (unsigned i = 0; i < kCount; ++i) {
    items<Op>()[i].a = make_input<typename Op::A>(random, Op::kInputBits);
    items<Op>()[i].b = make_input<typename Op::B>(random, 8 * sizeof(typename Op::B) - Op::kSpare);
  }
}

// Has a value loaded into its register by this point.
template <class T>
ALWAYS_INLINE T pinned(T value) {
  if constexpr (std::is_same_v<T, float>) {
    __asm__ volatile("" ::"t"(value));
  } else if constexpr (!std::is_same_v<T, None>) {
    __asm__ volatile("" ::"r"(+value));
  }
  return value;
}

// Ends any overlap of loads and stores, which a NOP would not, and lets the prefetch queue fill.
#define FENCE ".rept 4\n\tmov r8, r8\n\t.endr"

struct Empty : InSoftware {};

template <class Op, class Rounding>
ALWAYS_INLINE auto apply(typename Op::A a, typename Op::B b, Rounding& rounding) {
  if constexpr (Rounding::kOnUnit) {
    return Op::on_unit(a, b, Rounding::kMode);
  } else if constexpr (std::is_same_v<Rounding, Empty>) {
    pinned(a);
    pinned(b);
    decltype(+Item<Op>::out) anything;
    __asm__ volatile("" : "=r"(anything));
    return anything;
  } else {
    return Op::soft(a, b, rounding.word());
  }
}

template <class Op, bool fenced, class Rounding>
ALWAYS_INLINE void loop(Rounding rounding) {
  Item<Op>* const end = items<Op>() + kCount;
  Item<Op>* item = items<Op>();
  do {
    if constexpr (fenced) {
      const auto a = pinned(item->a);
      const auto b = pinned(item->b);
      __asm__ volatile(FENCE ::: "memory");
      // As a word: for a halfword operand, GCC would add an extension that users do not pay for.
      auto out = +apply<Op>(a, b, rounding);
      __asm__ volatile(FENCE : "+r"(out)::"memory");
      item->out = static_cast<decltype(item->out)>(out);
      // Left to itself, GCC would step some loops in other ways than the empty one.
      __asm__ volatile("adds %0, %1" : "+r"(item) : "i"(sizeof *item) : "cc", "memory");
    } else {
      item->out = static_cast<decltype(item->out)>(apply<Op>(item->a, item->b, rounding));
      ++item;
    }
  } while (item != end);
}

enum class Results { kUnchecked, kRecord, kCompare };

template <class Op>
NOINLINE void check(Results results) {
  for (unsigned i = 0; i < kCount; ++i) {
    const auto out = static_cast<uint32_t>(items<Op>()[i].out);
    checksum = checksum * 31 + out;
    if (results == Results::kRecord) {
      expected[i] = out;
    } else if (results == Results::kCompare) {
      ++compared;
      mismatches += out != expected[i];
    }
    items<Op>()[i].out = {};
  }
}

// Every way starts from the same random word, with CONFIG set before the loop.
bool prepare_unit(unsigned bits) {
  if (use_unit) {
    rounder_set_state(start);
    rounder_set_bits(bits);
  }
  return use_unit;
}

// Macros, because a region's name is a literal.
#define TIME(Op, region, ...)          \
  []() NOINLINE {                      \
    const auto rounding = __VA_ARGS__; \
    SRSIM_BEGIN(#Op "." region);       \
    loop<Op, fenced>(rounding);        \
    SRSIM_END(#Op "." region);         \
  }()

#define OPERATION(Op, TypeA, TypeB, bits, input_bits, spare, unit_call, soft_call)                 \
  struct Op {                                                                                      \
    using A = TypeA;                                                                               \
    using B = TypeB;                                                                               \
    static constexpr unsigned kBits = bits, kInputBits = input_bits, kSpare = spare;               \
    static ALWAYS_INLINE auto on_unit(A a, [[maybe_unused]] B b, rounder_mode mode) {              \
      return unit_call;                                                                            \
    }                                                                                              \
    static ALWAYS_INLINE auto soft(A a, [[maybe_unused]] B b, uint32_t word) { return soft_call; } \
    template <bool fenced>                                                                         \
    static void run() {                                                                            \
      const Results sr = unit_is_standard ? Results::kCompare : Results::kUnchecked;               \
      make_inputs<Op>();                                                                           \
      TIME(Op, "empty", Empty{});                                                                  \
      TIME(Op, "sr.lcg", Lcg(start.x));                                                            \
      TIME(Op, "sr.mwc", MwcWords{{}, soft_mwc64x_from(start)});                                   \
      TIME(Op, "sr.soft", SoftWords{{}, soft_jkiss32_from(start)});                                \
      check<Op>(Results::kRecord);                                                                 \
      if (prepare_unit(kBits)) {                                                                   \
        TIME(Op, "sr.hybrid", UnitWords{});                                                        \
        check<Op>(sr);                                                                             \
        prepare_unit(kBits);                                                                       \
        TIME(Op, "sr.accel", OnUnit<ROUNDER_SR>{});                                                \
        check<Op>(sr);                                                                             \
      }                                                                                            \
      TIME(Op, "rn.soft", FixedWord<SOFT_NEAREST>{});                                              \
      check<Op>(Results::kRecord);                                                                 \
      if (prepare_unit(kBits)) {                                                                   \
        TIME(Op, "rn.accel", OnUnit<ROUNDER_RN>{});                                                \
        check<Op>(Results::kCompare);                                                              \
      }                                                                                            \
    }                                                                                              \
  };

// Typical arguments have `input_bits` bits; a second factor has all but `spare` of its own.
#define ROUNDING(Op, A, bits, input_bits) \
  OPERATION(Op, A, None, bits, input_bits, 0, rounder_##Op(a, mode), soft_##Op(a, bits, word))
#define PRODUCT(Op, A, B, input_bits, spare) \
  OPERATION(Op, A, B, 1, input_bits, spare, rounder_##Op(a, b, mode), soft_##Op(a, b, word))

ROUNDING(s64_to_s32, int64_t, 15, 46)
ROUNDING(u64_to_u32, uint64_t, 15, 46)
ROUNDING(s32_to_s32, int32_t, 15, 32)
ROUNDING(u32_to_u32, uint32_t, 15, 32)
ROUNDING(s32_to_s16, int32_t, 7, 22)
ROUNDING(u32_to_u16, uint32_t, 7, 22)
ROUNDING(s16_to_s16, int16_t, 7, 16)
ROUNDING(u16_to_u16, uint16_t, 7, 16)
OPERATION(f32_to_bf16, float, None, 16, 32, 0, rounder_f32_to_bf16(a, mode),
          soft_f32_to_bf16(a, word))
PRODUCT(mul_s1615, int32_t, int32_t, 23, 9)
PRODUCT(mul_s1615_s031, int32_t, int32_t, 31, 0)
PRODUCT(mul_s1615_u032, int32_t, uint32_t, 32, 0)
PRODUCT(mul_s031_u032, int32_t, uint32_t, 32, 0)
PRODUCT(mul_s87, int16_t, int16_t, 11, 5)
PRODUCT(mul_s87_s015, int16_t, int16_t, 15, 0)
PRODUCT(mul_s87_u016, int16_t, uint16_t, 16, 0)
PRODUCT(mul_s015_u016, int16_t, uint16_t, 16, 0)
PRODUCT(mul_high, int32_t, int32_t, 32, 0)
OPERATION(mul_s1615_preset, int32_t, int32_t, 15, 23, 9, rounder_s64_to_s32(int64_t{a} * b, mode),
          soft_mul_s1615(a, b, word))
OPERATION(mul_s1615_safe, int32_t, int32_t, 1, 23, 9, ROUNDER_SAFE(rounder_mul_s1615(a, b, mode)),
          soft_mul_s1615(a, b, word))

// The paper's own algorithms draw other bits of the word than the unit, so they are only timed.
struct algorithm1 : s64_to_s32 {
  static ALWAYS_INLINE auto soft(A a, B, uint32_t word) { return soft_algorithm1(a, kBits, word); }
};
struct algorithm2 : s64_to_s32 {
  static ALWAYS_INLINE auto soft(A a, B, uint32_t word) { return soft_algorithm2(a, kBits, word); }
};
struct algorithm3 : s64_to_s32 {
  static ALWAYS_INLINE auto soft(A a, B, uint32_t) { return soft_algorithm3(a, kBits); }
};

struct Algorithms {
  template <bool fenced>
  static void run() {
    make_inputs<s64_to_s32>();
    TIME(algorithm1, "sr.soft", SoftWords{{}, soft_jkiss32_from(start)});
    TIME(algorithm2, "sr.soft", SoftWords{{}, soft_jkiss32_from(start)});
    TIME(algorithm3, "rn.soft", FixedWord<SOFT_NEAREST>{});
  }
};

template <class... Ops>
void run_each() {
  if (loop_option.value != 0) {
    (Ops::template run<true>(), ...);
  } else {
    (Ops::template run<false>(), ...);
  }
}

}  // namespace

int main(int argc, char** argv) {
  srsim_option* const options[] = {&ops_impl_option, &loop_option, &inputs_option, &seed_option,
                                   nullptr};
  srsim_parse_options(argc, argv, options);
  start = twin_start();
  use_unit = ops_impl_option.value == 0;
  if (use_unit) {
    if (seed_option.given) {
      rounder_seed(seed_option.value);
    }
    unit_is_standard = rounder_adder_bits() == 32 && rounder_generator_type() == ROUNDER_JKISS32;
    if (!unit_is_standard) {
      start = rounder_get_state();
      srsim_note("note: the twin has a 32-bit adder and jkiss32, so only mode rn is compared");
    }
  }

  run_each<s64_to_s32, u64_to_u32, s32_to_s32, u32_to_u32, s32_to_s16, u32_to_u16, s16_to_s16,
           u16_to_u16, f32_to_bf16, mul_s1615, mul_s1615_s031, mul_s1615_u032, mul_s031_u032,
           mul_s87, mul_s87_s015, mul_s87_u016, mul_s015_u016, mul_high, mul_s1615_preset,
           mul_s1615_safe, Algorithms>();

  srsim_metric("count", kCount);
  srsim_metric("compared", compared);
  srsim_metric("mismatches", mismatches);
  srsim_metric("checksum", checksum);
  return mismatches == 0 ? 0 : 1;
}
