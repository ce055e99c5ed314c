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
  if (block_.probed) {
    emit.jump_if(emit.guest_register(kSp), Condition::kNotEqual, emit.load(&block_.quiet_sp),
                 enter_.away);
  }
  emit.place(enter_.back);
}

void Metering::emit_charge() {
  Emitter emit(unicorn_);
  const Instruction& last = block_.last();
  if (block_.windowed && !block_.single) {
    emit_window_charge(emit);
  } else if (block_.observed) {
    emit_observe(emit);
  } else if (block_.operands_matter) {
    emit.call(Runtime::charge_by_operands,
              {emit.pointer(&runtime_), emit.pointer(&block_),
               emit.guest_register(last.first_operand), emit.guest_register(last.second_operand)},
              Emitter::Registers::kIgnored);
  } else {
    emit_fixed_charge(emit);
  }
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

void Metering::emit_window_charge(Emitter& emit) {
  const MemoryOperand& access = block_.last().memory;
  observe_ = {emit.new_label(), emit.new_label()};
  auto* lowest = address(emit);
  auto* way = in_way(emit, nullptr);
  auto* into_window = emit.apply(kSubtract64, lowest, emit.load(&hot_.window_base, way));
  if (access.must_align) {
    auto* misalignment = emit.apply(kAnd64, lowest, emit.constant(access.beat_size - 1U));
    into_window =
        emit.apply(kOr64, into_window, emit.apply(kShiftLeft64, misalignment, emit.constant(32)));
  }
  emit.jump_if(into_window, Condition::kNotBelow, emit.load(&hot_.window_size, way), observe_.away);

  auto* holds = condition(emit);
  auto* index = emit.apply(
      kOr64, emit.apply(kAnd64, address(emit), emit.constant(3)),
      holds != nullptr ? emit.apply(kShiftLeft64, holds, emit.constant(2)) : emit.constant(4));
  auto* exit = emit.load(hot_.window_exits.data(),
                         in_way(emit, emit.apply(kShiftLeft64, index, emit.constant(3))));
  subtract(emit, emit.load_from(exit, offsetof(Exit, cost)));
  if (parts_.count_blocks) {
    emit.store_to(
        exit, offsetof(Exit, count),
        emit.apply(kAdd64, emit.load_from(exit, offsetof(Exit, count)), emit.constant(1)));
  }
  emit.place(observe_.back);
}

void Metering::emit_observe(Emitter& emit) {
  auto* holds = condition(emit);
  emit.call(Runtime::observe, {emit.pointer(&runtime_), emit.pointer(&block_),
                               holds != nullptr ? holds : emit.constant(1)});
}

}  // namespace srsim
