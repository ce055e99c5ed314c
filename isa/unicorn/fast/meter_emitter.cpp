#include "srsim/isa/unicorn/fast/meter_emitter.hpp"

#include <bit>
#include <cstddef>

#include "srsim/isa/unicorn/fast/late_charge.hpp"

namespace srsim {

using Condition = Emitter::Condition;

void MeterEmitter::emit_budget_test(Emitter& emit, qemu::Label* short_of_budget) const {
  const auto left =
      emit.subtract(emit.load(emit.at(clock_.meter)), emit.word(meter::word_for(block_.need)));
  emit.jump_unless_zero(emit.mask(left, meter::kOverdrawn), short_of_budget);
}

// The instructions that are left cover the rest of the path as they did on entry.
void MeterEmitter::emit_budget_retest(Emitter& emit, qemu::Label* short_of_budget) const {
  emit.jump_if(emit.load(emit.at(clock_.meter)), Condition::kLess,
               emit.word(meter::word_for({0, block_.need.cycles})), short_of_budget);
}

void MeterEmitter::emit_statistic(Emitter& emit, std::uint32_t& count) const {
  if (block_.tier == Block::Tier::kCold) {
    emit.store(emit.at(&count), emit.add(emit.load(emit.at(&count)), emit.word(1)));
  }
}

void MeterEmitter::emit_entry() {
  Emitter emit(unicorn_);
  if (block_.tier == Block::Tier::kCold) {
    std::uint32_t& starts = block_.slots.front().site->block_starts;
    emit_statistic(emit, starts);
    emit.jump_if(emit.word(parts_.blocks.hot_after()), Condition::kBelow,
                 emit.load(emit.at(&starts)), detours_.add([this](Emitter& detour) {
                   detour.call(Runtime::promote, detour.pointer(&runtime_),
                               detour.pointer(&block_));
                 }));
  }
  qemu::Label* admitted = emit.new_label();
  qemu::Label* ask_core = detours_.add([this, admitted](Emitter& detour) {
    detour.call(Runtime::enter, detour.pointer(&runtime_), detour.pointer(&block_));
    detour.jump(admitted);
  });
  emit_budget_test(emit, ask_core);
  if (block_.has_breakpoint ||
      (block_.tier == Block::Tier::kSingleStep && parts_.blocks.rules().protects)) {
    emit.jump(ask_core);
  } else if (block_.probe) {
    emit_probe(emit, *block_.probe, ask_core, admitted);
  }
  emit.place(admitted);
}

/// What BlockStore::pass_probe does, unless the return address is new.
void MeterEmitter::emit_probe(Emitter& emit, const Probe& probe, qemu::Label* ask_core,
                              qemu::Label* admitted) {
  ProbeMemo& memo = parts_.blocks.probe_memo();
  const auto key = [&] {
    return emit.join(emit.guest_register(kSp), emit.word(block_.key.address));
  };
  const auto lr = emit.guest_register(kLr);
  if (probe.repeats_are_idle) {
    emit.jump_if(key(), Condition::kEqual, emit.load_wide(emit.at(&memo.last_probe)), admitted);
  }
  if (probe.starts_function) {
    const auto number =
        emit.remainder(emit.divide(lr, sizeof(std::uint16_t)), ProbeMemo::kKnownReturns);
    emit.jump_if(lr, Condition::kNotEqual,
                 emit.load(emit.element(memo.known_returns.data(), number)), ask_core);
  }
  emit.store(emit.at(&memo.last_probe),
             probe.repeats_are_idle ? key() : emit.wide(ProbeMemo::kNoProbe));
  emit_note(emit, probe.place, lr);
}

void MeterEmitter::emit_passed_probe(std::uint32_t index) const {
  if (const Slot& slot = block_.slots[index]; slot.probed_place) {
    Emitter emit(unicorn_);
    emit.store(emit.at(&parts_.blocks.probe_memo().last_probe), emit.wide(ProbeMemo::kNoProbe));
    emit_note(emit, *slot.probed_place, emit.guest_register(kLr), {index, slot.start_cycle});
  }
}

/// What Clock::note does.
void MeterEmitter::emit_note(Emitter& emit, std::uint32_t place, Emitter::Word value,
                             Tally unpaid) const {
  const Emitter::Place note{emit.load_wide(emit.at(clock_.next_note))};
  emit.store(note + offsetof(Note, place), emit.word(place));
  emit.store(note + offsetof(Note, meter),
             emit.subtract(emit.load(emit.at(clock_.meter)), emit.word(meter::word_for(unpaid))));
  emit.store(note + offsetof(Note, sp), emit.guest_register(kSp));
  emit.store(note + offsetof(Note, value), value);
  emit.store(emit.at(clock_.next_note), emit.add(note.base, emit.wide(sizeof(Note))));
}

void MeterEmitter::emit_branch_note(Emitter& emit, const Slot& slot, Emitter::Word target) const {
  if (slot.noted_place) {
    emit_note(emit, *slot.noted_place, target);
  }
}

/// What Tariff::take does, but for the pipeline's state, which the next block knows.
void MeterEmitter::emit_charge(Emitter& emit, Emitter::Word cost, Emitter::Wide exit) const {
  emit.store(emit.at(clock_.meter), emit.subtract(emit.load(emit.at(clock_.meter)), cost));
  if (parts_.blocks.counts_exits()) {
    emit.increment(Emitter::Place{exit} + offsetof(Exit, count));
  }
}

const Link& MeterEmitter::emit_known_charge(Emitter& emit, Exit& exit, Link::Kind kind) {
  const Link& link = *translations_.add_links(std::array{&exit}, kind);
  if (!parts_.tariff.is_late()) {
    emit_charge(emit, emit.word(link.cost), emit.pointer(&exit));
  } else if (!exit.outcome.device) {  // that one was paid for before the device was called
    emit_late_charge(emit, detours_, parts_, exit);
  }
  emit.store(emit.at(runtime_.taken_link()), emit.pointer(&link));
  return link;
}

Emitter::Word MeterEmitter::emit_operand_cycles(Emitter& emit, const Instruction& instruction) {
  const auto first = emit.guest_register(instruction.first_operand);
  const auto second = emit.guest_register(instruction.second_operand);
  if (instruction.timing != TimingClass::kDivide) {
    return emit.call<Emitter::Registers::kIgnored>(Runtime::operand_cycles,
                                                   emit.pointer(&instruction), first, second);
  }
  const bool is_signed = instruction.signed_operands;
  const auto row = emit.multiply(emit.leading_zeros(is_signed ? emit.magnitude(first) : first),
                                 sizeof(ByLeadingZeros::value_type));
  const auto at_column = [&](Emitter::Word column) {
    return emit.load(emit.offset(emit.at(&kDivisionCycles), emit.add(row, column)),
                     sizeof(std::uint8_t));
  };
  if (!is_signed) {
    return at_column(emit.leading_zeros(second));
  }
  const auto signs = emit.signs(second);
  return at_column(emit.add(emit.leading_zeros(emit.differences(second, signs)),
                            emit.mask(signs, kNegativeDivisors)));
}

/// A division's cycles beyond kLeastFullDivisionCycles, times kQuotientBitsPerCycle and with a
/// remainder. Negative if it takes fewer. Only a signed one is irregular enough to need the table.
Emitter::Word MeterEmitter::emit_quotient_bits(Emitter& emit, const Instruction& instruction) {
  if (instruction.signed_operands) {
    return emit.multiply(
        emit.subtract(emit_operand_cycles(emit, instruction), emit.word(kLeastFullDivisionCycles)),
        kQuotientBitsPerCycle);
  }
  return emit.subtract(emit.leading_zeros(emit.guest_register(instruction.second_operand), ~0U),
                       emit.leading_zeros(emit.guest_register(instruction.first_operand)));
}

void MeterEmitter::emit_division(std::uint32_t index) {
  const Instruction& instruction = block_.slots[index].instruction;
  Emitter emit(unicorn_);
  const auto result =
      emit.guest_register(static_cast<unsigned>(std::countr_zero(instruction.registers_written)));
  const auto bits = emit_quotient_bits(emit, instruction);
  emit.jump_if(
      bits, Condition::kLess, emit.word(0),
      detours_.add([this, &instruction, index, result](Emitter& detour) {
        const auto number = emit_operand_cycles(detour, instruction);
        detour.assign(result, detour.word(0));
        emit_exit(detour,
                  parts_.tariff.exits_by_operands(block_, index + 1, kLeastFullDivisionCycles - 1),
                  number);
      }));
  const Emitter::Place meter = emit.at(clock_.meter);
  emit.store(meter,
             emit.subtract(emit.load(meter), emit.multiply(emit.divide(bits, kQuotientBitsPerCycle),
                                                           meter::word_for({0, 1}))));
  emit.assign(result, emit.quotient(emit.guest_register(instruction.first_operand),
                                    emit.guest_register(instruction.second_operand),
                                    instruction.signed_operands));
}

void MeterEmitter::emit_exit(Emitter& emit, Exit& exit) {
  const Link& link = emit_known_charge(emit, exit, Link::Kind::kDirect);
  if (exit.outcome.executed) {
    emit_branch_note(emit, block_.slots[exit.length - 1], emit.word(exit.next_address));
  }
  emit.jump_to_host_code(emit.load_wide(emit.at(&link.host_code)));
}

void MeterEmitter::emit_exit(Emitter& emit, std::span<Exit* const> exits, Emitter::Word number) {
  const Emitter::Place link =
      emit.offset({emit.pointer(translations_.add_links(exits, Link::Kind::kDirect))},
                  emit.multiply(number, sizeof(Link)));
  emit.store(emit.at(runtime_.taken_link()), link.base);
  if (!parts_.tariff.is_late()) {
    emit_charge(emit, emit.load(link + offsetof(Link, cost)),
                emit.load_wide(link + offsetof(Link, exit)));
    return emit.jump_to_host_code(emit.load_wide(link + offsetof(Link, host_code)));
  }
  // A late charge has labels, which no value outlives.
  const auto taken = [&runtime = runtime_](Emitter& code, std::size_t field) {
    return code.load_wide(Emitter::Place{code.load_wide(code.at(runtime.taken_link()))} + field);
  };
  emit_late_charge(emit, detours_, parts_,
                   [taken](Emitter& code) { return taken(code, offsetof(Link, exit)); });
  emit.jump_to_host_code(taken(emit, offsetof(Link, host_code)));
}

/// Goes to the known jump for the PC if it has the right key, and otherwise out to Unicorn.
void MeterEmitter::emit_indirect_exit(Emitter& emit, Exit& exit, Link::Kind kind,
                                      std::uint32_t flags) {
  using KnownJump = Translations::KnownJump;
  emit_known_charge(emit, exit, kind);
  const auto pc = emit.guest_register(kPc);
  emit_branch_note(emit, block_.slots.back(), pc);
  const std::uint32_t context =
      translations_.context(flags, exit.pipeline_state, block_.key.attention);
  const auto number = emit.remainder(
      emit.add(emit.divide(pc, sizeof(std::uint16_t)), emit.word(Translations::spread(context))),
      Translations::kKnownJumps);
  const Emitter::Place known = emit.element(translations_.known_jumps(), number);
  const auto thumb = emit.load(emit.at(&unicorn_.word_at(qemu::known_layout().thumb)));
  emit.jump_to_host_code(emit.select_if_equal(
      emit.join(emit.either(pc, thumb), emit.word(context)),
      emit.load_wide(known + offsetof(KnownJump, key)),
      emit.load_wide(known + offsetof(KnownJump, host_code)), emit.pointer(translations_.way_out)));
}

}  // namespace srsim
