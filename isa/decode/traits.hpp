#pragma once

#include "srsim/isa/decode/instruction.hpp"

namespace srsim::decode {

/// Fills in the operation, its operands, the effects on SP and an access's privilege.
void add_traits(Instruction& instruction);

}  // namespace srsim::decode
