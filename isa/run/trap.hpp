#pragma once

#include "srsim/isa/decode/instruction.hpp"
#include "srsim/isa/system/fault.hpp"

namespace srsim {

/// An instruction that has been charged, and that the core must finish with the engine stopped.
struct Trap {
  enum class Kind { kHosted, kFault, kExclusiveStore, kEndlessLoop };
  Kind kind = Kind::kHosted;
  Instruction instruction;
  Fault fault{};
};

}  // namespace srsim
