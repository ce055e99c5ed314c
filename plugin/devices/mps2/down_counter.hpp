#pragma once

#include <cstdint>

namespace srsim {

/// It counts down, stays at 0 for one tick, and reloads. With a reload of 0 it stops there.
struct DownCounter {
  std::uint32_t value = 0;
  std::uint32_t reload = 0;

  /// Ticks until it next goes from 1 to 0; or 0 if it never will.
  constexpr std::uint64_t ticks_to_zero() const {
    return value != 0 || reload == 0 ? value : std::uint64_t{reload} + 1;
  }

  /// True if it went from 1 to 0.
  constexpr bool count(std::uint64_t ticks) {
    const bool reached_zero = ticks_to_zero() != 0 && ticks >= ticks_to_zero();
    const std::uint64_t period = std::uint64_t{reload} + 1;
    value = static_cast<std::uint32_t>(ticks <= value ? value - ticks
                                                      : reload - (ticks - value - 1) % period);
    return reached_zero;
  }
};

}  // namespace srsim
