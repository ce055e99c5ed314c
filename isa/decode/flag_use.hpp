#pragma once

#include <cstdint>
#include <optional>

#include "srsim/isa/decode/instruction.hpp"

// What an instruction has to do with N, Z, C and V, apart from its condition.

namespace srsim {

/// A register plus a constant, or the constant alone.
struct Term {
  std::uint8_t base = kNoRegister;
  std::uint32_t constant = 0;
};

/// An addition or a subtraction that sets all four flags.
struct Sum {
  Term left;
  Term right;
  bool subtracts = false;
  std::uint8_t destination = kNoRegister;
};

/// For ADDS, SUBS, RSBS, CMP and CMN outside an IT block, with no shift, and neither SP nor the PC.
std::optional<Sum> flag_setting_sum(const Instruction& instruction);

/// False only if it neither reads nor writes one.
bool may_use_flags(const Instruction& instruction);

/// True only if it uses no flag, not even Q or GE, and changes nothing but one register that is
/// neither SP nor the PC.
bool only_sets_register(const Instruction& instruction);

}  // namespace srsim
