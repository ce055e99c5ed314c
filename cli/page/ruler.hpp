#pragma once

#include <vector>

#include "srsim/cli/page/plot.hpp"
#include "srsim/cli/page/svg.hpp"

namespace srsim::cli {

bool can_show(const Axis& axis, double value);

/// An axis fitted to its data: its range, its ticks, and the way from a value to a pixel.
class Ruler {
 public:
  /// Values that the axis cannot show are ignored. There are about `tick_count` ticks.
  Ruler(const Axis& axis, const std::vector<double>& values, int tick_count);

  /// The pixels of the range's low and high ends.
  void place(double from, double to);
  /// A value outside the range is at its nearer end.
  double pixel(double value) const;
  const std::vector<Tick>& ticks() const { return ticks_; }

  /// Grid lines from `top` to `bottom`, with the labels that fit and the title beneath. Returns the
  /// y below them.
  double draw_across(Svg& svg, double top, double bottom) const;

 private:
  double transform(double value) const;

  Axis axis_;
  double low_ = 0;  // both are transformed
  double high_ = 1;
  double from_ = 0;
  double to_ = 1;
  std::vector<Tick> ticks_;
};

}  // namespace srsim::cli
