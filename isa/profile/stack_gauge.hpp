#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "srsim/isa/profile/stack_overruns.hpp"

namespace srsim {

/// The part of one stack that has been used.
struct StackWindow {
  /// A part that SP has crossed by pushing and subtracting. One that is loaded may skip anything,
  /// as from one coroutine's stack to another's.
  struct Growth {
    std::uint32_t start = 0;
    std::uint32_t lowest = 0;
    /// Below this lie variables, or what is known of an overrun already.
    std::uint32_t floor = 0;
  };

  std::uint32_t lowest() const { return std::min(lowest_before, growth.lowest); }

  std::uint32_t top = 0;
  std::uint32_t lowest_before = 0;
  Growth growth;
};

/// The deepest use of the main stack, and of any one process stack.
class StackGauge {
 public:
  explicit StackGauge(StackOverruns& overruns) : overruns_(overruns) {}

  /// The engine keeps this at the least value of SP.
  std::uint32_t& lowest() { return active_.growth.lowest; }
  void note(std::uint32_t sp) { lowest() = std::min(lowest(), sp); }

  /// SP is now `sp`, on this kind of stack. A value outside the part in use starts a new stack, and
  /// so does any value if the stack was empty.
  void move(bool to_process, std::uint32_t sp, bool was_empty = false) {
    constexpr std::uint32_t kLargestAllocation = 64 * 1024;
    record();
    if (std::exchange(on_process_, to_process) != to_process) {
      std::swap(active_, other_);
      was_empty = false;
    }
    if (was_empty || sp > active_.top ||
        std::uint64_t{sp} + kLargestAllocation < active_.lowest()) {
      active_ = {sp, sp, growth_from(sp)};
    } else if (sp < lowest() || sp > active_.growth.start) {
      active_ = {active_.top, active_.lowest(), growth_from(sp)};
    }
  }
  bool holds(bool process, std::uint32_t sp) const {
    return process == on_process_ && sp >= active_.lowest() && sp <= active_.top;
  }
  bool is_top(std::uint32_t sp) const { return sp == active_.top; }

  /// Each task has its own. Valid while the main stack is in use.
  StackWindow& process_window() { return other_; }

  std::uint32_t deepest(bool process) {
    record();
    return deepest_[process ? 1 : 0];
  }

 private:
  StackWindow::Growth growth_from(std::uint32_t sp) const {
    return {sp, sp, overruns_.floor_below(sp)};
  }
  void record() {
    std::uint32_t& deepest = deepest_[on_process_ ? 1 : 0];
    deepest = std::max(deepest, active_.top - active_.lowest());
    if (StackWindow::Growth& growth = active_.growth; growth.lowest < growth.floor) {
      overruns_.add(on_process_, growth.start, growth.lowest);
      growth.floor = growth.lowest;
    }
  }

  StackOverruns& overruns_;
  StackWindow active_;
  StackWindow other_;
  bool on_process_ = false;
  std::array<std::uint32_t, 2> deepest_{};
};

}  // namespace srsim
