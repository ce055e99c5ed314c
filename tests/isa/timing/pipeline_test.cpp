// What the engines take for granted of the model, on seeded random code.
#include "srsim/isa/timing/pipeline.hpp"

#include <gtest/gtest.h>

#include <optional>
#include <random>
#include <set>

#include "srsim/isa/decode/decoder.hpp"
#include "srsim/isa/timing/cycle_table.hpp"

namespace srsim {
namespace {

class PipelineProperties : public testing::TestWithParam<CpuModel> {
 protected:
  /// Calls `visit(state, instruction, outcome, step)` for each instruction of a random run.
  template <typename Visit>
  void walk(unsigned wait_states, Visit visit) {
    Decoder decoder(GetParam());
    std::mt19937 random(3);
    const auto bits = [&random] { return static_cast<std::uint32_t>(random()); };
    PipelineState state;
    std::uint32_t address = 0;
    std::uint8_t it_state = 0;
    for (int drawn = 0; drawn < 40000; ++drawn) {
      const std::uint32_t kind = bits() % 16;
      const std::uint32_t encoding = kind == 0   ? 0xBF00 | (bits() & 0xFF)
                                     : kind == 1 ? 0xEE000A00 | (bits() & 0xFFF0EF)
                                     : kind < 8  ? 0xE8000000 + bits() % 0x18000000
                                                 : bits() % 0xE800;
      const Instruction instruction = decoder.decode(address, encoding, it_state);
      if (instruction.timing == TimingClass::kNone) {
        continue;
      }
      Outcome outcome;
      outcome.executed = !instruction.is_conditional() || bits() % 2 == 0;
      outcome.data_wait_states = static_cast<std::uint16_t>(wait_states);
      const Step step = pipeline_.step(state, instruction, outcome, wait_states);
      visit(state, instruction, outcome, step);
      const bool branches = outcome.executed && instruction.registers_written >> 15 != 0;
      address = branches ? bits() & 0xFFFE : address + instruction.size;
      it_state = instruction.next_it_state;
      state = step.next;
    }
  }

  Pipeline pipeline_{GetParam()};
};

TEST_P(PipelineProperties, TheReasonsAccountForEveryCycleBeyondTheTable) {
  for (const unsigned wait_states : {0U, 3U}) {
    walk(wait_states, [](const PipelineState&, const Instruction& instruction,
                         const Outcome& outcome, const Step& step) {
      int cycles = outcome.executed ? table_cycles(GetParam(), instruction) : 1;
      for (const Adjustment& adjustment : step.adjustments) {
        cycles += adjustment.cycles;
        ASSERT_EQ(adjustment.reason.empty(), adjustment.cycles == 0);
      }
      ASSERT_GE(cycles, 0);
      ASSERT_EQ(static_cast<int>(step.cycles), cycles) << std::hex << instruction.encoding;
    });
  }
}

TEST_P(PipelineProperties, AConditionThatDoesNotMatterChangesNothing) {
  int checked = 0;
  Instruction skipped;
  std::optional<PipelineState> had_it_run;
  walk(0, [&](const PipelineState& state, const Instruction& instruction, const Outcome& outcome,
              const Step& step) {
    if (had_it_run && !Pipeline::can_delay(skipped, instruction)) {
      const Step other = pipeline_.step(*had_it_run, instruction, outcome, 0);
      ASSERT_EQ(other.cycles, step.cycles);
      ASSERT_TRUE(other.next == step.next);
      ++checked;
    }
    had_it_run.reset();
    if (!outcome.executed && !pipeline_.condition_matters(instruction)) {
      const Step executed = pipeline_.step(state, instruction, {}, 0);
      ASSERT_EQ(executed.cycles, step.cycles);
      skipped = instruction;
      had_it_run = executed.next;
    }
  });
  EXPECT_GT(checked, 100);
}

TEST_P(PipelineProperties, ATakenBranchLeavesOneOfAFewStates) {
  std::set<PipelineState> states;
  walk(0, [&states](const PipelineState&, const Instruction&, const Outcome&, const Step& step) {
    if (step.next.previous == PipelineState::Previous::kBranch && step.next.divider_busy == 0) {
      states.insert(step.next);
    }
  });
  EXPECT_GE(states.size(), 1U);
  EXPECT_LE(states.size(), 4U);
}

INSTANTIATE_TEST_SUITE_P(Timing, PipelineProperties,
                         testing::Values(CpuModel::kCortexM4F, CpuModel::kCortexM3));

}  // namespace
}  // namespace srsim
