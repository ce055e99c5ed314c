#pragma once

#include <cstdint>
#include <span>

#include "srsim/isa/unicorn/fast/detours.hpp"

namespace srsim {

/// Emits the code that admits a block, and on each way out of it charges the clock, takes notes and
/// goes on to the next block.
class MeterEmitter {
 public:
  MeterEmitter(const EngineParts& parts, const qemu::Instance& unicorn, Runtime& runtime,
               Translations& translations, Detours& detours, Block& block)
      : parts_(parts),
        unicorn_(unicorn),
        runtime_(runtime),
        translations_(translations),
        detours_(detours),
        block_(block) {}

  /// Before the first instruction.
  void emit_entry();
  /// Before the instruction of a slot that may have a `probed_place`.
  void emit_passed_probe(std::uint32_t index) const;
  /// After a device: jumps unless the budget still covers the whole block.
  void emit_budget_retest(Emitter& emit, qemu::Label* short_of_budget) const;
  /// Adds one to a count that a cold block keeps.
  void emit_statistic(Emitter& emit, std::uint32_t& count) const;
  /// What Pipeline::operand_cycles gives.
  static Emitter::Word emit_operand_cycles(Emitter& emit, const Instruction& instruction);
  /// All of a slot that charges itself.
  void emit_division(std::uint32_t index);

  /// To the exit's next address.
  void emit_exit(Emitter& emit, Exit& exit);
  /// The same, for the exit whose number is known only now.
  void emit_exit(Emitter& emit, std::span<Exit* const> exits, Emitter::Word number);
  /// To the PC, where Unicorn's flags will be `flags`.
  void emit_indirect_exit(Emitter& emit, Exit& exit, Link::Kind kind, std::uint32_t flags);
  /// After a branch to `target`, if the journal notes it.
  void emit_branch_note(Emitter& emit, const Slot& slot, Emitter::Word target) const;

 private:
  static Emitter::Word emit_quotient_bits(Emitter& emit, const Instruction& instruction);
  void emit_budget_test(Emitter& emit, qemu::Label* short_of_budget) const;
  void emit_probe(Emitter& emit, const Probe& probe, qemu::Label* ask_core, qemu::Label* admitted);
  /// `unpaid` has passed since the meter was last charged.
  void emit_note(Emitter& emit, std::uint32_t place, Emitter::Word value, Tally unpaid = {}) const;
  void emit_charge(Emitter& emit, Emitter::Word cost, Emitter::Wide exit) const;
  /// Charges the exit, and returns its new link.
  const Link& emit_known_charge(Emitter& emit, Exit& exit, Link::Kind kind);

  const EngineParts& parts_;
  const Clock::Cells clock_ = parts_.clock.cells();
  const qemu::Instance& unicorn_;
  Runtime& runtime_;
  Translations& translations_;
  Detours& detours_;
  Block& block_;
};

}  // namespace srsim
