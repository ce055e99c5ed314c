#pragma once

#include <cstdint>

#include "srsim/isa/decode/instruction.hpp"
#include "srsim/memmap/map.hpp"

namespace srsim::decode {

constexpr std::uint8_t field(std::uint32_t encoding, unsigned lowest_bit, unsigned width) {
  return static_cast<std::uint8_t>((encoding >> lowest_bit) & ((1U << width) - 1));
}

/// The PC as a literal load sees it.
constexpr std::uint32_t literal_base(std::uint32_t address) { return (address + 4) & ~3U; }

/// Settles the encodings that Capstone 4 cannot be trusted with: those it takes from other
/// profiles, those it refuses or gets wrong, and IT, which it would remember. `instruction` comes
/// in undefined, and stays so if the model lacks it. Returns false to leave it to Capstone.
bool decode_from_bits(CpuModel model, Instruction& instruction);

}  // namespace srsim::decode
