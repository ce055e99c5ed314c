// Expected values are those of the Armv7-M Architecture Reference Manual, B1.5 and B3.2.

#include <gmock/gmock.h>

#include "isa/conformance/oracle.hpp"
#include "isa/run/checked_run.hpp"

namespace srsim::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

/// Puts CFSR, HFSR and IPSR into r4 to r6, and exits on a stack of its own.
const std::string kNoteStatusAndExit = R"(
    ldr r0, =0xE000ED28; ldrd r4, r5, [r0]; mrs r6, ipsr
    ldr r0, =0x20008000; mov sp, r0; movs r0, #0; b exit
)";

TEST(DerivedException, IsTakenAsOnQemu) {
  const std::filesystem::path elf = board_program(firmware_source("frames.c"));
  const Finished qemu = run_qemu_steadily(elf);
  ASSERT_EQ(qemu.status, 0) << qemu.out;
  expect_same_output(elf, qemu);
}

TEST(DerivedException, HardFaultRunsThoughTheMainStackIsLost) {
  const RecordedRun run = run_checked(
      "mov r0, #0x70000000; mov sp, r0; push {r0}; handler hard_fault" + kNoteStatusAndExit);
  EXPECT_EQ(run.code, 0);
  EXPECT_EQ(run.r[4], 0x9200);  // BFARVALID, STKERR and PRECISERR
  EXPECT_EQ(run.r[5], 0x40000000);
}

TEST(DerivedException, AReportTellsTheWholeSeries) {
  EXPECT_THAT(
      run_checked("1: push {r0}; b 1b; handler hard_fault; push {lr}").message,
      testing::ContainsRegex("write to 0x1ffffffc.*; then an exception's frame cannot be "
                             "written to the stack at 0x1fffffe0.*; then lock-up: .*write"));
}

TEST(DerivedException, AReportTellsAFailedReturnFromAJumpToExcReturn) {
  EXPECT_THAT(run_checked("svc 0; handler svcall; mov r0, #0x70000000; mov sp, r0; bx lr").message,
              testing::ContainsRegex("from the stack at 0x70000000.*, on an exception's return"));
  EXPECT_THAT(run_checked("mvn r0, #6; bx r0").message, HasSubstr("at pc 0xfffffff8"));
}

TEST(DerivedException, LocksUpOnlyIfThePreemptedCodeHadNegativePriority) {
  const std::string nmi_with_no_stack = R"(
      mov r0, #0x70000000; mov sp, r0
      ldr r0, =0xE000ED04; mov r1, #1 << 31; str r1, [r0]; b .
      handler hard_fault
      handler nmi)";
  EXPECT_EQ(run_checked(nmi_with_no_stack + kNoteStatusAndExit).r[6], 2);
  EXPECT_THAT(run_checked("cpsid f" + nmi_with_no_stack + kNoteStatusAndExit).message,
              AllOf(HasSubstr("0x6fffffe0"), HasSubstr("lock-up")));
}

TEST(DerivedException, EveryWordOfAFrameNeedsItsRights) {
  const Map map = default_map_with(R"(
memory:
  - {name: low, base: 0x30000000, size: 1K}
  - {name: high, base: 0x30000400, size: 1K}
  - {name: rom, base: 0x30000800, size: 1K, access: r}
  - {name: sink, base: 0x30001000, size: 1K, access: w})");
  const auto status_with_stack_at = [&](std::uint32_t sp) {
    return run_checked(fmt::format("ldr r0, ={}; mov sp, r0; svc 0; handler hard_fault", sp) +
                           kNoteStatusAndExit + "handler svcall; bx lr",
                       {}, map)
        .r[4];
  };
  EXPECT_EQ(status_with_stack_at(0x30000410), 0);
  EXPECT_EQ(status_with_stack_at(0x30000810), 0x1000);  // STKERR
  EXPECT_EQ(status_with_stack_at(0x30001100), 0x0800);  // UNSTKERR
}

