#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "srsim/isa/blocks/block.hpp"

namespace srsim {

/// Gives a running engine one budget after another, and says when it must stop. It nears a deadline
/// in short blocks, and reaches it in single steps.
class Pacer {
 public:
  explicit Pacer(Clock& clock) : clock_(clock) {}

  /// Before the engine starts. It will stop at this count of instructions at the latest.
  Attention begin(std::uint64_t instruction_limit) {
    Stretch stretch = std::exchange(next_stretch_, {});
    if (clock_.next_alarm() <= clock_.cycles() + kShortBlock) {  // longer blocks would only stop
      stretch = {Attention::kEach, std::min<std::uint64_t>(stretch.length, kShortBlock)};
    }
    instruction_limit_ = stretch.attention == Attention::kEach
                             ? std::min(instruction_limit, clock_.instructions() + stretch.length)
                             : instruction_limit;
    next_poll_ = clock_.cycles() + stretch.length;
    clock_.end_budget();
    clock_.resume();
    return stretch.attention;
  }

  /// For a block that needs more than is left. False if the engine is to stop before it.
  bool renew(const Tally& need) {
    const Tally now = clock_.now();
    if (clock_.stop_requested() || now.cycles >= std::min(clock_.next_alarm(), next_poll_) ||
        now.instructions >= instruction_limit_) {
      return false;
    }
    clock_.grant(instruction_limit_);
    if (!clock_.covers(need)) {  // a deadline lies inside the block
      next_stretch_ = {need.instructions > kShortBlock ? Attention::kShort : Attention::kEach,
                       std::max(need.instructions, need.cycles)};
      return false;
    }
    return true;
  }

  /// When the engine next starts.
  void take_step() { next_stretch_ = {Attention::kEach, 1}; }
  std::uint64_t instruction_limit() const { return instruction_limit_; }

 private:
  static constexpr std::uint64_t kCyclesBetweenPolls = 1 << 18;

  /// One run of the engine.
  struct Stretch {
    Attention attention = Attention::kUsual;
    /// It gets no new budget after so many cycles, and takes no more single steps than this.
    std::uint64_t length = kCyclesBetweenPolls;
  };

  Clock& clock_;
  Stretch next_stretch_;
  std::uint64_t instruction_limit_ = 0;
  std::uint64_t next_poll_ = 0;
};

}  // namespace srsim
