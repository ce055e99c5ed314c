// An instruction is decoded while the one before it executes. So a step plays the last cycles of
// the instruction before, until the new one can start, and leaves the new one's last cycles to the
// step after it.
#include "srsim/isa/timing/pipeline.hpp"

#include <algorithm>

#include "srsim/isa/timing/cycle_table.hpp"
#include "srsim/isa/timing/rules.hpp"

namespace srsim {
namespace {

using Previous = PipelineState::Previous;
using enum TimingClass;

constexpr int kBranchRefillCycles = 2;  // the target's fetch, and its decoding
constexpr int kFetchesToFillQueue = 3;

/// One step under way.
class Passage {
 public:
  Passage(const PipelineState& state, const Instruction& instruction, bool runs,
          unsigned wait_states)
      : state_(state), instruction_(instruction), runs_(runs), wait_states_(wait_states) {}

  void adjust(const Adjustment& adjustment) {
    if (adjustment.cycles != 0) {
      step_.adjustments[adjustments_++] = adjustment;
      added_ += adjustment.cycles;
    }
  }

  /// Plays cycles until the instruction has been fetched and decoded, and `rule` lets it start.
  void start(const Adjustment& rule) {
    const int earliest = state_.cycles_left + rule.cycles;
    int cycle = 0;
    if (state_.previous == Previous::kBranch) {
      queue_.top_up(0);
      queue_.tick(wait_states_);
      queue_.pop(1);
      ++cycle;
    }
    for (bool decoded = false; !decoded || cycle < earliest; ++cycle) {
      if (!decoded && queue_.halfwords(skipped()) >= halfwords()) {
        decoded = true;
        fetch_on_decode(state_.cycles_left > 1 && state_.previous != Previous::kBranch &&
                        cycle < state_.cycles_left);
      } else {
        queue_.top_up(decoded && redirects_early() ? 0 : skipped());
      }
      it_in_reach_ = queue_.halfwords(skipped()) > halfwords();
      queue_.tick(wait_states_, cycle == 0 && state_.previous == Previous::kLiteralLoad);
    }
    adjust(rule);
    adjust({fetch_stall_reason(), cycle - earliest});
    if (!redirects_early()) {
      queue_.pop((skipped() + halfwords()) / 2);
    }
    step_.access_cycle = added_;
  }

  /// A literal load shares its memory with the fetches. It waits for one that is under way, and
  /// holds up the next. Returns the cycles played.
  int share_memory_with_fetch(int own_wait_states) {
    int waited = 0;
    for (; queue_.is_waiting(wait_states_); ++waited) {
      play(1, true);
    }
    adjust({timing::kLiteralWaits.name, waited});
    play(own_wait_states, true);
    return own_wait_states;
  }

  void leave_by_branch(int cycles) {
    if (!redirects_early()) {
      for (int cycle = 1; cycle < cycles - kBranchRefillCycles; ++cycle) {
        queue_.tick(wait_states_);
      }
      queue_.redirect();
      queue_.tick(wait_states_);
    }
    step_.next.previous = Previous::kBranch;
    step_.next.cycles_left = kBranchRefillCycles;
  }

  void leave_in_sequence(int cycles) {
    // More cycles than fill the queue make no difference to the next step.
    const int left = std::min(cycles, kFetchesToFillQueue * static_cast<int>(wait_states_ + 1));
    play(cycles - left, false);
    step_.next.cycles_left = static_cast<std::uint16_t>(left);
    const bool simple = instruction_.timing == kAlu || instruction_.timing == kNop;
    if (simple && instruction_.size == 2 && instruction_.it_state == 0 && it_in_reach_) {
      step_.next.previous = Previous::kNarrow;
    }
  }

  Step finish(int cycles_in_table) {
    const int cycles = cycles_in_table + added_;
    step_.cycles = static_cast<std::uint32_t>(cycles);
    step_.next.queue = queue_;
    step_.next.divider_busy = static_cast<std::uint8_t>(
        runs_ && instruction_.timing == kFloatDivide ? kFloatDivideCycles - 1
                                                     : std::max(0, state_.divider_busy - cycles));
    return step_;
  }

  bool waits_for_lr() const {
    return instruction_.timing == kBranchToLr && (state_.written & register_bit(kLr)) != 0;
  }

 private:
  int skipped() const { return instruction_.address % 4 == 2 ? 1 : 0; }
  int halfwords() const { return instruction_.size / 2; }

