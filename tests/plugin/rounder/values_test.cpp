#include "plugin/rounder/unit_bench.hpp"

namespace srsim::test {
namespace {

using namespace reference;

class RoundedValue : public testing::TestWithParam<const char*> {};
INSTANTIATE_TEST_SUITE_P(Units, RoundedValue, unit_types());

bool agrees(UnitBench& unit, const Design& design, Slot slot, std::uint64_t argument, unsigned n) {
  const std::uint32_t word = unit.next_word();
  const std::uint32_t expected = result(design, slot, argument, n, word);
  const std::uint32_t actual = unit.round(slot, argument);
  if (actual != expected) {
    ADD_FAILURE() << "adder " << design.adder_bits << ", carry-in " << design.carry_in << ", n "
                  << n << std::hex << ", slot " << slot.offset() << ", argument " << argument
                  << ", word " << word << ": " << actual << " is not " << expected;
  }
  return actual == expected;
}

TEST(RoundingModel, AgreesWithTheReferenceOnEvery16BitArgumentAtEveryN) {
  UnitBench unit("rounder");
  for (unsigned n = 1; n <= 32; ++n) {
    unit.set_bits(n);
    for (unsigned i = 0; i < 4 * 0x10000; ++i) {
      ASSERT_TRUE(agrees(unit, {}, {k16To16, i % 2, i / 2 % 2}, i / 4, n));
    }
  }
  EXPECT_EQ(unit.take_warnings(), "");
}

TEST(RoundingModel, AgreesWithTheReferenceBesideEveryPowerOfTwoAndEveryTie) {
  UnitBench unit("rounder");
  for (unsigned n = 1; n <= 32; ++n) {
    unit.set_bits(n);
    const std::uint64_t half = std::uint64_t{1} << (n - 1);
    for (const Slot slot : all_slots()) {
      for (unsigned bit = 0; bit <= 64; ++bit) {
        const std::uint64_t power = bit < 64 ? std::uint64_t{1} << bit : 0;
        for (const std::uint64_t centre : {power, -power, power - half, -power - half}) {
          for (const std::uint64_t argument : {centre - 1, centre, centre + 1}) {
            ASSERT_TRUE(agrees(unit, {}, slot, argument, n));
          }
        }
      }
    }
  }
}

TEST(RoundingModel, AgreesWithTheReferenceOnEveryBfloat16WithEdgeResiduals) {
  for (const Design design : {Design{32, false, false}, Design{8, true, true}}) {
    UnitBench unit("rounder", settings(options_of(design)));
    for (std::uint32_t i = 0; i < 2 * 0x10000; ++i) {
      for (const std::uint32_t low : {0x0000U, 0x0001U, 0x7FFFU, 0x8000U, 0xFFFFU}) {
        ASSERT_TRUE(agrees(unit, design, {kBfloat16, i % 2}, i / 2 << 16 | low, 16));
      }
    }
  }
}

TEST_P(RoundedValue, AgreesWithTheReferenceOnRandomArgumentsForEveryAdder) {
  std::mt19937_64 random(1);
  const std::vector<Slot> slots = all_slots();
  for (unsigned i = 0; i < 128; ++i) {
    const Design design{i / 4 + 1, i % 2 != 0, i % 3 == 0, i % 4 >= 2};
    UnitBench unit(GetParam(), settings(options_of(design), {}, i));
    for (int trial = 0; trial < 2500; ++trial) {
      const auto n = static_cast<unsigned>(random() % 32 + 1);
      unit.set_bits(n);
      const Slot slot = slots[random() % slots.size()];
      ASSERT_TRUE(agrees(unit, design, slot, awkward_argument(random), n));
    }
  }
}

TEST_P(RoundedValue, IsSaturatedByTheSlotThatIsRead) {
  std::mt19937_64 random(2);
  const std::vector<Slot> slots = all_slots();
  UnitBench unit(GetParam());
  for (int trial = 0; trial < 3000; ++trial) {
    const Slot written = slots[random() % 16];
    const std::uint64_t argument = awkward_argument(random);
    const auto n = static_cast<unsigned>(random() % 32 + 1);
    const Wide latched = unsaturated({}, written, argument, n, unit.next_word());
    unit.set_bits(n);
    unit.start(written, argument);
    for (unsigned i = 0; i < 16; ++i) {
      ASSERT_EQ(unit.read(slots[i].offset()), saturated(slots[i], latched));
    }
  }
  EXPECT_EQ(unit.take_warnings(), "");
}

// Only the word's top byte reaches an 8-bit adder, so 256 words stand for all of them.
unsigned words_that_round_up(UnitBench& unit, std::uint32_t residual) {
  unsigned count = 0;
  for (std::uint32_t top = 0; top < 256; ++top) {
    unit.force_word(top << 24 | (top * 0x9E3779 & 0xFFFFFF));
    count += unit.round({k32To32, kSr, kUnsigned}, 5 << 10 | residual) - 5;
  }
  return count;
}

TEST_P(RoundedValue, GoesUpForTheShareOfWordsThatTheResidualSaysWithAn8BitAdder) {
  UnitBench plain(GetParam(), settings(options_of({8, false})));
  UnitBench carried(GetParam(), settings(options_of({8, true})));
  plain.set_bits(10);
  carried.set_bits(10);
  for (std::uint32_t residual = 0; residual < 1024; ++residual) {
    ASSERT_EQ(words_that_round_up(plain, residual), residual / 4);
    ASSERT_EQ(words_that_round_up(carried, residual), (residual + 2) / 4);
  }
}

TEST_P(RoundedValue, HasTheMeanBiasThatFitzgibbonAndFelixDerive) {
  // With N = 8 random bits for D bits, it is (2^-D - 2^-N) / 2 if the residual is cut off, 2^-D / 2
  // if ties go up, and 0 if they go to even. Here it is times 2^(N + D).
  for (const unsigned bits : {9U, 10U}) {
    const int residuals = 1 << bits;
    for (const auto& [design, bias] : {std::pair{Design{8}, (256 - residuals) / 2},
                                       {{8, true}, 128},
                                       {{.adder_bits = 8, .unbiased = true}, 0}}) {
      UnitBench unit(GetParam(), settings(options_of(design)));
      unit.set_bits(bits);
      int ups = 0;
      for (std::uint32_t i = 0; i < 256U << bits; ++i) {
        unit.force_word(i << 24);
        ups += static_cast<int>(unit.round({k32To32, kSr, kUnsigned}, i >> 8));
      }
      EXPECT_EQ(ups - 128 * (residuals - 1), bias) << bits;
    }
  }
}

TEST_P(RoundedValue, TurnsAtTheExactWordWithA32BitAdder) {
  UnitBench unit(GetParam());
  unit.set_bits(32);
  for (const std::uint32_t residual : {1U, 0x12345678U, 0xFFFFFFFFU}) {
    unit.force_word(-residual - 1);
    EXPECT_EQ(unit.round({k32To32, kSr, kUnsigned}, residual), 0U);
    unit.force_word(-residual);
    EXPECT_EQ(unit.round({k32To32, kSr, kUnsigned}, residual), 1U);
  }
}

TEST_P(RoundedValue, IsRightWhereOtherImplementationsWereWrong) {
  struct Case {
    Slot slot;
    std::uint64_t argument;
    unsigned n;
    std::uint32_t word;
    std::uint32_t expected;
  };
  UnitBench unit(GetParam());
  for (const Case& row : std::vector<Case>{
           {{kBfloat16, kSr}, 0x7F800000, 1, 0xFFFFFFFF, 0x7F80},
           {{kBfloat16, kSr}, 0xFF800000, 1, 0xFFFFFFFF, 0xFF80},
           {{kBfloat16, kSr}, 0xFF800000, 1, 0, 0xFF80},
           {{kBfloat16, kSr}, 0x7F800001, 1, 0, 0x7FC0},
           {{kBfloat16, kRn}, 0x7F800001, 1, 0, 0x7FC0},
           {{kBfloat16, kSr}, 0x7FFF8C22, 1, 0xFFFFFFFF, 0x7FFF},
           {{kBfloat16, kRn}, 0x7FFF8C22, 1, 0, 0x7FFF},
           {{kBfloat16, kSr}, 0x3F800000, 1, 0xFFFFFFFF, 0x3F80},
           {{kBfloat16, kSr}, 0x80000000, 1, 0xFFFFFFFF, 0x8000},
           {{k32To32, kSr}, 7 << 15, 15, 0xFFFFFFFF, 7},
           {{kBfloat16, kSr}, 0x00008000, 1, 0x7FFFFFFF, 0x0000},
           {{kBfloat16, kSr}, 0x00008000, 1, 0x80000000, 0x0001},
           {{kBfloat16, kRn}, 0x3E89CCD5, 1, 0, 0x3E8A},
           {{kBfloat16, kRn}, 0xBF808000, 1, 0, 0xBF81},
           {{kBfloat16, kRn}, 0x7F7FFFFF, 1, 0, 0x7F7F},
           {{k32To32, kRn}, 0xFFFFFFFD, 1, 0, 0xFFFFFFFF},
           {{k64To32, kRn}, INT64_MAX, 32, 0, 0x7FFFFFFF},
           {{k64To32, kRn, kUnsigned}, UINT64_MAX, 1, 0, 0xFFFFFFFF},
       }) {
    unit.set_bits(row.n);
    unit.force_word(row.word);
    EXPECT_EQ(unit.round(row.slot, row.argument), row.expected) << std::hex << row.argument;
  }
}

TEST(RoundingModel, GivesTheKnownHarmonicSumsInS8_7) {
  for (const auto& [design, expected] :
       {std::pair{Design{32}, 1424U}, {Design{16}, 1424U}, {{8}, 1331U}, {{8, true}, 1520U}}) {
    UnitBench unit("rounder", settings(options_of(design)));
    unit.set_bits(9);
    std::uint32_t sum = 128;
    for (std::uint32_t i = 2; i <= 0x10000; ++i) {
      sum += unit.round({k16To16, kSr, kUnsigned}, 0x10000 / i);
    }
    EXPECT_EQ(sum, expected);
  }
}

}  // namespace
}  // namespace srsim::test
