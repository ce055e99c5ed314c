#include "srsim/cli/sweep/tables.hpp"

#include <fmt/core.h>

#include <cmath>

#include "srsim/base/wide.hpp"
#include "srsim/cli/text/escape.hpp"
#include "srsim/cli/text/numbers.hpp"

namespace srsim::cli {
namespace {

std::vector<Column> setting_columns(const SweepPlan& plan) {
  std::vector<Column> columns;
  for (const Variation& variation : plan.settings.variations()) {
    const std::size_t dot = variation.is_argument ? std::string::npos : variation.key.find('.');
    columns.push_back(dot == std::string::npos ? Column{variation.key}
                                               : Column{variation.key.substr(dot + 1), Align::kLeft,
                                                        variation.key.substr(0, dot)});
  }
  return columns;
}

/// With one seed there are no statistics, only values.
std::vector<Column> quantity_columns(const SweepPlan& plan) {
  std::vector<Column> columns = setting_columns(plan);
  for (const char* title : plan.seeds == 1
                               ? std::vector{"value"}
                               : std::vector{"mean", "95% CI", "sd", "n", "least", "most"}) {
    columns.push_back({title, Align::kRight});
  }
  return columns;
}

std::string mean_text(const Statistics* sample) {
  if (sample == nullptr) {
    return "-";
  }
  return is_wide(sample->wide_mean) ? format_figure(sample->wide_mean, 0)
                                    : format_beside(sample->mean, sample->margin);
}

/// Equal values give no interval: "± 0" would claim a mean that is known exactly.
std::string interval_text(const Statistics* sample) {
  if (sample == nullptr || std::isnan(sample->margin)) {
    return "-";
  }
  return sample->margin == 0 ? "no spread" : "± " + format_beside(sample->margin, sample->margin);
}

std::vector<std::string> quantity_row(std::vector<std::string> cells, const Statistics* sample) {
  if (sample == nullptr) {
    cells.insert(cells.end(), {"-", "-", "-", "0"});
    return cells;
  }
  const auto observed = [&](long double value) {
    return value == std::round(value) ? format_figure(value, 15)
                                      : format_beside(static_cast<double>(value), sample->margin);
  };
  cells.insert(cells.end(),
               {mean_text(sample), interval_text(sample),
                std::isnan(sample->margin) ? "-" : format_real(sample->deviation, 3),
                format_count(sample->count), observed(sample->least), observed(sample->most)});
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

Table answer_table(const SweepPlan& plan, const SweepSummary& summary) {
  const std::vector<Quantity> costs = summary.costs();
  Table table{setting_columns(plan)};
  if (costs.size() > 1) {
    table.columns.push_back({"region"});
  }
  for (const char* title :
       summary.has_interrupted_region
           ? std::vector{"cycles", "own speed-up", "elapsed", "elapsed speed-up"}
           : std::vector{"cycles", "speed-up"}) {
    table.columns.push_back({title, Align::kRight});
  }
  if (summary.error) {
    table.columns.push_back({summary.error->title(), Align::kRight});
    if (plan.seeds > 1) {
      table.columns.push_back({"95% CI", Align::kRight});
    }
  }
  for (std::size_t i = 0; i < summary.settings.size(); ++i) {
    const SettingSummary& setting = summary.settings[i];
    for (const Quantity& cost : costs) {
      std::vector<std::string>& row = table.rows.emplace_back(plan.settings.values(i));
      if (costs.size() > 1) {
        row.push_back(cost.name);
      }
      for (const Quantity& each :
           summary.has_interrupted_region ? std::vector{cost, cost.elapsed()} : std::vector{cost}) {
        row.insert(row.end(),
                   {mean_text(setting.find(each)), format_speedup(setting.speedup(each))});
      }
      if (summary.error && cost == costs.front()) {  // it is the run's, and no one region's
        const Statistics* error = setting.find(*summary.error);
        row.insert(row.end(),
                   {error != nullptr && !(error->margin > 0) ? format_figure(error->wide_mean, 6)
                                                             : mean_text(error),
                    interval_text(error)});
      }
    }
  }
  return table;
}

std::string answer_caption(const SweepPlan& plan, const SweepSummary& summary) {
  const SpeedupBase base(plan.question.speedup_over, plan.settings);
  const std::vector<Quantity> costs = summary.costs();
  const std::string where = costs.size() > 1 ? "in each region"
                            : costs.front().kind == Quantity::Kind::kRegion
                                ? "in '" + costs.front().name + "'"
                                : "of the whole run";
  return fmt::format(
      "{} {}, and the speed-up over {}.{}{}", plan.seeds > 1 ? "Mean cycles" : "Cycles", where,
      describe_base(base.region(), base.setting_text()), summary.has_interrupted_region ? " " : "",
      summary.has_interrupted_region ? kElapsedCaption : "");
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
  for (const Quantity& quantity : summary.shown()) {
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
  std::string text = printable(sweep_heading(sweep)) + "\n";
  if (!summary.quantities.empty()) {
    text += "\n" + to_text(sweep_table(sweep.plan, summary));
    if (!sweep.plan.question.speedup_over.empty()) {  // last, where a terminal leaves it in view
      text += "\n" + printable(answer_caption(sweep.plan, summary)) + "\n\n" +
              to_text(answer_table(sweep.plan, summary));
    }
  }
  return text + printable_paragraph(summary.notes);
}

}  // namespace srsim::cli
