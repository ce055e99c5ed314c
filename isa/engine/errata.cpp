#include "srsim/isa/engine/errata.hpp"

#include <bit>
#include <cmath>

namespace srsim {
namespace {

unsigned register_at(const Instruction& instruction, unsigned low_bit) {
  return instruction.encoding >> low_bit & 15;
}

void convert_fixed_to_float(const Instruction& instruction, Cpu& cpu) {
  constexpr std::uint32_t kInexact = 0x10;
  const std::uint32_t code = instruction.encoding;
  const unsigned number = 2 * register_at(instruction, 12) + (code >> 22 & 1);
  const auto fraction_bits = static_cast<int>(32 - (2 * (code & 15) + (code >> 5 & 1)));
  const std::uint32_t bits = cpu.float_reg(number);
  const bool is_unsigned = (code >> 16 & 1) != 0;
  const double exact = std::ldexp(
      is_unsigned ? static_cast<double>(bits) : static_cast<std::int32_t>(bits), -fraction_bits);
  const auto rounded = static_cast<float>(exact);
  cpu.set_float_reg(number, std::bit_cast<std::uint32_t>(rounded));
  cpu.set_fpscr(cpu.fpscr() | (rounded != exact ? kInexact : 0));
}

}  // namespace

bool unicorn_would_err(const Instruction& instruction, const std::uint32_t* registers, Cpu& cpu) {
  if (is_smlad(instruction)) {
    return registers[register_at(instruction, 0)] == kLeastHalves &&
           registers[register_at(instruction, 16)] == kLeastHalves &&
           registers[register_at(instruction, 12)] >> 31 != 0;
  }
  return is_fixed_to_float(instruction) && is_directed(cpu.fpscr()) &&
         (cpu.mode().control & kControlFloatContext) != 0;
}

void run_in_place_of_unicorn(const Instruction& instruction, Cpu& cpu) {
  if (is_smlad(instruction)) {
    cpu.set_reg(register_at(instruction, 8), cpu.reg(register_at(instruction, 12)) + 0x80000000);
  } else {
    convert_fixed_to_float(instruction, cpu);
  }
}

}  // namespace srsim
