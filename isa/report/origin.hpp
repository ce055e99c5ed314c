#pragma once

#include <cstdint>

#include "srsim/isa/decode/instruction.hpp"

namespace srsim {

/// The instruction to which warnings and transfers are put down.
struct Origin {
  Origin() = default;
  explicit Origin(std::uint32_t address) : pc(address) {}
  explicit Origin(const Instruction& instruction)
      : pc(instruction.address), encoding(instruction.encoding), it_state(instruction.it_state) {}

  std::uint32_t pc = 0;
  std::uint32_t encoding = 0;
  std::uint8_t it_state = 0;
};

}  // namespace srsim
