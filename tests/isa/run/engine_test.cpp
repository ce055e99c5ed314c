#include <bit>
#include <random>
#include <thread>

#include "checked_run.hpp"

namespace srsim::test {
namespace {

TEST(Engine, CountsItAndTheInstructionsWhoseConditionFails) {
  const RecordedRun run = run_checked(R"(
      movs r4, #1
      begin it
      itete eq
      moveq r4, #2
      addne r4, #10
      ldreq r4, [r4]
      addne r4, #100
      end it)");
  EXPECT_EQ(run.r[4], 111);
  EXPECT_EQ(run.regions.at("it").instructions, 5);
}

TEST(Engine, StopsAtExactlyTheLimitEvenInsideAnItBlock) {
  for (std::uint64_t limit = 1; limit < 24; ++limit) {
    RunOptions options;
    options.max_instructions = limit;
    const RecordedRun run = run_checked(
        "1: cmp r0, r0; itte eq; addeq r4, #1; addeq r5, #1; addne r6, #1; b 1b", options);
    EXPECT_EQ(run.instructions, limit);
    EXPECT_EQ(run.reason, ExitReason::kLimit);
    EXPECT_EQ(run.code, 124);
  }
}

TEST(Engine, ABranchInTheMiddleOfAnItBlockEndsItAsOnQemu) {
  EXPECT_EQ(
      run_checked("cmp r0, r0; .inst.n 0xBF0C, 0xE000  @ ite eq; b 1f\n nop; 1: movs r0, #7").code,
      7);
}

TEST(Engine, RunsAnInstructionThatWasChangedJustAhead) {
  EXPECT_EQ(run_checked(R"(
      adr r1, 1f
      movw r2, #0x2007     @ movs r0, #7
      strh r2, [r1]
      .balign 4
  1:  movs r0, #1)")
                .code,
            7);
}

TEST(Engine, SeesCodeChangedThroughAnAlias) {
  const RecordedRun run = run_checked(R"(
      ldr r4, =0x20000000
      ldr r5, =0x20400000  @ the same bytes
      adds r6, r4, #1
      ldr r1, =0x47702001  @ movs r0, #1; bx lr
      str r1, [r5]
      blx r6
      mov r7, r0
      adds r1, #4
      str r1, [r5]
      blx r6
      add r0, r7)");
  EXPECT_EQ(run.code, 1 + 5);
}

TEST(Engine, ChargesChangedCodeAtItsNewPrice) {
  const RecordedRun run = run_checked(R"(
      ldr r4, =0x20000000
      adds r6, r4, #1
      ldr r1, =0x47704640  @ mov r0, r8; bx lr
      str r1, [r4]
      b 1f
  1:  begin before
      blx r6
      end before
      ldr r1, =0x47709800  @ ldr r0, [sp]; bx lr
      str r1, [r4]
      b 1f
  1:  begin after
      blx r6
      end after)");
  EXPECT_EQ(run.regions.at("after").cycles, run.regions.at("before").cycles + 1);
}

TEST(Engine, SurvivesCodeThatIsRewrittenUntilUnicornIsStartedAnew) {
  const RecordedRun run = run_checked(R"(
      vmov s3, sp
      ldr r4, =0x20000000
      ldr r1, =0x47703500  @ adds r5, #0; bx lr
      adds r6, r4, #1
      movs r5, #0
      movw r7, #12000
  1:  eor r1, #1
      str r1, [r4]
      blx r6
      subs r7, #1
      bne 1b
      vmov r8, s3)");
  EXPECT_EQ(run.r[5], 6000);
  EXPECT_EQ(run.r[8], 0x20010000);
}

TEST(Engine, RunsAWideInstructionThatStraddlesAPage) {
  EXPECT_EQ(run_checked("b 1f; .balign 1024; .space 1020; 1: movs r0, #2; add.w r0, r0, #3").code,
            5);
}

TEST(Engine, CanRestartAnLdrdThatHasLoadedItsOwnBase) {
  const RecordedRun run =
      run_checked("ldr r0, =0x21FFFFFC; movs r1, #9; str r1, [r0]; ldrd r0, r1, [r0]");
  // The word after the PSRAM is bit 0 of the SRAM's first byte.
  EXPECT_EQ(run.code, 9);
}

TEST(Engine, TranslatesTheLongestCodeThatABlockCanNeed) {
  // With the MPU on and a late price, each of these stores has seven detours, which owe flags.
  const RecordedRun run =
      run_checked(R"(
      ldr r0, =0xE000ED94; movs r1, #5; str r1, [r0]
      ldr r7, =0xE0101000; movs r0, #5
   1: cmp r0, r1
      .rept 150; str r0, [r7]; .endr
      subs r0, #1; bne.w 1b)",
                  {}, default_map_with("memory: [{name: code, wait_states: 2}]"));
  EXPECT_EQ(run.devices.at("rounder").writes, 5 * 150);
}

TEST(Engine, NearsADeadlineThroughInstructionsThatEachTakeThousandsOfCycles) {
  const RecordedRun run =
      run_checked(start_systick(100'003) + R"(
      ldr r7, =0x20001000; movs r0, #20
   1: .rept 8; vldm r7, {s0-s31}; .endr
      subs r0, #1; bne 1b
      cpsid i; b exit
      handler systick; adds r5, #1; bx lr)",
                  {}, default_map_with("memory: [{name: sram, wait_states: 255}]"));
  EXPECT_GE(run.cycles, 20 * 8 * 32 * 256);
  EXPECT_EQ(run.r[5], run.cycles / 100'003);
}

TEST(Erratum, ASkippedFloatingPointInstructionOpensNoContextAndHidesNone) {
  const RecordedRun run = run_checked(R"(
      movs r4, #4
  1:  movs r1, #0; msr control, r1
      tst r4, #1
      it eq
      vmoveq s0, r4
      mrs r2, control; add r5, r2
      vmov s1, r4
      mrs r2, control; add r6, r2
      subs r4, #1; bne 1b)");
  EXPECT_EQ(run.r[5], 2 * 4);  // FPCA is 4
  EXPECT_EQ(run.r[6], 4 * 4);
}

TEST(Erratum, SmladSetsQOnlyIfTheWholeSumOverflows) {
  const RecordedRun run = run_checked(R"(
      mov r1, #0x80008000
      mvn r2, #4
      smlad r4, r1, r1, r2
      mrs r5, apsr
      smlad r6, r1, r1, r0
      mrs r7, apsr)");
  constexpr std::uint32_t kQ = 1U << 27;
  EXPECT_EQ(run.r[4], 0x80000000 - 5);
  EXPECT_EQ(run.r[5] & kQ, 0);
  EXPECT_EQ(run.r[7] & kQ, kQ);
}

TEST(Erratum, FixedPointToFloatRoundsToNearestInEveryMode) {
  const RecordedRun run = run_checked(R"(
      mov r1, #3 << 22     @ toward zero
      vmsr fpscr, r1
      mvn r1, #0x80000000
      vmov s1, r1
      vcvt.f32.s32 s1, s1, #31
      vmov r4, s1
      vmrs r5, fpscr)");
  EXPECT_EQ(run.r[4], 0x3F800000);
  EXPECT_EQ(run.r[5], 3 << 22 | 0x10);  // inexact
}

TEST(Engine, BothDivideRightlyForEveryPairOfWidths) {
  const RecordedRun run = run_checked(R"(
      ldr r6, =0xDEADBEEF; ldr r7, =0x9E3779B9; movs r4, #0; movs r2, #32
   1: movs r3, #32
   2: lsr r0, r6, r2; lsr r1, r7, r3; udiv r0, r0, r1; add r4, r0, r4, ror #31
      subs r3, #1; bpl 2b; subs r2, #1; bpl 1b; movs r0, #0)");
  std::uint32_t sum = 0;
  for (int first = 32; first >= 0; --first) {
    for (int second = 32; second >= 0; --second) {
      const std::uint64_t dividend = 0xDEADBEEFULL >> first;
      const std::uint64_t divisor = 0x9E3779B9ULL >> second;
      sum = std::rotl(sum, 1) + static_cast<std::uint32_t>(divisor != 0 ? dividend / divisor : 0);
    }
  }
  EXPECT_EQ(run.r[4], sum);
}

TEST(Engine, BothChargeTheSameForDivisionsOfEverySize) {
  const RecordedRun run = run_checked(R"(
      ldr r4, =12345; movw r7, #4000; ldr r6, =1664525
  1:  mla r4, r4, r6, r6; lsrs r2, r4, #27; asr r0, r4, r2
      mla r4, r4, r6, r6; lsrs r2, r4, #27; asr r1, r4, r2
      lsl r3, r1, r2
      udiv r2, r0, r1; sdiv r2, r0, r1; sdiv r2, r3, r0
      cmp r0, r1; it lt; sdivlt r2, r1, r3
      subs r7, #1; bne 1b)");
  EXPECT_EQ(run.r[7], 0);
}

TEST(Engine, MachinesOnSeveralThreadsDoNotDisturbEachOther) {
  const auto program =
      Program::load(assemble("ldr r4, =300000; 1: push {r4}; pop {r5}; subs r4, #1; bne 1b"));
  const Map map = load_map("default");
  std::array<std::string, 4> outcomes;
  {
    std::vector<std::jthread> threads;
    threads.reserve(outcomes.size());
    for (std::string& outcome : outcomes) {
      threads.emplace_back([&] { outcome = RecordedRun(program, map, {}).outcome(); });
    }
  }
  for (const std::string& outcome : outcomes) {
    EXPECT_EQ(outcome, RecordedRun(program, map, {}).outcome());
  }
}

/// A loop of everything whose cost or effect varies, under a timer that interrupts it anywhere.
std::string tangled_program(unsigned seed) {
  static constexpr auto kPieces = std::to_array<const char*>(
      {"adds r0, r0, r1",
       "eor.w r1, r1, r0, ror #7",
       "muls r2, r0, r2",
       "udiv r3, r0, r2",
       "sdiv r2, r1, r3",
       "ldr r2, [r6]",
       "str r0, [r6, #4]",
       "ldrh r3, [r6, #1]",
       "and r3, r0, #7; ldr r2, [r6, r3]",
       "strd r0, r1, [r6, #8]",
       "push {r0-r2}; pop {r1-r3}",
       "str r0, [r7]; ldr r1, [r7]",
       "lsls r3, r0, #31; ite eq; moveq r3, r6; movne r3, r7; ldr r2, [r3]",
       "cmp r0, r1; itte hi; ldrhi r2, [r6]; strhi r0, [r7]; addls r1, #3",
       "cmp r2, r0; it lo; udivlo r1, r0, r2",
       "lsls r3, r1, #30; cbz r3, 1f; adds r1, #1; 1:",
       "cmp r0, r2; bmi 1f; adds r2, #5; 1:",
       "bl leaf",
       "tst r0, #4; it ne; blne leaf",
       "vmov s0, r0; vcvt.f32.s32 s0, s0; vdiv.f32 s1, s0, s0; vadd.f32 s2, s0, s0",
       "vstr d0, [r6, #20]; vldr d1, [r6, #20]",
       "tst r0, #2; it ne; vmovne s3, r1",
       "movs r3, #0; msr control, r3",
       "ldrex r3, [r6]; strex r2, r0, [r6]",
       "cpsid i; adds r0, #1; cpsie i",
       "svc 0",
       "wfi",
       "begin marked; adds r1, r2; end marked",
       "ldr r3, =0xE0001004; ldr r3, [r3]; add r0, r3"});
  std::mt19937 random(seed);
  std::string lines = start_systick(100 + static_cast<unsigned>(random() % 200)) + R"(
      ldr r0, =0xE0001000; movs r1, #1; str r1, [r0]
      ldr r6, =0x20000100; ldr r7, =0xE0101120; mov r8, #)" +
                      std::to_string(seed % 8 == 1 ? 1000 : 30) + R"(
  2:)";
  for (int i = 0; i < 40; ++i) {
    lines += std::string(kPieces.at(random() % kPieces.size())) + "\n";
  }
  return lines + R"(
      subs r8, #1; bne 2b; cpsid i; movs r0, #0; b exit
      function leaf; push {lr}; adds r0, #7; pop {pc}
      handler svcall; vmov s0, r9; bx lr
      handler systick; ldr r0, [sp, #24]; add r9, r0; bx lr)";
}

TEST(Engine, BothAgreeOnTangledProgramsWhateverWatchesThem) {
  RunOptions options;
  options.regions = {"leaf", "systick"};
  const Map slow = parse_map("schema: 1\nextends: default", "map",
                             {{"rounder.latency=3", "code.wait_states=2", "sram.wait_states=1"}});
  for (unsigned seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE(seed);
    const RecordedRun run =
        run_checked(tangled_program(seed), options, seed % 4 == 0 ? slow : load_map("default"));
    EXPECT_EQ(run.code, 0) << run.message;
    EXPECT_GT(run.regions.at("systick").calls, 5);
  }
}

// The plain engine leaves the quotients to Unicorn, and asks the model for each price.
TEST(Engines, AgreeOnDivisionsOfEveryMagnitudeAndSignInAHotLoop) {
  const RecordedRun run = run_checked(start_systick(997) + R"(
      adr r7, numbers; movs r6, #0; movs r4, #0
   1: movs r5, #0
   2: ldr r0, [r7, r4, lsl #2]; ldr r1, [r7, r5, lsl #2]
      sdiv r2, r0, r1; udiv r3, r0, r1; tst r5, #1; it ne; sdivne r0, r1, r0; udiv r1, r1, r0
      add r6, r2, r6, ror #3; add r6, r3, r6, ror #5; eors r6, r0; add r6, r1
      adds r5, #1; cmp r5, #66; bne 2b
      adds r4, #1; cmp r4, #66; bne 1b
      movs r0, #0; b exit
      handler systick
      ldr r0, [sp, #24]; add r8, r0; bx lr
      .balign 4
  numbers: .word 0, 0x7FFFFFFF, 0x80000000, 0x80000001, 3, -3
      .irp n, 0, 1, 3, 4, 5, 8, 13, 16, 27, 30
      .word 1 << \n, -(1 << \n), (1 << \n) + 1, -(1 << \n) - 1, (2 << \n) - 1, 1 - (2 << \n)
      .endr)");
  EXPECT_EQ(run.code, 0) << run.message;
  EXPECT_NE(run.r[8], 0U) << "no interrupt came";
}

}  // namespace
}  // namespace srsim::test
