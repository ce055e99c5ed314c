// Expected values are those of Arm's manual (B3.5), or QEMU's.

#include <gmock/gmock.h>

#include "isa/conformance/oracle.hpp"
#include "isa/run/checked_run.hpp"

namespace srsim::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

/// `region N, BASE, SIZE_BITS, AP, XN, SRD` and `mpu CTRL` change r0 and r1. The handlers leave
/// their number in r4, CFSR in r5, MMFAR in r6 and the stacked PC in r7.
RecordedRun run_protected(const std::string& lines, bool has_handlers = true) {
  const std::string handlers = R"(
      handler mem_manage; handler bus_fault; handler hard_fault
      mrs r4, ipsr; ldr r0, =0xE000ED28; ldr r5, [r0]; ldr r6, [r0, #12]; ldr r7, [sp, #24]
      movs r0, #0)";
  return run_checked(R"(
      .macro store address, value; ldr r0, =\address; ldr r1, =\value; str r1, [r0]; .endm
      .macro region number, base, size_bits, ap, xn=0, srd=0
      store 0xE000ED9C, \base+16+\number
      store 0xE000EDA0, (\xn<<28)+(\ap<<24)+(\srd<<8)+2*\size_bits-1
      .endm
      .macro mpu control; store 0xE000ED94, \control; dsb; isb; .endm
      .macro drop_privilege; movs r0, #1; msr control, r0; isb; .endm
      store 0xE000ED24, 0x70000
      )" + lines + "\nmovs r0, #0; b exit\n" +
                     (has_handlers ? handlers : ""));
}

void expect_exception(const RecordedRun& run, std::uint32_t number, std::uint32_t cfsr) {
  EXPECT_EQ(run.code, 0) << run.message;
  EXPECT_EQ(run.r[4], number);
  EXPECT_EQ(run.r[5], cfsr);
  EXPECT_EQ(run.r[7], run.label("culprit"));
}

TEST(Mpu, RandomRegionsFaultAsOnQemu) {
  const std::filesystem::path elf = board_program(firmware_source("mpu.c"));
  const Finished qemu = run_qemu(elf);
  ASSERT_EQ(qemu.status, 0) << qemu.out;
  ASSERT_THAT(qemu.out, testing::ContainsRegex("round 2f, .* faults [0-9a-f]{3},"));
  expect_same_output(elf, qemu);
  RunOptions options;
  options.hot_after = 0;
  EXPECT_EQ(RecordedRun(Program::load(elf), load_map("default"), options).output, qemu.out);
}

TEST(Mpu, AnUnalignedAccessFaultsAtItsFirstForbiddenByte) {
  const RecordedRun run = run_protected(R"(
      region 0, 0x20001000, 5, 0; mpu 5
      ldr r2, =0x20000F01
  culprit: ldr r3, [r2], #4; b culprit)");
  expect_exception(run, 4, 0x82);
  EXPECT_EQ(run.r[6], 0x20001000);
  EXPECT_EQ(run.r[2], 0x20000FFD);
}

TEST(Mpu, CodeFaultsAtTheFirstInstructionWithAForbiddenHalfword) {
  for (const char* code : {"culprit: add.w r1, r1, #1", "nop; culprit: nop"}) {
    expect_exception(run_protected(fmt::format(R"(
        region 0, start+4, 5, 3, 1; mpu 5
        b start
        .balign 32; .space 28
    start: nop; {}; .space 32)",
                                               code)),
                     4, 0x01);
  }
}

TEST(Mpu, ALoopThatTakesAwayItsOwnRightToRunFaultsAtOnce) {
  const RecordedRun run = run_protected(R"(
      store 0xE000ED9C, granule+16; mpu 5
      ldr r0, =0xE000EDA0; ldr r2, =0x13000008; movs r3, #0
      b granule
      .balign 32
  granule: adds r3, #1; add r1, r2, r3, lsr #9; str r1, [r0]
  culprit: b granule
      .balign 32)");
  expect_exception(run, 4, 0x01);
  EXPECT_EQ(run.r[3], 512);
}

