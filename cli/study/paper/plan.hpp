#pragma once

#include <string>
#include <vector>

namespace srsim::cli::study {

/// How much the study runs.
struct Plan {
  /// "accel", or "soft" for the twin, which gives the default unit's bits and simulates faster.
  std::string impl;
  unsigned table_seeds;
  unsigned adder_seeds;
  /// Narrower than 32, and with 8 among them.
  std::vector<unsigned> adder_widths;
  /// For the bias against the sum's length. In the last, every 8-bit adder stagnates.
  std::vector<unsigned> long_terms;
  unsigned long_seeds;
  unsigned neuron_seeds;
  std::vector<unsigned> neuron_adder_widths;
  /// For the dot product, the training and the filter.
  unsigned small_seeds;
  std::vector<unsigned> latencies;
};

Plan full_plan();
Plan quick_plan();

/// A paragraph that names all that `plan` leaves out of the full one.
std::string describe_cuts(const Plan& plan);

}  // namespace srsim::cli::study
