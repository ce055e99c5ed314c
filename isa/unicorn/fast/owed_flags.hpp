#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "srsim/isa/decode/flag_use.hpp"
#include "srsim/isa/unicorn/fast/emitter.hpp"

namespace srsim {

/// The guest's flags at one point of a block's path. Most flags are overwritten unread, so the path
/// does not work out those of a sum. It owes them, and they are settled from the sum's operands
/// where they can be seen: before an instruction that uses them, on a detour, and at the end.
class OwedFlags {
 public:
  /// Where generated code keeps the operands whose registers it has overwritten.
  using Cells = std::array<std::uint32_t, 2>;

  explicit OwedFlags(Cells& cells) : cells_(&cells) {}

  /// Emits the instruction, all but its flags.
  void emit_sum(Emitter& emit, const Sum& sum);
  /// Before these registers change.
  void keep_operands(Emitter& emit, std::uint16_t registers);
  /// Gives Unicorn's flags their values. It emits no label.
  void settle(Emitter& emit);
  /// A comparison that is true if the flags satisfy an Arm condition.
  Emitter::Comparison test(Emitter& emit, unsigned condition);

 private:
  /// The base of a term that is in `cells_[0]`; the next number is for the other.
  static constexpr std::uint8_t kFirstCell = kNoRegister + 1;

  Emitter::Word value_of(Emitter& emit, const Term& term) const;
  Emitter::Word result_of(Emitter& emit, const Sum& sum) const;

  Cells* cells_;
  /// In terms of what the registers hold now.
  std::optional<Sum> owed_;
};

}  // namespace srsim
