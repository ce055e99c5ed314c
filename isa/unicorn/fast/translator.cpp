#include "srsim/isa/unicorn/fast/translator.hpp"

#include <bit>
#include <utility>

#include "srsim/isa/unicorn/errata.hpp"

namespace srsim {
namespace {

/// The block goes the same way whether or not its condition holds.
bool is_undecided(const Slot& slot) {
  return slot.fork == Slot::Fork::kNone && slot.instruction.is_conditional();
}

bool is_selection(const Slot& slot) {
  return is_undecided(slot) && only_sets_register(slot.instruction);
}

}  // namespace

Translator::Translator(const EngineParts& parts, qemu::Hooks& hooks, Runtime& runtime,
                       Translations& translations, const Translation& translation,
                       const UnicornFrontEnd& front_end)
    : parts_(parts),
      hooks_(hooks),
      runtime_(runtime),
      block_(*translation.block),
      front_end_(front_end),
      meter_(parts, unicorn_, runtime, translations, detours_, block_),
      flags_(translation.flags) {}

std::optional<std::uint32_t> Translator::translate() {
  const auto length = static_cast<std::uint32_t>(block_.slots.size());
  auto& [ops, state, cpu, unicorns_block] = front_end_;
  state = {&unicorns_block,
           block_.key.address,
           block_.key.address,
           qemu::Flow::kNext,
           0,
           static_cast<int>(length),
           false};
  set_it_state(block_.key.it_state);
  meter_.emit_entry();
  ops.start_block(&state, cpu);
  for (std::uint32_t index = 0; index < length; ++index) {
    ops.start_instruction(&state, cpu);
    if (!emit_slot(index)) {
      return block_.slots[index].instruction.address;
    }
  }
  detours_.emit_all();
  unicorns_block.instruction_count = static_cast<std::uint16_t>(length);
  // Unicorn wants the size to notice writes to the code, but it sees none of those.
  unicorns_block.size = sizeof(std::uint16_t);
  return std::nullopt;
}

void Translator::set_it_state(std::uint8_t it_state) {
  // Unicorn knows the translation by a serial number in place of its flags.
  const std::uint32_t serial =
      std::exchange(front_end_.block.flags, layout_.with_it_state(flags_, it_state));
  front_end_.ops.init(&front_end_.state, front_end_.cpu);
  front_end_.block.flags = serial;
  it_state_ = it_state;
}

qemu::Flow Translator::emit_instruction(const Instruction& instruction, bool is_decided,
                                        AccessEmitter& access) {
  if (instruction.has_target) {
    if (instruction.role == Role::kCall) {
      Emitter emit(unicorn_);
      emit.assign(emit.guest_register(kLr), emit.word(instruction.end() | 1));
    }
    return qemu::Flow::kNext;
  }
  is_decided = is_decided && instruction.it_state != 0;
  if (const std::uint8_t wanted = is_decided ? kLastOfAlways : instruction.it_state;
      wanted != it_state_) {
    set_it_state(wanted);
  }
  qemu::Disassembly& state = front_end_.state;
  state.pc_next = instruction.address;
  state.flow = qemu::Flow::kNext;
  hooks_.transfers = &access;
  front_end_.ops.translate_instruction(&state, front_end_.cpu);
  hooks_.transfers = nullptr;
  it_state_ = is_decided && instruction.role != Role::kIt ? 0 : instruction.next_it_state;
  if (instruction.uses_fpu) {
    flags_ &= ~layout_.new_float_context_flag;
  }
  // Unicorn would end a block with its page, for fear of an MMU that this processor lacks.
  const qemu::Flow flow = state.flow == qemu::Flow::kTooMany ? qemu::Flow::kNext : state.flow;
  emit_stack_work(instruction, flow);
  return flow;
}

/// Runs it whatever its condition, and keeps the result only if that holds. A compiler chooses an
/// IT block where a branch would be hard to predict.
qemu::Flow Translator::emit_selection(const Slot& slot, AccessEmitter& access) {
  const Instruction& instruction = slot.instruction;
  Emitter emit(unicorn_);
  const Emitter::Word result =
      emit.guest_register(static_cast<unsigned>(std::countr_zero(instruction.registers_written)));
  const Emitter::Word old = emit.copy(result);
  const auto [left, condition, right] = owed_flags_.test(emit, instruction.condition);
  const Emitter::Comparison holds{emit.copy(left), condition, emit.copy(right)};
  const qemu::Flow flow = emit_instruction(instruction, true, access);
  emit.assign(result, emit.select(holds, result, old));
  return flow;
}

// A cold block is not worth the longer detours.
std::optional<Sum> Translator::sum_to_owe(const Slot& slot) const {
  return block_.tier == Block::Tier::kHot ? flag_setting_sum(slot.instruction) : std::nullopt;
}

qemu::Flow Translator::emit_work(std::uint32_t index, AccessEmitter& access) {
  const Slot& slot = block_.slots[index];
  if (slot.charges_itself) {
    meter_.emit_division(index);
  } else if (const std::optional<Sum> sum = sum_to_owe(slot)) {
    Emitter emit(unicorn_);
    owed_flags_.emit_sum(emit, *sum);
  } else if (is_selection(slot)) {
    return emit_selection(slot, access);
  } else if (slot.fork != Slot::Fork::kSkip) {
    return emit_instruction(slot.instruction, slot.fork != Slot::Fork::kNone, access);
  }
  return qemu::Flow::kNext;
}

/// Clears SP's low bits, and keeps its least value.
void Translator::emit_stack_work(const Instruction& instruction, qemu::Flow flow) {
  Emitter emit(unicorn_);
  const Emitter::Word sp = emit.guest_register(kSp);
  if (instruction.may_misalign_sp) {
    emit.assign(sp, emit.mask(sp, kSpBits));
  }
  if (instruction.stack_effect == StackEffect::kMayDeepen && flow == qemu::Flow::kNext) {
    const Emitter::Place lowest = emit.at(&parts_.lowest_sp);
    emit.store(lowest, emit.least(emit.load(lowest), sp));
  }
}

/// Leaves the block if the condition goes the other way than the path.
void Translator::emit_fork(std::uint32_t index) {
  const Slot& slot = block_.slots[index];
  const Instruction& instruction = slot.instruction;
  const bool leaves_if_holds = slot.fork == Slot::Fork::kSkip;
  Exit& exit = parts_.tariff.exit(block_, index + 1, leaves_if_holds ? Outcome{} : slot.skipped);
  Emitter emit(unicorn_);
  const Emitter::Comparison holds =
      instruction.tested_register == kNoRegister
          ? owed_flags_.test(emit, instruction.condition)
          : Emitter::Comparison{emit.guest_register(instruction.tested_register),
                                instruction.branches_if_zero ? Emitter::Condition::kEqual
                                                             : Emitter::Condition::kNotEqual,
                                emit.word(0)};
  const auto [left, condition, right] = leaves_if_holds ? holds : holds.opposite();
  emit.jump_if(left, condition, right, detours_.add([this, &slot, &exit](Emitter& detour) {
    meter_.emit_statistic(detour, slot.site->times_skipped);
    if (slot.fork == Slot::Fork::kSkip && slot.instruction.role == Role::kCall) {
      detour.assign(detour.guest_register(kLr), detour.word(slot.instruction.end() | 1));
    }
    meter_.emit_exit(detour, exit);
  }));
  meter_.emit_statistic(emit, slot.site->times_executed);
}

/// Hands the instruction to the core if its operands are such that Unicorn might err.
void Translator::emit_erratum_guard(Emitter& emit, std::uint32_t index) {
  const Instruction& instruction = block_.slots[index].instruction;
  if (instruction.operation == Operation::kSmlad) {
    emit.jump_if(emit.guest_register(instruction.operands.m), Emitter::Condition::kEqual,
                 emit.word(errata::kLeastHalves), detours_.add(Runtime::hand_over, index));
  } else if (instruction.operation == Operation::kWordFixedToFloat) {
    if ((flags_ & layout_.new_float_context_flag) != 0) {
      emit.jump(detours_.add(Runtime::step, index));
    }
    emit.jump_unless_zero(emit.mask(emit.load(in_env(emit, layout_.fpscr)), errata::kRoundingMode),
                          detours_.add(Runtime::hand_over, index));
  }
}

/// Opens or closes the exclusive monitor. A STREX that finds it closed is left to the core.
void Translator::emit_monitor(Emitter& emit, std::uint32_t index) {
  const Operation operation = block_.slots[index].instruction.operation;
  if (!block_.slots[index].instruction.is_exclusive() && operation != Operation::kClearExclusive) {
    return;
  }
  const Emitter::Place is_open = emit.at(&parts_.cpu.monitor_is_open);
  if (operation == Operation::kStoreExclusive) {
    emit.jump_if(emit.load(is_open, sizeof(bool)), Emitter::Condition::kEqual, emit.word(0),
                 detours_.add(Runtime::step, index));
  }
  emit.store(is_open, emit.word(operation == Operation::kLoadExclusive ? 1 : 0), sizeof(bool));
}

/// The core charges the block and may stop it. Then the instruction runs, with its transfers
/// routed, and the runtime finds the next block.
void Translator::emit_attended(std::uint32_t index) {
  const Slot& slot = block_.slots[index];
  const Instruction& instruction = slot.instruction;
  Emitter emit(unicorn_);
  owed_flags_.settle(emit);
  emit.call(Runtime::attend, emit.pointer(&runtime_), emit.pointer(&block_));
  if (std::holds_alternative<terminator::Hosted>(block_.terminator)) {
    return;
  }
  const auto pc = emit.guest_register(kPc);
  emit.assign(pc, emit.word(instruction.has_target ? instruction.target : instruction.end()));
  emit.store(in_env(emit, layout_.it_state),
             emit.word(instruction.has_target ? 0 : instruction.next_it_state));
  AccessEmitter access(parts_, unicorn_, runtime_, detours_, owed_flags_, block_, index);
  const qemu::Flow flow = emit_instruction(instruction, slot.fork != Slot::Fork::kNone, access);
  meter_.emit_branch_note(emit, slot, pc);
  const bool may_be_return =
      instruction.is_branch() && !instruction.has_target && flow != layout_.plain_jump;
  emit.jump_to_host_code(
      emit.call(Runtime::resume, emit.pointer(&runtime_), emit.word(may_be_return ? 1 : 0)));
}

bool Translator::emit_slot(std::uint32_t index) {
  const Slot& slot = block_.slots[index];
  const Instruction& instruction = slot.instruction;
  const bool is_last = index + 1 == block_.slots.size();
  const auto ends_as = [&]<typename Kind>(Kind /*kind*/) {
    return is_last && std::holds_alternative<Kind>(block_.terminator);
  };
  meter_.emit_passed_probe(index);
  protection_.emit_fetch_check(index);
  if (slot.fork != Slot::Fork::kNone) {
    emit_fork(index);
  }
  if (ends_as(terminator::Attended{}) || ends_as(terminator::Hosted{})) {
    emit_attended(index);
    return true;
  }

  Emitter emit(unicorn_);
  if (!sum_to_owe(slot)) {
    if (may_use_flags(instruction) || (is_undecided(slot) && !is_selection(slot)) ||
        (is_last && !ends_as(terminator::Fixed{}))) {
      owed_flags_.settle(emit);
    }
    owed_flags_.keep_operands(emit, instruction.registers_written);
  }
  AccessEmitter access(parts_, unicorn_, runtime_, detours_, owed_flags_, block_, index);
  protection_.emit_access_check(index);
  access.emit_guard();
  emit_erratum_guard(emit, index);
  emit_monitor(emit, index);
  const Emitter::Word operand_cycles = ends_as(terminator::PricedByOperands{})
                                           ? MeterEmitter::emit_operand_cycles(emit, instruction)
                                           : Emitter::Word{};
  const qemu::Flow flow = emit_work(index, access);
  const bool goes_as_decoded = ends_as(terminator::IndirectBranch{}) ? flow > qemu::Flow::kNoReturn
                                                                     : flow == qemu::Flow::kNext;
  if (!goes_as_decoded || !access.was_as_decoded()) {
    return false;
  }
  access.emit_stores_to_device();

  if (is_last) {
    owed_flags_.settle(emit);
    emit_end(emit, access, operand_cycles, flow);
  } else if (slot.outcome.device) {
    // The device may have stalled, set an alarm or raised an interrupt.
    Exit& exit = parts_.tariff.exit_on_path(block_, index + 1);
    meter_.emit_budget_retest(
        emit, detours_.add([this, &exit](Emitter& detour) { meter_.emit_exit(detour, exit); }));
  }
  return true;
}

void Translator::emit_end(Emitter& emit, const AccessEmitter& access, Emitter::Word operand_cycles,
                          qemu::Flow flow) {
  if (const auto* by_operands = std::get_if<terminator::PricedByOperands>(&block_.terminator)) {
    return meter_.emit_exit(emit, by_operands->exits, operand_cycles);
  }
  if (const auto* by_address = std::get_if<terminator::PricedByAddress>(&block_.terminator)) {
    return meter_.emit_exit(emit, by_address->exits, access.exit_number());
  }
  Exit& exit = parts_.tariff.exit_on_path(block_, block_.slots.size());
  if (std::holds_alternative<terminator::Fixed>(block_.terminator)) {
    return meter_.emit_exit(emit, exit);
  }
  if (exit.next_it_state != 0) {
    emit.store(in_env(emit, layout_.it_state), emit.word(exit.next_it_state));
  }
  meter_.emit_indirect_exit(
      emit, exit, flow == layout_.plain_jump ? Link::Kind::kIndirect : Link::Kind::kExceptionReturn,
      layout_.with_it_state(flags_, exit.next_it_state));
}

}  // namespace srsim
