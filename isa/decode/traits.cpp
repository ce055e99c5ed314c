#include "srsim/isa/decode/traits.hpp"

#include "srsim/isa/decode/encodings.hpp"

namespace srsim::decode {
namespace {

struct OperationRow {
  Pattern pattern;
  Operation operation;
};

/// The first row that matches counts.
constexpr OperationRow kOperationRows[] = {
    {"1110 1000 0101 nnnn tttt xxxx iiii iiii", Operation::kLoadExclusive},
    {"1110 1000 1101 nnnn tttt xxxx 010h xxxx", Operation::kLoadExclusive},  // byte or halfword
    {"1110 1000 0100 nnnn tttt dddd iiii iiii", Operation::kStoreExclusive},
    {"1110 1000 1100 nnnn tttt xxxx 010h dddd", Operation::kStoreExclusive},
    {"1111 0011 1011 xxxx 10x0 xxxx 0010 xxxx", Operation::kClearExclusive},
    {"1011 1110 1010 1011", Operation::kSemihostingCall},
    {"1111 1011 0010 nnnn 1111 dddd 000x mmmm", Operation::kOther},  // SMUAD
    {"1111 1011 0010 nnnn aaaa dddd 000x mmmm", Operation::kSmlad},
    {"1110 1110 1d11 101u dddd 1010 11i0 iiii", Operation::kWordFixedToFloat},
    {"1110 1110 1110 0001 tttt 1010 0001 0000", Operation::kWriteFpscr},
    {"1111 0011 100x nnnn 10x0 mmxx 0000 1000", Operation::kWriteMsp},
    {"1111 0011 100x nnnn 10x0 mmxx 0000 1001", Operation::kWritePsp},
    {"1111 0011 100x nnnn 10x0 mmxx 0001 0001", Operation::kWriteBasepri},
    {"1111 0011 100x nnnn 10x0 mmxx 0001 0010", Operation::kRaiseBasepri},
};

constexpr Pattern kWriteControl = "1111 0011 100x nnnn 10x0 mmxx 0001 0100";
constexpr Pattern kAddToSp = "1011 0000 0iii iiii";
constexpr Pattern kAdjustSp = "1011 0000 siii iiii";  // ADD and SUB
constexpr Pattern kMovSpR7 = "0100 0110 1011 1101";
constexpr Pattern kUnprivilegedAccess = "1111 100s 0wwl nnnn tttt 1110 iiii iiii";

Operation operation_of(const Instruction& instruction) {
  for (const OperationRow& row : kOperationRows) {
    if (row.pattern.matches(instruction.encoding)) {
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
  if (instruction.operation == Operation::kWriteMsp ||
      instruction.operation == Operation::kWritePsp || kWriteControl.matches(code)) {
    return StackEffect::kMaySwitch;
  }
  if (!instruction.writes(kSp)) {
    return StackEffect::kNone;
  }
  // `mov sp, r7` ends a frame, and unoptimised code has one in each function.
  if (!kMovSpR7.matches(code) && (instruction.registers_read & register_bit(kSp)) == 0) {
    return StackEffect::kMaySwitch;
  }
  const MemoryOperand& memory = instruction.memory;
  const bool pops = memory.beats != 0 && !memory.is_store && memory.offset == 0;
  return pops || kAddToSp.matches(code) ? StackEffect::kNone : StackEffect::kMayDeepen;
}

bool may_misalign_sp(const Instruction& instruction) {
  const MemoryOperand& memory = instruction.memory;
  const bool moves_by_words = kAdjustSp.matches(instruction.encoding) ||
                              (memory.must_align && memory.writes_back && memory.base == kSp);
  return instruction.writes(kSp) && !moves_by_words;
}

bool is_unprivileged_access(const Instruction& instruction) {
  const std::uint32_t code = instruction.encoding;
  return kUnprivilegedAccess.matches(code) && field(code, 16, 4) != kPc;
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
