#include "checked_run.hpp"
#include "srsim/plugin/error.hpp"

namespace srsim::test {
namespace {

RecordedRun run_with_regions(const std::string& lines, std::vector<std::string> regions) {
  RunOptions options;
  options.regions = std::move(regions);
  return run_checked(lines, options);
}

using Counts = std::pair<std::uint64_t, std::uint64_t>;

Counts calls_and_instructions(const RecordedRun& run, const std::string& name) {
  return {run.regions.at(name).calls, run.regions.at(name).instructions};
}

TEST(Region, RunsFromTheFirstInstructionThroughTheReturnWithCallees) {
  const RecordedRun run = run_with_regions(R"(
      bl outer; bl outer; bl inner; b exit
      function outer; push {lr}; bl inner; pop {pc}
      function inner; adds r1, #1; bx lr)",
                                           {"outer", "inner"});
  EXPECT_EQ(calls_and_instructions(run, "outer"), Counts(2, 10));
  EXPECT_EQ(calls_and_instructions(run, "inner"), Counts(3, 6));
  EXPECT_EQ(run.regions.at("inner").cycles, 3 * (1 + 2));
}

TEST(Region, ALoopToTheFirstInstructionIsNoNewCall) {
  const RecordedRun run = run_with_regions(R"(
      movs r0, #2; bl delay; movs r0, #5; bl delay; b exit
      function delay; subs r0, #1; bne delay; bx lr)",
                                           {"delay"});
  const RegionTotals& delay = run.regions.at("delay");
  EXPECT_EQ(delay.calls, 2);
  // Three cycles a turn, less one for the last branch, and two to return.
  EXPECT_EQ(delay.min_cycles, 7);
  EXPECT_EQ(delay.max_cycles, 16);
  EXPECT_EQ(delay.mean_cycles, 11.5);
}

TEST(Region, RecursionCountsEachInstructionOnce) {
  const RecordedRun run = run_with_regions(R"(
      movs r0, #3; bl down; b exit
      function down; push {lr}; cbz r0, 1f; subs r0, #1; bl down; 1: pop {pc})",
                                           {"down"});
  EXPECT_EQ(calls_and_instructions(run, "down"), Counts(4, 3 * 5 + 3));
  EXPECT_EQ(run.regions.at("down").max_cycles, run.regions.at("down").cycles);
}

TEST(Region, ElapsedCyclesHoldAHandlerThatRunsTheSameCodeOnce) {
  const RecordedRun run = run_with_regions(R"(
      begin all; movs r0, #1; bl work; end all; b exit
      function work; cbz r0, 1f; movs r0, #0; svc 0; 1: bx lr
      handler svcall; push {lr}; bl work; pop {pc})",
                                           {"work"});
  const RegionTotals& all = run.regions.at("all");
  const RegionTotals& work = run.regions.at("work");
  EXPECT_EQ(work.calls, 2);
  std::uint64_t between_markers = 0;
  for (const InstructionProfile& row : run.profiled().instructions) {
    const bool is_marked =
        row.address >= run.label("main") && row.address < run.program->markers().back().address;
    const bool is_called =
        row.address >= run.label("work") && row.address < run.label("svcall") + 8;
    between_markers += is_marked || is_called ? row.cycles : 0;
  }
  EXPECT_EQ(all.elapsed_cycles, between_markers);
  EXPECT_EQ(work.elapsed_cycles, between_markers - (all.cycles - work.max_cycles));
}

TEST(Region, ATailCallStaysInsideItsCaller) {
  const RecordedRun run = run_with_regions(R"(
      movs r0, #4; bl even; b exit
      function even; cbz r0, 1f; subs r0, #1; b odd; 1: bx lr
      function odd; subs r0, #1; b even)",
                                           {"even", "odd"});
  EXPECT_EQ(calls_and_instructions(run, "even"), Counts(3, 12));
  EXPECT_EQ(calls_and_instructions(run, "odd"), Counts(2, 9));
  EXPECT_EQ(run.regions.at("even").max_cycles, run.regions.at("even").cycles);
  EXPECT_EQ(run.regions.at("even").min_cycles, 3 + 2);  // CBZ and BX
}

TEST(Region, LeavesOutTheHandlersThatInterruptIt) {
  const std::string rest = R"(
      movw r0, #1000; bl delay; cpsid i; b exit
      function delay; 1: subs r0, #1; bne 1b; bx lr
      handler systick; push {lr}; movs r0, #3; bl delay; pop {pc})";
  const RecordedRun run = run_with_regions(start_systick(200) + rest, {"delay", "systick"});
  const std::uint64_t ticks = run.regions.at("systick").calls;
  EXPECT_GT(ticks, 10);
  EXPECT_EQ(calls_and_instructions(run, "delay"), Counts(1 + ticks, 2001 + 7 * ticks));
  EXPECT_EQ(run.regions.at("delay").max_cycles, 3001);
  // PUSH, MOVS, BL, three turns with a return, and POP: no exception entry or return.
  EXPECT_EQ(run.regions.at("systick").max_cycles, run.regions.at("systick").min_cycles);
  EXPECT_LT(run.regions.at("systick").max_cycles, 2 + 1 + 2 + 10 + 5 + 10);
}

TEST(Region, ManyCallsOfAShortFunctionAddUpAcrossBudgetsAndInterrupts) {
  const RecordedRun run = run_with_regions(start_systick(997) + R"(
      movw r4, #6000
   1: and r0, r4, #1; bl short; subs r4, #1; bne 1b
      movs r0, #0; bl short; b exit
      function short; cbz r0, 2f; adds r1, #1; adds r1, #1; 2: bx lr
      handler systick; bx lr)",
                                           {"short"});
  EXPECT_EQ(calls_and_instructions(run, "short"), Counts(6001, 3000 * 4 + 3001 * 2));
}

