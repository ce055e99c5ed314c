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
  CostList scheduled;
  CostList scheduled_at_latency2;
  std::vector<Alternative> alternatives;
  std::vector<Cost> algorithms;
  std::uint64_t compared_with_twin;
};

/// The unit's cycles, those of the best software under the title `software`, and the speed-up.
void add_speed_up_columns(Table& table, const char* software, const char* group);
void add_speed_up_cells(std::vector<std::string>& row, const Costs& costs);

/// A few operations and every workload, against the best software.
Table summary_table(const Comparison& comparison);

struct CaptionedTable {
  std::string title;
  std::string caption;
  Table table;
};

/// All that was measured.
std::vector<CaptionedTable> full_tables(const Comparison& comparison);

/// The cycles of `rival` over those of the accelerator in the same mode.
double speed_up(const Costs& costs, Way rival);
std::vector<double> speed_ups(const CostList& list, Way rival);
/// "0.95x to 1.33x"
std::string speed_up_range(const CostList& list, Way rival);
/// "13" or "13.5"
std::string format_cost(double cost);

}  // namespace srsim::cli::study
