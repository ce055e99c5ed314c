#pragma once

#include <array>
#include <string_view>

#include "srsim/isa/timing/pipeline.hpp"

namespace srsim::timing {

/// A reason for which an instruction departs from its cost in the cycle table. Profiles show the
/// name. docs/timing.md explains each rule, and says what its sources are.
struct Rule {
  std::string_view name;
  std::string_view source;
};

// clang-format off
inline constexpr Rule kWaitsForDivider{"waits for VDIV or VSQRT",          "manual"};
inline constexpr Rule kFloatNotReady{"floating-point result not ready",    "manual"};
inline constexpr Rule kAddressJustWritten{"address register just written", "manual, `add_ldr_deps`"};
inline constexpr Rule kLoadAfterStore{"load after a store",                "jnk0le; not measured for floating point"};
inline constexpr Rule kLoadAfterStoreOfAddress{"load after a store that wrote its address",
                                                                           "their sum; not measured"};
inline constexpr Rule kPipelined{"pipelined after a load",                 "manual, jnk0le"};
inline constexpr Rule kHiddenNop{"NOP hidden by an access",                "jnk0le, `ldr_deps`"};
inline constexpr Rule kFoldedIt{"IT folded",                               "`it_fold`"};
inline constexpr Rule kLrJustWritten{"LR just written",                    "`bl_blx_bx_mov_pc_lr`"};
inline constexpr Rule kUnalignedAccess{"unaligned access",                 "`ldr_str_unaligned`"};
inline constexpr Rule kDataWaitStates{"data wait states",                  "the map"};
inline constexpr Rule kUnalignedTarget{"unaligned branch target",          "`piq_narrow_b_to_unaligned`"};
inline constexpr Rule kQueueEmpty{"prefetch queue empty",                  "`add_ldr_and_length_variant`, `misspredicted_branch_sequences`"};
inline constexpr Rule kFetchWaitStates{"fetch wait states",                "the CC2652's recordings"};
inline constexpr Rule kLiteralWaits{"literal waits for a fetch",           "the CC2652's `ldr_literal`"};
// clang-format on

inline constexpr std::array kRules{kWaitsForDivider,
                                   kFloatNotReady,
                                   kAddressJustWritten,
                                   kLoadAfterStore,
                                   kLoadAfterStoreOfAddress,
                                   kPipelined,
                                   kHiddenNop,
                                   kFoldedIt,
                                   kLrJustWritten,
                                   kUnalignedAccess,
                                   kDataWaitStates,
                                   kUnalignedTarget,
                                   kQueueEmpty,
                                   kFetchWaitStates,
                                   kLiteralWaits};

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
