#include "srsim/isa/core/executor.hpp"

#include <algorithm>
#include <bit>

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
         (!block.probed || probe(block, registers));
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

bool Executor::probe(Block& block, const std::uint32_t* registers) {
  const std::uint64_t count = parts_.run.meter.instructions();
  if (parts_.stops.at_breakpoint(block.address(), count)) {
    return false;
  }
  // A block may be entered again before its first instruction has run.
  if (std::exchange(probed_at_, count) != count) {
    parts_.activity.probe(block, registers[kSp], registers[kLr]);
  }
  if (parts_.stops.armed) {
    block.quiet_sp = Block::kNoStackPointer;
  }
  return !block.retired;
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
  if (second == 0 && instruction.role == Role::kDivide && parts_.blocks.rules().trap_division) {
    return charge_and_fault(block, {FaultKind::kDivisionByZero, "division by zero"});
  }
  charge(parts_.tariff.exit_by_operands(block, registers[instruction.first_operand], second));
  return true;
}

bool Executor::observe_access(Block& block, const std::uint32_t* registers) {
  const Instruction& instruction = block.last();
  const std::uint32_t address = lowest_address(instruction.memory, registers);
  if (address == block.device_address) {
    access_exit_ = &parts_.tariff.exit(block, AccessCheck::kDeviceVariant, {.device = true});
  } else if (!examine_access(block, address)) {
    return false;
  }
  accessor_ = &instruction;
  access_address_ = address;
  charge(*access_exit_);
  // A device may refuse a transfer after registers have changed.
  for (unsigned left = instruction.registers_written & 0x7FFFU; left != 0; left &= left - 1) {
    const auto number = static_cast<unsigned>(std::countr_zero(left));
    registers_before_[number] = registers[number];
  }
  return true;
}

bool Executor::examine_access(Block& block, std::uint32_t address) {
  const MemoryOperand& access = block.last().memory;
  const std::uint32_t size = std::uint32_t{access.beats} * access.beat_size;
  const std::size_t before = block.instructions.size() - 1;
  if (parts_.stops.at_access(address, size, access.is_store,
                             parts_.run.meter.instructions() + before)) {
    parts_.activity.spend_on_prefix(block, before);
    return false;
  }
  AccessCheck& check = parts_.access_check;
  Outcome outcome;
  if (!check.examine(access, address, outcome)) {
    return charge_and_fault(block, check.fault());
  }
  if (block.windowed && !outcome.device && !block.single) {
    open_window(block, address);
  }
  access_exit_ = &parts_.tariff.exit(block, check.variant(outcome), outcome);
  const bool device_alone = outcome.device && parts_.bus.find_memory(address) == nullptr &&
                            parts_.bus.find_memory(address + size - 1) == nullptr;
  if (device_alone && block.windowed) {
    block.device_address = address;
  } else if (access.is_store && !device_alone) {
    parts_.blocks.overwrite(address, size);
  }
  return true;
}

void Executor::open_window(Block& block, std::uint32_t address) {
  const MemoryOperand& access = block.last().memory;
  const MemorySpec& memory = parts_.bus.find_memory(address)->spec;
  std::array<std::size_t, 4> variants{};
  for (unsigned low_bits = 0; low_bits < variants.size(); ++low_bits) {
    const Outcome outcome{
        .misalignment = static_cast<std::uint8_t>(low_bits & (access.beat_size - 1U)),
        .data_wait_states = static_cast<std::uint16_t>(memory.wait_states)};
    variants[low_bits] = parts_.access_check.variant(outcome);
    parts_.tariff.exit(block, variants[low_bits], outcome);
  }
  for (std::size_t low_bits = 0; low_bits < variants.size(); ++low_bits) {
    block.hot().window_exits[low_bits] = &block.entry().exits[Tariff::kNotExecuted];
    block.hot().window_exits[low_bits + 4] = &block.entry().exits[variants[low_bits]];
  }
  block.hot().window_base = memory.base;
  block.hot().window_size = memory.size - std::uint32_t{access.beats} * access.beat_size + 1;
}

bool Executor::observe_notable(Block& block, const std::uint32_t* registers) {
  const Instruction& instruction = block.last();
  if (is_branch(instruction)) {
    if (branches_to_itself(instruction)) {
      return spin(block);
    }
    if (parts_.activity.profiling()) {
      parts_.activity.follow_branch(block, registers);
    }
    return true;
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
  bool& monitor_open = parts_.exceptions.monitor_open;
  if (instruction.role == Role::kSystem) {
    parts_.scs.recheck_pending();
  } else if (is_exclusive(instruction) && instruction.memory.is_store) {
    // Unicorn's monitor knows nothing of exceptions, and reads the address before it stores.
    if (!monitor_open || access_exit_->outcome.device) {
      return trap(block, Trap::Kind::kExclusiveStore);
    }
    monitor_open = false;
  } else if (is_exclusive(instruction) || is_clrex(instruction)) {
    monitor_open = !is_clrex(instruction);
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
    meter.add({rounds, rounds * round.cycles});
  }
  return true;
}

void Executor::retreat(Block& block, std::uint32_t address) {
  const auto instruction = std::ranges::find(block.instructions, address, &Instruction::address);
  if (address == block.last().address) {
    parts_.run.meter.refund(block.hot().cost[Tariff::kUsual]);
    block.hot().count[Tariff::kUsual] -= parts_.activity.profiling() ? 1U : 0U;
  }
  parts_.activity.spend_on_prefix(
      block, static_cast<std::size_t>(instruction - block.instructions.begin()));
  parts_.blocks.mark(address, Mark::kObserved);
}

bool Executor::transfer(std::uint32_t address, unsigned size, bool is_write, std::uint32_t& value) {
  if (trap_ || accessor_ == nullptr) {
    return false;
  }
  Meter& meter = parts_.run.meter;
  const std::uint32_t beat = (address - access_address_) / 4 % 64;
  const std::uint64_t cycle =
      meter.cycles() + beat - static_cast<std::uint64_t>(access_exit_->cycles_after_access);
  parts_.warnings.set_pc(accessor_->address);
  const AccessResult result =
      parts_.peripherals.perform({accessor_, cycle, address, size, is_write, value});
  if (result.error != nullptr) {
    return trap_bus_error(address, result.error);
  }
  if (result.stall != 0) {
    meter.add({0, result.stall});
    access_exit_->stall_cycles += result.stall;
  }
  value = result.value;
  return true;
}

bool Executor::trap_bus_error(std::uint32_t address, const char* cause) {
  trap_ = {Trap::Kind::kFault, *accessor_, {FaultKind::kData, cause, address}, registers_before_};
  parts_.run.leave_engine();
  return false;
}

}  // namespace srsim
