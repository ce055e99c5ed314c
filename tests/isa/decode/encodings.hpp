#pragma once

#include <cstdint>
#include <cstdlib>
#include <random>
#include <vector>

namespace srsim::test {

/// Every 16-bit encoding but IT, which would change the meaning of the ones after it.
inline std::vector<std::uint32_t> narrow_encodings() {
  std::vector<std::uint32_t> encodings;
  for (std::uint32_t encoding = 0; encoding < 0xE800; ++encoding) {
    if (encoding >> 8 != 0xBF || encoding % 16 == 0) {
      encodings.push_back(encoding);
    }
  }
  return encodings;
}

/// SRSIM_SWEEP multiplies the size of a sample, for a deeper sweep.
inline unsigned deepened(unsigned count) {
  const char* factor = std::getenv("SRSIM_SWEEP");
  return factor != nullptr ? count * static_cast<unsigned>(std::strtoul(factor, nullptr, 10))
                           : count;
}

/// Every first halfword of a 32-bit encoding, each with `count` second halfwords. Their nibbles
/// lean to the values that encodings fix.
inline std::vector<std::uint32_t> wide_encodings(unsigned count) {
  std::mt19937 random(1);
  const auto nibble = [&random](std::uint32_t usual, std::uint32_t also_usual) {
    const auto bits = static_cast<std::uint32_t>(random());
    return bits % 4 == 0 ? usual : bits % 8 == 1 ? also_usual : bits >> 28;
  };
  std::vector<std::uint32_t> encodings;
  for (std::uint32_t first = 0xE800; first <= 0xFFFF; ++first) {
    const bool coprocessor = (first & 0xEC00) == 0xEC00;
    for (unsigned drawn = 0; drawn < count; ++drawn) {
      std::uint32_t second = nibble(0xF, 0x8) << 12;
      second |= (coprocessor ? nibble(0xA, 0xB) : nibble(0x0, 0xF)) << 8;
      second |= nibble(0x0, 0x1) << 4;
      second |= nibble(0x0, 0xF);
      encodings.push_back(first << 16 | second);
    }
  }
  return encodings;
}

/// Where the opcode is in the second halfword, so that a sample would miss whole instructions.
inline std::vector<std::uint32_t> dense_encodings() {
  std::vector<std::uint32_t> encodings;
  const auto add = [&encodings](std::uint32_t fixed, std::uint32_t free_bits) {
    std::uint32_t bits = 0;
    do {
      encodings.push_back(fixed | bits);
      bits = (bits - free_bits) & free_bits;
    } while (bits != 0);
  };
  add(0xF3AF8000, 0x000001FF);  // hints
  add(0xF3BF8F00, 0x000000FF);  // barriers
  add(0xF3818000, 0x00000CFF);  // MSR
  add(0xF3EF8100, 0x000000FF);  // MRS
  add(0xE8C12F03, 0x001000FC);  // exclusives
  add(0xE8D1F003, 0x000000F0);  // table branches
  add(0xFA01F201, 0x01FE00F0);  // DSP and multiplies
  add(0xFB012304, 0x00F000F0);  // multiplies that accumulate
  add(0xEE001A00, 0x10FF01F0);  // floating point
  add(0xEEE10A10, 0x0010F000);  // VMSR and VMRS, which has a form of its own for the flags
  add(0xEE020B10, 0x0030F000);  // VMOV to and from half a D register
  add(0xE8BD0003, 0x0000E000);  // POP with SP, LR and the PC
  return encodings;
}

}  // namespace srsim::test
