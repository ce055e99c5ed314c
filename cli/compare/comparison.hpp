#pragma once

#include <optional>
#include <string>
#include <vector>

#include "srsim/cli/compare/baseline.hpp"

namespace srsim::cli {

/// Runs side by side. There is at least one, and the first is the reference.
struct Comparison {
  std::vector<RunRecord> runs{};
  std::optional<BaselineCheck> baseline{};

  /// The first run's cycles over this one's. Nothing if either failed: a run that stops early is
  /// not fast.
  std::optional<double> speedup(std::size_t run) const;
};

/// One region of one run, beside its reference: the same region of the first run; or, with only one
/// run, the first region that was named, or else the costliest.
struct RegionRow {
  std::size_t run = 0;
  std::string region{};
  RegionTotals totals{};
  std::optional<double> speedup{};
  std::optional<double> speedup_per_call{};
};

/// By region, then by run. The regions named by --region come first, in their order.
std::vector<RegionRow> region_rows(const Comparison& comparison);
/// The reference among the regions of one run, which has some.
std::string reference_region(const RunRecord& run);
/// In order of first appearance.
std::vector<std::string> metric_names(const Comparison& comparison);

/// Numbers the labels that would otherwise be equal.
void make_labels_unique(std::vector<RunRecord>& runs);

std::string comparison_document(const Comparison& comparison);
Comparison read_comparison(const ParsedJson& json);
/// The runs in a file from `run --json` or `compare --json`.
std::vector<RunRecord> read_runs(const std::string& path);

}  // namespace srsim::cli