TEST(VectorRead, ThatFailsGivesHardFaultAndLeavesTheInterruptPending) {
  // The table's last 128 bytes of memory hold the vectors up to IRQ 15.
  const RecordedRun run = run_checked(R"(
      ldr r0, =0x30000380; ldr r1, =hard_fault; str r1, [r0, #12]
      ldr r1, =0xE000ED08; str r0, [r1]
      ldr r2, =0xE000E100; mov r1, #1 << 16; str r1, [r2]; str r1, [r2, #0x100]; b .
      handler hard_fault; ldr r7, [r2, #0x100])" +
                                          kNoteStatusAndExit,
                                      {},
                                      default_map_with("memory: [{name: end, base: 0x30000000, "
                                                       "size: 1K}]"));
  EXPECT_EQ(run.r[4], 0);
  EXPECT_EQ(run.r[5] & 2, 2);  // VECTTBL
  EXPECT_EQ(run.r[7], 1 << 16);
}

TEST(VectorRead, OfHardFaultThatFailsLocksUp) {
  for (const std::string cause : {"svc 0", "udf 0"}) {
    EXPECT_THAT(
        run_checked("ldr r1, =0xE000ED08; mov r0, #0x70000000; str r0, [r1];" + cause).message,
        HasSubstr("lock-up, since the vector of HardFault at 0x7000000c cannot be read"));
  }
}

TEST(IgnoredBusFault, SetsItsStatusAndLetsTheInstructionFinish) {
  const std::string ignore =
      "ldr r1, =0xE000ED14; mov r0, #0x300; str r0, [r1]; mov r7, #0x70000000;";
  const std::string masked = ignore + "cpsid f;";
  const std::vector<std::pair<std::string, int>> accesses = {
      {"ldr r2, [r7, #8]", 0},     {"strb r2, [r7, #3]!", 3},        {"ldr r2, [r7], #-12", -12},
      {"strh r2, [r7], #6", 6},    {"ldrd r2, r3, [r7], #-16", -16}, {"stm r7!, {r1, r2, r3}", 12},
      {"ldmdb r7!, {r2, r3}", -8}, {"vldm r7!, {s0-s4}", 20}};
  for (const auto& [access, distance] : accesses) {
    const RecordedRun run = run_checked((masked + access).append(kNoteStatusAndExit));
    EXPECT_EQ(run.r[4], 0x8200) << access;
    EXPECT_EQ(run.r[5], 0) << access;
    EXPECT_EQ(run.r[7], 0x70000000 + distance) << access;
  }
  EXPECT_EQ(run_checked(ignore + "ldr r2, [r7]").code, 126);
}

TEST(LazySave, IsAStallOfTheInstructionThatNeedsIt) {
  const RecordedRun run = run_checked(R"(
      movs r4, #20
  1:  vmov s0, r4; svc 0; vmov r1, s0; add r5, r1; subs r4, #1; bne 1b
      b exit
      handler svcall
      lsls r1, r4, #31; it ne
  first: vmovne s0, r0
      bx lr)");
  EXPECT_EQ(run.r[5], 20 * 21 / 2);
  const auto& rows = run.profiled().instructions;
  const auto row = std::ranges::find(rows, run.label("first"), &InstructionProfile::address);
  ASSERT_NE(row, rows.end());
  EXPECT_EQ(row->stalls.at("floating-point context"), 10 * 17);
}

TEST(LazySave, IsOwedThroughNestedHandlersAndCallsThatAThreadMakesToo) {
  const RecordedRun run = run_checked(start_systick(173) + R"(
      ldr r0, =0xE000ED1F; movs r1, #0x80; strb r1, [r0]
      movw r4, #300; vmov.f32 s1, #1.0; vsub.f32 s0, s1, s1
  1:  bl add_one; svc 0; subs r4, #1; bne 1b
      cpsid i; vcvt.u32.f32 s0, s0; vmov r5, s0; b exit
      function add_one; nop; b 2f; 2: vadd.f32 s0, s0, s1; bx lr
      handler svcall; .rept 20; nop; .endr; bx lr
      handler systick; push {r0, lr}; adds r6, #1; bl add_one; pop {r0, pc})");
  EXPECT_EQ(run.r[5], 300);
  EXPECT_GT(run.r[6], 50);
}

TEST(LazySave, IsOwedWithoutAutomaticContextsToo) {
  const RecordedRun run = run_checked(R"(
      ldr r1, =0xE000EF34; mov r0, #1 << 30; str r0, [r1]
      movs r0, #4; msr control, r0; isb
      movs r0, #55; vmov s3, r0; svc 0; vmov r5, s3; b exit
      handler svcall; ldr r6, [sp, #44]; vmov s3, r1; ldr r7, [sp, #44]; bx lr)");
  EXPECT_EQ((std::array{run.r[5], run.r[6], run.r[7]}), (std::array{55U, 0U, 55U}));
}

TEST(LazySave, ThatFaultsLocksUpOnlyIfHardFaultWasNotReady) {
  const std::string save_to_nowhere_in_nmi = R"(
      vmov s0, r0; ldr r0, =0xE000ED04; mov r1, #1 << 31; str r1, [r0]; b .
      handler nmi; ldr r0, =0xE000EF38; mov r1, #0x70000000; str r1, [r0]
      vmov s0, r1; movs r7, #1; bx lr
      handler hard_fault)" + kNoteStatusAndExit;
  const RecordedRun run = run_checked(save_to_nowhere_in_nmi);
  EXPECT_EQ((std::array{run.r[4], run.r[6], run.r[7]}), (std::array{0x2000U, 3U, 1U}));
  EXPECT_THAT(run_checked("cpsid f" + save_to_nowhere_in_nmi).message,
              AllOf(HasSubstr("cannot be saved"), HasSubstr("lock-up")));
}

}  // namespace
}  // namespace srsim::test
