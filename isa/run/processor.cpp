#include "srsim/isa/run/processor.hpp"

#include <fmt/core.h>

namespace srsim {

void Processor::take_turn(std::uint64_t instruction_limit, bool watchpoints) {
  if (system_.control.reset_requested) {
    warnings_.add("system reset: the processor starts again, but devices keep their state");
    boot_.load();
    boot_.reset();
  }
  take_in_settings(watchpoints);
  ring_alarms();
  if (!sleep_.go_on() && !exceptions_.take_pending() && !ending_.reason() && can_fetch()) {
    run_engine(instruction_limit);
  }
}

void Processor::take_in_settings(bool watchpoints) {
  const SystemControl& control = system_.control;
  blocks_.set_rules({.fpu_usable = control.fpu_enabled(),
                     .trap_unaligned = (control.ccr & SystemControl::kTrapUnaligned) != 0,
                     .trap_division = (control.ccr & SystemControl::kTrapDivision) != 0,
                     .watchpoints = watchpoints});
  const bool automatic = (control.fpccr & SystemControl::kAutomaticContext) != 0;
  if (float_defaults_work_ && !cpu_.set_float_defaults({automatic, control.fpdscr})) {
    float_defaults_work_ = false;
    warnings_.add("scs: FPDSCR and FPCCR.ASPEN have no effect, as this Unicorn's cannot be found");
  }
}

void Processor::ring_alarms() {
  const Clock& clock = system_.clock;
  if (clock.alarm(Alarm::kDevices) <= clock.cycles()) {
    warnings_.put_down_to(Origin(cpu_.pc()));
    bus_.run_events(clock.cycles());
  }
  if (clock.alarm(Alarm::kSysTick) <= clock.cycles()) {
    system_.timer.update(clock.cycles());
  }
}

bool Processor::can_fetch() {
  const std::uint32_t pc = cpu_.pc();
  std::optional<Fault> fault;
  if (!cpu_.in_thumb_state()) {
    fault = {FaultKind::kInvalidState,
             fmt::format("a branch to {:#010x}, which lacks the Thumb bit", pc), pc};
  } else if (!blocks_.reader().can_fetch(pc)) {
    const std::uint32_t address = executable_memory(bus_, pc) != nullptr ? pc + 2 : pc;
    const bool forbidden = is_never_executable(address) || bus_.find_memory(address) != nullptr;
    fault = {forbidden ? FaultKind::kFetchForbidden : FaultKind::kFetch,
             fmt::format("instruction fetch from {:#010x}, which is {}", address,
                         forbidden ? "not executable" : "unmapped"),
             address};
  }
  if (fault) {
    blocks_.add_waste(4);
    exceptions_.raise(*fault);
  }
  return !fault;
}

void Processor::run_engine(std::uint64_t instruction_limit) {
  const auto [stop, trap] = executor_.run(engine_.engine(), instruction_limit);
  if (trap) {
    warnings_.put_down_to(Origin(trap->instruction));
    traps_.complete(*trap);
  } else if (stop == CpuStop::kExceptionReturn) {
    if (exceptions_.return_from_handler() &&
        (system_.control.scr & SystemControl::kSleepOnExit) != 0) {
      sleep_.begin(instruction_at_pc(), Sleep::Until::kInterrupt);
    }
  } else if (stop == CpuStop::kUndefinedInstruction) {
    traps_.refuse(instruction_at_pc());
  }
}

Instruction Processor::instruction_at_pc() {
  Instruction unknown;
  unknown.address = cpu_.pc();
  return blocks_.reader().fetch(unknown.address, cpu_.it_state()).value_or(unknown);
}

}  // namespace srsim
