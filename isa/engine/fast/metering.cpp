#include "srsim/isa/engine/fast/metering.hpp"

#include <cstddef>

#include "srsim/isa/count/traits.hpp"
#include "srsim/isa/engine/errata.hpp"

namespace srsim {

using enum qemu::Opcode;
using qemu::Condition;

void Metering::emit_check() {
  Emitter emit(unicorn_);
  enter_ = {emit.new_label(), emit.new_label()};
  auto* word = emit.load(parts_.meter.word());
  Emitter::Value way = nullptr;
  if (block_.ways.size() > 1) {
    static_assert(sizeof(Block::Hot) == 1 << 7);
    way = emit.apply(kAnd64, emit.apply(kShiftRight64, word, emit.constant(Meter::kStateShift - 7)),
                     emit.constant((Block::kWays - 1) << 7));
    emit.store(&block_.way_offset, way);
  }
  auto* left = emit.apply(kSubtract64, word, emit.load(&hot_.requirement, way));
  emit.jump_if(emit.apply(kAnd64, left, emit.constant(Meter::kMismatch)), Condition::kNotEqual,
               emit.constant(0), enter_.away);
  if (block_.has_breakpoint) {
    emit.jump(enter_.away);
  } else if (block_.probed) {
    emit_probe(emit);
  }
  emit.place(enter_.back);
}

void Metering::emit_charge() {
  Emitter emit(unicorn_);
  if (!block_.observed) {
    emit_fixed_charge(emit);
  } else if (block_.single || !block_.windowed) {
    emit_observe(emit);
  } else {
    observe_ = {emit.new_label(), emit.new_label()};
    emit_exit_charge(emit, block_.operands_matter ? division_exit(emit) : access_exit(emit));
    emit.place(observe_.back);
  }
  if (block_.followed) {
    const Instruction& branch = block_.last();
    const unsigned target = target_register(branch);
    auto* value = branch.role == Role::kReturn || branch.has_target ? nullptr
                  : branch.memory.beats != 0                        ? address(emit)
                  : target != kPc                                   ? emit.guest_register(target)
                                                                    : emit.constant(0);
    emit_note(emit, Journal::branch_tag(branch), value, condition(emit));
  }
}

void Metering::emit_probe(Emitter& emit) {
  Journal& journal = parts_.journal;
  const auto with_sp = [&](Emitter::Value key) {
    return emit.apply(kOr64, key, emit.guest_register(kSp));
  };
  emit.jump_if(with_sp(emit.constant(Journal::probe_key(block_.address(), 0))), Condition::kEqual,
               emit.load(&journal.last_probe), enter_.back);
  if (block_.starts_function) {
    auto* lr = emit.guest_register(kLr);
    auto* offset = emit.apply(kAnd64, emit.apply(kShiftLeft64, lr, emit.constant(2)),
                              emit.constant((journal.known_returns.size() - 1) * 8));
    emit.jump_if(lr, Condition::kNotEqual, emit.load(journal.known_returns.data(), offset),
                 enter_.away);
  }
  emit.store(&journal.last_probe, with_sp(emit.load(&block_.idle_repeat)));
  emit_note(emit, 0, emit.guest_register(kLr), nullptr);
}

void Metering::emit_note(Emitter& emit, std::uint64_t tag, Emitter::Value value,
                         Emitter::Value holds) {
  static_assert(sizeof(Journal::Note) == 1 << 5 && Journal::kFullBytes << 50 == Meter::kExpired);
  Journal& journal = parts_.journal;
  auto* used = emit.load(&journal.used_bytes);
  auto* word = emit.load(parts_.meter.word());
  auto* note = emit.apply(kAdd64, emit.pointer(journal.notes.data()), used);
  emit.store_to(note, offsetof(Journal::Note, block), emit.pointer(&block_));
  emit.store_to(note, offsetof(Journal::Note, meter_word), word);
  emit.store_to(note, offsetof(Journal::Note, sp),
                emit.apply(kAdd64, emit.guest_register(kSp), emit.constant(tag)));
  if (value != nullptr) {
    emit.store_to(note, offsetof(Journal::Note, value), value);
  }
  used = emit.apply(
      kAdd64, used,
      emit.apply(kShiftLeft64, holds != nullptr ? holds : emit.constant(1), emit.constant(5)));
  emit.store(&journal.used_bytes, used);
  auto* full = emit.apply(kAnd64, used, emit.constant(Journal::kFullBytes));
  emit.store(parts_.meter.word(),
             emit.apply(kOr64, word, emit.apply(kShiftLeft64, full, emit.constant(50))));
}

void Metering::emit_erratum_guard(const Instruction& instruction) {
  if (is_smlad(instruction) && !(block_.observed && &instruction == &block_.last())) {
    Emitter emit(unicorn_);
    guards_.emplace_back(emit.new_label(), &instruction);
    emit.jump_if_register_is(instruction.encoding & 15, kLeastHalves, guards_.back().first);
  }
}

void Metering::emit_detours() {
  Emitter emit(unicorn_);
  for (const auto& [label, instruction] : guards_) {
    emit.place(label);
    emit.call(Runtime::retreat_to,
              {emit.pointer(&runtime_), emit.pointer(&block_), emit.pointer(instruction)});
  }
  emit.place(enter_.away);
  emit.call(Runtime::enter, {emit.pointer(&runtime_), emit.pointer(&block_)});
  emit.jump(enter_.back);
  if (observe_.away != nullptr) {
    emit.place(observe_.away);
    emit_observe(emit);
    emit.jump(observe_.back);
  }
}

Emitter::Value Metering::condition(Emitter& emit) const {
  const Instruction& last = block_.last();
  if (last.tested_register != kNoRegister) {
    return emit.register_is(last.tested_register,
                            last.branches_if_zero ? Condition::kEqual : Condition::kNotEqual);
  }
  return last.condition < kAlways && (block_.observed || block_.condition_matters)
             ? emit.flags_satisfy(last.condition)
             : nullptr;
}

Emitter::Value Metering::in_way(Emitter& emit, Emitter::Value offset) const {
  if (block_.ways.size() == 1) {
    return offset;
  }
  auto* way = emit.load(&block_.way_offset);
  return offset != nullptr ? emit.apply(kAdd64, way, offset) : way;
}

Emitter::Value Metering::address(Emitter& emit) const {
  const MemoryOperand& access = block_.last().memory;
  auto* sum = emit.constant(access.offset);
  if (access.base < kPc) {
    sum = emit.apply(kAdd64, sum, emit.guest_register(access.base));
  }
  if (access.index < kPc) {
    sum = emit.apply(
        kAdd64, sum,
        emit.apply(kShiftLeft64, emit.guest_register(access.index), emit.constant(access.shift)));
  }
  return emit.apply(kAnd64, sum, emit.constant(0xFFFFFFFF));
}

void Metering::subtract(Emitter& emit, Emitter::Value cost) {
  emit.store(parts_.meter.word(), emit.apply(kSubtract64, emit.load(parts_.meter.word()), cost));
}

void Metering::emit_fixed_charge(Emitter& emit) {
  auto* holds = condition(emit);
  const std::size_t slot = holds != nullptr ? 0 : 1;
  auto* offset =
      in_way(emit, holds != nullptr ? emit.apply(kShiftLeft64, holds, emit.constant(3)) : nullptr);
  subtract(emit, emit.load(&hot_.cost[slot], offset));
  if (parts_.count_blocks) {
    std::uint64_t* count = &hot_.count[slot];
    emit.store(count, emit.apply(kAdd64, emit.load(count, offset), emit.constant(1)), offset);
  }
}

void Metering::require_window(Emitter& emit, Emitter::Value value) {
  auto* way = in_way(emit, nullptr);
  emit.jump_if(emit.apply(kSubtract64, value, emit.load(&hot_.window_base, way)),
               Condition::kNotBelow, emit.load(&hot_.window_size, way), observe_.away);
}

Emitter::Value Metering::access_exit(Emitter& emit) {
  const MemoryOperand& access = block_.last().memory;
  auto* lowest = address(emit);
  if (access.must_align) {
    auto* misalignment = emit.apply(kAnd64, lowest, emit.constant(access.beat_size - 1U));
    lowest = emit.apply(kOr64, lowest, emit.apply(kShiftLeft64, misalignment, emit.constant(32)));
  }
  const bool exclusive = is_exclusive(block_.last());
  if (exclusive && access.is_store) {
    auto* closed = emit.apply(kSubtract64, emit.constant(1), emit.load(&parts_.monitor));
    lowest = emit.apply(kOr64, lowest, emit.apply(kShiftLeft64, closed, emit.constant(32)));
  }
  require_window(emit, lowest);
  if (exclusive) {
    emit.store(&parts_.monitor, emit.constant(access.is_store ? 0 : 1));
  }
  auto* holds = condition(emit);
  auto* index = emit.apply(
      kOr64, emit.apply(kAnd64, address(emit), emit.constant(3)),
      holds != nullptr ? emit.apply(kShiftLeft64, holds, emit.constant(2)) : emit.constant(4));
  return emit.load(hot_.window_exits.data(),
                   in_way(emit, emit.apply(kShiftLeft64, index, emit.constant(3))));
}

Emitter::Value Metering::division_exit(Emitter& emit) {
  const Instruction& division = block_.last();
  require_window(emit, emit.guest_register(division.second_operand));
  static_assert(sizeof(Tariff::DivisionExits::value_type) == 1 << 8);
  auto* row = emit.leading_zeros(division.first_operand, division.signed_operands);
  auto* column = emit.leading_zeros(division.second_operand, false);
  auto* offset = emit.load(&parts_.tariff.division_exits(),
                           emit.apply(kAdd64, emit.apply(kShiftLeft64, row, emit.constant(8)),
                                      emit.apply(kShiftLeft64, column, emit.constant(3))));
  if (auto* holds = condition(emit)) {
    static_assert(Tariff::kNotExecuted == 0);
    offset = emit.apply(kAnd64, offset, emit.apply(kSubtract64, emit.constant(0), holds));
  }
  return emit.apply(kAdd64, emit.load(hot_.window_exits.data(), in_way(emit, nullptr)), offset);
}

void Metering::emit_exit_charge(Emitter& emit, Emitter::Value exit) {
  subtract(emit, emit.load_from(exit, offsetof(Exit, cost)));
  if (parts_.count_blocks) {
    emit.store_to(
        exit, offsetof(Exit, count),
        emit.apply(kAdd64, emit.load_from(exit, offsetof(Exit, count)), emit.constant(1)));
  }
}

void Metering::emit_observe(Emitter& emit) {
  auto* holds = condition(emit);
  emit.call(Runtime::observe, {emit.pointer(&runtime_), emit.pointer(&block_),
                               holds != nullptr ? holds : emit.constant(1)});
}

}  // namespace srsim
