#include "srsim/cli/study/paper/plan.hpp"

#include <fmt/core.h>

#include "srsim/cli/study/paper/published.hpp"
#include "srsim/cli/text/numbers.hpp"

namespace srsim::cli::study {

Plan full_plan() {
  return {.impl = "accel",
          .table_seeds = published::kSeeds,
          .adder_seeds = 10,
          .adder_widths = {4, 6, 8, 12, 16},
          .long_terms = {16'000'000, 50'000'000},
          .long_seeds = 3,
          .neuron_seeds = 20,
          .neuron_adder_widths = {8, 4},
          .small_seeds = 20,
          .latencies = {1, 2, 3, 4, 6, 8}};
}

Plan quick_plan() {
  return {.impl = "soft",
          .table_seeds = 10,
          .adder_seeds = 3,
          .adder_widths = {8},
          .long_terms = {17'000'000},
          .long_seeds = 1,
          .neuron_seeds = 5,
          .neuron_adder_widths = {},
          .small_seeds = 5,
          .latencies = {1, 2, 4}};
}

std::string describe_cuts(const Plan& plan) {
  const Plan full = full_plan();
  return fmt::format(
      "This is the quick study. It takes {} seeds for Table I, not {}; {} for each adder, not {}; "
      "{} for the longest sums, not {}; {} for the neuron, not {}; and {} for the dot product, "
      "training and filter, not {}. It tries {}, not {}, and none on the neuron; and {} latencies, "
      "not {}. Its longest sum has {} terms, not {}. Table I and the neuron are rounded by the "
      "unit's software twin, which gives the same bits.",
      plan.table_seeds, full.table_seeds, plan.adder_seeds, full.adder_seeds, plan.long_seeds,
      full.long_seeds, plan.neuron_seeds, full.neuron_seeds, plan.small_seeds, full.small_seeds,
      counted(plan.adder_widths.size(), "narrow adder"), full.adder_widths.size(),
      plan.latencies.size(), full.latencies.size(), format_count(plan.long_terms.back()),
      format_count(full.long_terms.back()));
}

}  // namespace srsim::cli::study
