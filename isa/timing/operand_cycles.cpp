// The instructions that end early on small operands.
#include <array>
#include <bit>

#include "srsim/isa/timing/pipeline.hpp"

namespace srsim {
namespace {

constexpr std::uint32_t kSignBit = 0x80000000;

constexpr std::uint32_t magnitude(std::uint32_t value) {
  return value >= kSignBit ? 0 - value : value;
}

constexpr int division_cycles(std::uint32_t dividend, std::uint32_t divisor, bool is_signed) {
  if (dividend == 0 || divisor == 0) {
    return 2;
  }
  int bits = is_signed
                 ? std::countl_zero(magnitude(divisor)) - std::countl_zero(magnitude(dividend))
                 : std::countl_zero(divisor) - std::countl_zero(dividend);
  if (is_signed && divisor >= kSignBit) {
    bits += (std::has_single_bit(magnitude(divisor)) ? 1 : 0) - (dividend == kSignBit ? 1 : 0);
  }
  return bits < 0 ? 3 : kLeastFullDivisionCycles + bits / int{kQuotientBitsPerCycle};
}

// A Cortex-M3 multiplies 16 bits by 16, and skips the halves that are zero.
struct HalvesCost {
  std::uint8_t multiply;
  std::uint8_t accumulate;
  bool sign_costs;  // one more if an operand is negative
};

// By Rn, then Rm: only the low half is not zero, only the high half, both.
constexpr std::array<std::array<HalvesCost, 3>, 3> kHalvesCosts = {{
    {{{3, 3, false}, {4, 5, true}, {4, 5, true}}},
    {{{4, 5, false}, {3, 5, true}, {4, 6, false}}},
    {{{4, 5, false}, {4, 6, true}, {5, 7, false}}},
}};

constexpr std::size_t halves_in_use(std::uint32_t value) {
  return value <= 0xFFFF ? 0 : (value & 0xFFFF) == 0 ? 1 : 2;
}

std::uint8_t long_multiply_cycles(const Instruction& instruction, std::uint32_t first,
                                  std::uint32_t second) {
  if (first == 0 || second == 0) {
    return 3;
  }
  const HalvesCost& cost = kHalvesCosts[halves_in_use(first)][halves_in_use(second)];
  const bool negative = instruction.signed_operands && (first | second) >= kSignBit;
  const int cycles =
      instruction.timing == TimingClass::kLongMultiply ? cost.multiply : cost.accumulate;
  return static_cast<std::uint8_t>(cycles + (negative && cost.sign_costs ? 1 : 0));
}

}  // namespace

constinit const ByLeadingZeros kDivisionCycles = [] {
  const auto with_zeros = [](std::size_t zeros) { return zeros < 32 ? kSignBit >> zeros : 0; };
  ByLeadingZeros cycles{};
  for (std::size_t row = 0; row < cycles.size(); ++row) {
    for (std::size_t column = 0; column < kNegativeDivisors; ++column) {
      cycles[row][column] =
          static_cast<std::uint8_t>(division_cycles(with_zeros(row), with_zeros(column), false));
      cycles[row][kNegativeDivisors + column] =
          static_cast<std::uint8_t>(division_cycles(with_zeros(row), ~with_zeros(column), true));
    }
  }
  return cycles;
}();

bool Pipeline::operands_matter(const Instruction& instruction) const {
  return instruction.timing == TimingClass::kDivide ||
         (model_ == CpuModel::kCortexM3 && instruction.first_operand != kNoRegister);
}

std::uint8_t Pipeline::operand_cycles(const Instruction& instruction, std::uint32_t first,
                                      std::uint32_t second) {
  if (instruction.timing == TimingClass::kDivide) {
    return static_cast<std::uint8_t>(division_cycles(first, second, instruction.signed_operands));
  }
  return long_multiply_cycles(instruction, first, second);
}

}  // namespace srsim
