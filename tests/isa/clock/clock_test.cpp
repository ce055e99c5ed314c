#include "srsim/isa/clock/clock.hpp"

#include <gtest/gtest.h>

#include <random>
#include <tuple>
#include <vector>

namespace srsim::test {
namespace {

struct RecordingListener final : ClockListener {
  void on_notes(std::span<const Note> notes, const Tally& end) override {
    for (const Note& note : notes) {
      places.emplace_back(note.place, meter::time_at(note.meter, end));
    }
  }
  void on_delay(Delay delay, std::uint32_t pc, std::uint64_t cycles) override {
    delays.emplace_back(delay, pc, cycles);
  }

  std::vector<std::pair<std::uint32_t, Tally>> places;
  std::vector<std::tuple<Delay, std::uint32_t, std::uint64_t>> delays;
};

TEST(Clock, ABudgetEndsAtTheNextAlarmOrTheLimit) {
  Clock clock;
  clock.charge({7, 10}, 0);
  clock.set_alarm(Alarm::kDevices, 500);
  clock.set_alarm(Alarm::kSysTick, 110);
  clock.grant(27);
  EXPECT_TRUE(clock.covers({20, 100}));
  EXPECT_FALSE(clock.covers({21, 1}));
  EXPECT_FALSE(clock.covers({1, 101}));
}

TEST(Clock, AnAlarmInsideTheBudgetEndsItAndALaterOneDoesNot) {
  Clock clock;
  clock.set_alarm(Alarm::kSysTick, 100);
  clock.grant(kNever);
  clock.set_alarm(Alarm::kDevices, 100);
  EXPECT_TRUE(clock.covers({1, 100}));
  clock.set_alarm(Alarm::kDevices, 99);
  EXPECT_FALSE(clock.covers({1, 1}));
  EXPECT_EQ(clock.now(), Tally{});
}

TEST(Clock, GivesNoBudgetFromARequestToStopUntilItIsResumed) {
  Clock clock;
  clock.request_stop();
  clock.grant(kNever);
  EXPECT_FALSE(clock.covers({1, 1}));
  clock.resume();
  clock.grant(kNever);
  EXPECT_TRUE(clock.covers(meter::kCapacity));
}

TEST(Clock, SleepsUpToTheNextAlarmAndTellsOfEachDelay) {
  Clock clock;
  RecordingListener listener;
  clock.listen(&listener);
  clock.charge({1, 3}, 5);
  clock.set_alarm(Alarm::kDevices, 1ULL << 40);
  clock.sleep(0x100);
  clock.stall(0x102, 4);
  EXPECT_EQ(clock.pipeline_state(), 5U);
  clock.spend_on_exception(Delay::kTailChain, 6);
  EXPECT_EQ(clock.pipeline_state(), Clock::kIdlePipeline);
  EXPECT_EQ(clock.now(), (Tally{1, (1ULL << 40) + 10}));
  EXPECT_EQ(clock.sleep_cycles(), (1ULL << 40) - 3);
  EXPECT_EQ(listener.delays, (decltype(listener.delays){{Delay::kSleep, 0x100, (1ULL << 40) - 3},
                                                        {Delay::kDeviceStall, 0x102, 4},
                                                        {Delay::kTailChain, 0, 6}}));
}

// The blocks here test and charge the meter as generated code does.
TEST(Clock, KeepsItsBooksAndItsNotesTimesWhateverHappensInsideABlock) {
  std::mt19937_64 random(1);
  Clock clock;
  RecordingListener listener;
  clock.listen(&listener);
  std::uint32_t& word = *clock.cells().meter;
  Tally sum;
  decltype(listener.places) expected;
  for (std::uint32_t block = 0; block < 50'000; ++block) {
    const Tally need{1 + random() % 128, 1 + random() % 2048};
    const bool short_of_budget = ((word - meter::word_for(need)) & meter::kOverdrawn) != 0;
    ASSERT_EQ(short_of_budget, !clock.covers(need));
    if (short_of_budget) {
      clock.grant(kNever);
    }
    clock.note(block, 0, 0);
    expected.emplace_back(block, sum);
    if (random() % 16 == 0) {
      const std::uint64_t stall = random() >> (32 + random() % 32);
      clock.stall(0, stall);
      sum.cycles += stall;
    } else if (random() % 16 == 0) {
      clock.end_budget();
    }
    // The last instruction may take far longer than the block needed to start it.
    const Tally cost = need + Tally{0, random() % 9000};
    word -= meter::word_for(cost);
    sum += cost;
    ASSERT_EQ(clock.now(), sum);
  }
  clock.deliver_notes();
  EXPECT_TRUE(listener.places == expected);
}

}  // namespace
}  // namespace srsim::test
