#pragma once

#include <cstdint>

#include "srsim/isa/decode/instruction.hpp"
#include "srsim/isa/unicorn/cpu.hpp"

// Instructions that Unicorn 2.0.1 to 2.1.4 get wrong, for some operands:
//   SMLAD sets Q if its two products overflow, even if the accumulator brings the sum back.
//   VCVT from fixed point rounds in FPSCR's mode, where it must round to nearest.
//   MSR keeps all 8 bits of BASEPRI, of which a chip may have fewer.
//   MSR keeps the two low bits of MSP and PSP. So does any write to SP, which the engines mend.
namespace srsim::errata {

/// The only operand with which SMLAD's products overflow.
inline constexpr std::uint32_t kLeastHalves = 0x80008000;
/// FPSCR.RMode, which is 0 for rounding to nearest.
inline constexpr std::uint32_t kRoundingMode = 3U << 22;

/// `registers` are r0 to r14.
bool unicorn_would_err(const Instruction& instruction, const std::uint32_t* registers, Cpu& cpu);
/// Runs such an instruction, and goes past it. The processor is stopped.
void run_in_place_of_unicorn(const Instruction& instruction, Cpu& cpu);

}  // namespace srsim::errata
