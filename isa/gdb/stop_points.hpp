#pragma once

#include <cstddef>
#include <cstdint>
#include <set>
#include <tuple>

#include "srsim/isa/debug_target.hpp"

namespace srsim::gdb {

/// A breakpoint or a watchpoint, as a Z packet gives it.
struct StopPoint {
  enum Type : std::uint32_t { kSoftware, kHardware, kWrite, kRead, kAccess };

  std::uint32_t address = 0;
  Type type = kSoftware;
  std::uint32_t size = 0;

  bool operator<(const StopPoint& other) const {
    return std::tie(address, type, size) < std::tie(other.address, other.type, other.size);
  }
};

/// The points that one debugger has set. Setting or clearing one twice is harmless, as the
/// protocol demands, and none outlives this object.
class StopPoints {
 public:
  static constexpr std::size_t kMostPoints = 4096;

  explicit StopPoints(DebugTarget& target) : target_(target) {}
  StopPoints(const StopPoints&) = delete;
  StopPoints& operator=(const StopPoints&) = delete;
  ~StopPoints();

  /// False if there are too many, or if a watchpoint is empty or runs past the last address.
  bool set(StopPoint point);
  void clear(StopPoint point);

 private:
  void apply(const StopPoint& point, bool enabled);

  DebugTarget& target_;
  std::set<StopPoint> points_;
};

}  // namespace srsim::gdb