TEST(Mpu, ADeviceIsProtectedAndSeesNothingOfAForbiddenAccess) {
  const RecordedRun run = run_protected(R"(
      region 7, 0xE0101000, 12, 5; mpu 5
      ldr r2, =0xE0101000
  culprit: str r2, [r2])");
  expect_exception(run, 4, 0x82);
  EXPECT_EQ(run.devices.at("rounder").writes, 0);
}

TEST(Mpu, ItHoldsInHardFaultOnlyWithHfnmiena) {
  const auto run = [](int control) {
    return run_protected(fmt::format(
        "region 0, 0x20001000, 5, 0; mpu {}; cpsid f; ldr r2, =0x20001000; ldr r2, [r2]", control));
  };
  EXPECT_EQ(run(5).code, 0);
  EXPECT_THAT(run(7).message, HasSubstr("lock"));
}

TEST(Mpu, ThePrivatePeripheralBusIsOutsideIt) {
  const RecordedRun run =
      run_protected("region 0, 0xE0000000, 20, 0; mpu 5; ldr r2, =0xE000ED94; ldr r2, [r2]");
  EXPECT_EQ(run.r[2], 5);
  EXPECT_EQ(run.r[4], 0);
}

TEST(Mpu, AFaultWithNoHandlerNamesTheRegionAndThePrivilege) {
  const std::string setup = "region 0, 0, 30, 3; region 3, 0x20001000, 8, 2, 1, 2; mpu 5\n";
  const auto message = [&](const std::string& lines) {
    return run_protected(setup + lines, false).message;
  };
  EXPECT_THAT(message("drop_privilege; ldr r2, =0x20001000; str r2, [r2, #32]; str r2, [r2, #64]"),
              HasSubstr("write to 0x20001040, which MPU region 3 forbids to unprivileged code"));
  EXPECT_THAT(message("ldr r2, =0x20001001; bx r2"),
              HasSubstr("fetch from 0x20001000, which MPU region 3 forbids"));
  EXPECT_THAT(message("ldr r2, =0x40004000; ldrt r2, [r2]"),
              HasSubstr("read of 0x40004000, which no MPU region covers for unprivileged code"));
}

TEST(Mpu, AnUnpredictableRegionIsNamedInAWarning) {
  const RecordedRun run = run_protected(R"(
      region 1, 0x20001020, 8, 0; region 2, 0x20002000, 3, 3; region 9, 0x20003000, 8, 3; mpu 5
      ldr r2, =0x20001000
  culprit: ldr r2, [r2])");
  expect_exception(run, 4, 0x82);
  EXPECT_THAT(run.warnings,
              ElementsAre(AllOf(HasSubstr("region 1 at 0x20001020 is not aligned"),
                                HasSubstr("0x20001000..0x200010ff")),
                          HasSubstr("region 2 is smaller"), HasSubstr("no region 9")));
}

TEST(UnprivilegedAccess, FaultsOnTheCoresPeripheralsEvenInPrivilegedCode) {
  for (const char* access :
       {"ldrt", "ldrht", "ldrsht", "ldrbt", "ldrsbt", "strt", "strht", "strbt"}) {
    SCOPED_TRACE(access);
    expect_exception(
        run_protected(fmt::format("ldr r2, =0xE000E400; culprit: {} r3, [r2]", access)), 5, 0x8200);
  }
  // Unless CCR.USERSETMPEND opens STIR.
  const RecordedRun run = run_protected(R"(
      store 0xE000ED14, 0x202; ldr r2, =0xE000EF00; movs r3, #3; strt r3, [r2]
      ldr r2, =0xE000E200; ldr r2, [r2])");
  EXPECT_EQ(run.r[2], 8);
}

}  // namespace
}  // namespace srsim::test
