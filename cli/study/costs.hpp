#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "srsim/cli/study/lab.hpp"

// What each operation and each workload costs, done each way.

namespace srsim::cli::study {

struct Cost {
  double instructions = 0;
  double cycles = 0;
};

struct Conditions {
  unsigned latency = 1;
  bool for_size = false;  // -Os in place of -O2
};

/// The costs of one operation, or of one turn of a workload's loop.
struct Costs {
  std::string name;
  std::string label;
  Cost soft;    // stochastic, in software
  Cost hybrid;  // the same, with random words from PRNG_OUT
  Cost lcg;     // the same, with a linear congruential generator; operations only
  Cost accel;
  Cost nearest_soft;
  Cost nearest_accel;
};

using CostList = std::vector<Costs>;
using Way = Cost Costs::*;

/// kFenced is the operation alone, with the loop subtracted. kPlain is a whole turn of the loop.
enum class Loop { kFenced, kPlain };

CostList measure_operations(Lab& lab, Loop loop, Conditions conditions = {});
/// The paper's Algorithms 1, 2 and 3, measured as kFenced.
std::vector<Cost> measure_algorithms(Lab& lab);
/// Returns on how many results the unit was compared with its twin. Throws CheckFailed.
std::uint64_t check_twin(Lab& lab);

/// Throws CheckFailed if the ways of one mode print different results.
CostList measure_workloads(Lab& lab, Conditions conditions = {});
/// The runs behind `measure_workloads`, less their mode and impl.
std::vector<std::string> workload_commands();

/// A way to do a workload's job with no rounding of ours, beside SR on the unit.
struct Alternative {
  std::string name;
  std::string label;
  Cost cost;
  Cost accel;
};

std::vector<Alternative> measure_alternatives(Lab& lab);

/// The entry with this name. It must be there.
const Costs& named(const CostList& list, const std::string& name);

}  // namespace srsim::cli::study
