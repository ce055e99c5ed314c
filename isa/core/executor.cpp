#include "srsim/isa/core/executor.hpp"

#include <algorithm>

#include "srsim/isa/core/parts.hpp"
#include "srsim/isa/count/traits.hpp"
#include "srsim/isa/engine/errata.hpp"

namespace srsim {

bool Executor::prepare(std::uint64_t instruction_limit) {
  constexpr std::uint64_t kCyclesBetweenPolls = 1 << 18;
  Meter& meter = parts_.run.meter;
  const bool single_steps = meter.instructions() < steps_until_;
  instruction_limit_ = single_steps ? std::min(instruction_limit, steps_until_) : instruction_limit;
  steps_until_ = 0;
  next_poll_ = meter.cycles() + kCyclesBetweenPolls;
  meter.expire();
  parts_.run.enter_engine();
  return single_steps;
}

std::optional<Trap> Executor::finish() {
  parts_.activity.read_journal();
  if (stack_move_) {
    settle_stack(parts_.cpu.reg(kSp));
  }
  return std::exchange(trap_, std::nullopt);
}

void Executor::settle_stack(std::uint32_t sp) {
  if (const auto move = std::exchange(stack_move_, std::nullopt)) {
    parts_.activity.stack_moved(move->first, move->second, sp, parts_.cpu.on_process_stack());
  }
}

bool Executor::enter(Block& block, const std::uint32_t* registers) {
  const Meter& meter = parts_.run.meter;
  if (!parts_.tariff.select(block, meter.state())) {
    note_miss(block);
  }
  return (meter.meets(block.hot().requirement) || renew_budget(block, registers[kSp])) &&
         (!block.has_breakpoint ||
          !parts_.stops.at_breakpoint(block.address(), meter.instructions())) &&
         (!block.probed || parts_.activity.probe(block, registers[kSp], registers[kLr]));
}

void Executor::note_miss(Block& block) {
  // Picking among several ways slows each entry a little, which pays if misses are this close.
  constexpr std::uint64_t kMisses = 256;
  constexpr std::uint64_t kInstructionsBetween = 200;
  if (++block.misses % kMisses == 0 && !block.single) {
    const std::uint64_t now = parts_.run.meter.instructions();
    if (now - std::exchange(block.first_miss_at, now) < kMisses * kInstructionsBetween) {
      parts_.blocks.mark(block.address(), Mark::kVarying);
    }
  }
}

bool Executor::renew_budget(Block& block, std::uint32_t sp) {
  parts_.activity.read_journal();
  settle_stack(sp);
  Meter& meter = parts_.run.meter;
  const Tally now = meter.tally();
  const std::uint64_t deadline = parts_.next_event();
  if (parts_.run.leaving() || now.cycles >= std::min(deadline, next_poll_) ||
      now.instructions >= instruction_limit_) {
    return false;
  }
  const Tally budget{instruction_limit_ - now.instructions, deadline - now.cycles};
  if (block.instructions.size() > budget.instructions || block.entry().lead >= budget.cycles) {
    steps_until_ = now.instructions + block.instructions.size();
    return false;
  }
  meter.grant(budget);
  return true;
}

void Executor::charge(Exit& exit) { parts_.run.meter.charge(exit.use()); }

bool Executor::trap(const Block& block, Trap::Kind kind) {
  trap_ = {kind, block.last()};
  return false;
}

bool Executor::charge_and_fault(Block& block, const Fault& fault) {
  charge(block.entry().exits[Tariff::kUsual]);
  trap_ = {Trap::Kind::kFault, block.last(), fault};
  return false;
}

bool Executor::observe(Block& block, bool condition_holds, const std::uint32_t* registers) {
  if (!condition_holds) {
    charge(block.entry().exits[Tariff::kNotExecuted]);
    return !block.hosted || trap(block, Trap::Kind::kSkip);
  }
  if (block.operands_matter) {
    return observe_operands(block, registers);
  }
  if (block.hosted) {
    return observe_hosted(block);
  }
  if (block.last().memory.beats == 0) {
    charge(block.entry().exits[Tariff::kUsual]);
  } else if (!observe_access(block, registers)) {
    return false;
  }
  return !block.notable || observe_notable(block, registers);
}

bool Executor::observe_hosted(Block& block) {
  const std::size_t before = block.instructions.size() - 1;
  if (block.last().role == Role::kBkpt && !is_semihosting_call(block.last()) &&
      parts_.stops.at_bkpt(parts_.run.meter.instructions() + before)) {
    parts_.activity.spend_on_prefix(block, before);
    return false;
  }
  charge(block.entry().exits[Tariff::kUsual]);
  return trap(block, Trap::Kind::kHosted);
}

bool Executor::observe_operands(Block& block, const std::uint32_t* registers) {
  const Instruction& instruction = block.last();
  const std::uint32_t second = registers[instruction.second_operand];
  if (second == 0 && instruction.role == Role::kDivide &&
      (parts_.scs.control.ccr & SystemControl::kTrapDivision) != 0) {
    return charge_and_fault(block, {FaultKind::kDivisionByZero, "division by zero"});
  }
  charge(parts_.tariff.exit_by_operands(block, registers[instruction.first_operand], second));
  if (block.windowed && !block.single && block.hot().window_size == 0) {
    parts_.tariff.open_division_window(block);
  }
  return true;
}

bool Executor::observe_notable(Block& block, const std::uint32_t* registers) {
  const Instruction& instruction = block.last();
  if (branches_to_itself(instruction)) {
    return spin(block);
  }
  if (may_change_stacks(instruction)) {
    stack_move_ = {instruction.address, registers[kSp]};
    parts_.run.meter.expire();
  }
  if (writes_fpscr(instruction) && is_directed(registers[instruction.encoding >> 12 & 15])) {
    parts_.blocks.set_rule(&BlockRules::directed_rounding, true);
  }
  if (unicorn_would_err(instruction, registers, parts_.cpu)) {
    return trap(block, Trap::Kind::kErratum);
  }
  std::uint64_t& monitor = parts_.run.monitor;
  if (instruction.role == Role::kSystem) {
    parts_.scs.recheck_pending();
  } else if (is_exclusive(instruction) && instruction.memory.is_store) {
    // Unicorn's monitor knows nothing of exceptions, and reads the address before it stores.
    if (monitor == 0 || access_exit_->outcome.device) {
      return trap(block, Trap::Kind::kExclusiveStore);
    }
    monitor = 0;
  } else if (is_exclusive(instruction) || is_clrex(instruction)) {
    monitor = is_clrex(instruction) ? 0 : 1;
  }
  return true;
}

bool Executor::spin(Block& block) {
  if (parts_.run.leaving()) {
    return true;
  }
  if (!parts_.can_be_interrupted(parts_.cpu.mode())) {
    return trap(block, Trap::Kind::kEndlessLoop);
  }
  // Once each round costs the same, the rounds up to the next event are charged at once.
  Meter& meter = parts_.run.meter;
  const Tally now = meter.tally();
  const std::uint64_t deadline = parts_.next_event();
  if (block.instructions.size() == 1 && block.entry().state == meter.state() &&
      now.cycles < deadline && !parts_.stops.armed) {
    Exit& round = block.entry().exits[Tariff::kUsual];
    const std::uint64_t rounds =
        std::min((deadline - now.cycles) / round.cycles, instruction_limit_ - now.instructions);
    round.count += rounds;
    parts_.activity.read_journal();
    meter.add({rounds, rounds * round.cycles});
  }
  return true;
}

void Executor::retreat(Block& block, std::uint32_t address) {
  const auto instruction = std::ranges::find(block.instructions, address, &Instruction::address);
  if (address == block.last().address) {
    parts_.run.journal.used_bytes -= block.followed ? sizeof(Journal::Note) : 0;
    parts_.run.meter.refund(block.hot().cost[Tariff::kUsual]);
    block.hot().count[Tariff::kUsual] -= parts_.activity.profiling() ? 1U : 0U;
  }
  parts_.activity.spend_on_prefix(
      block, static_cast<std::size_t>(instruction - block.instructions.begin()));
  parts_.blocks.mark(address, Mark::kObserved);
}

}  // namespace srsim
