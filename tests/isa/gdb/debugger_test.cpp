// The real gdb-multiarch against a machine in this process.

#include <gmock/gmock.h>

#include <chrono>
#include <csignal>
#include <thread>

#include "isa/board_program.hpp"
#include "isa/gdb/debugged.hpp"
#include "memmap/maps.hpp"

namespace srsim::test {
namespace {

using testing::HasSubstr;

class GdbOnEachEngine : public testing::TestWithParam<EngineChoice> {};
INSTANTIATE_TEST_SUITE_P(, GdbOnEachEngine,
                         testing::Values(EngineChoice::kAuto, EngineChoice::kPlain));

TEST_P(GdbOnEachEngine, DebugsCSourceAndChangesNoCount) {
  const std::filesystem::path elf = compile_on_board(R"(
      int total, limit = 4;
      float half(int x) { return (float)x / 2; }
      int main(void) {
        for (int i = 1; i < limit; ++i) {
          total += (int)half(10 * i);
        }
        return total;
      })");
  Debugged guest(elf, GetParam());
  expect_in_order(guest.debug({"break half", "continue", "backtrace", "finish", "print $s0",
                               "delete", "watch total", "continue", "continue", "delete",
                               "rwatch limit", "continue", "delete", "next", "step", "continue"}),
                  {"Breakpoint 1, half (x=10)", "in main ()", "Value returned is $1 = 5", "$2 = 5",
                   "Old value = 0\nNew value = 5", "Old value = 5\nNew value = 15", "Value = 4",
                   "half (x=30)", "exited with code 036"});
  const RunResult debugged = guest.result();
  EXPECT_EQ(debugged.code, 30);
  EXPECT_EQ(debugged.instructions, undisturbed(elf).instructions);
  EXPECT_EQ(debugged.cycles, undisturbed(elf).cycles);
}

TEST_P(GdbOnEachEngine, StepsAndBreaksInsideAnItBlock) {
  const std::filesystem::path elf = assemble(R"(
      cmp r0, #0
      itete eq
      moveq r0, #1
      skipped: movne r0, #2
      third: addeq r0, #4
      movne r0, #8
      after: nop)");
  Debugged guest(elf, GetParam());
  expect_in_order(guest.debug({"break *main", "continue", "stepi 3", "info symbol $pc", "print $r0",
                               "break *third", "continue", "print $r0", "stepi 2",
                               "info symbol $pc", "detach"}),
                  {"skipped in", "$1 = 1", "Breakpoint 2", "$2 = 1", "after in"});
  const RunResult debugged = guest.result();
  EXPECT_EQ(debugged.code, 5);
  EXPECT_EQ(debugged.instructions, undisturbed(elf).instructions);
  EXPECT_EQ(debugged.cycles, undisturbed(elf).cycles);
}

TEST_P(GdbOnEachEngine, ChangesRegistersMemoryAndCodeThatHasRun) {
  Debugged guest(assemble(R"(
      movs r4, #2
      again: movs r0, #0
      subs r4, #1
      stop: bne again
      vcvt.u32.f32 s3, s3
      vmov r1, s3
      add r0, r1
      add r0, r5
      ldr r2, =0x20000000
      ldr r2, [r2]
      add r0, r2)"),
                 GetParam());
  expect_in_order(guest.debug({"tbreak *stop", "continue", "set $s3 = 8.5", "set $r5 = 2",
                               "set *(int*)0x20000000 = 16", "set *(short*)&again = 0x2001",
                               "print/x $msp", "x/x 0x70000000", "continue"}),
                  {"$1 = 0x20010000", "Cannot access memory at address 0x70000000"});
  EXPECT_EQ(guest.result().code, 1 + 2 + 8 + 16);
}

TEST_P(GdbOnEachEngine, WatchesADevice) {
  Debugged guest(assemble("ldr r1, =0x40004010; movs r2, #77; str r2, [r1]; after: nop"),
                 GetParam());
  expect_in_order(guest.debug({"awatch *(int*)0x40004010", "continue", "info symbol $pc"}),
                  {"New value = 77", "after in"});
  EXPECT_EQ(guest.result().devices.at("uart0").writes, 1U);
}

TEST_P(GdbOnEachEngine, StopsARunningProgramOnControlC) {
  Debugged guest(assemble(R"(
      movs r0, #3; mov r1, pc; bkpt 0xAB    @ SYS_WRITEC
      1: adds r4, #1
      b 1b)"),
                 GetParam());
  Process gdb(guest.gdb_command({"continue", "kill"}));
  for (int tries = 0; tries < 6000 && !guest.has_printed; ++tries) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  gdb.signal(SIGINT);
  expect_in_order(gdb.wait().out, {"SIGINT", "main ()", "killed"});
  EXPECT_EQ(guest.result().reason, ExitReason::kInterrupted);
}

TEST_P(GdbOnEachEngine, ABreakpointHoldsWhereverThePcIsPut) {
  Debugged guest(compile_on_board(R"(
      int twice(int x) { return 2 * x; }
      int main(void) {
        __asm__("first: nop; second: nop");
        return twice(4);
      })"),
                 GetParam());
  expect_in_order(guest.debug({"break *first", "break *second", "break *twice", "break *reset",
                               "continue", "jump *second", "jump *second", "set $pc = first",
                               "jump *twice", "set *(int*)0xE000ED0C = 0x05FA0004", "continue",
                               "continue", "print twice(6)", "kill"}),
                  {"Breakpoint 1, ", "Breakpoint 2, ", "Breakpoint 2, ", "Breakpoint 3, ",
                   "Breakpoint 4, ", "Breakpoint 1, ", "Breakpoint 3, "});
}

TEST_P(GdbOnEachEngine, NextPassesOverInterruptsAndChangesNoCount) {
  const std::filesystem::path elf = compile_on_board(R"(
      volatile int ticks, word;
      void on_exception(void) { ++ticks; }
      int twice(int x) { return 2 * x; }
      int main(void) {
        volatile int* systick = (int*)0xE000E010;
        systick[1] = 100, systick[2] = 0, systick[0] = 7;
        for (int i = 0; i < 40; ++i)
          word = twice(i);
        return ticks;
      })");
  Debugged guest(elf, GetParam());
  expect_in_order(guest.debug({"tbreak app.c:9", "continue", "next 60", "print i",
                               "break on_exception", "next 20", "delete", "continue"}),
                  {"$1 = 30", ", on_exception ()", "exited"});
  const RunResult debugged = guest.result();
  EXPECT_GT(debugged.code, 10);
  EXPECT_EQ(debugged.code, undisturbed(elf).code);
  EXPECT_EQ(debugged.cycles, undisturbed(elf).cycles);
}

TEST(Gdb, MonitorResetGoesBackFromAFaultAndKeepsTheBreakpoints) {
  Debugged guest(assemble("ldr r1, =0x70000000; wild: ldr r0, [r1]"));
  expect_in_order(guest.debug({"break *wild", "continue", "continue", "monitor reset",
                               "maintenance flush register-cache", "info symbol $pc", "continue",
                               "set $r1 = 0x20000000", "continue"}),
                  {"Breakpoint 1, ", "SIGSEGV", "reset in", "Breakpoint 1, ", "exited normally"});
  EXPECT_EQ(guest.result().code, 0);
}

TEST(Gdb, AProgramThatItLoadsOutlastsAReset) {
  const std::string lines = "ldr r0, =value; ldr r0, [r0]; adds r0, #";
  Debugged guest(assemble(lines + "1; .data; value: .word 10"));
  const std::filesystem::path other =
      assemble(lines + "2; b exit; .space 64; .data; value: .word 20");
  guest.debug({"stepi 3", "load " + other.string(), "stepi 3", "monitor reset init", "detach"});
  const RunResult result = guest.result();
  EXPECT_EQ(result.code, 22);
  EXPECT_THAT(result.warnings, testing::ElementsAre(HasSubstr("has changed the program")));
}

TEST(Gdb, MonitorCyclesCountsUpToTheCurrentInstruction) {
  Debugged guest(assemble("adds r1, #1; adds r1, #1; push {r0-r3}; nop"));
  const std::string text =
      guest.debug({"break *main", "continue", "monitor cycles", "stepi 3", "monitor cycles"});
  const auto cycles_at = [&](std::size_t at) { return std::stoi(text.substr(at + 8)); };
  EXPECT_EQ(cycles_at(text.rfind("cycles: ")) - cycles_at(text.find("cycles: ")), 1 + 1 + 5)
      << text;
}

TEST(Gdb, LookingAtDevicesDrawsNoRandomWordAndClearsNoFlag) {
  const std::filesystem::path elf = assemble(R"(
      ldr r1, =0xE000E010; movs r2, #9; str r2, [r1, #4]; movs r2, #5; str r2, [r1]
      movs r3, #20
      1: subs r3, #1; bne 1b
      movs r2, #4; str r2, [r1]
      look: ldr r2, [r1]
      ldr r1, =0xE0101000
      ldr r0, [r1, #0x20]  @ PRNG_OUT
      eor r0, r0, r2, lsr #16)");
  Debugged guest(elf);
  const std::string text = guest.debug({"break *look", "continue", "x/x 0xE0101020",
                                        "x/x 0xE0101020", "x/x 0xE000E010", "x/x 0xE000E010"});
  expect_in_order(text, {"0xe0101020:\t0x", "0x00010004", "0x00010004"});
  const RunResult debugged = guest.result();
  EXPECT_EQ(debugged.code, undisturbed(elf).code);
  EXPECT_EQ(debugged.devices.at("rounder").reads, 1U);
  EXPECT_THAT(debugged.warnings, testing::IsEmpty());
}

TEST(Gdb, StopsAtABkptAndAtAFault) {
  Debugged guest(assemble("bkpt 1; ldr r1, =0x70000000; wild: ldr r0, [r1]"));
  const std::string text = guest.debug({"continue", "continue", "info symbol $pc", "continue"});
  expect_in_order(text, {"SIGTRAP", "SIGSEGV", "wild in", "exited with code 0176"});
  EXPECT_THAT(text, HasSubstr("0x70000000"));
  EXPECT_EQ(guest.result().code, 126);
}

TEST(Gdb, UnwindsFromAHandlerIntoTheCodeThatItInterrupted) {
  Debugged guest(assemble("svc 0; b exit; handler svcall; bx lr"));
  expect_in_order(guest.debug({"break *svcall", "continue", "backtrace"}),
                  {"#0", "svcall ()", "<signal handler called>", "main ()"});
}

TEST(Gdb, WaitingForItCanBeInterrupted) {
  Debugged guest(assemble("nop"));
  guest.interrupt = true;
  EXPECT_EQ(guest.result().reason, ExitReason::kInterrupted);
}

TEST(Gdb, APortInUseIsAnError) {
  const GdbServer first(0);
  EXPECT_THAT(refusal_by([&] { GdbServer second(first.port()); }), HasSubstr("in use"));
}

}  // namespace
}  // namespace srsim::test
