#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <set>
#include <tuple>
#include <utility>

#include "srsim/isa/debug_target.hpp"

namespace srsim {

/// Where a debugger wants the guest to stop. No stop is made twice with no instruction between.
class Stops {
 public:
  using Watchpoint = std::tuple<std::uint32_t, std::uint32_t, WatchKind>;  // address, size, kind

  /// False while the machine runs to its end.
  bool armed = false;
  std::set<std::uint32_t> breakpoints;
  std::set<Watchpoint> watchpoints;
  /// Why the guest has stopped.
  std::optional<DebugStop> hit;

  /// `count` is the number of instructions before the one in question.
  bool at_breakpoint(std::uint32_t address, std::uint64_t count) {
    return armed && breakpoints.contains(address) && stop({DebugStop::Kind::kBreakpoint}, count, 0);
  }
  bool at_bkpt(std::uint64_t count) {
    return armed && stop({DebugStop::Kind::kBreakpoint}, count, 0);
  }
  bool at_access(std::uint32_t address, std::uint32_t size, bool is_write, std::uint64_t count) {
    for (const auto& [start, length, kind] : watchpoints) {
      if (armed && (address - start < length || start - address < size) &&
          kind != (is_write ? WatchKind::kRead : WatchKind::kWrite)) {
        return stop({DebugStop::Kind::kWatchpoint, std::max(address, start), kind}, count, 1);
      }
    }
    return false;
  }

 private:
  bool stop(const DebugStop& reason, std::uint64_t count, std::size_t slot) {
    if (std::exchange(stopped_at_[slot], count) == count) {
      return false;
    }
    hit = reason;
    return true;
  }

  std::array<std::uint64_t, 2> stopped_at_{std::numeric_limits<std::uint64_t>::max(),
                                           std::numeric_limits<std::uint64_t>::max()};
};

}  // namespace srsim
