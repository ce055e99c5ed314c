#pragma once

#include "srsim/isa/decode/instruction.hpp"
#include "srsim/isa/decode/mnemonics.hpp"

struct cs_insn;

namespace srsim::decode {

/// Fills in an instruction from Capstone's operands. Capstone's own lists of the registers read
/// and written have gaps, so they are not used. Returns false if the manual calls the operands
/// unpredictable in a way that would hide a branch or an address.
bool read_operands(const cs_insn& decoded, const Mnemonic& facts, Instruction& instruction);

}  // namespace srsim::decode
