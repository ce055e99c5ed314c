// The instructions that end early on small operands.
#include <bit>

#include "srsim/isa/timing/pipeline.hpp"

namespace srsim {
namespace {

constexpr std::uint32_t kSignBit = 0x80000000;

constexpr std::uint32_t magnitude(std::uint32_t value) {
  return value >= kSignBit ? 0 - value : value;
}

// The divider finds four bits of the quotient in each cycle.
int division_cycles(std::uint32_t dividend, std::uint32_t divisor, bool is_signed) {
  if (dividend == 0 || divisor == 0) {
    return 2;
  }
  int bits = is_signed
                 ? std::countl_zero(magnitude(divisor)) - std::countl_zero(magnitude(dividend))
                 : std::countl_zero(divisor) - std::countl_zero(dividend);
  if (is_signed && divisor >= kSignBit) {
    bits += (std::has_single_bit(magnitude(divisor)) ? 1 : 0) - (dividend == kSignBit ? 1 : 0);
  }
  return bits < 0 ? 3 : 5 + bits / 4;
}

}  // namespace

bool Pipeline::operands_matter(const Instruction& instruction) const {
  return instruction.timing == TimingClass::kDivide ||
         (model_ == CpuModel::kCortexM3 && instruction.first_operand != kNoRegister);
}

std::uint8_t Pipeline::operand_cycles(const Instruction& instruction, std::uint32_t first,
                                      std::uint32_t second) const {
  if (instruction.timing == TimingClass::kDivide) {
    return static_cast<std::uint8_t>(division_cycles(first, second, instruction.signed_operands));
  }
  return instruction.timing == TimingClass::kLongMultiply ? 4 : 5;
}

}  // namespace srsim
