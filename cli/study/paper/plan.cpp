#include "srsim/cli/study/paper/plan.hpp"

#include <fmt/core.h>

#include "srsim/cli/study/paper/published.hpp"
#include "srsim/cli/text/numbers.hpp"

namespace srsim::cli::study {

Plan full_plan() {
  return {.terms = published::kTerms,
          .table_seeds = published::kSeeds,
          .adder_seeds = 8,
          .adder_widths = {4, 6, 8, 12, 16},
          .spikes = published::kSpikes,
          .neuron_seeds = 16,
          .neuron_adder_widths = {8, 4},
          .small_seeds = 20,
          .latencies = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16}};
}

Plan quick_plan() {
  return {.terms = 500'000,
          .table_seeds = 8,
          .adder_seeds = 4,
          .adder_widths = {4, 8, 16},
          .spikes = 100,
          .neuron_seeds = 4,
          .neuron_adder_widths = {},
          .small_seeds = 4,
          .latencies = {1, 2, 4, 8, 16}};
}

std::string describe_cuts(const Plan& plan) {
  const Plan full = full_plan();
  return fmt::format(
      "This is the quick study. It sums {} terms, not {}, and runs to spike {}, not {}, so only "
      "sums that converge early can be held against the published figures. It takes {} seeds for "
      "Table I, not {}; {} for each adder, not {}; {} for the neuron, not {}; and {} for the dot "
      "product and the training, not {}. It tries {} narrow adders, not {}, and none of them on "
      "the neuron; and {} latencies, not {}. Cycle counts are those of the full study.",
      format_count(plan.terms), format_count(full.terms), plan.spikes, full.spikes,
      plan.table_seeds, full.table_seeds, plan.adder_seeds, full.adder_seeds, plan.neuron_seeds,
      full.neuron_seeds, plan.small_seeds, full.small_seeds, plan.adder_widths.size(),
      full.adder_widths.size(), plan.latencies.size(), full.latencies.size());
}

}  // namespace srsim::cli::study
