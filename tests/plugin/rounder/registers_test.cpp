#include "plugin/rounder/unit_bench.hpp"
#include "srsim/plugin/rounder/generators.hpp"

namespace srsim::test {
namespace {

using namespace reference;

class UnitRegisters : public testing::TestWithParam<const char*> {
 protected:
  UnitBench unit{GetParam()};
};
INSTANTIATE_TEST_SUITE_P(Units, UnitRegisters, unit_types());

constexpr Slot kNearest32{k32To32, kRn};
constexpr Slot kStochastic32{k32To32, kSr};
constexpr Slot kNearest64{k64To32, kRn};

bool is_listed(std::uint32_t offset, unsigned size, bool is_write, bool has_w) {
  for (const Slot slot : all_slots()) {
    if (offset == slot.offset()) {
      return size == 4 ||
             (size == 2 && (is_write ? slot.format == k16To16 : slot.format >= k32To16));
    }
    if (offset == slot.offset() + 4) {
      return size == 4 && is_write && slot.format == k64To32;
    }
  }
  const bool is_state = offset >= kPrngX && offset <= kPrngC && (has_w || offset != kPrngW);
  const bool is_read_only = offset == kInfo || offset == kPrngOut;
  return size == 4 && offset % 4 == 0 &&
         (offset == kConfig || is_state || (is_read_only && !is_write));
}

TEST_P(UnitRegisters, TakeTheListedAccessesAndNoOthers) {
  for (const bool has_w : {true, false}) {
    UnitBench built(GetParam(), settings({{"prng", has_w ? "jkiss32" : "kiss64"}}));
    for (std::uint32_t offset = 0; offset < 0x1000; ++offset) {
      for (const unsigned size : {1U, 2U, 4U}) {
        ASSERT_EQ(built.device.read(offset, size, built.cycle += 2).error == nullptr,
                  is_listed(offset, size, false, has_w))
            << "read of " << size << " at " << offset;
        ASSERT_EQ(built.device.write(offset, size, 1, built.cycle += 2).error == nullptr,
                  is_listed(offset, size, true, has_w))
            << "write of " << size << " at " << offset;
      }
    }
  }
}

TEST_P(UnitRegisters, NameTheCauseOfABusError) {
  EXPECT_STREQ(unit.device.read(0x008, 4, 0).error, "no register is at this offset");
  EXPECT_STREQ(unit.device.write(kInfo, 4, 0, 2).error, "the register is read-only");
  EXPECT_STREQ(unit.device.read(0x104, 4, 4).error, "the register is write-only");
  EXPECT_HAS(unit.device.read(0x162, 2, 6).error, "not aligned");
  EXPECT_HAS(unit.device.read(0x160, 1, 8).error, "size");
}

TEST_P(UnitRegisters, ShowTheBuildInInfoAndKeepFiveBitsOfConfig) {
  EXPECT_EQ(unit.read(kInfo), 0x020U);
  EXPECT_EQ(UnitBench(GetParam(), settings({{"adder_bits", "8"}, {"prng", "kiss64"}})).read(kInfo),
            0x108U);
  EXPECT_EQ(unit.read(kConfig), 0U);
  unit.write(kConfig, 0xFFFFFFEE);
  EXPECT_EQ(unit.read(kConfig), 0x0EU);
}

TEST_P(UnitRegisters, UseTheConfigAndTheSlotOfTheLastWord) {
  unit.write(Slot{k64To32, kSr, kUnsigned}.offset(), 0xFFFFFE80);
  unit.set_bits(8);
  unit.write(kNearest64.offset() + 4, 0xFFFFFFFF);
  unit.set_bits(1);
  EXPECT_EQ(unit.read(kNearest64.offset()), 0xFFFFFFFFU);  // -1.5 goes to -1
  EXPECT_EQ(unit.read(kPrngOut), 2580135033U);
}

TEST_P(UnitRegisters, TakeHalfwordsForSixteenBits) {
  const std::uint32_t offset = Slot{k16To16, kRn}.offset();
  unit.write(offset, 0xFFF8, 2);
  EXPECT_EQ(unit.read(offset, 2), 0xFFFCU);
  EXPECT_EQ(unit.read(offset), 0xFFFFFFFCU);
  unit.write(offset, 0xABCD0008);
  EXPECT_EQ(unit.read(offset), 4U);
}

TEST_P(UnitRegisters, StallOnlyAResultThatIsReadEarly) {
  for (const std::uint32_t latency : {1U, 2U, 5U, 1000U}) {
    UnitBench slow(GetParam(), settings({{"latency", std::to_string(latency)}}));
    for (const std::uint32_t between : {0U, 1U, 3U, 4U, 998U, 999U, 1000000U}) {
      slow.start(kNearest64, 6);
      slow.cycle += between;
      EXPECT_EQ(slow.read(kNearest64.offset()), 3U);
      EXPECT_EQ(slow.stall, latency - 1 - std::min(latency - 1, between));
    }
    slow.start(kNearest32, 6);
    slow.read(kInfo);
    EXPECT_EQ(slow.stall, 0U);
  }
}

TEST_P(UnitRegisters, CanBeMovedByAMap) {
  UnitBench moved(GetParam(), settings({}, {{"config", 0x800}, {"RN_S32_32", kConfig}}));
  moved.write(0x800, 3);
  moved.write(kConfig, 40);
  EXPECT_EQ(moved.read(kConfig), 3U);
  EXPECT_HAS(moved.device.explain(), "result=3");
  EXPECT_NE(moved.device.read(kNearest32.offset(), 4, 9).error, nullptr);
}

TEST_P(UnitRegisters, AreNotChangedByALook) {
  EXPECT_EQ(unit.device.peek(kNearest32.offset(), 4), 0U);
  unit.start(kNearest32, 6);
  EXPECT_EQ(unit.device.peek(kNearest32.offset(), 4), 3U);
  EXPECT_EQ(unit.device.peek(kPrngOut, 4), 2580135033U);
  EXPECT_EQ(unit.device.peek(0x104, 4), std::nullopt);
  EXPECT_EQ(unit.read(kPrngOut), 2580135033U);
  EXPECT_EQ(unit.take_warnings(), "");
  unit.start(kNearest32, 6);
  EXPECT_HAS(unit.take_warnings(), "overwritten");
}

TEST_P(UnitRegisters, ExplainARounding) {
  unit.set_bits(4);
  EXPECT_EQ(unit.device.explain(), "n=4");
  unit.force_word(0xC0000000);
  unit.start({k32To16, kSr}, 0x80004);
  EXPECT_EQ(unit.device.explain(), "argument=524292 n=4 residual=0x40000000 random=0xC0000000 up");
  unit.read(Slot{k32To16, kSr}.offset());
  EXPECT_EQ(unit.device.explain(), "result=32767 saturated");
  unit.start({kBfloat16, kRn}, 0xBF808000);
  EXPECT_EQ(unit.device.explain(), "argument=-1.0039062 n=16 residual=0x80000000 magnitude up");
  unit.start({kBfloat16, kRn}, 0x7F7FFFFF);
  EXPECT_HAS(unit.device.explain(), "saturated");
}

TEST_P(UnitRegisters, WarnOfEachMisuse) {
  EXPECT_EQ(unit.read(kNearest32.offset()), 0U);
  EXPECT_HAS(unit.take_warnings(), "before any operation");

  unit.start(kNearest32, 2);
  EXPECT_EQ(unit.round(kNearest32, 4), 2U);
  EXPECT_HAS(unit.take_warnings(), "overwritten before it was read");

  unit.round(kNearest64, 4);
  EXPECT_EQ(unit.take_warnings(), "");
  unit.write(kNearest64.offset() + 4, 0);
  EXPECT_HAS(unit.take_warnings(), "HI is written without a LO");

  unit.read(Slot{kBfloat16}.offset());
  EXPECT_HAS(unit.take_warnings(), "a fixed-point result is read through a bfloat16 slot");
  unit.round({kBfloat16}, 0);
  unit.read(kNearest32.offset());
  EXPECT_EQ(unit.take_warnings(), "a bfloat16 result is read through a fixed-point slot\n");
}

constexpr std::uint32_t kShortZ = 563646985;
constexpr std::uint32_t kShortW = 284096;

TEST(UnitSeeds, SomeGiveJkiss32AShortCycle) {
  rounder::Generator generator{.y = 1, .z = kShortZ, .w = kShortW};
  for (int i = 0; i < 7558; ++i) {
    generator.next();
  }
  EXPECT_EQ(generator.z + generator.c, kShortZ);
  EXPECT_EQ(generator.w, kShortW);
}

TEST_P(UnitRegisters, NeverWarnWhenTheirOwnStateIsPutBack) {
  for (int i = 0; i < 30000; ++i) {  // Z and W pass through several multiples of 7559
    unit.write(kPrngZ, unit.read(kPrngZ));
    unit.read(kPrngOut);
  }
  EXPECT_EQ(unit.take_warnings(), "");
}

TEST_P(UnitRegisters, WarnOfADrawFromEachKindOfInvalidSeed) {
  struct Case {
    const char* prng;
    std::vector<std::pair<std::uint32_t, std::uint32_t>> writes;
    bool valid;
  };
  for (const Case& row : std::vector<Case>{
           {"jkiss32", {{kPrngY, 0}}, false},
           {"jkiss32", {{kPrngZ, 0x80000000}}, false},
           {"jkiss32", {{kPrngW, 0x80000000}}, false},
           {"jkiss32", {{kPrngZ, 3 * 7559}}, true},
           {"jkiss32", {{kPrngZ, 0}, {kPrngW, 0}}, false},
           {"jkiss32", {{kPrngZ, INT32_MAX}, {kPrngW, INT32_MAX}, {kPrngC, 1}}, false},
           {"jkiss32", {{kPrngZ, kShortZ}, {kPrngW, kShortW}}, false},
           {"jkiss32", {{kPrngC, 2}}, false},
           {"jkiss32", {{kPrngC, 1}, {kPrngX, 0}}, true},
           {"jkiss32", {{kPrngY, 0}, {kPrngY, 1}}, true},
           {"kiss64", {{kPrngY, 0}}, false},
           {"kiss64", {{kPrngZ, 0}, {kPrngC, 0}}, false},
           {"kiss64", {{kPrngC, 4294584393}}, false},
           {"kiss64", {{kPrngC, 4294584392}, {kPrngZ, UINT32_MAX}}, false},
           {"kiss64", {{kPrngC, 4294584392}}, true},
           {"kiss64", {{kPrngC, 4294584391}, {kPrngZ, 0}}, true}}) {
    UnitBench seeded(GetParam(), settings({{"prng", row.prng}}));
    for (const auto& [offset, value] : row.writes) {
      seeded.write(offset, value);
    }
    seeded.round(kNearest32, 1);
    EXPECT_EQ(seeded.take_warnings(), "");
    seeded.round(kStochastic32, 1);
    EXPECT_EQ(seeded.take_warnings().find("invalid seed") == std::string::npos, row.valid)
        << row.prng << " " << row.writes[0].first << "=" << row.writes[0].second;
  }
}

TEST_P(UnitRegisters, GiveThePublishedRandomWords) {
  using Words = std::vector<std::uint32_t>;
  for (const auto& [prng, expected] :
       {std::pair{"jkiss32", Words{2580135033, 3926114927, 653136079, 1530049399}},
        {"kiss64", Words{560241513, 2602615593, 2542353780, 2277673673}}}) {
    UnitBench source(GetParam(), settings({{"prng", prng}}));
    Words words;
    for (int i = 1; i <= 1000000; ++i) {
      const std::uint32_t word = source.read(kPrngOut);
      if (i <= 3 || i == 1000000) {
        words.push_back(word);
      }
    }
    EXPECT_EQ(words, expected);
    EXPECT_EQ(source.take_warnings(), "");
  }
}

TEST_P(UnitRegisters, DrawOneWordForAStochasticRoundingEvenIfExactAndNoneForNearest) {
  unit.round(kNearest32, 1);
  unit.round(kStochastic32, 0);
  unit.round({kBfloat16, kSr}, 0x7F800000);
  EXPECT_EQ(unit.read(kPrngOut), 653136079U);
}

TEST_P(UnitRegisters, HoldTheFirstTwoOutputsOfSplitMix64AfterSeeding) {
  // From 0, those are 0xE220A8397B1DCDAF and 0x6E789E6AA1B965F4.
  UnitBench jkiss(GetParam(), settings({}, {}, 0));
  UnitBench kiss(GetParam(), settings({{"prng", "kiss64"}}, {}, 0));
  using Words = std::vector<std::uint32_t>;
  EXPECT_EQ((Words{jkiss.read(kPrngX), jkiss.read(kPrngY), jkiss.read(kPrngZ), jkiss.read(kPrngW),
                   jkiss.read(kPrngC)}),
            (Words{0x7B1DCDAF, 0xE220A839, 0x21B965F4, 0x6E789E6A, 0}));
  EXPECT_EQ((Words{kiss.read(kPrngX), kiss.read(kPrngY), kiss.read(kPrngZ), kiss.read(kPrngC)}),
            (Words{0x7B1DCDAF, 0xE220A839, 0xA1B965F4, 0x6E789E6B}));
}

TEST(UnitSeeds, AreValidAndNeighboursAreUnrelated) {
  constexpr int kSeeds = 20000;  // enough to meet several multiples of 7559
  for (const auto algorithm : {rounder::Algorithm::kJkiss32, rounder::Algorithm::kKiss64}) {
    int changed_bits = 0;
    std::uint32_t previous = 0;
    for (std::uint64_t seed = 0; seed < kSeeds; ++seed) {
      rounder::Generator generator = rounder::seeded_generator(algorithm, seed);
      ASSERT_TRUE(generator.is_valid_seed()) << seed;
      const std::uint32_t word = generator.next();
      changed_bits += std::popcount(word ^ std::exchange(previous, word));
    }
    EXPECT_NEAR(changed_bits, 16 * kSeeds, 4 * std::sqrt(8 * kSeeds));
  }
}

}  // namespace
}  // namespace srsim::test
