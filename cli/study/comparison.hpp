#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "srsim/cli/study/costs.hpp"
#include "srsim/cli/text/table.hpp"

namespace srsim::cli::study {

/// The accelerator against software: what `demo` prints, and `paper` starts from.
struct Comparison {
  explicit Comparison(Lab& lab);

  CostList operations;
  CostList operations_at_latency2;
  CostList plain_loops;
  CostList workloads;
  CostList workloads_at_latency2;
  std::vector<Alternative> alternatives;
  std::vector<Cost> algorithms;
  std::uint64_t compared_with_twin;
};

/// Each has the operations, a gap, and the workloads.
Table stochastic_table(const Comparison& comparison);
Table nearest_table(const Comparison& comparison);
Table alternatives_table(const Comparison& comparison);

/// Paragraphs. Their figures and their lists of losses come from the measurements.
std::vector<std::string> findings(const Comparison& comparison);
std::vector<std::string> method_notes();

inline constexpr std::size_t kTextWidth = 100;
/// Paragraphs as a list for a terminal.
std::string bullet_text(const std::vector<std::string>& paragraphs);

/// The cycles of `rival` over those of the accelerator in the same mode.
double speed_up(const Costs& costs, Way rival);
/// "1.32x to 1.89x"
std::string speed_up_range(const CostList& list, Way rival);
/// "4.33x"
std::string format_ratio(double ratio);
/// "13" or "13.5"
std::string format_cost(double cost);

}  // namespace srsim::cli::study
