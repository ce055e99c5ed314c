#include "srsim/cli/sweep/writers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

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

std::vector<std::string> shown_figures(const Statistics& sample) {
  const auto beside = [&](double value) { return format_beside(value, sample.margin); };
  const auto observed = [&](double value) {
    return value == std::round(value) ? format_real(value, 15) : beside(value);
  };
  const bool has_spread = !std::isnan(sample.margin);
  return {format_count(sample.count),
          beside(sample.mean),
          has_spread ? format_real(sample.deviation, 3) : "-",
          has_spread ? beside(sample.mean - sample.margin) : "-",
          has_spread ? beside(sample.mean + sample.margin) : "-",
          observed(sample.least),
          observed(sample.most)};
}

std::vector<std::string> setting_cells(const SweepPlan& plan, std::uint64_t setting) {
  std::vector<std::string> cells;
  for (const auto& [key, value] : plan.settings.values(setting)) {
    cells.push_back(value);
  }
  return cells;
}

std::string summary_line(const Sweep& sweep, const SweepSummary& summary, std::uint64_t number) {
  const SettingSummary& setting = summary.settings[number];
  Json json = stored_object("sweep-summary");
  json.set("setting", number)
      .set("settings", to_json(sweep.plan.settings.values(number)))
      .set("succeeded", setting.succeeded)
      .set("failed", setting.failed)
      .set("missing", sweep.plan.seeds - setting.succeeded - setting.failed);
  Json metrics = Json::object();
  Json regions = Json::object();
  for (const auto& [quantity, sample] : setting.statistics) {
    Json figures = Json::object();
    for (const auto& [key, value] : stored_figures(sample)) {
      figures.set(key, value);
    }
    Json& group = quantity.kind == Quantity::Kind::kMetric   ? metrics
                  : quantity.kind == Quantity::Kind::kRegion ? regions
                                                             : json;
    group.set(quantity.name, figures);
  }
  return json.set("regions", regions).set("metrics", metrics).line();
}

}  // namespace

std::string sweep_heading(const Sweep& sweep) {
  const SweepPlan& plan = sweep.plan;
  const auto first = plan.seed_of(0);
  const std::string seeds = !first ? "no seed"
                            : plan.seeds == 1
                                ? fmt::format("seed {}", *first)
                                : fmt::format("seeds {} to {}", *first, *first + plan.seeds - 1);
  return fmt::format("{}: {}, {}{}", plan.setup.label, counted(plan.settings.count(), "setting"),
                     seeds,
                     sweep.shard.count > 1 ? "; only the runs of shard " + sweep.shard.text() : "");
}

Table sweep_table(const Sweep& sweep, const SweepSummary& summary) {
  const SweepPlan& plan = sweep.plan;
  Table table{{{"quantity"}}};
  for (const Variation& variation : plan.settings.variations()) {
    table.columns.push_back({variation.key});
  }
  const std::string interval = "95% CI of the mean";
  const std::vector<Column> figures = {{"n", Align::kRight},
                                       {"mean", Align::kRight},
                                       {"sd", Align::kRight},
                                       {"from", Align::kRight, interval},
                                       {"to", Align::kRight, interval},
                                       {"least", Align::kRight},
                                       {"most", Align::kRight}};
  table.columns.insert(table.columns.end(), figures.begin(), figures.end());
  for (const Quantity& quantity : summary.quantities) {
    if (!table.rows.empty() && summary.settings.size() > 1) {
      table.rows.emplace_back();
    }
    for (std::size_t i = 0; i < summary.settings.size(); ++i) {
      std::vector<std::string>& row = table.rows.emplace_back(setting_cells(plan, i));
      row.insert(row.begin(), quantity.title());
      const auto& statistics = summary.settings[i].statistics;
      const auto found = statistics.find(quantity);
      const auto cells = found != statistics.end() ? shown_figures(found->second)
                                                   : std::vector<std::string>{"0", "-"};
      row.insert(row.end(), cells.begin(), cells.end());
    }
  }
  if (plan.seeds == 1) {  // one value has no statistics
    table.columns.resize(table.columns.size() - figures.size() + 2);
    table.columns.back().title = "value";
  }
  return table;
}

std::string sweep_text(const Sweep& sweep, const SweepSummary& summary) {
  return printable(sweep_heading(sweep)) + "\n" +
         (summary.quantities.empty() ? "" : "\n" + to_text(sweep_table(sweep, summary))) +
         printable_paragraph(summary.notes);
}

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
      std::vector<std::string> row = setting_cells(sweep.plan, i);
      row.insert(row.end(),
                 {kQuantityKinds[static_cast<std::size_t>(quantity.kind)], quantity.name});
      const auto found = setting.statistics.find(quantity);
      const Statistics sample = found != setting.statistics.end() ? found->second : Statistics{};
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
  file.write(plan_json(sweep.plan, sweep.shard).line());
  for (const auto& [run, line] : sweep.lines) {
    file.write(line);
  }
  for (std::size_t i = 0; summary != nullptr && i < summary->settings.size(); ++i) {
    file.write(summary_line(sweep, *summary, i));
  }
  file.commit();
}

void write_sweep_json(OutputFile& file, const Sweep& sweep, const SweepSummary& summary) {
  // Piece by piece, since a tree of all the runs would be many times their size.
  const std::string plan = plan_json(sweep.plan, sweep.shard).line();
  file.write(plan.substr(0, plan.rfind('}')) + ",\n\"runs\":[\n");
  for (const auto& [run, line] : sweep.lines) {
    file.write((run == sweep.lines.begin()->first ? " " : ",") + line);
  }
  file.write("],\"summaries\":[\n");
  for (std::size_t i = 0; i < summary.settings.size(); ++i) {
    file.write((i == 0 ? " " : ",") + summary_line(sweep, summary, i));
  }
  file.commit("]}\n");
}

}  // namespace srsim::cli
