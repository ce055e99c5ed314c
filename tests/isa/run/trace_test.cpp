#include <stdexcept>

#include "checked_run.hpp"

namespace srsim::test {
namespace {

constexpr const char* kCycleCounterOn = R"(
    ldr r0, =0xE000EDFC; mov r1, #1 << 24; str r1, [r0]
    ldr r6, =0xE0001000; movs r1, #1; str r1, [r6]
)";

TEST(Trace, GivesEachAccessOfABlockItsOwnPcAndCycle) {
  const RecordedRun run = run_checked(R"(
      ldr r7, =0xE0101100
      b first
      .balign 4
  first:  str r0, [r7]
  second: str r1, [r7, #4]
  third:  ldr r2, [r7]
      adds r3, #1
  fourth: ldr r2, [r7])");
  ASSERT_EQ(run.accesses.size(), 4);
  const std::array<const char*, 4> labels{"first", "second", "third", "fourth"};
  const std::array<std::uint64_t, 4> delays{0, 1, 2, 5};  // a store takes 1, a load 2
  for (std::size_t i = 0; i < labels.size(); ++i) {
    EXPECT_EQ(run.accesses[i].pc, run.label(labels.at(i)));
    EXPECT_EQ(run.accesses[i].cycle - run.accesses[0].cycle, delays.at(i));
  }
}

TEST(Trace, TheTransfersOfOneInstructionAreACycleApart) {
  for (const char* store : {"strd r0, r1, [r7]", "stm r7, {r0, r1}", "vstr d0, [r7]"}) {
    const RecordedRun run = run_checked(fmt::format(
        "ldr r7, =0xE0101100; movs r0, #4; movs r1, #5; vmov d0, r0, r1; it: {}", store));
    ASSERT_EQ(run.accesses.size(), 2) << store;
    EXPECT_EQ(run.accesses[0].pc, run.label("it"));
    EXPECT_EQ(run.accesses[1].pc, run.label("it"));
    EXPECT_EQ(run.accesses[1].cycle, run.accesses[0].cycle + 1);
    EXPECT_EQ(run.accesses[1].address, 0xE0101104);
    EXPECT_EQ(run.accesses[1].value, 5);
  }
}

TEST(Trace, HasOnlyTheAccessesOfAnItBlockThatAreMade) {
  const RecordedRun run = run_checked(R"(
      ldr r7, =0xE0101120
      cmp r0, r0
      itet eq
  made:   streq r0, [r7]
          strne r1, [r7]
  read:   ldreq r2, [r7])");
  ASSERT_EQ(run.accesses.size(), 2);
  EXPECT_EQ(run.accesses[0].pc, run.label("made"));
  EXPECT_EQ(run.accesses[1].pc, run.label("read"));
  EXPECT_EQ(run.accesses[1].cycle, run.accesses[0].cycle + 2);
}

TEST(Trace, FollowsALoadThatReachesMemoryOneTimeAndADeviceTheNext) {
  const RecordedRun run = run_checked(R"(
      ldr r4, =0x20000000
      ldr r5, =0x20000000 ^ 0xE0101020
      movs r6, #6
  1:  ldr r2, [r4]
      eors r4, r5
      subs r6, #1
      bne 1b)");
  EXPECT_EQ(run.devices.at("rounder").reads, 3);
  EXPECT_EQ(run.r[2], 653136079);  // the generator's third word
}

TEST(Trace, AnObserverThatThrowsEndsTheRunAsInterrupted) {
  struct Failing : Observer {
    void on_access(const AccessEvent& /*access*/) override { throw std::runtime_error("full"); }
  } observer;
  RunOptions options;
  options.tracing = Tracing::kAccesses;
  const RunResult result =
      Machine(Program::load(assemble("1: nop; b 1b")), load_map("default"), options, &observer)
          .run();
  EXPECT_EQ(result.reason, ExitReason::kInterrupted);
  EXPECT_EQ(result.message, "full");
}

TEST(CycleCounter, ReadsTheModelsCyclesAtThatInstruction) {
  const RecordedRun run = run_checked(std::string(kCycleCounterOn) + R"(
      movs r2, #10
      begin timed
      ldr r4, [r6, #4]
  1:  subs r2, #1
      bne 1b
      end timed
      ldr r5, [r6, #4])");
  // A load, ten subtractions, nine branches that are taken and one that is not.
  EXPECT_EQ(run.r[5] - run.r[4], 2 + 10 + 9 * 2 + 1);
  EXPECT_EQ(run.regions.at("timed").cycles, run.r[5] - run.r[4]);
  EXPECT_TRUE(run.warnings.empty());
}

TEST(CycleCounter, CanBeSetAndStopped) {
  const RecordedRun run = run_checked(std::string(kCycleCounterOn) + R"(
      movs r2, #0
      movs r1, #100
      b 1f
  1:  str r1, [r6, #4]
      str r2, [r6]
      ldr r4, [r6, #4]
      ldr r5, [r6, #4])");
  EXPECT_EQ(run.r[4], 101);
  EXPECT_EQ(run.r[5], 101);
}

TEST(CycleCounter, WarnsWhenItIsReadWhileOff) {
  const RecordedRun run = run_checked("ldr r0, =0xE0001004; ldr r0, [r0]");
  EXPECT_EQ(run.code, 0);
  ASSERT_EQ(run.warnings.size(), 1);
  EXPECT_NE(run.warnings[0].find("CYCCNTENA"), std::string::npos);
}

TEST(Console, ItmPortZeroPrintsAndNumbersBecomeMetrics) {
  const RecordedRun run = run_checked(R"(
      mov r4, #0xE0000000
      adr r5, 2f
  1:  ldrb r0, [r5], #1
      cmp r0, #0
      beq exit
      strb r0, [r4]
      b 1b
      .balign 4
  2:  .asciz "a=1\nnot one=2\nb=-2.5e3\r\nc=nan\nd=0x10\ne=1 2\na=3"
      .balign 2)");
  EXPECT_TRUE(run.output.starts_with("a=1\nnot one=2\n"));
  EXPECT_EQ(run.metrics, (decltype(run.metrics){{"a", 3}, {"b", -2500}, {"d", 16}}));
}

}  // namespace
}  // namespace srsim::test
