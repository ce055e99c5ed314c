#pragma once

#include <string>
#include <vector>

namespace srsim::cli::study {

/// How much the study runs.
struct Plan {
  /// Of the harmonic sum, in Table I and against the adder's width.
  unsigned terms;
  unsigned table_seeds;
  unsigned adder_seeds;
  /// Narrower than 32, and with 8 among them.
  std::vector<unsigned> adder_widths;
  /// A multiple of 50.
  unsigned spikes;
  unsigned neuron_seeds;
  std::vector<unsigned> neuron_adder_widths;
  /// For the dot product and the training.
  unsigned small_seeds;
  std::vector<unsigned> latencies;
};

Plan full_plan();
Plan quick_plan();

/// A sentence that names all that `plan` leaves out of the full one.
std::string describe_cuts(const Plan& plan);

}  // namespace srsim::cli::study
