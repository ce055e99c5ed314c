#include "srsim/cli/sweep/writers.hpp"

#include <algorithm>
#include <array>

#include "srsim/cli/json/tree.hpp"
#include "srsim/cli/results/run_json.hpp"
#include "srsim/cli/text/escape.hpp"
#include "srsim/cli/text/numbers.hpp"

namespace srsim::cli {
namespace {

/// In the order of Quantity::Kind.
constexpr std::array<const char*, 3> kQuantityKinds = {"metric", "total", "region"};

/// The columns of the CSV, and the keys of the JSON. A sample of one has no spread.
std::vector<std::pair<const char*, std::optional<double>>> stored_figures(
    const Statistics& sample) {
  const auto if_spread = [&](double value) {
    return sample.count > 1 ? std::optional(value) : std::nullopt;
  };
  return {{"n", sample.count},
          {"mean", sample.mean},
          {"sd", if_spread(sample.deviation)},
          {"ci95_low", if_spread(sample.mean - sample.margin)},
          {"ci95_high", if_spread(sample.mean + sample.margin)},
          {"min", sample.least},
          {"max", sample.most}};
}

Json sample_json(const Statistics& sample) { return json_object(stored_figures(sample)); }

std::string summary_line(const Sweep& sweep, const SweepSummary& summary, std::uint64_t number) {
  const SettingSummary& setting = summary.settings[number];
  Json json = stored_object("sweep-summary");
  json["setting"] = number;
  json["settings"] = json_object(sweep.plan.settings.named_values(number));
  json["succeeded"] = setting.succeeded;
  json["failed"] = setting.failed;
  json["missing"] = sweep.plan.seeds - setting.succeeded - setting.failed;
  std::vector<std::pair<std::string, Statistics>> metrics;
  std::vector<std::pair<std::string, Statistics>> regions;
  for (const auto& [quantity, sample] : setting.statistics) {
    if (quantity.kind == Quantity::Kind::kTotal) {
      json[quantity.name] = sample_json(sample);
    } else {
      (quantity.kind == Quantity::Kind::kMetric ? metrics : regions)
          .emplace_back(quantity.name, sample);
    }
  }
  json["regions"] = json_object(regions, sample_json);
  json["metrics"] = json_object(metrics, sample_json);
  return json_line(json);
}

}  // namespace

std::string sweep_csv(const Sweep& sweep, const SweepSummary& summary) {
  std::vector<std::string> titles = {"kind", "quantity"};
  for (const auto& [key, value] : stored_figures({})) {
    titles.emplace_back(key);
  }
  titles.insert(titles.end(), {"failed", "missing"});
  std::vector<std::string> header;
  for (const Variation& variation : sweep.plan.settings.variations()) {
    // A guest's argument may well be called `n`.
    header.push_back((std::ranges::count(titles, variation.key) != 0 ? "argument:" : "") +
                     variation.key);
  }
  header.insert(header.end(), titles.begin(), titles.end());
  std::string text = csv_line(header);
  for (std::size_t i = 0; i < summary.settings.size(); ++i) {
    const SettingSummary& setting = summary.settings[i];
    for (const Quantity& quantity : summary.quantities) {
      std::vector<std::string> row = sweep.plan.settings.values(i);
      row.insert(row.end(),
                 {kQuantityKinds[static_cast<std::size_t>(quantity.kind)], quantity.name});
      const Statistics* found = setting.find(quantity);
      const Statistics sample = found != nullptr ? *found : Statistics{};
      for (const auto& [key, value] : stored_figures(sample)) {
        const bool is_known = sample.count > 0 || std::string_view(key) == "n";
        row.push_back(value && is_known ? format_exact(*value) : "");
      }
      row.push_back(std::to_string(setting.failed));
      row.push_back(std::to_string(sweep.plan.seeds - setting.succeeded - setting.failed));
      text += csv_line(row);
    }
  }
  return text;
}

void write_sweep_lines(OutputFile& file, const Sweep& sweep, const SweepSummary* summary) {
  file.write(plan_line(sweep.plan, sweep.shard));
  for (const std::uint64_t run : sweep.lines.runs()) {
    file.write(sweep.lines.at(run));
  }
  for (std::size_t i = 0; summary != nullptr && i < summary->settings.size(); ++i) {
    file.write(summary_line(sweep, *summary, i));
  }
  file.commit();
}

void write_sweep_json(OutputFile& file, const Sweep& sweep, const SweepSummary& summary) {
  // Piece by piece, since a tree of all the runs would be many times their size.
  const std::string plan = plan_line(sweep.plan, sweep.shard);
  file.write(plan.substr(0, plan.rfind('}')) + ",\n\"runs\":[\n");
  const std::vector<std::uint64_t> runs = sweep.lines.runs();
  for (const std::uint64_t run : runs) {
    file.write((run == runs.front() ? " " : ",") + sweep.lines.at(run));
  }
  file.write("],\"summaries\":[\n");
  for (std::size_t i = 0; i < summary.settings.size(); ++i) {
    file.write((i == 0 ? " " : ",") + summary_line(sweep, summary, i));
  }
  file.commit("]}\n");
}

}  // namespace srsim::cli
