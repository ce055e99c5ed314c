#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <string>

#include "srsim/isa/decode/instruction.hpp"
#include "srsim/memmap/map.hpp"

namespace srsim::decode {

/// Bits from the highest down: '0' and '1' must match, and a letter is free. A 16-bit pattern
/// matches no 32-bit instruction.
class Pattern {
 public:
  consteval Pattern(const char* text) {
    for (; *text != '\0'; ++text) {
      if (*text != ' ') {
        free_ = free_ << 1 | (*text != '0' && *text != '1' ? 1 : 0);
        value_ = value_ << 1 | (*text == '1' ? 1 : 0);
      }
    }
  }
  constexpr bool matches(std::uint32_t encoding) const { return (encoding & ~free_) == value_; }

 private:
  std::uint32_t free_ = 0;
  std::uint32_t value_ = 0;
};

template <std::size_t N>
bool matches_any(const Pattern (&patterns)[N], std::uint32_t encoding) {
  return std::any_of(patterns, patterns + N, [=](Pattern p) { return p.matches(encoding); });
}

constexpr std::uint8_t field(std::uint32_t encoding, unsigned lowest_bit, unsigned width) {
  return static_cast<std::uint8_t>((encoding >> lowest_bit) & ((1U << width) - 1));
}

/// The twelve bits i:imm3:imm8 of a 32-bit instruction.
constexpr std::uint32_t plain_immediate(std::uint32_t encoding) {
  return (encoding >> 15 & 0x800) | (encoding >> 4 & 0x700) | (encoding & 0xFF);
}

/// The manual's ThumbExpandImm of those.
constexpr std::uint32_t modified_immediate(std::uint32_t encoding) {
  constexpr std::array<std::uint32_t, 4> kRepeats{1, 0x00010001, 0x01000100, 0x01010101};
  const std::uint32_t bits = plain_immediate(encoding);
  return bits < 0x400 ? (bits & 0xFF) * kRepeats[bits >> 8]
                      : std::rotr(0x80 | (bits & 0x7F), static_cast<int>(bits >> 7));
}

/// The PC as a literal load sees it.
constexpr std::uint32_t literal_base(std::uint32_t address) { return (address + 4) & ~3U; }

/// Settles the encodings that Capstone cannot be trusted with: those it takes from other
/// profiles, those it refuses or gets wrong, and IT, which it would remember. `instruction` comes
/// in undefined, and stays so if the model lacks it. Returns false to leave it to Capstone.
bool decode_from_bits(CpuModel model, Instruction& instruction);

bool is_udf(std::uint32_t encoding);

/// The disassembly of the few encodings that Capstone 4 and 5 spell differently, as 4 does.
/// Empty for all others.
std::string text_from_bits(const Instruction& instruction);

}  // namespace srsim::decode
