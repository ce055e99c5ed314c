#include "srsim/cli/compare/comparison.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "srsim/base/error.hpp"
#include "srsim/cli/json/tree.hpp"
#include "srsim/cli/results/run_json.hpp"
#include "srsim/cli/results/stored_file.hpp"

namespace srsim::cli {
namespace {

std::optional<double> cycle_ratio(double reference, double cycles) {
  return reference > 0 && cycles > 0 ? std::optional(reference / cycles) : std::nullopt;
}

/// Keeps names in the order in which they were first added.
struct NameList {
  std::vector<std::string> names;
  std::set<std::string> seen;

  void add(const std::string& name) {
    if (seen.insert(name).second) {
      names.push_back(name);
    }
  }
};

std::vector<std::string> region_names(const Comparison& comparison) {
  NameList list;
  for (const std::string& name : comparison.runs.front().region_symbols) {
    list.add(name);
  }
  for (const RunRecord& run : comparison.runs) {
    for (const auto& [name, totals] : run.result.regions) {
      list.add(name);
    }
  }
  return list.names;
}

}  // namespace

std::optional<double> Comparison::speedup(std::size_t run) const {
  const RunResult& reference = runs.front().result;
  const RunResult& result = runs[run].result;
  return succeeded(reference) && succeeded(result)
             ? cycle_ratio(static_cast<double>(reference.cycles),
                           static_cast<double>(result.cycles))
             : std::nullopt;
}

std::string reference_region(const RunRecord& run) {
  const auto& regions = run.result.regions;
  if (!run.region_symbols.empty() && regions.contains(run.region_symbols.front())) {
    return run.region_symbols.front();
  }
  return std::ranges::max_element(regions, {},
                                  [](const auto& entry) { return entry.second.cycles; })
      ->first;
}

std::vector<RegionRow> region_rows(const Comparison& comparison) {
  const RunRecord& first = comparison.runs.front();
  const bool is_alone = comparison.runs.size() == 1 && !first.result.regions.empty();
  const std::string own_reference = is_alone ? reference_region(first) : "";
  std::vector<RegionRow> rows;
  for (const std::string& name : region_names(comparison)) {
    const auto reference = first.result.regions.find(is_alone ? own_reference : name);
    for (std::size_t run = 0; run < comparison.runs.size(); ++run) {
      const auto& regions = comparison.runs[run].result.regions;
      if (const auto found = regions.find(name); found != regions.end()) {
        RegionRow& row = rows.emplace_back(RegionRow{run, name, found->second});
        if (reference != first.result.regions.end() && comparison.speedup(run)) {
          row.speedup = cycle_ratio(static_cast<double>(reference->second.cycles),
                                    static_cast<double>(row.totals.cycles));
          row.speedup_per_call = cycle_ratio(reference->second.mean_cycles, row.totals.mean_cycles);
        }
      }
    }
  }
  return rows;
}

std::vector<std::string> metric_names(const Comparison& comparison) {
  NameList list;
  for (const RunRecord& run : comparison.runs) {
    for (const auto& [name, value] : run.result.metrics) {
      list.add(name);
    }
  }
  return list.names;
}

void make_labels_unique(std::vector<RunRecord>& runs) {
  std::map<std::string, int> uses;
  for (RunRecord& run : runs) {
    if (const int use = ++uses[run.label]; use > 1) {
      run.label += " (" + std::to_string(use) + ")";
    }
  }
}

std::string comparison_document(const Comparison& comparison) {
  Json runs = Json::array();
  for (std::size_t i = 0; i < comparison.runs.size(); ++i) {
    runs.push_back(to_json(comparison.runs[i]));
    runs.back()["speedup"] = comparison.speedup(i);
  }
  Json regions = Json::array();
  for (const RegionRow& row : region_rows(comparison)) {
    regions.push_back({{"region", row.region},
                       {"program", comparison.runs[row.run].label},
                       {"cycles", row.totals.cycles},
                       {"speedup", row.speedup},
                       {"speedup_per_call", row.speedup_per_call}});
  }
  Json json = stored_object("comparison");
  json["runs"] = std::move(runs);
  json["regions"] = std::move(regions);
  if (comparison.baseline) {
    json["baseline"] = to_json(*comparison.baseline);
  }
  return pretty_json(json);
}

Comparison read_comparison(const ParsedJson& json) {
  Comparison comparison;
  for (const ParsedJson& run : json["runs"].elements()) {
    comparison.runs.push_back(read_run(run));
  }
  if (comparison.runs.empty()) {
    json["runs"].reject("a list of one run or more");
  }
  if (const auto baseline = json.find("baseline")) {
    comparison.baseline = read_baseline_check(*baseline);
  }
  return comparison;
}

std::vector<RunRecord> read_runs(const std::string& path) {
  std::vector<RunRecord> runs;
  read_stored_file(path, [&](const std::string& kind, const ParsedJson& json) {
    if (kind == "run") {
      runs.push_back(read_run(json));
    } else if (kind == "comparison") {
      std::ranges::move(read_comparison(json).runs, std::back_inserter(runs));
    } else {
      throw Error(path, "its kind is '" + kind +
                            "'; expected the result of 'run --json' or 'compare --json'");
    }
  });
  return runs;
}

}  // namespace srsim::cli
