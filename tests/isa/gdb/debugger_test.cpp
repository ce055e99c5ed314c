// The real gdb-multiarch against a machine in this process.

#include <gmock/gmock.h>

#include <chrono>
#include <csignal>
#include <future>
#include <thread>

#include "memmap/maps.hpp"
#include "srsim/isa/gdb/server.hpp"
#include "srsim/isa/machine.hpp"
#include "support/firmware.hpp"
#include "support/paths.hpp"

namespace srsim::test {
namespace {

using testing::HasSubstr;

/// A machine that waits for GDB on a thread of its own.
class Debugged : public Observer {
 public:
  explicit Debugged(std::filesystem::path elf, EngineChoice engine = EngineChoice::kAuto)
      : elf_(std::move(elf)) {
    result_ = std::async(std::launch::async, [this, engine] {
      RunOptions options;
      options.engine = engine;
      options.interrupt = &interrupt;
      Machine machine(Program::load(elf_), load_map("default"), options, this);
      server_.serve(machine.target(), &interrupt);
      return machine.run();
    });
  }
  ~Debugged() override { interrupt = true; }

  void on_output(Stream /*stream*/, std::string_view /*text*/) override { has_printed = true; }

  Command gdb_command(const Command& lines) const {
    Command command = {"gdb-multiarch",
                       "-nx",
                       "-batch",
                       "-iex",
                       "set debuginfod enabled off",
                       elf_,
                       "-ex",
                       "target remote 127.0.0.1:" + std::to_string(server_.port())};
    for (const std::string& line : lines) {
      command.insert(command.end(), {"-ex", line});
    }
    return command;
  }
  std::string debug(const Command& lines) const {
    const Finished gdb = run_process(gdb_command(lines));
    return gdb.out + gdb.err;
  }
  RunResult result() {
    interrupt = interrupt || result_.wait_for(std::chrono::minutes(1)) != std::future_status::ready;
    return result_.get();
  }

  std::atomic<bool> interrupt = false;
  std::atomic<bool> has_printed = false;

 private:
  std::filesystem::path elf_;
  GdbServer server_{0};
  std::future<RunResult> result_;
};

void expect_in_order(const std::string& transcript, const Command& phrases) {
  std::size_t at = 0;
  for (const std::string& phrase : phrases) {
    at = transcript.find(phrase, at);
    ASSERT_NE(at, std::string::npos) << "no '" << phrase << "' in its place in:\n" << transcript;
    at += phrase.size();
  }
}

RunResult undisturbed(const std::filesystem::path& elf) {
  return Machine(Program::load(elf), load_map("default")).run();
}

class GdbOnEachEngine : public testing::TestWithParam<EngineChoice> {};
INSTANTIATE_TEST_SUITE_P(, GdbOnEachEngine,
                         testing::Values(EngineChoice::kAuto, EngineChoice::kPlain));

TEST_P(GdbOnEachEngine, DebugsCSourceAndChangesNoCount) {
  const std::filesystem::path board = source_dir() / "tests/isa/conformance/firmware";
  const std::filesystem::path elf = cross_compile(
      {"-O0", "-nostdlib", "-T", board / "board.ld", board / "board.c", scratch_file("app.c", R"(
      int total, limit = 4;
      float half(int x) { return (float)x / 2; }
      int main(void) {
        for (int i = 1; i < limit; ++i) {
          total += (int)half(10 * i);
        }
        return total;
      })")});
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
