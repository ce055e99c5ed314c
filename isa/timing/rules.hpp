#pragma once

#include "srsim/isa/timing/pipeline.hpp"

namespace srsim::timing {

/// How much later, or earlier, an instruction can start because of the one before it.
/// A wait for the FPU runs beside a stall of an access, so the longer one counts.
Adjustment start_rule(CpuModel model, const PipelineState& state, const Instruction& instruction,
                      const Outcome& outcome);

/// Notes what the rules will ask about an executed instruction that is no taken branch.
void remember(CpuModel model, const Instruction& instruction, const Outcome& outcome,
              PipelineState& next);

constexpr bool is_literal_load(const Instruction& instruction) {
  return instruction.memory.base == kPc;
}

}  // namespace srsim::timing
