#include "srsim/isa/decode/traits.hpp"

#include <array>

#include "srsim/isa/decode/encodings.hpp"

namespace srsim::decode {
namespace {

struct OperationRow {
  std::uint32_t mask;
  std::uint32_t bits;
  Operation operation;
};

/// The first row that matches counts.
constexpr auto kOperationRows = std::to_array<OperationRow>({
    {0xFFF00000, 0xE8500000, Operation::kLoadExclusive},
    {0xFFF000E0, 0xE8D00040, Operation::kLoadExclusive},  // of a byte or a halfword
    {0xFFF00000, 0xE8400000, Operation::kStoreExclusive},
    {0xFFF000E0, 0xE8C00040, Operation::kStoreExclusive},
    {0xFFF0D0F0, 0xF3B08020, Operation::kClearExclusive},
    {0xFFFFFFFF, 0x0000BEAB, Operation::kSemihostingCall},
    {0xFFF0F0E0, 0xFB20F000, Operation::kOther},  // SMUAD
    {0xFFF000E0, 0xFB200000, Operation::kSmlad},
    {0xFFBE0FD0, 0xEEBA0AC0, Operation::kWordFixedToFloat},
    {0xFFFF0FFF, 0xEEE10A10, Operation::kWriteFpscr},
    {0xFFE0D0FF, 0xF3808008, Operation::kWriteMsp},
    {0xFFE0D0FF, 0xF3808009, Operation::kWritePsp},
    {0xFFE0D0FF, 0xF3808011, Operation::kWriteBasepri},
    {0xFFE0D0FF, 0xF3808012, Operation::kRaiseBasepri},
});

Operation operation_of(const Instruction& instruction) {
  for (const OperationRow& row : kOperationRows) {
    if ((instruction.encoding & row.mask) == row.bits) {
      return row.operation;
    }
  }
  return Operation::kOther;
}

NamedOperands operands_of(const Instruction& instruction) {
  const std::uint32_t code = instruction.encoding;
  switch (instruction.operation) {
    case Operation::kStoreExclusive:
      return {.d = field(code, instruction.memory.beat_size == 4 ? 8 : 0, 4),
              .t = field(code, 12, 4)};
    case Operation::kSmlad:
      return {.d = field(code, 8, 4),
              .n = field(code, 16, 4),
              .m = field(code, 0, 4),
              .a = field(code, 12, 4)};
    case Operation::kWriteMsp:
    case Operation::kWritePsp:
    case Operation::kWriteBasepri:
    case Operation::kRaiseBasepri:
      return {.n = field(code, 16, 4)};
    case Operation::kWordFixedToFloat:
      return {
          .d = static_cast<std::uint8_t>(2 * field(code, 12, 4) + field(code, 22, 1)),
          .immediate = static_cast<std::uint8_t>(32 - (2 * field(code, 0, 4) + field(code, 5, 1))),
          .is_unsigned = field(code, 16, 1) != 0};
    default:
      return {.immediate = instruction.role == Role::kBkpt ? field(code, 0, 8) : std::uint8_t{0}};
  }
}

StackEffect stack_effect_of(const Instruction& instruction) {
  const std::uint32_t code = instruction.encoding;
  if ((code & 0xFFE0D000) == 0xF3808000) {
    const std::uint8_t special = field(code, 0, 8);
    const bool is_msp_psp_or_control = special == 8 || special == 9 || special == 20;
    return is_msp_psp_or_control ? StackEffect::kMaySwitch : StackEffect::kNone;
  }
  if (!instruction.writes(kSp)) {
    return StackEffect::kNone;
  }
  // `mov sp, r7` ends a frame, and unoptimised code has one in each function.
  constexpr std::uint32_t kMovSpR7 = 0x46BD;
  if (code != kMovSpR7 && (instruction.registers_read & register_bit(kSp)) == 0) {
    return StackEffect::kMaySwitch;
  }
  const MemoryOperand& memory = instruction.memory;
  const bool pops = memory.beats != 0 && !memory.is_store && memory.offset == 0;
  const bool adds = (code & 0xFFFFFF80) == 0xB000;
  return pops || adds ? StackEffect::kNone : StackEffect::kMayDeepen;
}

bool may_misalign_sp(const Instruction& instruction) {
  const MemoryOperand& memory = instruction.memory;
  const bool moves_by_words = (instruction.encoding & 0xFFFFFF00) == 0xB000 ||  // ADD and SUB
                              (memory.must_align && memory.writes_back && memory.base == kSp);
  return instruction.writes(kSp) && !moves_by_words;
}

bool is_unprivileged_access(const Instruction& instruction) {
  const std::uint32_t code = instruction.encoding;
  return (code & 0xFE800F00) == 0xF8000E00 && field(code, 16, 4) != kPc;
}

}  // namespace

void add_traits(Instruction& instruction) {
  if (instruction.role != Role::kUndefined && instruction.role != Role::kCoprocessor) {
    instruction.operation = operation_of(instruction);
    instruction.operands = operands_of(instruction);
    instruction.stack_effect = stack_effect_of(instruction);
    instruction.may_misalign_sp = may_misalign_sp(instruction);
    instruction.memory.is_unprivileged = is_unprivileged_access(instruction);
  }
}

}  // namespace srsim::decode
