#include "srsim/cli/sweep/tables.hpp"

#include <fmt/core.h>

#include <cmath>

#include "srsim/cli/text/escape.hpp"
#include "srsim/cli/text/numbers.hpp"

namespace srsim::cli {
namespace {

/// With one seed there are no statistics, only values.
std::vector<Column> quantity_columns(const SweepPlan& plan) {
  std::vector<Column> columns;
  for (const Variation& variation : plan.settings.variations()) {
    const std::size_t dot = variation.is_argument ? std::string::npos : variation.key.find('.');
    columns.push_back(dot == std::string::npos ? Column{variation.key}
                                               : Column{variation.key.substr(dot + 1), Align::kLeft,
                                                        variation.key.substr(0, dot)});
  }
  for (const char* title : plan.seeds == 1
                               ? std::vector{"value"}
                               : std::vector{"mean", "95% CI", "sd", "n", "least", "most"}) {
    columns.push_back({title, Align::kRight});
  }
  return columns;
}

std::vector<std::string> quantity_row(std::vector<std::string> cells, const Statistics* sample) {
  if (sample == nullptr) {
    cells.insert(cells.end(), {"-", "-", "-", "0"});
    return cells;
  }
  const auto observed = [&](double value) {
    return value == std::round(value) ? format_real(value, 15)
                                      : format_beside(value, sample->margin);
  };
  const bool has_spread = !std::isnan(sample->margin);
  cells.insert(cells.end(),
               {format_beside(sample->mean, sample->margin),
                has_spread ? "± " + format_beside(sample->margin, sample->margin) : "-",
                has_spread ? format_real(sample->deviation, 3) : "-", format_count(sample->count),
                observed(sample->least), observed(sample->most)});
  return cells;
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

Table quantity_table(const SweepPlan& plan, const SweepSummary& summary, const Quantity& quantity) {
  Table table{quantity_columns(plan)};
  for (std::size_t i = 0; i < summary.settings.size(); ++i) {
    table.rows.push_back(quantity_row(plan.settings.values(i), summary.settings[i].find(quantity)));
  }
  return table;
}

Table sweep_table(const SweepPlan& plan, const SweepSummary& summary) {
  Table table{quantity_columns(plan)};
  table.columns.insert(table.columns.begin(), Column{"quantity"});
  for (const Quantity& quantity : summary.quantities) {
    auto rows = quantity_table(plan, summary, quantity).rows;
    if (rows.size() > 1 && summary.is_constant(quantity)) {
      Statistics all = *summary.settings.front().find(quantity);
      for (std::size_t i = 1; i < summary.settings.size(); ++i) {
        all.count += summary.settings[i].succeeded;
      }
      rows = {
          quantity_row(std::vector<std::string>(plan.settings.variations().size(), "(all)"), &all)};
    }
    if (!table.rows.empty() && summary.settings.size() > 1) {
      table.rows.emplace_back();
    }
    for (std::vector<std::string>& row : rows) {
      row.insert(row.begin(), quantity.title());
      table.rows.push_back(std::move(row));
    }
  }
  return table;
}

std::string sweep_text(const Sweep& sweep, const SweepSummary& summary) {
  return printable(sweep_heading(sweep)) + "\n" +
         (summary.quantities.empty() ? "" : "\n" + to_text(sweep_table(sweep.plan, summary))) +
         printable_paragraph(summary.notes);
}

}  // namespace srsim::cli
