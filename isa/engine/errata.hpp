#pragma once

#include <cstdint>

#include "srsim/isa/decode/instruction.hpp"
#include "srsim/isa/engine/cpu.hpp"

// Two instructions that Unicorn 2.0.1 gets wrong, for some operands:
//   SMLAD sets Q if its two products overflow, even if the accumulator brings the sum back.
//   VCVT from fixed point rounds in FPSCR's mode, where it must round to nearest.
namespace srsim {

/// The only operand with which SMLAD's products overflow.
inline constexpr std::uint32_t kLeastHalves = 0x80008000;

constexpr bool is_smlad(const Instruction& instruction) {
  return (instruction.encoding & 0xFFF000E0) == 0xFB200000 &&
         (instruction.encoding & 0xF000) != 0xF000 && instruction.role == Role::kOrdinary;
}

/// From 32 bits: 16 are always exact.
constexpr bool is_fixed_to_float(const Instruction& instruction) {
  return (instruction.encoding & 0xFFBE0FD0) == 0xEEBA0AC0;
}

constexpr bool writes_fpscr(const Instruction& instruction) {
  return (instruction.encoding & 0xFFFF0FFF) == 0xEEE10A10;
}

constexpr bool is_directed(std::uint32_t fpscr) { return (fpscr & 3U << 22) != 0; }

/// `registers` are r0 to r14.
bool unicorn_would_err(const Instruction& instruction, const std::uint32_t* registers, Cpu& cpu);
void run_in_place_of_unicorn(const Instruction& instruction, Cpu& cpu);

}  // namespace srsim
