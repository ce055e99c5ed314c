#include "srsim/isa/timing/pipeline.hpp"

#include <algorithm>

namespace srsim {
namespace {

using Previous = PipelineState::Previous;

int table_cycles(CpuModel model, const Instruction& instruction) {
  using enum TimingClass;
  switch (instruction.timing) {
    case kMultiplyAccumulate:
      return model == CpuModel::kCortexM3 ? 2 : 1;
    case kLoad:
    case kStoreRegisterOffset:
    case kStoreExclusive:
    case kBranch:
    case kBranchToLr:
    case kFloatMovePair:
    case kDivide:
      return 2;
    case kLoadPair:
    case kStorePair:
    case kLoadMultiple:
    case kStoreMultiple:
    case kFloatTransfer:
      return 1 + instruction.memory.beats;
    case kBranchToRegister:
    case kFloatMultiplyAccumulate:
    case kInstructionBarrier:
      return 3;
    case kAddPc:
      return 4;
    case kLoadPc:
      return 5;
    case kTableBranch:
      return 6;
    case kLoadMultiplePc:
      return 4 + instruction.memory.beats;
    default:
      return 1;
  }
}

}  // namespace

Step Pipeline::step(const PipelineState& state, const Instruction& instruction,
                    const Outcome& outcome, unsigned fetch_wait_states) const {
  using enum TimingClass;
  const MemoryOperand& memory = instruction.memory;
  const TimingClass timing = instruction.timing;
  const bool runs = outcome.executed || !condition_matters(instruction);
  Step step;
  int cycles = runs ? std::max<int>(table_cycles(model_, instruction), outcome.operand_cycles) : 1;
  std::size_t used = 0;
  const auto adjust = [&](std::string_view reason, int by, bool before_access) {
    if (by != 0 && used < step.adjustments.size()) {
      step.adjustments[used++] = {reason, by};
    }
    cycles += by;
    step.access_cycle += before_access ? by : 0;
  };

  const bool straddles = instruction.size == 4 && instruction.address % 4 == 2;
  if (state.previous == Previous::kBranch && straddles) {
    adjust("unaligned branch target", 1, true);
  }
  if (state.previous == Previous::kBranch || instruction.address % 4 == 0 || straddles) {
    adjust("fetch wait states", static_cast<int>(fetch_wait_states), true);
  }
  if (timing == kIt && state.previous == Previous::kNarrow) {
    adjust("IT folded", -1, false);
  }
  if (runs) {
    const bool single = timing == kLoad || timing == kStore || timing == kStoreRegisterOffset;
    if (((register_bit(memory.base) | register_bit(memory.index)) & state.written) != 0) {
      adjust("address register just written", 1, true);
    } else if (single && state.previous == Previous::kLoad) {
      adjust("pipelined after a load", -1, true);
    } else if (memory.beats != 0 && !memory.is_store && state.previous == Previous::kStore) {
      adjust("load after a store", 1, true);
    }
    if (timing == kBranchToLr && (state.written & instruction.registers_read) != 0) {
      adjust("LR just written", 1, true);
    }
    if (instruction.uses_fpu) {
      adjust("waits for VDIV or VSQRT", state.divider_busy, true);
    }
    if ((instruction.floats_read & state.floats_pending) != 0) {
      adjust("floating-point result not ready", 1, true);
    }
    if (outcome.misalignment != 0) {
      adjust("unaligned access", memory.beat_size == 4 && outcome.misalignment != 2 ? 2 : 1, false);
    }
    adjust("data wait states", memory.beats * outcome.data_wait_states, false);
    step.access_cycle += timing == kStoreRegisterOffset ? 1 : 0;
  }

  step.cycles = static_cast<std::uint32_t>(cycles);
  PipelineState& next = step.next;
  next.divider_busy = static_cast<std::uint8_t>(std::max(0, state.divider_busy - cycles));
  if (!runs) {
    return step;
  }
  if ((instruction.registers_written & register_bit(15)) != 0) {
    next.previous = Previous::kBranch;
    return step;
  }
  next.written = instruction.registers_written;
  if (timing == kLoad) {
    next.previous = Previous::kLoad;
  } else if (timing == kStore && !outcome.device) {
    next.previous = Previous::kStore;
  } else if (instruction.size == 2 && memory.beats == 0) {
    next.previous = Previous::kNarrow;
  } else if (timing == kFloatArithmetic) {
    next.floats_pending = instruction.floats_written;
  } else if (timing == kFloatDivide) {
    next.divider_busy = 13;
  }
  return step;
}

bool Pipeline::condition_matters(const Instruction& instruction) const {
  return instruction.is_conditional() &&
         (table_cycles(model_, instruction) > 1 || instruction.memory.beats != 0 ||
          instruction.timing == TimingClass::kFloatDivide || operands_matter(instruction));
}

}  // namespace srsim
