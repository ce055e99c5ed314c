#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

namespace srsim {

/// The part of one stack that has been used.
struct StackWindow {
  std::uint32_t top = 0;
  std::uint32_t lowest = 0;
};

/// The deepest use of the main stack, and of any one process stack.
class StackGauge {
 public:
  /// The engine keeps this at the least value of SP.
  std::uint32_t& lowest() { return active_.lowest; }
  void note(std::uint32_t sp) { active_.lowest = std::min(active_.lowest, sp); }

  /// SP is now `sp`, on this kind of stack. A value outside the part in use starts a new stack, and
  /// so does any value if the stack was empty.
  void move(bool to_process, std::uint32_t sp, bool was_empty = false) {
    constexpr std::uint32_t kLargestAllocation = 64 * 1024;
    record();
    if (std::exchange(on_process_, to_process) != to_process) {
      std::swap(active_, other_);
      was_empty = false;
    }
    if (was_empty || sp > active_.top || std::uint64_t{sp} + kLargestAllocation < active_.lowest) {
      active_ = {sp, sp};
    }
    note(sp);
  }
  bool holds(bool process, std::uint32_t sp) const {
    return process == on_process_ && sp >= active_.lowest && sp <= active_.top;
  }
  bool is_top(std::uint32_t sp) const { return sp == active_.top; }

  /// Each task has its own. Valid while the main stack is in use.
  StackWindow& process_window() { return other_; }

  std::uint32_t deepest(bool process) {
    record();
    return deepest_[process ? 1 : 0];
  }

 private:
  void record() {
    std::uint32_t& deepest = deepest_[on_process_ ? 1 : 0];
    deepest = std::max(deepest, active_.top - active_.lowest);
  }

  StackWindow active_;
  StackWindow other_;
  bool on_process_ = false;
  std::array<std::uint32_t, 2> deepest_{};
};

}  // namespace srsim
