#pragma once

#include <utility>
#include <vector>

#include "srsim/isa/engine/fast/emitter.hpp"
#include "srsim/isa/engine/fast/runtime.hpp"

namespace srsim {

/// Emits the code that admits one block and charges it.
class Metering {
 public:
  Metering(const EngineParts& parts, const qemu::Instance& unicorn, Runtime& runtime, Block& block)
      : parts_(parts), unicorn_(unicorn), runtime_(runtime), block_(block) {}

  /// Before the first instruction.
  void emit_check();
  /// Before the last instruction.
  void emit_charge();
  /// Before each instruction, and after the charge.
  void emit_erratum_guard(const Instruction& instruction);
  /// After all else: the calls to the core that the above jump to.
  void emit_detours();

 private:
  struct Detour {
    qemu::Label* away = nullptr;
    qemu::Label* back = nullptr;
  };

  /// 1 or 0; null if the last instruction's condition makes no difference.
  Emitter::Value condition(Emitter& emit) const;
  /// `offset` plus that of the block's present way; either may be null.
  Emitter::Value in_way(Emitter& emit, Emitter::Value offset) const;
  Emitter::Value address(Emitter& emit) const;
  void emit_probe(Emitter& emit);
  /// As Journal::add, if `holds`. That and `value` may be null.
  void emit_note(Emitter& emit, std::uint64_t tag, Emitter::Value value, Emitter::Value holds);
  void emit_fixed_charge(Emitter& emit);
  /// Leaves the charge to the core unless `value` is in the block's window.
  void require_window(Emitter& emit, Emitter::Value value);
  Emitter::Value access_exit(Emitter& emit);
  Emitter::Value division_exit(Emitter& emit);
  void emit_exit_charge(Emitter& emit, Emitter::Value exit);
  void emit_observe(Emitter& emit);
  void subtract(Emitter& emit, Emitter::Value cost);

  const EngineParts& parts_;
  const qemu::Instance& unicorn_;
  Runtime& runtime_;
  Block& block_;
  Block::Hot& hot_ = block_.ways.front();
  std::vector<std::pair<qemu::Label*, const Instruction*>> guards_;
  Detour enter_;
  Detour observe_;
};

}  // namespace srsim
