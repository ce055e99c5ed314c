#include "srsim/isa/engine/fast/translator.hpp"

#include <utility>

#include "srsim/isa/count/traits.hpp"
#include "srsim/isa/engine/fast/metering.hpp"

namespace srsim {

using qemu::Opcode;

void Translator::translate(const qemu::TranslatorOps& ops, qemu::Disassembly& state,
                           qemu::Translation& translation) {
  const auto it_state = static_cast<std::uint8_t>(translation.flags & qemu::kItStateFlags);
  const bool single = (translation.flags & qemu::kSingleStepFlag) != 0;
  const bool thumb = (translation.flags & qemu::kThumbFlag) != 0;
  translation_ = &translation;
  for (;;) {
    block_ = thumb ? parts_.blocks.find(translation.pc, it_state, single) : nullptr;
    if (block_ == nullptr) {
      runtime_.stop();
    }
    if (emit_block(ops, state)) {
      break;
    }
    const auto ended_at = static_cast<std::size_t>(state.instruction_count - 1);
    parts_.blocks.mark(block_->instructions[ended_at].address, Mark::kLast);
    unicorn_.library.restart_translation(unicorn_.context);
  }
  translation.size = static_cast<std::uint16_t>(block_->end() - translation.pc);
  translation.instruction_count = static_cast<std::uint16_t>(state.instruction_count);
  runtime_.note_translation(translation.host_code, *block_);

  // Stores to a page that has just got code must take the slow path again.
  const std::size_t code_pages = parts_.blocks.code().page_count();
  if (std::exchange(code_pages_, code_pages) != code_pages) {
    unicorn_.library.flush_tlb(unicorn_.env->cpu());
  }
}

bool Translator::emit_block(const qemu::TranslatorOps& ops, qemu::Disassembly& state) {
  qemu::CpuState* cpu = unicorn_.env->cpu();
  const auto length = static_cast<int>(block_->instructions.size());
  state = {translation_, translation_->pc, translation_->pc, qemu::Flow::kNext, 0, length, false};
  ops.init(&state, cpu);

  Metering metering(parts_, unicorn_, runtime_, *block_);
  metering.emit_check();
  ops.start_block(&state, cpu);
  flags_ = translation_->flags & ~qemu::kItStateFlags;
  for (const Instruction& instruction : block_->instructions) {
    if (state.flow != qemu::Flow::kNext) {
      return false;
    }
    const bool is_last = ++state.instruction_count == length;
    observed_ = is_last && block_->observed;
    branch_pending_ = is_branch(instruction);
    ops.start_instruction(&state, cpu);
    if (is_last) {
      metering.emit_charge();
    }
    if (is_last && block_->hosted) {
      break;
    }
    metering.emit_erratum_guard(instruction);
    ops.translate_instruction(&state, cpu);
    if (may_deepen_stack(instruction) && state.flow <= qemu::Flow::kTooMany) {
      Emitter(unicorn_).lower_to_register(&parts_.lowest_sp, kSp);
    }
    if (instruction.uses_fpu && (flags_ & qemu::kNewFloatContextFlag) != 0) {
      // Unicorn takes the context to be open from here on, even if the condition fails.
      if (instruction.is_conditional() && state.flow <= qemu::Flow::kTooMany) {
        state.flow = qemu::Flow::kLookUpAnew;
      }
      flags_ &= ~qemu::kNewFloatContextFlag;
    }
  }
  if (!block_->hosted) {
    ops.stop_block(&state, cpu);
  }
  metering.emit_detours();
  return true;
}

unsigned Translator::adjust_access(unsigned operation) const {
  const bool is_double = (operation & qemu::kSizeBits) == 3;
  const unsigned alignment = observed_ ? 0 : is_double ? qemu::kAlignToWord : qemu::kAlignToSize;
  return (operation & ~qemu::kAlignmentBits) | alignment;
}

bool Translator::emit_jump() {
  // A taken branch is the first way out that Unicorn emits; any other falls through.
  const Instruction& last = block_->last();
  if (!std::exchange(branch_pending_, false) || last.next_it_state != 0) {
    return false;
  }
  if (last.has_target) {
    const auto on_page_of = [&](std::uint32_t address) {
      return address / kPageSize == last.target / kPageSize;
    };
    if (on_page_of(block_->address()) || on_page_of(block_->end() - 1)) {
      return false;
    }
    // Unicorn chains only within a page, for fear of an MMU that this processor lacks.
    unicorn_.library.goto_translation(unicorn_.context, 0);
    unicorn_.library.exit_translation(unicorn_.context, translation_, 0);
    return true;
  }
  emit_known_jump();
  return true;
}

void Translator::emit_known_jump() {
  Emitter emit(unicorn_);
  const auto key = [&] {
    auto* target =
        emit.apply(Opcode::kOr64, emit.guest_register(kPc), emit.load_32(&unicorn_.env->thumb));
    return emit.apply(Opcode::kOr64, target, emit.constant(std::uint64_t{flags_} << 32));
  };
  static_assert(sizeof(Runtime::KnownJump) == 16);
  auto* offset = emit.apply(
      Opcode::kAnd64, emit.apply(Opcode::kShiftLeft64, emit.guest_register(kPc), emit.constant(3)),
      emit.constant((Runtime::kKnownJumps - 1) * 16));
  const Runtime::KnownJump* table = runtime_.known_jumps();
  auto* code = emit.keep(emit.load(&table->host_code, offset));
  qemu::Label* unknown = emit.new_label();
  emit.jump_if(emit.load(&table->key, offset), qemu::Condition::kNotEqual, key(), unknown);
  emit.jump_to_host_code(code);
  emit.place(unknown);
  emit.jump_to_host_code(emit.call(Runtime::find_jump, {emit.pointer(&runtime_), key()}));
}

}  // namespace srsim
