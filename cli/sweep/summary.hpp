#pragma once

#include <compare>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "srsim/cli/batch/statistics.hpp"
#include "srsim/cli/sweep/sweep.hpp"

namespace srsim::cli {

/// Something that each run measures.
struct Quantity {
  enum class Kind { kMetric, kTotal, kRegion };

  Kind kind = Kind::kMetric;
  std::string name{};

  /// For people. A metric named "cycles" can be told from the count.
  std::string title() const;
  auto operator<=>(const Quantity&) const = default;
};

struct SettingSummary {
  std::uint64_t succeeded = 0;
  std::uint64_t failed = 0;
  /// Over the runs that succeeded and have the quantity.
  std::map<Quantity, Statistics> statistics{};

  /// Null if no run gave it.
  const Statistics* find(const Quantity& quantity) const;
};

/// It depends on the set of runs alone, not on the order in which they finished.
struct SweepSummary {
  /// The metrics as the guest printed them, then the totals, then the regions.
  std::vector<Quantity> quantities{};
  std::vector<SettingSummary> settings{};
  /// On the runs that failed, and on warnings.
  std::vector<std::string> notes{};
  /// 0, or that of the first run that failed.
  int status = 0;

  /// True if every run that succeeded gave one and the same value.
  bool is_constant(const Quantity& quantity) const;
};

std::vector<std::pair<Quantity, double>> measure(const RunResult& result);
SweepSummary summarize(const Sweep& sweep);

}  // namespace srsim::cli
