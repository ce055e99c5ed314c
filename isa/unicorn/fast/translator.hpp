#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "srsim/isa/unicorn/fast/access_emitter.hpp"
#include "srsim/isa/unicorn/fast/meter_emitter.hpp"
#include "srsim/isa/unicorn/fast/protection_emitter.hpp"

namespace srsim {

/// Unicorn's translator of single instructions, as its translation loop is given it.
struct UnicornFrontEnd {
  const qemu::TranslatorOps& ops;
  qemu::Disassembly& state;
  qemu::CpuState* cpu;
  qemu::TranslationBlock& block;
};

/// Takes the place of Unicorn's translation loop, for one block. It emits the forks, the direct
/// branches, some arithmetic and the ways out itself, and has Unicorn translate each other
/// instruction on the path.
class Translator {
 public:
  Translator(const EngineParts& parts, qemu::Hooks& hooks, Runtime& runtime,
             Translations& translations, const Translation& translation,
             const UnicornFrontEnd& front_end);

  /// On failure, returns the address of an instruction of which Unicorn has made something else
  /// than the decoder, and which must therefore be attended.
  std::optional<std::uint32_t> translate();

 private:
  /// False for such an instruction.
  bool emit_slot(std::uint32_t index);
  void emit_fork(std::uint32_t index);
  void emit_erratum_guard(Emitter& emit, std::uint32_t index);
  void emit_monitor(Emitter& emit, std::uint32_t index);
  void emit_stack_work(const Instruction& instruction, qemu::Flow flow);
  void emit_attended(std::uint32_t index);
  void emit_end(Emitter& emit, const AccessEmitter& access, Emitter::Word operand_cycles,
                qemu::Flow flow);
  /// The instruction itself, in the best way that there is for it.
  qemu::Flow emit_work(std::uint32_t index, AccessEmitter& access);
  qemu::Flow emit_selection(const Slot& slot, AccessEmitter& access);
  /// With its condition taken to hold if it `is_decided`. Returns what Unicorn says comes next.
  qemu::Flow emit_instruction(const Instruction& instruction, bool is_decided,
                              AccessEmitter& access);
  /// Null unless the slot's flags are to be owed.
  std::optional<Sum> sum_to_owe(const Slot& slot) const;
  /// Tells Unicorn's translator that it is at this point of an IT block.
  void set_it_state(std::uint8_t it_state);
  Emitter::Place in_env(Emitter& emit, std::ptrdiff_t offset) const {
    return emit.at(&unicorn_.word_at(offset));
  }

  const EngineParts& parts_;
  qemu::Hooks& hooks_;
  const qemu::Instance& unicorn_ = hooks_.unicorn;
  const qemu::Layout& layout_ = qemu::known_layout();
  Runtime& runtime_;
  Block& block_;
  UnicornFrontEnd front_end_;
  OwedFlags owed_flags_{runtime_.kept_operands()};
  Detours detours_{unicorn_, runtime_, block_, owed_flags_};
  MeterEmitter meter_;
  ProtectionEmitter protection_{parts_, unicorn_, runtime_.permissions(), detours_, block_};
  /// Unicorn's flags at this point of the path. ITSTATE in them is not kept up.
  std::uint32_t flags_;
  /// The ITSTATE that Unicorn's translator has.
  std::uint8_t it_state_ = 0;
};

}  // namespace srsim
