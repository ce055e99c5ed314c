#pragma once

#include "srsim/isa/decode/instruction.hpp"

namespace srsim::decode {

/// Fills in the operation, its operands and the effect on the stack, from all the rest.
void add_traits(Instruction& instruction);

}  // namespace srsim::decode
