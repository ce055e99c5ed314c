#pragma once

#include <cstdint>

#include "srsim/isa/decode/instruction.hpp"

namespace srsim::decode {

enum Trait : std::uint8_t {
  kNeedsDsp = 1,
  kAccumulates = 2,  // reads its results too
  kSigned = 4,
  kAligned = 8,
  kStores = 16,
  kDescends = 32,  // a register list that ends below its base
};

/// What holds for every encoding of one of Capstone's mnemonics.
struct Mnemonic {
  TimingClass timing = TimingClass::kNone;
  std::uint8_t results = 0;  // how many of the leading operands it writes
  std::uint8_t traits = 0;
  std::uint8_t beat_size = 0;
  Role role = Role::kOrdinary;

  constexpr bool has(Trait trait) const { return (traits & trait) != 0; }
};

/// `id` is an `arm_insn`. What ARMv7E-M and FPv4-SP lack has TimingClass::kNone.
const Mnemonic& mnemonic(unsigned id);

}  // namespace srsim::decode
