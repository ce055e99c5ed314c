// One test for each pipeline rule in docs/timing.md.
#include <regex>

#include "srsim/isa/timing/rules.hpp"
#include "stopwatch.hpp"
#include "support/paths.hpp"

namespace srsim::test {
namespace {

TEST(PipelineRules, LoadsInARowTakeOneMoreThanTheirNumber) {
  EXPECT_EQ(cycles_of(repeated(5, "ldr r4, [r0]")), 6U);
  EXPECT_EQ(cycles_of("ldr r4, [r0]; adds r5, #1; ldr r4, [r0]"), 5U);
}

TEST(PipelineRules, AStoreAfterALoadCostsOneLess) {
  EXPECT_EQ(cycles_of("ldr r4, [r0]; str r4, [r1]"), 2U);
  EXPECT_EQ(cycles_of("ldr r4, [r0]; str r4, [r1, r6]"), 3U);
}

TEST(PipelineRules, NothingPipelinesIntoOrOutOfAPair) {
  EXPECT_EQ(cycles_of("ldr r4, [r0]; ldrd r4, r5, [r1]; ldr r4, [r0]"), 2U + 3 + 2);
}

TEST(PipelineRules, ALoadThroughALoadedPointerNeitherPipelinesNorStalls) {
  EXPECT_EQ(cycles_of("ldr r0, [r0]; ldr r0, [r0]; ldr r0, [r0]"), 6U);
}

TEST(PipelineRules, AccessesPipelineOnlyWithinOneMemory) {
  EXPECT_EQ(cycles_of("ldr r4, =0x12345678; ldr r5, =0x12345679"), 3U);
  EXPECT_EQ(cycles_of("ldr r4, =0x12345678; ldr r5, [r0]"), 4U);
  EXPECT_EQ(cycles_of("ldr r4, [r7]; ldr r5, [r7]"), 3U);
  EXPECT_EQ(cycles_of("ldr r4, [r0]; ldr r5, [r7]; str r5, [r0]"), 2U + 2 + 1);
}

TEST(PipelineRules, ACortexM3DoesNotPipelineAnAccessThatWritesBack) {
  const std::string lines = "ldr r4, [r0], #4; ldr r5, [r1], #4";
  EXPECT_EQ(cycles_of(lines), 3U);
  EXPECT_EQ(cycles_of(lines, kCortexM3), 4U);
}

TEST(PipelineRules, AnAddressRegisterJustWrittenCostsOne) {
  EXPECT_EQ(cycles_of("adds r0, #4; ldr r4, [r0]"), 4U);
  EXPECT_EQ(cycles_of("movs r6, #4; str r4, [r0, r6]"), 4U);
  EXPECT_EQ(cycles_of("sub sp, #8; pop {r4, r5}"), 5U);
  EXPECT_EQ(cycles_of("adds r0, #4; adds r5, #1; ldr r4, [r0]"), 4U);
  EXPECT_EQ(cycles_of("adds r4, #4; str r4, [r0]"), 2U);
}

TEST(PipelineRules, ASkippedInstructionDelaysNoAddress) {
  EXPECT_EQ(cycles_of("cmp r6, #0; it ne; addne r0, #4; ldr r4, [r0]"), 2U + 2);
  EXPECT_EQ(cycles_of("cmp r6, #0; it eq; addeq r0, #4; ldr r4, [r0]"), 2U + 3);
  EXPECT_EQ(cycles_of("cmp r6, #0; ite ne; movne r6, #4; ldreq r4, [r0, r6]"), 2U + 2);
}

TEST(PipelineRules, ASkippedWriteToLrDelaysNoReturn) {
  const Rig rig = {.setup = "ldr lr, =1f + 1; mov r5, lr"};
  EXPECT_EQ(cycles_of("cmp r6, #0; it ne; movne lr, r5; bx lr; 1:", rig), 2U + 2);
  EXPECT_EQ(cycles_of("cmp r6, #0; it eq; moveq lr, r5; bx lr; 1:", rig), 2U + 3);
}

TEST(PipelineRules, ASkippedMoveDoesNotWaitForTheDivider) {
  EXPECT_EQ(cycles_of("vdiv.f32 s1, s0, s0; it ne; vmovne r4, s1"), 3U);
}

TEST(PipelineRules, WriteBackOnTheSameBaseCostsOne) {
  EXPECT_EQ(cycles_of("ldr r4, [r0], #4; ldr r5, [r0], #4"), 3U + 1);
  EXPECT_EQ(cycles_of("str r4, [r0], #4; str r5, [r0], #4"), 2U + 1);
  EXPECT_EQ(cycles_of(repeated(2, "strd r4, r5, [r0], #8")), 6U + 1);
  EXPECT_EQ(cycles_of(repeated(2, "vldmia r0!, {s0}")), 4U + 1);
  EXPECT_EQ(cycles_of(repeated(2, "vstmia r0!, {s0}")), 4U + 1);
}

TEST(PipelineRules, WriteBackByAnIntegerListOrLdrdCostsNothing) {
  EXPECT_EQ(cycles_of(repeated(2, "stm r0!, {r4, r5}")), 6U);
  EXPECT_EQ(cycles_of(repeated(2, "ldm r0!, {r4, r5}")), 6U);
  EXPECT_EQ(cycles_of(repeated(2, "ldrd r4, r5, [r0], #8")), 6U);
}

TEST(PipelineRules, ALoadThatWritesBackDeliversItsLastRegisterTooLateForAnAddress) {
  EXPECT_EQ(cycles_of("ldr r4, [r0], #4; ldr r5, [r4]"), 2U + 3);
  EXPECT_EQ(cycles_of("ldm r0!, {r4}; ldr r5, [r4]"), 2U + 3);
  EXPECT_EQ(cycles_of("ldm r0!, {r4, r5}; ldr r5, [r4]"), 3U + 2);
}

TEST(PipelineRules, ACortexM3DeliversTheLowWordOfAProductInTimeForAnAddress) {
  Rig rig = kCortexM3;
  rig.setup = "movs r3, #0";
  EXPECT_EQ(cycles_of("umull r4, r5, r3, r3; ldr r4, [r0, r4]", rig), 3U + 2);
  EXPECT_EQ(cycles_of("umull r4, r5, r3, r3; ldr r4, [r0, r5]", rig), 3U + 3);
}

TEST(PipelineRules, ALoadAfterAStoreToMemoryCostsOne) {
  EXPECT_EQ(cycles_of("str r4, [r0]; ldr r5, [r1]"), 4U);
  EXPECT_EQ(cycles_of("str r4, [r0]; ldm r1!, {r4, r5}"), 5U);
  EXPECT_EQ(cycles_of("vstm r0, {s0, s1}; vldr s2, [r1]"), 5U + 1);
}

TEST(PipelineRules, ALoadAfterStrdOrStmCostsNothingMore) {
  EXPECT_EQ(cycles_of("strd r4, r5, [r0]; ldr r5, [r1]"), 5U);
  EXPECT_EQ(cycles_of("stm r0!, {r4, r5}; ldr r5, [r1]"), 5U);
}

TEST(PipelineRules, ALoadThroughAStoresWriteBackPaysBothStalls) {
  EXPECT_EQ(cycles_of("str r4, [r0], #4; ldr r5, [r0]"), 3U + 2);
}

TEST(PipelineRules, NoAccessPipelinesAfterARegisterOffsetStore) {
  EXPECT_EQ(cycles_of("str r4, [r0, r6]; ldr r5, [r1]"), 4U);
  EXPECT_EQ(cycles_of("str r4, [r0, r6]; str r5, [r1]"), 3U);
}

TEST(PipelineRules, ANopHidesInTheDataCycleOfAnAccess) {
  EXPECT_EQ(cycles_of("ldr r4, [r0]; nop; nop"), 3U);
  EXPECT_EQ(cycles_of("str r4, [r0, r6]; nop"), 2U);
}

TEST(PipelineRules, TheRoundingUnitTakesThreeAndFourCycles) {
  EXPECT_EQ(cycles_of("str r4, [r7, #0x20]; ldr r4, [r7, #0x20]"), 3U);
  EXPECT_EQ(cycles_of("str r4, [r7]; str r5, [r7, #4]; ldr r4, [r7]"), 4U);
}

TEST(PipelineRules, ADevicesStallIsAddedAndOtherWorkHidesIt) {
  const Rig slow = {.map = "devices: [{name: rounder, options: {latency: 3}}]"};
  EXPECT_EQ(cycles_of("str r4, [r7, #0x20]; ldr r4, [r7, #0x20]", slow), 5U);
  EXPECT_EQ(cycles_of("str r4, [r7, #0x20]; adds r5, #1; ldr r4, [r7, #0x20]", slow), 5U);
  EXPECT_EQ(cycles_of("strd r4, r5, [r7]; ldr r4, [r7]", slow), 3U + 2 + 2);
}

TEST(PipelineRules, AnItFoldsOntoASimpleNarrowInstruction) {
  EXPECT_EQ(cycles_of("cmp r6, #0; it eq; addeq r4, #1"), 2U);
  EXPECT_EQ(cycles_of("cmp.w r6, #0; it eq; addeq r4, #1"), 3U);
  EXPECT_EQ(cycles_of("ldr r4, [r0]; it eq; addeq r4, #1"), 4U);
  EXPECT_EQ(cycles_of("muls r4, r5; it eq; addeq r4, #1"), 3U);
}

TEST(PipelineRules, AnItThatIsNotYetFetchedDoesNotFold) {
  EXPECT_EQ(cycles_of("b 1f; nop; nop; 1: cmp r6, #0; it eq; addeq r4, #1"), 2U + 3);
}

TEST(PipelineRules, AFoldedItDoesNotSeparateAnAddressFromItsUse) {
  EXPECT_EQ(cycles_of("adds r0, #4; it ne; ldrne r4, [r0]"), 1U + 0 + 3);
}

TEST(PipelineRules, AWideBranchTargetAcrossTwoWordsCostsOne) {
  EXPECT_EQ(cycles_of("b 1f; nop; nop; 1: add.w r4, #1"), 2U + 2);
  EXPECT_EQ(cycles_of("b 1f; nop; nop; 1: adds r4, #1"), 2U + 1);
  EXPECT_EQ(cycles_of("b 1f; nop; 1: add.w r4, #1"), 2U + 1);
}

TEST(PipelineRules, ABranchBehindALongInstructionFetchesItsTargetInTime) {
  EXPECT_EQ(cycles_of("ldr r4, [r0]; b 1f; nop; 1: add.w r4, #1"), 2U + 2 + 1);
}

TEST(PipelineRules, TheThirdUnalignedWideInstructionAfterALongOneFindsTheQueueEmpty) {
  EXPECT_EQ(cycles_of("ldr r4, [r0]" + repeated(2, "add.w r5, #1")), 2U + 2);
  EXPECT_EQ(cycles_of("ldr r4, [r0]" + repeated(3, "add.w r5, #1")), 2U + 3 + 1);
  EXPECT_EQ(cycles_of("ldr.w r4, [r0]" + repeated(3, "add.w r5, #1")), 2U + 3);
  EXPECT_EQ(cycles_of("str r4, [r0]" + repeated(3, "add.w r5, #1")), 1U + 3);
}

TEST(PipelineRules, ABranchThatIsNotTakenWastesAFetch) {
  EXPECT_EQ(cycles_of("bne.w 1f" + repeated(3, "add.w r5, #1") + "1:"), 1U + 3 + 1);
  EXPECT_EQ(cycles_of("bne.n 1f" + repeated(5, "adds r5, #1") + "1:"), 1U + 5);
}

TEST(PipelineRules, ALiteralLoadTakesTheFetchsTurn) {
  const std::string wide_code = repeated(4, "add.w r5, #1");
  EXPECT_EQ(cycles_of("ldr.w r4, [r0]" + wide_code), 2U + 4);
  EXPECT_EQ(cycles_of("ldr.w r4, =0x12345678; ldr.w r5, =0x12345679" + wide_code), 3U + 4 + 1);
}

TEST(PipelineRules, RulesHoldAcrossBlocksAndLoopIterations) {
  EXPECT_EQ(
      cycles_of("ldr r4, [r0]; 1: ldr r4, [r0]; subs r5, #1; bne 1b", {.setup = "movs r5, #9"}),
      2U + 9 * (2 + 1 + 2) - 1 - 1);
}

TEST(PipelineRules, AnUnalignedAccessCostsItsExtraTransfers) {
  EXPECT_EQ(cycles_of("ldrh r4, [r0, #1]"), 3U);
  EXPECT_EQ(cycles_of("ldr r4, [r0, #2]"), 3U);
  EXPECT_EQ(cycles_of("ldr r4, [r0, #3]"), 4U);
  EXPECT_EQ(cycles_of("str r4, [r0, #1]"), 3U);
}

TEST(PipelineRules, DataWaitStatesAreAddedToEachTransfer) {
  const Rig slow = {.setup = "ldr r0, =0x60000000",
                    .map = "memory: [{name: slow, base: 0x60000000, size: 4K, wait_states: 3}]"};
  EXPECT_EQ(cycles_of("ldr r4, [r0]", slow), 2U + 3);
  EXPECT_EQ(cycles_of("stm r0!, {r4, r5}", slow), 3U + 2 * 3);
  EXPECT_EQ(cycles_of("ldr r4, [r1]", slow), 2U);
}

TEST(PipelineRules, FetchWaitStatesLimitCodeToOneWordForEachFetch) {
  const Rig slow = {.map = "memory: [{name: code, wait_states: 2}]"};
  const auto six_more = [&slow](const std::string& line) {
    return cycles_of(repeated(12, line), slow) - cycles_of(repeated(6, line), slow);
  };
  EXPECT_EQ(six_more("add.w r4, #1"), 6U * 3);
  EXPECT_EQ(six_more("adds r4, #1"), 3U * 3);
  EXPECT_EQ(six_more("ldm.w r0, {r0, r4, r5}"), 6U * 4);
}

TEST(TimingRules, TheManualHasEachWithItsSource) {
  const std::string manual = read_file(source_dir() / "docs/timing.md");
  for (const timing::Rule& rule : timing::kRules) {
    const std::regex row("\\|.*`" + std::string(rule.name) + "`.*\\| ([^|]*) \\|\n");
    std::smatch found;
    ASSERT_TRUE(std::regex_search(manual, found, row)) << rule.name;
    EXPECT_EQ(found[1].str(), rule.source) << rule.name;
  }
}

}  // namespace
}  // namespace srsim::test
