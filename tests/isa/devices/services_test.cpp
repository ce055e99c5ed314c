// What a loaded device can do to a machine. tests/plugin/plugins/version_1.c is the device.

#include "isa/devices/device_run.hpp"
#include "plugin/bench.hpp"

namespace srsim::test {
namespace {

Map map_with_mover(std::vector<std::string> overrides = {}) {
  return map_with(
      "  - {name: dma, type: mover, library: plugins/version_1.so, base: 0x40100000, irq: 5}",
      std::move(overrides));
}

// r4 is the device. `move` starts a copy of four bytes.
std::filesystem::path mover_program(const std::string& lines) {
  return assemble(R"(
        .equ  FROM, 0
        .equ  TO, 4
        .equ  COUNT, 8
        .equ  DONE, 12
        .macro move from, to
        ldr   r1, =\from
        ldr   r2, =\to
        movs  r3, #4
        stm   r4, {r1-r3}
        .endm
        .macro enable_interrupt
        ldr   r1, =0xE000E100
        movs  r2, #1 << 5
        str   r2, [r1]
        .endm
        ldr   r4, =0x40100000
)" + lines);
}

TEST(LoadedDevice, WakesASleepingProgramByInterruptAfterCopyingMemory) {
  DeviceRun run(mover_program(R"(
        enable_interrupt
        move  answer, 0x20000100
        wfi
        mov   r0, r5
        b     exit
        handler irq5
        ldr   r1, [r4, #DONE]
        ldr   r5, =0x20000100
        ldr   r5, [r5]
        bx    lr
        .balign 4
    answer: .word 42)"),
                map_with_mover({"dma.delay=100000"}));
  const RunResult outcome = run.machine.run();
  EXPECT_EQ(outcome.code, 42) << outcome.message;
  EXPECT_LT(outcome.instructions, 50U);
  ASSERT_EQ(run.accesses.size(), 4U);
  const std::uint64_t due = run.accesses[2].cycle + 100000;
  EXPECT_EQ(run.accesses[3].name, "DONE");
  EXPECT_EQ(run.accesses[3].explanation, "moved at " + std::to_string(due));
  EXPECT_GE(run.accesses[3].cycle, due + 12);  // exception entry
  EXPECT_LE(run.accesses[3].cycle, due + 16);
}

TEST(LoadedDevice, InterruptsABusyLoopAgainWhileItsLineStaysHigh) {
  DeviceRun run(mover_program(R"(
        enable_interrupt
        movs  r5, #0
        move  0, 0x20000100
    1:  cmp   r5, #0
        beq   1b
        mov   r0, r5
        b     exit
        handler irq5
        adds  r5, #1
        cmp   r5, #3
        it    eq
        ldreq r1, [r4, #DONE]
        bx    lr)"),
                map_with_mover());
  EXPECT_EQ(run.machine.run().code, 3);
}

TEST(LoadedDevice, ShowsItsEventToAPollingProgramOnTime) {
  const auto elf = mover_program(R"(
        move  0, 0x20000100
        .rept 20
        ldr   r1, [r4, #DONE]
        .endr)");
  for (unsigned delay = 1; delay < 12; ++delay) {
    DeviceRun run(elf, map_with_mover({"dma.delay=" + std::to_string(delay)}));
    run.machine.run();
    const std::uint64_t due = run.accesses.at(2).cycle + delay;
    const auto done = std::find_if(run.accesses.begin() + 3, run.accesses.end(),
                                   [](const auto& access) { return access.value != 0; });
    ASSERT_NE(done, run.accesses.end()) << delay;
    EXPECT_GE(done->cycle + 1, due);  // a load's data comes a cycle after its address
    EXPECT_LT(std::prev(done)->cycle, due);
  }
}

TEST(LoadedDevice, CanOverwriteCodeThatHasRun) {
  DeviceRun run(mover_program(R"(
        bl    patched
        move  replacement, target
    1:  ldr   r1, [r4, #DONE]
        cmp   r1, #0
        beq   1b
        bl    patched
        b     exit
        .balign 4
    target:
        function patched
        movs  r0, #1
        bx    lr
    replacement:
        movs  r0, #2
        bx    lr)"),
                map_with_mover());
  EXPECT_EQ(run.machine.run().code, 2);
}

TEST(LoadedDevice, CannotReachAnotherDeviceAsMemory) {
  DeviceRun run(mover_program(R"(
        move  0xE0101020, 0x20000100
        movs  r1, #200
    1:  subs  r1, #1
        bne   1b)"),
                map_with_mover());
  const RunResult outcome = run.machine.run();
  ASSERT_EQ(outcome.warnings.size(), 1U);
  EXPECT_HAS(outcome.warnings[0], "the bytes are not in memory");
}

TEST(LoadedDevice, AddsItsStallToTheCycles) {
  const auto run_with = [](const std::string& stall) {
    const auto elf = mover_program("movw r1, #" + stall + "\nstr r1, [r4, #DONE]");
    return DeviceRun(elf, map_with_mover()).machine.run();
  };
  const RunResult slow = run_with("500");
  EXPECT_EQ(slow.cycles, run_with("0").cycles + 500);
  EXPECT_EQ(slow.devices.at("dma").stall_cycles, 500U);
}

TEST(LoadedDevice, EndsTheRunWithItsOwnWordsForABusError) {
  const RunResult outcome =
      DeviceRun(mover_program("ldr r1, [r4, #0x40]"), map_with_mover()).machine.run();
  EXPECT_EQ(outcome.code, 126);
  EXPECT_HAS(outcome.message, "the mover has no such register");
}

TEST(LoadedDevice, IsNotChangedByADebuggersLook) {
  DeviceRun run(mover_program(R"(
        move  0, 0x20000100
        movs  r1, #200
    1:  subs  r1, #1
        bne   1b)"),
                map_with_mover());
  run.machine.run();
  for (int look = 0; look < 2; ++look) {
    EXPECT_EQ(run.words(0x4010000C, 1).at(0), 1U);
  }
}

}  // namespace
}  // namespace srsim::test
