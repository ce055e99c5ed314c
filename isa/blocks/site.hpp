#pragma once

#include <cstdint>
#include <optional>
#include <variant>

#include "srsim/isa/decode/instruction.hpp"
#include "srsim/memmap/bus.hpp"

namespace srsim {

/// What a load or store instruction is expected to reach, which decides its price and its
/// translation. An instruction only ever moves down this list.
namespace binding {

/// It has not run yet, and is priced as an aligned access to the likeliest memory.
struct Unbound {
  bool operator==(const Unbound&) const = default;
};
/// Aligned, and always in this memory.
struct OneMemory {
  const MappedMemory* memory;
  bool operator==(const OneMemory&) const = default;
};
/// Aligned, in any memory for which `Tariff::priced_as` gives this.
struct AlikeMemories {
  std::uint8_t priced_as;
  bool operator==(const AlikeMemories&) const = default;
};
/// In any memory at any alignment, so that its address decides its price.
struct AnyMemory {
  /// Set while only its alignment has varied.
  const MappedMemory* only = nullptr;
  bool operator==(const AnyMemory&) const = default;
};
/// Always this address, in a device.
struct OneRegister {
  std::uint32_t address;
  bool operator==(const OneRegister&) const = default;
};
/// Anything. The core checks each access, and the bus routes each transfer.
struct Routed {
  bool operator==(const Routed&) const = default;
};

}  // namespace binding

using Binding = std::variant<binding::Unbound, binding::OneMemory, binding::AlikeMemories,
                             binding::AnyMemory, binding::OneRegister, binding::Routed>;

/// What running has taught about the instruction at one address.
struct Site {
  std::optional<Instruction> decoded;
  Binding binding;
  /// Accesses that no binding but Routed allows, such as those that fault.
  std::uint32_t oddities = 0;
  /// The engine cannot run it without the core.
  bool needs_attention = false;

  // Cold blocks count these.
  std::uint32_t block_starts = 0;
  std::uint32_t times_executed = 0;
  std::uint32_t times_skipped = 0;
};

}  // namespace srsim
