// A machine's DebugTarget, with no GDB.

#include <gmock/gmock.h>

#include "isa/run/checked_run.hpp"

namespace srsim::test {
namespace {

class DebugTargetOf : public testing::Test, public Observer {
 protected:
  using Kind = DebugStop::Kind;

  DebugTarget& start(const std::string& lines, RunOptions options = {}) {
    program = Program::load(assemble(lines));
    options.max_instructions = 100'000;
    machine = std::make_unique<Machine>(program, load_map("default"), options, this);
    return machine->target();
  }
  std::uint32_t label(const std::string& name) const {
    return program->find_symbols(name).at(0)->address;
  }
  std::uint32_t pc() const { return machine->target().read_register(Register::kPc); }
  void run_to(const std::string& name) const {
    machine->target().set_breakpoint(label(name), true);
    EXPECT_EQ(machine->target().resume(nullptr).kind, Kind::kBreakpoint);
    EXPECT_EQ(pc(), label(name));
  }
  void poke(std::uint32_t address, std::uint32_t word) const {
    machine->target().write_memory(address, {reinterpret_cast<const std::uint8_t*>(&word), 4});
  }

  void on_access(const AccessEvent& access) override { traced_cycles.push_back(access.cycle); }
  void on_warning(std::string_view /*text*/) override { ++warnings; }

  std::shared_ptr<const Program> program;
  std::unique_ptr<Machine> machine;
  std::vector<std::uint64_t> traced_cycles;
  int warnings = 0;
};

constexpr std::uint32_t kIcsr = 0xE000ED04;
constexpr std::uint32_t kSetPendSv = 1U << 28;

TEST_F(DebugTargetOf, AResetMachineRunsAsANewOneDoes) {
  const std::string lines = start_systick(50) + R"(
      ldr r1, =0xE0101020; ldr r0, [r1]     @ a random word
      ldr r1, =0x40004000; str r0, [r1]     @ a warning, as the UART is off
      ldr r1, =variables; ldrd r2, r3, [r1]; add r0, r2; add r0, r3; strd r0, r0, [r1]
      wfi
      late: uxtb r0, r0; b exit
      handler systick; bx lr
      .data; variables: .word 5, 0)";
  RunOptions options;
  options.tracing = Tracing::kAccesses;
  start(lines, options);
  const RunResult fresh = machine->run();
  traced_cycles.clear();
  warnings = 0;

  DebugTarget& target = start(lines, options);
  run_to("late");
  poke(label("variables"), 99);
  ASSERT_TRUE(target.reset());
  EXPECT_EQ(pc(), label("reset"));
  EXPECT_EQ(target.cycles(), 0U);
  EXPECT_EQ(target.resume(nullptr).kind, Kind::kBreakpoint);
  const RunResult again = machine->run();
  EXPECT_EQ(again.code, fresh.code);
  EXPECT_EQ(again.cycles, fresh.cycles);
  EXPECT_EQ(again.warnings, fresh.warnings);
  EXPECT_EQ(warnings, 1);
  EXPECT_TRUE(std::ranges::is_sorted(traced_cycles));
}

TEST_F(DebugTargetOf, StopsAgainAtWhatItStoodAtOnceItHasBeenMoved) {
  DebugTarget& target = start(R"(
      ldr r1, =0x20000000
      one: bkpt 1
      two: bkpt 2
      store: str r0, [r1]
      other: str r0, [r1])");
  target.set_watchpoint(0x20000000, 4, WatchKind::kWrite, true);
  EXPECT_EQ(target.resume(nullptr).kind, Kind::kBreakpoint);
  for (const char* place : {"two", "one", "store", "other"}) {
    target.write_register(Register::kPc, label(place));
    target.resume(nullptr);
    EXPECT_EQ(pc(), label(place)) << place;
  }
  EXPECT_EQ(target.resume(nullptr).kind, Kind::kEnded);
}

TEST_F(DebugTargetOf, StopsInAHandlerThatStartsWithNoInstructionBetween) {
  start("here: nop; b exit; handler pendsv; bx lr");
  run_to("here");
  poke(kIcsr, kSetPendSv);
  run_to("pendsv");
}

TEST_F(DebugTargetOf, ANewPcWakesTheProcessor) {
  DebugTarget& target = start("nap: wfi; nop; there: movs r0, #7");
  run_to("nap");
  target.step();
  target.write_register(Register::kPc, label("there"));
  EXPECT_EQ(target.resume(nullptr).code, 7);
}

TEST_F(DebugTargetOf, AStepStaysInItsTaskButEntersAnSvc) {
  DebugTarget& target = start(R"(
      here: nop
      after: svc 0
      b exit
      handler svcall; bx lr
      @ It switches to another task, which at once has it switch back.
      handler pendsv
      mvns r4, r4; itt eq; addeq sp, #32; bxeq lr
      ldr r0, =other; mov r1, #0x1000000; push {r0, r1}; sub sp, #24; bx lr
      other: ldr r0, =0xE000ED04; mov r1, #0x10000000; str r1, [r0]; isb; b .)");
  run_to("here");
  target.set_breakpoint(label("here"), false);
  const std::uint32_t sp = target.read_register(Register::kSp);
  const std::uint64_t before = target.instructions();
  poke(kIcsr, kSetPendSv);
  EXPECT_EQ(target.step_over_interrupts(nullptr).kind, Kind::kStep);
  EXPECT_EQ(pc(), label("after"));
  EXPECT_EQ(target.read_register(Register::kSp), sp);
  EXPECT_GT(target.instructions(), before + 15);
  target.step_over_interrupts(nullptr);
  EXPECT_EQ(pc(), label("svcall"));
}

TEST_F(DebugTargetOf, AStepIntoAHandlerThatNeverReturnsCanBePaused) {
  program = Program::load(assemble("here: nop; handler pendsv; 1: adds r0, #1; b 1b"));
  machine = std::make_unique<Machine>(program, load_map("default"));
  run_to("here");
  poke(kIcsr, kSetPendSv);
  EXPECT_EQ(machine->target().step_over_interrupts([] { return true; }).kind, Kind::kPaused);
}

}  // namespace
}  // namespace srsim::test
