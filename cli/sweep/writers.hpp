#pragma once

#include <string>

#include "srsim/cli/io/output_file.hpp"
#include "srsim/cli/sweep/summary.hpp"

namespace srsim::cli {

/// A row for each setting and quantity, with unrounded numbers.
std::string sweep_csv(const Sweep& sweep, const SweepSummary& summary);

/// The plan, each run, and then each setting's statistics, unless `summary` is null. Both commit.
void write_sweep_lines(OutputFile& file, const Sweep& sweep, const SweepSummary* summary);
/// The same as one JSON object.
void write_sweep_json(OutputFile& file, const Sweep& sweep, const SweepSummary& summary);

}  // namespace srsim::cli
