#pragma once

#include "srsim/isa/decode/instruction.hpp"

// Kinds of instruction that the core treats specially.
namespace srsim {

constexpr bool writes_register(const Instruction& instruction, unsigned number) {
  return (instruction.registers_written & register_bit(number)) != 0;
}

/// `registers` are r0 to r14.
constexpr std::uint32_t lowest_address(const MemoryOperand& memory,
                                       const std::uint32_t* registers) {
  return memory.offset + (memory.base < kPc ? registers[memory.base] : 0) +
         (memory.index < kPc ? registers[memory.index] << memory.shift : 0);
}

constexpr bool is_branch(const Instruction& instruction) {
  return instruction.role == Role::kJump || instruction.role == Role::kCall ||
         instruction.role == Role::kReturn;
}

/// The register that holds the target of a BX, BLX or MOV, or kPc for any other instruction.
constexpr unsigned target_register(const Instruction& branch) {
  const bool has_one =
      !branch.has_target && branch.memory.beats == 0 && branch.timing != TimingClass::kAddPc;
  return has_one ? branch.encoding >> 3 & 15 : kPc;
}

constexpr bool branches_to_itself(const Instruction& instruction) {
  return instruction.role == Role::kJump && instruction.has_target &&
         instruction.target == instruction.address;
}

/// LDREX and STREX of any size.
constexpr bool is_exclusive(const Instruction& instruction) {
  return (instruction.encoding & 0xFFE00000) == 0xE8400000 ||
         (instruction.encoding & 0xFFE000E0) == 0xE8C00040;
}

constexpr bool is_semihosting_call(const Instruction& instruction) {
  return instruction.encoding == 0xBEAB;
}

constexpr bool is_clrex(const Instruction& instruction) {
  return (instruction.encoding & 0xFFF0D0F0) == 0xF3B08020;
}

/// Gives SP a value that need not be on the present stack. `mov sp, r7` ends a frame, and is left
/// out because unoptimised code has one in each function.
constexpr bool may_change_stacks(const Instruction& instruction) {
  constexpr std::uint32_t kMovSpR7 = 0x46BD;
  if ((instruction.encoding & 0xFFE0D000) == 0xF3808000) {
    const std::uint32_t special = instruction.encoding & 0xFF;
    return special == 8 || special == 9 || special == 20;  // MSR to MSP, PSP or CONTROL
  }
  return writes_register(instruction, kSp) && instruction.encoding != kMovSpR7 &&
         (instruction.registers_read & register_bit(kSp)) == 0;
}

constexpr bool may_deepen_stack(const Instruction& instruction) {
  const MemoryOperand& memory = instruction.memory;
  const bool pops = memory.beats != 0 && !memory.is_store && memory.offset == 0;
  const bool adds = (instruction.encoding & 0xFFFFFF80) == 0xB000;
  return writes_register(instruction, kSp) && !pops && !adds && !may_change_stacks(instruction);
}

}  // namespace srsim
