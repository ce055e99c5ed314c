#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "srsim/cli/json/parsed_json.hpp"
#include "srsim/cli/results/record.hpp"
#include "srsim/cli/text/table.hpp"

namespace srsim::cli {

/// The cycles of a whole program, or of one of its regions, then and now.
struct CycleChange {
  std::string program{};
  std::optional<std::string> region{};
  std::uint64_t before = 0;
  std::uint64_t now = 0;
  /// They are the region's elapsed cycles. Such a change follows that of its own, if they differ.
  bool is_elapsed = false;
};

struct BaselineCheck {
  std::string file{};
  /// In percent. Without it, no change is a regression.
  std::optional<double> limit{};
  std::vector<CycleChange> changes{};
  /// What could not be compared, and how the runs were set up differently.
  std::vector<std::string> notes{};
  /// Runs that did not reach their end, or that fail as their baseline did not. Their cycles say
  /// nothing.
  std::uint64_t unfinished = 0;
  /// The baseline's runs and regions that have no counterpart now. With a limit, they fail.
  std::vector<std::string> unmeasured{};

  bool is_regression(const CycleChange& change) const;
  bool passed() const;
  std::string verdict() const;
  Table table() const;
};

/// Reads "1%" or "0.5 %". Throws Error at `place`, also for a bare number other than 0.
double parse_percentage(const std::string& place, const std::string& text);

/// For each label, its run in the baseline: the one of the same label, or else, if no label
/// matches and there are as many of each, the one in the same position. Throws Error at `file` if
/// there is none, or if it did not finish.
std::vector<std::size_t> match_baseline(const std::string& file,
                                        const std::vector<RunRecord>& baseline,
                                        const std::vector<std::string>& labels);

BaselineCheck check_baseline(const std::string& file, const std::vector<RunRecord>& baseline,
                             const std::vector<RunRecord>& runs, std::optional<double> limit);

Json to_json(const BaselineCheck& check);
BaselineCheck read_baseline_check(const ParsedJson& json);

}  // namespace srsim::cli