TEST(Region, EndsAtALongjmp) {
  const RecordedRun run = run_with_regions(R"(
      mov r4, sp; adr r5, 1f; adds r5, #1; bl thrower
      .balign 4
  1:  movs r0, #100; 2: subs r0, #1; bne 2b; b exit
      function thrower; push {lr}; bl jump; pop {pc}
      function jump; mov sp, r4; bx r5)",
                                           {"thrower"});
  EXPECT_EQ(calls_and_instructions(run, "thrower"), Counts(1, 3));
}

TEST(Region, OneThatNeverReturnsIsCountedToTheEnd) {
  EXPECT_EQ(calls_and_instructions(run_with_regions("nop", {"exit"}), "exit"), Counts(1, 6));
}

TEST(Region, AnUnknownFunctionIsRefusedBeforeTheRun) {
  EXPECT_THROW(run_with_regions("nop", {"mian"}), Error);
}

TEST(Marker, ABeginAtTheHeadOfALoopOpensItsRegionOnce) {
  const RecordedRun run = run_checked(R"(
      movs r4, #3
  2:  movs r0, #10
      begin loop
  1:  subs r0, #1
      bne 1b
      end loop
      subs r4, #1
      bne 2b)");
  EXPECT_EQ(calls_and_instructions(run, "loop"), Counts(3, 60));
}

TEST(Marker, ARecursiveCallThatSkipsTheBeginDoesNotEndItsCallersRegion) {
  const RecordedRun run = run_checked(R"(
      movs r0, #1; bl walk; b exit
      function walk; push {lr}; cbz r0, 1f
      begin kids; movs r0, #0; bl walk; nop; nop; end kids
  1:  pop {pc})");
  EXPECT_EQ(calls_and_instructions(run, "kids"), Counts(1, 4 + 3));
  EXPECT_TRUE(run.warnings.empty());
}

TEST(Marker, AnEarlyReturnEndsTheRegionWithAWarning) {
  const RecordedRun run = run_checked(R"(
      movs r0, #0; bl work; nop; nop; nop; movs r0, #1; bl work; b exit
      function work; begin part; cbz r0, 1f; nop; nop; end part; nop
  1:  bx lr)");
  EXPECT_EQ(calls_and_instructions(run, "part"), Counts(2, 2 + 3));
  ASSERT_EQ(run.warnings.size(), 1);
  EXPECT_TRUE(run.warnings[0].starts_with("region 'part': 1 of 2 calls missed the end marker"));
}

TEST(Marker, ARegionMayBeginInOneFunctionAndEndInAnother) {
  const RecordedRun run = run_checked(R"(
      bl start; nop; bl stop; b exit
      function start; begin span; bx lr
      function stop; nop; end span; bx lr)");
  EXPECT_EQ(calls_and_instructions(run, "span"), Counts(1, 4));
}

TEST(Marker, RegionsMayOverlapOrBeEmptyOrNeverRun) {
  const RecordedRun run = run_checked(R"(
      begin a; nop; begin b; nop; end a; nop; nop; end b
      begin empty; end empty; b exit
      begin dead; nop; end dead)");
  EXPECT_EQ(calls_and_instructions(run, "a"), Counts(1, 2));
  EXPECT_EQ(calls_and_instructions(run, "b"), Counts(1, 3));
  EXPECT_EQ(calls_and_instructions(run, "empty"), Counts(1, 0));
  EXPECT_EQ(calls_and_instructions(run, "dead"), Counts(0, 0));
}

TEST(Profile, TheCallGraphHasInclusiveCostsAndTailCalls) {
  const RecordedRun run = run_checked(R"(
  site: bl outer; b exit
      function outer; push {lr}; ldr r1, =inner; blx r1; pop {lr}
  tail: b inner
      function inner; adds r2, #1; bx lr)");
  std::map<std::uint32_t, CallProfile> by_site;
  for (const CallProfile& call : run.profiled().calls) {
    by_site[call.site] = call;
  }
  EXPECT_EQ(by_site.at(run.label("site")).instructions, 5 + 2 + 2);
  EXPECT_EQ(by_site.at(run.label("tail")).target, run.label("inner"));
  EXPECT_EQ(by_site.at(run.label("tail")).cycles, 3);
  EXPECT_EQ(by_site.at(run.label("tail") - 6).instructions, 2);
}

TEST(StackUse, IsTheDeepestPointEvenInsideABlock) {
  EXPECT_EQ(run_checked("push {r0-r3}; sub sp, #100; add sp, #100; pop {r0-r3}").stack_bytes, 116);
}

TEST(StackUse, StartsAnewWhenStartUpCodeMovesTheStack) {
  EXPECT_EQ(run_checked("ldr r1, =0x2000F000; mov sp, r1; sub sp, #40; add sp, #40").stack_bytes,
            40);
}

TEST(StackUse, KeepsTheTwoStacksApartAndCountsExceptionFrames) {
  const RecordedRun run = run_checked(R"(
      ldr r1, =0x20008000; msr psp, r1; movs r1, #2; msr control, r1; isb
      sub sp, #16; svc 0; b exit
      handler svcall; push {r0-r4, lr}; pop {r0-r4, pc})");
  EXPECT_EQ(run.stack_bytes, 24);
  EXPECT_EQ(run.process_stack_bytes, 16 + 32);
}

}  // namespace
}  // namespace srsim::test
