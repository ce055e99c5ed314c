#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "srsim/isa/decode/instruction.hpp"
#include "srsim/memmap/bus.hpp"

namespace srsim::elf {

/// Where a function keeps its caller's registers, at one of its instructions.
struct FrameRule {
  /// The caller's SP is this register plus `offset`.
  unsigned base = kSp;
  std::uint32_t offset = 0;
  /// From the caller's SP, modulo 2^32. A register with no entry still has the caller's value.
  std::array<std::optional<std::uint32_t>, 16> saved_at{};
};

/// For code with no call frame information: the effect of the pushes and stack adjustments
/// between the start of a function and `pc`.
FrameRule rule_from_prologue(const Bus& bus, std::uint32_t start, std::uint32_t pc);

/// True if the instruction before `address` is a BL or a BLX.
bool follows_call(const Bus& bus, std::uint32_t address);

/// Where the instruction before `address` leads, if it is a BL.
std::optional<std::uint32_t> callee_before(const Bus& bus, std::uint32_t address);

}  // namespace srsim::elf