  bool target_known_in_decode() const {
    return instruction_.timing == kBranch ||
           (instruction_.timing == kBranchToLr && !waits_for_lr());
  }
  bool redirects_early() const { return runs_ && target_known_in_decode(); }

  void fetch_on_decode(bool behind_a_long_instruction) {
    if (redirects_early()) {
      queue_.redirect();
    } else if (target_known_in_decode()) {
      queue_.fetch_in_vain();
    } else {
      // The core counts on the room that this instruction frees only if it can leave at once.
      queue_.top_up(skipped(), behind_a_long_instruction ? 0 : halfwords());
    }
  }

  void play(int cycles, bool memory_is_taken) {
    for (int cycle = 0; cycle < cycles; ++cycle) {
      queue_.top_up((skipped() + halfwords()) % 2);
      queue_.tick(wait_states_, memory_is_taken);
    }
  }

  std::string_view fetch_stall_reason() const {
    if (wait_states_ != 0) {
      return timing::kFetchWaitStates.name;
    }
    return state_.previous == Previous::kBranch ? timing::kUnalignedTarget.name
                                                : timing::kQueueEmpty.name;
  }

  const PipelineState& state_;
  const Instruction& instruction_;
  bool runs_;
  unsigned wait_states_;
  PrefetchQueue queue_ = state_.queue;
  Step step_;
  std::size_t adjustments_ = 0;
  int added_ = 0;
  bool it_in_reach_ = false;
};

/// The IT went through the pipeline together with the instruction before it.
Step fold_it(const PipelineState& state, const Instruction& instruction) {
  Step step{.next = state, .adjustments = {{{timing::kFoldedIt.name, -1}}}};
  step.next.previous = Previous::kOther;
  step.next.queue.pop(instruction.address % 4 == 2 ? 1 : 0);
  return step;
}

int extra_transfers(const MemoryOperand& memory, unsigned misalignment) {
  if (misalignment == 0) {
    return 0;
  }
  return memory.beat_size == 4 && misalignment != 2 ? 2 : 1;
}

}  // namespace

Step Pipeline::step(const PipelineState& state, const Instruction& instruction,
                    const Outcome& outcome, unsigned fetch_wait_states) const {
  if (instruction.timing == kIt && state.previous == Previous::kNarrow) {
    return fold_it(state, instruction);
  }
  const bool runs = outcome.executed || !condition_matters(instruction);
  Passage passage(state, instruction, runs, fetch_wait_states);
  if (!runs) {
    passage.start({});
    passage.leave_in_sequence(1);
    return passage.finish(1);
  }

  passage.start(timing::start_rule(model_, state, instruction, outcome));
  const int in_table = std::max<int>(table_cycles(model_, instruction), outcome.operand_cycles);
  const int data_waits = instruction.memory.beats * outcome.data_wait_states;
  int cycles = in_table;
  for (const Adjustment& longer :
       {Adjustment{timing::kLrJustWritten.name, passage.waits_for_lr() ? 1 : 0},
        Adjustment{timing::kUnalignedAccess.name,
                   extra_transfers(instruction.memory, outcome.misalignment)},
        Adjustment{timing::kDataWaitStates.name, data_waits}}) {
    passage.adjust(longer);
    cycles += longer.cycles;
  }
  if (timing::is_literal_load(instruction)) {
    cycles -= passage.share_memory_with_fetch(data_waits);
  }

  if ((instruction.registers_written & register_bit(kPc)) != 0 ||
      instruction.timing == kInstructionBarrier) {
    passage.leave_by_branch(cycles);
    return passage.finish(in_table);
  }
  passage.leave_in_sequence(cycles);
  Step step = passage.finish(in_table);
  if (outcome.executed) {
    timing::remember(model_, instruction, outcome, step.next);
  }
  // A store's last transfer is in its last cycle.
  step.access_cycle += instruction.memory.is_store ? in_table - instruction.memory.beats : 0;
  return step;
}

bool Pipeline::condition_matters(const Instruction& instruction) const {
  return instruction.is_conditional() && (table_cycles(model_, instruction) > 1 ||
                                          instruction.memory.beats != 0 || instruction.uses_fpu);
}

bool Pipeline::can_delay(const Instruction& instruction, const Instruction& next) {
  const std::uint16_t needed_early =
      next.timing == kBranchToLr ? register_bit(kLr) : next.memory.address_registers();
  return (instruction.registers_written & needed_early) != 0;
}

}  // namespace srsim
