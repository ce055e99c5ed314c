#include "srsim/cli/sweep/writers.hpp"

#include <algorithm>
#include <array>

#include "srsim/base/wide.hpp"
#include "srsim/cli/json/tree.hpp"
#include "srsim/cli/results/run_json.hpp"
#include "srsim/cli/text/escape.hpp"
#include "srsim/cli/text/numbers.hpp"

namespace srsim::cli {
namespace {

/// In the order of Quantity::Kind.
constexpr std::array<const char*, 3> kQuantityKinds = {"metric", "total", "region"};

using Figures = std::vector<std::pair<std::string, std::optional<long double>>>;

/// The columns of the CSV, and the keys of the JSON. A sample of one has no spread.
Figures stored_figures(const Statistics& sample) {
  const auto if_spread = [&](long double value) {
    return sample.count > 1 ? std::optional(value) : std::nullopt;
  };
  const auto beside_mean = [&](double offset) {
    return is_wide(sample.wide_mean) ? sample.wide_mean + offset : sample.mean + offset;
  };
  return {{"n", sample.count},
          {"mean", sample.wide_mean},
          {"sd", if_spread(sample.deviation)},
          {"ci95_low", if_spread(beside_mean(-sample.margin))},
          {"ci95_high", if_spread(beside_mean(sample.margin))},
          {"min", sample.least},
          {"max", sample.most}};
}

/// With its speed-up, if it has one.
Json sample_json(const SettingSummary& setting, const Quantity& quantity) {
  Json json = json_object(
      stored_figures(setting.statistics.at(quantity)),
      [](std::optional<long double> value) { return value ? figure_json(*value) : Json(); });
  if (const auto speedup = setting.speedup(quantity)) {
    json["speedup"] = *speedup;
  }
  return json;
}

/// A row of the CSV from `n` on, by column. Those after `missing` are there only in a sweep that
/// has something to say in them.
Figures csv_figures(const SweepPlan& plan, const SweepSummary& summary,
                    const SettingSummary& setting, const Quantity& quantity, bool tells_of_seeds) {
  const auto figures_of = [](const Statistics* sample) {
    Figures figures = stored_figures(sample != nullptr ? *sample : Statistics{});
    for (std::size_t i = 1; sample == nullptr && i < figures.size(); ++i) {
      figures[i].second.reset();
    }
    return figures;
  };
  const bool has_speedups = !plan.question.speedup_over.empty();
  Figures row = figures_of(setting.find(quantity));
  row.emplace_back("failed", setting.failed);
  row.emplace_back("missing", plan.seeds - setting.succeeded - setting.failed);
  if (has_speedups) {
    row.emplace_back("speedup", setting.speedup(quantity));
  }
  if (summary.has_interrupted_region) {
    const bool is_region = quantity.kind == Quantity::Kind::kRegion;
    for (const auto& [key, value] :
         figures_of(is_region ? setting.find(quantity.elapsed()) : nullptr)) {
      if (key != "n") {
        row.emplace_back("elapsed_" + key, value);
      }
    }
    if (has_speedups) {
      row.emplace_back("elapsed_speedup",
                       is_region ? setting.speedup(quantity.elapsed()) : std::nullopt);
    }
  }
  if (tells_of_seeds) {
    row.emplace_back("seeds_changed_nothing", setting.seeds_changed_nothing ? 1 : 0);
  }
  return row;
}

std::string summary_line(const Sweep& sweep, const SweepSummary& summary, std::uint64_t number) {
  const SettingSummary& setting = summary.settings[number];
  Json json = stored_object("sweep-summary");
  json["setting"] = number;
  json["settings"] = json_object(sweep.plan.settings.named_values(number));
  json["succeeded"] = setting.succeeded;
  json["failed"] = setting.failed;
  json["missing"] = sweep.plan.seeds - setting.succeeded - setting.failed;
  std::vector<std::pair<std::string, Json>> metrics;
  std::vector<std::pair<std::string, Json>> regions;
  for (const auto& [quantity, sample] : setting.statistics) {
    if (quantity.kind == Quantity::Kind::kTotal) {
      json[quantity.name] = sample_json(setting, quantity);
    } else if (quantity.kind == Quantity::Kind::kMetric) {
      metrics.emplace_back(quantity.name, sample_json(setting, quantity));
    } else if (quantity.kind == Quantity::Kind::kRegion) {
      Json& region = regions.emplace_back(quantity.name, sample_json(setting, quantity)).second;
      if (setting.find(quantity.elapsed()) != nullptr) {
        region["elapsed_cycles"] = sample_json(setting, quantity.elapsed());
      }
    }
  }
  json["regions"] = json_object(regions);
  json["metrics"] = json_object(metrics);
  json["seeds_changed_nothing"] = setting.seeds_changed_nothing;
  return json_line(json);
}

}  // namespace

std::string sweep_csv(const Sweep& sweep, const SweepSummary& summary) {
  std::vector<std::string> titles = {"kind", "quantity"};
  const bool tells_of_seeds =
      std::ranges::any_of(summary.settings, &SettingSummary::seeds_changed_nothing);
  for (const auto& [key, value] : csv_figures(sweep.plan, summary, {}, {}, tells_of_seeds)) {
    titles.push_back(key);
  }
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
      for (const auto& [key, value] :
           csv_figures(sweep.plan, summary, setting, quantity, tells_of_seeds)) {
        row.push_back(value ? format_exact_figure(*value) : "");
      }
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
