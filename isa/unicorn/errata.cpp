#include "srsim/isa/unicorn/errata.hpp"

#include <bit>
#include <cmath>

namespace srsim::errata {
namespace {

void convert_fixed_to_float(const NamedOperands& operands, Cpu& cpu) {
  constexpr std::uint32_t kInexact = 0x10;
  cpu.open_float_context();
  const std::uint32_t bits = cpu.float_reg(operands.d);
  const double exact =
      std::ldexp(operands.is_unsigned ? static_cast<double>(bits) : static_cast<std::int32_t>(bits),
                 -operands.immediate);
  const auto rounded = static_cast<float>(exact);
  cpu.set_float_reg(operands.d, std::bit_cast<std::uint32_t>(rounded));
  cpu.set_fpscr(cpu.fpscr() | (rounded != exact ? kInexact : 0));
}

bool writes_basepri(const Instruction& instruction) {
  return instruction.operation == Operation::kWriteBasepri ||
         instruction.operation == Operation::kRaiseBasepri;
}

void write_basepri(const Instruction& instruction, Cpu& cpu) {
  const std::uint32_t value = cpu.reg(instruction.operands.n) & cpu.priority_mask();
  CpuMode mode = cpu.mode();
  const bool raises = value != 0 && (mode.basepri == 0 || value < mode.basepri);
  if (mode.privileged() && (raises || instruction.operation == Operation::kWriteBasepri)) {
    mode.basepri = value;
    cpu.set_mode(mode);
  }
}

bool writes_stack_pointer(const Instruction& instruction) {
  return instruction.operation == Operation::kWriteMsp ||
         instruction.operation == Operation::kWritePsp;
}

void write_stack_pointer(const Instruction& instruction, Cpu& cpu) {
  CpuMode mode = cpu.mode();
  if (mode.privileged()) {
    (instruction.operation == Operation::kWriteMsp ? mode.msp : mode.psp) =
        cpu.reg(instruction.operands.n);
    cpu.set_mode(mode);
  }
}

}  // namespace

bool unicorn_would_err(const Instruction& instruction, const std::uint32_t* registers, Cpu& cpu) {
  const NamedOperands& operands = instruction.operands;
  if (instruction.operation == Operation::kSmlad) {
    return registers[operands.m] == kLeastHalves && registers[operands.n] == kLeastHalves &&
           static_cast<std::int32_t>(registers[operands.a]) < 0;
  }
  if (writes_basepri(instruction)) {
    return (registers[operands.n] & 0xFFU & ~std::uint32_t{cpu.priority_mask()}) != 0;
  }
  if (writes_stack_pointer(instruction)) {
    return (registers[operands.n] & ~kSpBits) != 0;
  }
  return instruction.operation == Operation::kWordFixedToFloat &&
         (cpu.fpscr_for_next_instruction() & kRoundingMode) != 0;
}

void run_in_place_of_unicorn(const Instruction& instruction, Cpu& cpu) {
  constexpr std::uint32_t kSumOfLeastProducts = 0x80000000;
  const NamedOperands& operands = instruction.operands;
  if (instruction.operation == Operation::kSmlad) {
    cpu.set_reg(operands.d, cpu.reg(operands.a) + kSumOfLeastProducts);
  } else if (writes_basepri(instruction)) {
    write_basepri(instruction, cpu);
  } else if (writes_stack_pointer(instruction)) {
    write_stack_pointer(instruction, cpu);
  } else {
    convert_fixed_to_float(operands, cpu);
  }
  cpu.go_past(instruction);
}

}  // namespace srsim::errata
