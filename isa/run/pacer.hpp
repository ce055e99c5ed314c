#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "srsim/isa/clock/clock.hpp"

namespace srsim {

/// Gives a running engine one budget after another, and says when it must stop or take single
/// steps.
class Pacer {
 public:
  explicit Pacer(Clock& clock) : clock_(clock) {}

  /// Before the engine starts. It will stop at this count of instructions at the latest. True if it
  /// is to take single steps.
  bool begin(std::uint64_t instruction_limit) {
    constexpr std::uint64_t kCyclesBetweenPolls = 1 << 18;
    const std::uint64_t steps = std::exchange(steps_wanted_, 0);
    instruction_limit_ =
        steps != 0 ? std::min(instruction_limit, clock_.instructions() + steps) : instruction_limit;
    next_poll_ = clock_.cycles() + kCyclesBetweenPolls;
    clock_.end_budget();
    clock_.resume();
    return steps != 0;
  }

  /// For a block that needs more than is left. False if the engine is to stop before it.
  bool renew(const Tally& need) {
    const Tally now = clock_.now();
    if (clock_.stop_requested() || now.cycles >= std::min(clock_.next_alarm(), next_poll_) ||
        now.instructions >= instruction_limit_) {
      return false;
    }
    clock_.grant(instruction_limit_);
    if (!clock_.covers(need)) {
      take_steps(need.instructions);  // a deadline lies inside the block
      return false;
    }
    return true;
  }

  /// When the engine next starts.
  void take_steps(std::uint64_t count) { steps_wanted_ = count; }
  std::uint64_t instruction_limit() const { return instruction_limit_; }

 private:
  Clock& clock_;
  std::uint64_t instruction_limit_ = 0;
  std::uint64_t next_poll_ = 0;
  std::uint64_t steps_wanted_ = 0;
};

}  // namespace srsim
