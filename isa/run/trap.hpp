#pragma once

#include "srsim/isa/decode/instruction.hpp"
#include "srsim/isa/system/fault.hpp"

namespace srsim {

/// An instruction that has been charged, and that the core must finish with the engine stopped.
struct Trap {
  enum class Kind {
    kHosted,
    kFault,
    /// If the fault has to wait, the instruction has not been charged, and is still to run.
    kLazySaveFault,
    kExclusiveStore,
    kEndlessLoop,
  };
  Kind kind = Kind::kHosted;
  Instruction instruction;
  Fault fault{};
};

}  // namespace srsim
