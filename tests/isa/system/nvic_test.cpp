#include <gmock/gmock.h>

#include "isa/run/checked_run.hpp"

namespace srsim::test {
namespace {

Map map_with_priority_bits(unsigned bits) {
  return default_map_with(fmt::format("cpu: {{priority_bits: {}}}", bits));
}

TEST(PriorityBits, ThoseThatAChipLacksReadAsZeroEverywhere) {
  for (const auto& [bits, mask] : {std::pair(3U, 0xE0U), {4, 0xF0}, {8, 0xFF}}) {
    const RecordedRun run = run_checked(R"(
        mov r2, #-1
        ldr r1, =0xE000E4EC; str r2, [r1]; ldr r4, [r1]
        ldr r1, =0xE000ED20; str r2, [r1]; ldr r5, [r1]
        cmp r2, r2; ite eq; msreq basepri, r2; movne r2, #0; mrs r6, basepri
        ldr r1, =0xE000ED0C; ldr r2, =0x05FA0100; str r2, [r1]; ldr r7, [r1])",
                                        {}, map_with_priority_bits(bits));
    EXPECT_EQ(run.r[4], mask * 0x01010101);
    EXPECT_EQ(run.r[5], mask * 0x01010001);  // one of SHPR3's bytes is reserved
    EXPECT_EQ(run.r[6], mask);
    EXPECT_EQ(run.r[7], 0xFA050100);  // PRIGROUP keeps all its values
  }
  EXPECT_EQ(load_map("stm32f4").cpu.priority_bits, 4);
}

TEST(PriorityBits, ThoseThatAChipLacksNeitherMaskNorPreempt) {
  // An unshifted BASEPRI, and two priorities that differ only in their low bits.
  const std::string lines = R"(
      ldr r1, =0xE000E400; movw r2, #0x1218; str r2, [r1]
      ldr r1, =0xE000E100; movs r2, #3; str r2, [r1]
      movs r2, #5; msr basepri, r2
      movs r2, #1; str r2, [r1, #0x100]; isb; mov r4, r7
      msr basepri, r0; isb; b exit
      handler irq0; movs r2, #2; str r2, [r1, #0x100]; isb; mov r5, r7; bx lr
      handler irq1; movs r7, #1; bx lr)";
  const RecordedRun four = run_checked(lines, {}, map_with_priority_bits(4));
  const RecordedRun eight = run_checked(lines, {}, map_with_priority_bits(8));
  EXPECT_EQ((std::array{four.r[4], four.r[5]}), (std::array{1U, 0U}));
  EXPECT_EQ((std::array{eight.r[4], eight.r[5]}), (std::array{0U, 1U}));
}

TEST(PriorityBits, BasepriMaxOnlyRaisesAndBothNeedPrivilege) {
  const RecordedRun run = run_checked(R"(
      movs r2, #0x57; msr basepri_max, r2
      movs r2, #0x67; msr basepri_max, r2
      movs r2, #0x07; msr basepri_max, r2; mrs r4, basepri
      movs r2, #0x47; msr basepri_max, r2
      movs r2, #1; msr control, r2; isb
      movs r2, #0x27; msr basepri, r2; svc 0
      handler svcall; mrs r5, basepri)",
                                      {}, map_with_priority_bits(4));
  EXPECT_EQ(run.r[4], 0x50);
  EXPECT_EQ(run.r[5], 0x40);
}

const std::string kSendEventOnPending = "ldr r1, =0xE000ED10; movs r2, #16; str r2, [r1]\n";
const std::string kPendIrq1 = "ldr r1, =0xE000E200; movs r2, #2; str r2, [r1]\n";
const std::string kUnpendIrq1 = "ldr r1, =0xE000E280; movs r2, #2; str r2, [r1]\n";

/// Whether a WFE after these lines waits for SysTick.
bool wfe_sleeps_after(const std::string& lines) {
  return run_checked(start_systick(5000) + lines + "wfe; b exit; handler systick; bx lr")
             .sleep_cycles > 4000;
}

TEST(EventOnPending, IsAnEdgeThatTheEventRegisterKeeps) {
  EXPECT_FALSE(wfe_sleeps_after(kSendEventOnPending + kPendIrq1 + kUnpendIrq1));
  EXPECT_FALSE(wfe_sleeps_after(kSendEventOnPending + "ldr r1, =0xE000EF00; str r2, [r1]\n"));
  EXPECT_FALSE(
      wfe_sleeps_after(kSendEventOnPending + kPendIrq1 + "wfe;" + kUnpendIrq1 + kPendIrq1));
  EXPECT_TRUE(wfe_sleeps_after(kSendEventOnPending + kPendIrq1 + "wfe;"));
  EXPECT_TRUE(wfe_sleeps_after(kSendEventOnPending + kPendIrq1 + "wfe;" + kPendIrq1));
  EXPECT_TRUE(wfe_sleeps_after(kPendIrq1 + kSendEventOnPending));
  EXPECT_TRUE(wfe_sleeps_after(kPendIrq1));
}

TEST(EventOnPending, AMaskedTickWakesOnceUntilItIsCleared) {
  const std::string start = "cpsid i\n" + kSendEventOnPending + start_systick(5000) + "wfe\n";
  const RecordedRun cleared =
      run_checked(start + "ldr r1, =0xE000ED04; mov r2, #1 << 25; str r2, [r1]; wfe");
  EXPECT_EQ(cleared.cycles / 5000, 2);
  EXPECT_THAT(cleared.warnings, testing::IsEmpty());
  EXPECT_THAT(run_checked(start + "wfe").warnings,
              testing::ElementsAre(testing::HasSubstr("nothing can wake this WFE")));
}

}  // namespace
}  // namespace srsim::test
