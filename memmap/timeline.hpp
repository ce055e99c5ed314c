#pragma once

#include <algorithm>
#include <cstdint>

namespace srsim {

/// Turns cycles into time, under a clock that may change. It knows only the time since the last
/// change. A unit of time is given by how many make a second: a power of 10, up to 10^15.
class Timeline {
 public:
  explicit Timeline(std::uint64_t hertz) : hertz_(std::max<std::uint64_t>(hertz, 1)) {}

  std::uint64_t hertz() const { return hertz_; }

  void change(std::uint64_t cycle, std::uint64_t hertz) {
    time_ = femtoseconds_at(cycle);
    cycle_ = std::max(cycle, cycle_);
    hertz_ = std::max<std::uint64_t>(hertz, 1);
  }

  /// Rounded down.
  std::uint64_t time_at(std::uint64_t cycle, std::uint64_t units_per_second) const {
    return static_cast<std::uint64_t>(femtoseconds_at(cycle) / (kSecond / units_per_second));
  }

  double seconds_at(std::uint64_t cycle) const {
    return static_cast<double>(time_) / static_cast<double>(kSecond) +
           static_cast<double>(cycles_since_change(cycle)) / static_cast<double>(hertz_);
  }

  /// The first cycle at which it is this late, if the clock stays as it is; at most UINT64_MAX.
  std::uint64_t cycle_at(std::uint64_t time, std::uint64_t units_per_second) const {
    const Wide left = std::max(Wide{time} * (kSecond / units_per_second), time_) - time_;
    const Wide cycles = left / kSecond * hertz_ + (left % kSecond * hertz_ + kSecond - 1) / kSecond;
    return static_cast<std::uint64_t>(std::min<Wide>(cycle_ + cycles, UINT64_MAX));
  }

 private:
  __extension__ using Wide = unsigned __int128;
  static constexpr std::uint64_t kSecond = 1'000'000'000'000'000;

  std::uint64_t cycles_since_change(std::uint64_t cycle) const {
    return std::max(cycle, cycle_) - cycle_;
  }
  Wide femtoseconds_at(std::uint64_t cycle) const {
    return time_ + Wide{cycles_since_change(cycle)} * kSecond / hertz_;
  }

  std::uint64_t hertz_;
  /// Of the last change.
  std::uint64_t cycle_ = 0;
  Wide time_ = 0;
};

}  // namespace srsim
