#include "srsim/isa/decode/operands.hpp"

#include <capstone.h>

#include <bit>
#include <cstring>
#include <span>

#include "srsim/isa/decode/encodings.hpp"

namespace srsim::decode {
namespace {

using Operands = std::span<const cs_arm_op>;

std::uint8_t core_number(int name) {
  switch (name) {
    case ARM_REG_SP:
      return kSp;
    case ARM_REG_LR:
      return kLr;
    case ARM_REG_PC:
      return kPc;
    default:
      return name >= ARM_REG_R0 && name <= ARM_REG_R12
                 ? static_cast<std::uint8_t>(name - ARM_REG_R0)
                 : kNoRegister;
  }
}

std::uint16_t core_set(Operands operands) {
  std::uint16_t set = 0;
  for (const cs_arm_op& operand : operands) {
    if (operand.type == ARM_OP_REG) {
      set |= register_bit(core_number(operand.reg));
    }
  }
  return set;
}

std::uint32_t float_set(Operands operands) {
  std::uint32_t set = 0;
  for (const cs_arm_op& operand : operands) {
    if (operand.type != ARM_OP_REG) {
      continue;
    }
    if (operand.reg >= ARM_REG_S0 && operand.reg <= ARM_REG_S31) {
      set |= 1U << (operand.reg - ARM_REG_S0);
    } else if (operand.reg >= ARM_REG_D0 && operand.reg <= ARM_REG_D15) {
      const unsigned halves = operand.vector_index < 0 ? 3U : 1U << operand.vector_index;
      set |= halves << 2 * (operand.reg - ARM_REG_D0);
    }
  }
  return set;
}

// `adds r0, #1` and `ands r0, r1` name their destination once, and read it.
bool reads_its_destination(const cs_insn& decoded, Operands operands) {
  switch (decoded.id) {
    case ARM_INS_ADC:
    case ARM_INS_ADD:
    case ARM_INS_AND:
    case ARM_INS_ASR:
    case ARM_INS_BIC:
    case ARM_INS_EOR:
    case ARM_INS_LSL:
    case ARM_INS_LSR:
    case ARM_INS_ORR:
    case ARM_INS_ROR:
    case ARM_INS_SBC:
    case ARM_INS_SUB:
      return decoded.size == 2 && operands.size() == 2 && operands[1].shift.type == ARM_SFT_INVALID;
    default:
      return false;
  }
}

void read_registers(const cs_insn& decoded, const Mnemonic& facts, Operands operands,
                    Instruction& instruction) {
  std::size_t results = facts.results;
  if (decoded.id == ARM_INS_VMOV && operands.size() > 2) {
    instruction.timing = TimingClass::kFloatMovePair;
    results = std::popcount(float_set(operands.first(1))) == 2 ? 1 : 2;
  }
  const bool reads_all = facts.has(kAccumulates) || reads_its_destination(decoded, operands);
  const Operands sources = operands.subspan(reads_all ? 0 : results);
  instruction.registers_written = core_set(operands.first(results));
  instruction.floats_written = float_set(operands.first(results));
  instruction.registers_read = core_set(sources);
  instruction.floats_read = float_set(sources);
  if (results == 2 || (results == 1 && facts.beat_size != 0)) {
    instruction.last_result = core_number(operands[results - 1].reg);
  }
}

bool read_register_list(const cs_insn& decoded, const Mnemonic& facts, Operands operands,
                        Instruction& instruction) {
  MemoryOperand& memory = instruction.memory;
  const bool on_stack = decoded.id == ARM_INS_PUSH || decoded.id == ARM_INS_POP;
  const std::uint16_t list = core_set(operands.subspan(on_stack ? 0 : 1));
  memory.base = on_stack ? kSp : core_number(operands[0].reg);
  memory.writes_back = on_stack || std::strchr(decoded.op_str, '!') != nullptr;
  memory.beats = static_cast<std::uint8_t>(std::popcount(list));
  memory.offset = facts.has(kDescends) ? 0 - 4U * memory.beats : 0;
  instruction.registers_read = memory.is_store ? list : 0;
  instruction.registers_written = memory.is_store ? 0 : list;
  if (!memory.is_store && list != 0) {
    instruction.last_result = static_cast<std::uint8_t>(15 - std::countl_zero(list));
  }
  if (decoded.size == 2) {
    return list != 0;
  }
  const bool base_in_list = (list & register_bit(memory.base)) != 0;
  return memory.beats >= 2 && memory.base != kPc && !(memory.writes_back && base_in_list);
}

bool read_address(const cs_insn& decoded, Operands operands, Instruction& instruction) {
  std::size_t at = 0;
  while (at < operands.size() && operands[at].type != ARM_OP_MEM) {
    ++at;
  }
  if (at == operands.size()) {
    return false;
  }
  MemoryOperand& memory = instruction.memory;
  const cs_arm_op& address = operands[at];
  const bool post_indexed = at + 1 < operands.size();
  const bool pair = instruction.timing == TimingClass::kLoadPair ||
                    instruction.timing == TimingClass::kStorePair ||
                    std::popcount(float_set(operands)) == 2;
  memory.beats = pair ? 2 : 1;
  memory.base = core_number(address.mem.base);
  memory.index = core_number(address.mem.index);
  memory.shift = static_cast<std::uint8_t>(address.shift.value);
  // Capstone writes an offset of minus zero as the most negative integer.
  memory.offset = address.mem.disp == INT32_MIN ? 0 : static_cast<std::uint32_t>(address.mem.disp);
  memory.writes_back = post_indexed || std::strchr(decoded.op_str, '!') != nullptr;
  if (instruction.timing == TimingClass::kStore && memory.index != kNoRegister) {
    instruction.timing = TimingClass::kStoreRegisterOffset;
  }
  if (memory.base == kPc) {
    const bool table = instruction.timing == TimingClass::kTableBranch;
    memory.offset += table ? instruction.address + 4 : literal_base(instruction.address);
    const bool exclusive = instruction.timing == TimingClass::kLoad && memory.must_align;
    if (memory.is_store || memory.writes_back || exclusive) {
      return false;
    }
  }
  return memory.index != kPc;
}

bool read_memory(const cs_insn& decoded, const Mnemonic& facts, Operands operands,
                 Instruction& instruction) {
  MemoryOperand& memory = instruction.memory;
  memory.beat_size = facts.beat_size;
  memory.is_store = facts.has(kStores);
  memory.must_align = facts.has(kAligned);
  const bool list =
      facts.timing == TimingClass::kLoadMultiple || facts.timing == TimingClass::kStoreMultiple;
  const bool valid = list ? read_register_list(decoded, facts, operands, instruction)
                          : read_address(decoded, operands, instruction);
  instruction.registers_read |= memory.address_registers();
  if (memory.writes_back) {
    instruction.registers_written |= register_bit(memory.base);
  }
  return valid;
}

bool read_branch(const cs_insn& decoded, Operands operands, Instruction& instruction) {
  instruction.registers_written |= register_bit(kPc);
  if (instruction.role == Role::kCall) {
    instruction.registers_written |= register_bit(kLr);
  }
  if (instruction.timing == TimingClass::kBranchToRegister && operands[0].reg == ARM_REG_LR) {
    instruction.role = decoded.id == ARM_INS_BX ? Role::kReturn : Role::kCall;
    instruction.timing = TimingClass::kBranchToLr;
  }
  if (operands.back().type != ARM_OP_IMM) {
    return true;
  }
  instruction.has_target = true;
  instruction.target = static_cast<std::uint32_t>(operands.back().imm);
  if (instruction.timing == TimingClass::kCompareAndBranch) {
    instruction.tested_register = core_number(operands[0].reg);
    instruction.branches_if_zero = decoded.id == ARM_INS_CBZ;
  } else if (decoded.detail->arm.cc != ARM_CC_AL && decoded.detail->arm.cc != ARM_CC_INVALID) {
    instruction.condition = static_cast<std::uint8_t>(decoded.detail->arm.cc - ARM_CC_EQ);
  } else {
    return true;
  }
  return instruction.it_state == 0;
}

// A load, MOV or ADD whose destination is the PC.
bool read_write_to_pc(const cs_insn& decoded, Operands operands, Instruction& instruction) {
  const MemoryOperand& memory = instruction.memory;
  bool returns = memory.base == kSp;
  if (instruction.timing == TimingClass::kLoadMultiple) {
    instruction.timing = TimingClass::kLoadMultiplePc;
  } else if (decoded.id == ARM_INS_LDR) {
    instruction.timing = TimingClass::kLoadPc;
  } else if (decoded.size == 2 && decoded.id == ARM_INS_MOV) {
    returns = operands[1].reg == ARM_REG_LR;
    instruction.timing = returns ? TimingClass::kBranchToLr : TimingClass::kBranchToRegister;
  } else if (decoded.size == 2 && decoded.id == ARM_INS_ADD) {
    instruction.timing = TimingClass::kAddPc;
  } else {
    return false;
  }
  instruction.role = returns ? Role::kReturn : Role::kJump;
  return true;
}

}  // namespace

bool read_operands(const cs_insn& decoded, const Mnemonic& facts, Instruction& instruction) {
  const Operands operands(decoded.detail->arm.operands, decoded.detail->arm.op_count);
  if (operands.size() < facts.results) {
    return false;
  }
  instruction.role = facts.role;
  instruction.timing = facts.timing;
  instruction.uses_fpu = facts.timing >= TimingClass::kFloatMove;
  read_registers(decoded, facts, operands, instruction);
  if (facts.beat_size != 0 && !read_memory(decoded, facts, operands, instruction)) {
    return false;
  }
  if (facts.timing == TimingClass::kFloatTransfer && instruction.memory.beats == 1) {
    instruction.timing =
        instruction.memory.is_store ? TimingClass::kFloatStore : TimingClass::kFloatLoad;
  }
  if (facts.timing == TimingClass::kDivide || facts.timing == TimingClass::kLongMultiply ||
      facts.timing == TimingClass::kLongMultiplyAccumulate) {
    instruction.first_operand = field(instruction.encoding, 16, 4);
    instruction.second_operand = field(instruction.encoding, 0, 4);
    instruction.signed_operands = facts.has(kSigned);
  }
  if (facts.role == Role::kJump || facts.role == Role::kCall) {
    return read_branch(decoded, operands, instruction);
  }
  if (instruction.writes(kPc)) {
    return read_write_to_pc(decoded, operands, instruction);
  }
  // No 32-bit instruction may take the PC as data.
  const bool reads_pc = (core_set(operands) & register_bit(kPc)) != 0;
  return !reads_pc || decoded.size == 2 || decoded.id == ARM_INS_ADDW || decoded.id == ARM_INS_SUBW;
}

}  // namespace srsim::decode
