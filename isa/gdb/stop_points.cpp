#include "srsim/isa/gdb/stop_points.hpp"

namespace srsim::gdb {
namespace {

bool is_breakpoint(const StopPoint& point) { return point.type <= StopPoint::kHardware; }

/// For a breakpoint, GDB sends the kind of instruction in place of a size.
StopPoint normalised(StopPoint point) {
  return is_breakpoint(point) ? StopPoint{point.address & ~1U, point.type} : point;
}

}  // namespace

StopPoints::~StopPoints() {
  while (!points_.empty()) {
    clear(*points_.begin());
  }
}

bool StopPoints::set(StopPoint point) {
  point = normalised(point);
  const bool has_range = point.size != 0 && point.size - 1 <= ~point.address;
  if (points_.size() == kMostPoints || !(is_breakpoint(point) || has_range)) {
    return false;
  }
  if (points_.insert(point).second) {
    apply(point, true);
  }
  return true;
}

void StopPoints::clear(StopPoint point) {
  point = normalised(point);
  if (points_.erase(point) != 0) {
    apply(point, false);
  }
}

void StopPoints::apply(const StopPoint& point, bool enabled) {
  if (!is_breakpoint(point)) {
    const WatchKind kind = point.type == StopPoint::kWrite  ? WatchKind::kWrite
                           : point.type == StopPoint::kRead ? WatchKind::kRead
                                                            : WatchKind::kAccess;
    target_.set_watchpoint(point.address, point.size, kind, enabled);
    return;
  }
  // The two types share the target's one breakpoint.
  const auto other =
      point.type == StopPoint::kSoftware ? StopPoint::kHardware : StopPoint::kSoftware;
  if (!points_.contains({point.address, other})) {
    target_.set_breakpoint(point.address, enabled);
  }
}

}  // namespace srsim::gdb
