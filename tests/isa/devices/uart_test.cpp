#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>

#include "isa/devices/device_run.hpp"

namespace srsim::test {
namespace {

// r4 is the UART.
std::filesystem::path uart_program(const std::string& lines) {
  return assemble("ldr r4, =0x40004000\nb 9f\n.ltorg\n9:\n" + lines);
}

void expect_as_on_qemu(const std::filesystem::path& elf) {
  DeviceRun run(elf, load_map("default"));
  const RunResult outcome = run.machine.run();
  const Finished qemu = run_qemu(elf);
  EXPECT_EQ(run.output, qemu.out);
  EXPECT_EQ(outcome.code, qemu.status) << outcome.message;
  EXPECT_FALSE(qemu.out.empty());
}

TEST(GuestUart, ReadsAsOnQemuAfterRandomAccesses) {
  for (unsigned seed = 0; seed < 3; ++seed) {
    std::mt19937 random(seed);
    std::string lines = "movs r1, #1\nstr r1, [r4, #8]\n";
    for (int i = 0; i < 400; ++i) {
      const char* size = std::array{"", "", "h", "b"}[random() % 4];
      const auto offset = random() % 8 != 0 ? random() % 6 * 4 : 0xFC0 + random() % 16 * 4;
      if (random() % 2 == 0) {
        lines += fmt::format("ldr{} r0, [r4, #{}]\nbl show\n", size, offset);
      } else {
        // A byte that is sent with the transmitter off stops it for good, so that comes late.
        const auto value = offset == 0 ? 'g' + random() % 20 : random() | (i < 200 ? 1 : 0);
        lines += fmt::format("movw r1, #{}\nmovt r1, #{}\nstr{} r1, [r4, #{}]\n", value & 0xFFFF,
                             value >> 16, size, offset);
      }
    }
    expect_as_on_qemu(uart_program(lines + R"(
        movs  r0, #0
        b     exit
        function show             @ r0 as eight letters, by semihosting
        mov   r5, r0
        movs  r6, #8
    1:  ror   r5, r5, #28
        and   r1, r5, #15
        adds  r1, #'A'
        push  {r1}
        mov   r1, sp
        movs  r0, #3
        bkpt  0xAB
        pop   {r1}
        subs  r6, #1
        bne   1b
        bx    lr)"));
  }
}

// Not on QEMU, which never delivers input that came before the receiver was on.
TEST(GuestUart, EchoesPolledInput) {
  DeviceRun run(uart_program(R"(
        movs  r1, #3
        str   r1, [r4, #8]
    1:  ldr   r1, [r4, #4]
        tst   r1, #2
        beq   1b
        ldr   r0, [r4]
        str   r0, [r4]
        cmp   r0, #'.'
        bne   1b)"),
                load_map("default"));
  run.input = "polled input.";
  EXPECT_EQ(run.machine.run().code, '.');
  EXPECT_EQ(run.output, "polled input.");
}

// Counts interrupts of the transmitter in r5, and exits with that once it has echoed a '.'.
constexpr const char* kEchoByInterrupt = R"(
        movs  r5, #0
        movs  r6, #0
        ldr   r1, =0xE000E100
        movs  r2, #3
        str   r2, [r1]
        movs  r1, #15
        cpsid i
        str   r1, [r4, #8]
    1:  wfi
        cpsie i
        isb
        cpsid i
        cmp   r6, #'.'
        bne   1b
        mov   r0, r5
        b     exit
        handler irq0
        movs  r1, #2
        str   r1, [r4, #12]
        ldr   r6, [r4]
        str   r6, [r4]
        bx    lr
        handler irq1
        movs  r1, #1
        str   r1, [r4, #12]
        adds  r5, #1
        bx    lr)";

TEST(GuestUart, InterruptsOnceForEachByteEachWay) {
  DeviceRun run(uart_program(kEchoByInterrupt), load_map("default"));
  run.input = "woken.";
  EXPECT_EQ(run.machine.run().code, 6);
  EXPECT_EQ(run.output, "woken.");
}

TEST(GuestUart, LetsTheRunEndWhenAProgramSleepsPastTheEndOfInput) {
  DeviceRun run(uart_program(kEchoByInterrupt), load_map("default"));
  run.input = "no stop";
  const RunResult outcome = run.machine.run();
  EXPECT_EQ(run.output, "no stop");
  EXPECT_NE(outcome.message.find("WFI"), std::string::npos) << outcome.message;
}

TEST(GuestUart, DoesNotHoldUpAProgramWhileTheConsoleIsSilent) {
  DeviceRun run(uart_program(R"(
        movs  r1, #11
        str   r1, [r4, #8]
        movw  r2, #50000
    1:  ldr   r1, [r4, #4]
        orrs  r0, r1
        subs  r2, #1
        bne   1b)"),
                load_map("default"), Tracing::kOff);
  run.input = "not typed yet";
  run.silent = true;
  EXPECT_EQ(run.machine.run().code, 0);
  EXPECT_EQ(run.input, "not typed yet");
}

}  // namespace
}  // namespace srsim::test
