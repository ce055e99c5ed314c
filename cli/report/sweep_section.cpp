#include <algorithm>
#include <cmath>

#include "srsim/base/text.hpp"
#include "srsim/cli/report/sections.hpp"
#include "srsim/cli/sweep/tables.hpp"
#include "srsim/cli/text/numbers.hpp"

namespace srsim::cli {
namespace {

constexpr std::size_t kMostSweepPlots = 24;
constexpr std::size_t kMostSweepSeries = 8;
constexpr std::size_t kMostSweepBars = 64;
constexpr std::size_t kMostSeedsDrawn = 500;

/// The variation with the most values, of those that are all numbers and leave few curves to draw.
const Variation* choose_x_axis(const Settings& settings) {
  const auto is_number = [](const std::string& text) {
    return std::isfinite(parse_real(text).value_or(NAN));
  };
  const Variation* best = nullptr;
  for (const Variation& variation : settings.variations()) {
    const std::size_t count = variation.values.size();
    if (count > (best != nullptr ? best->values.size() : 2) &&
        settings.count() / count <= kMostSweepSeries &&
        std::ranges::all_of(variation.values, is_number)) {
      best = &variation;
    }
  }
  return best;
}

Axis axis_of(const Variation& variation) {
  Axis axis{variation.key};
  for (const std::string& text : variation.values) {
    axis.ticks.push_back({parse_real(text).value_or(0), text});
  }
  std::ranges::sort(axis.ticks, {}, &Tick::value);
  // Values such as 1, 2, 4, 8 have their median nearer the geometric mean than the arithmetic one.
  const double low = axis.ticks.front().value;
  const double high = axis.ticks.back().value;
  const double median = axis.ticks[(axis.ticks.size() - 1) / 2].value;
  if (low > 0 && high >= 8 * low && median < (std::sqrt(low * high) + (low + high) / 2) / 2) {
    axis.scale = Scale::kLog;
  }
  if (axis.ticks.size() > 12) {
    axis.ticks.clear();
  }
  return axis;
}

LinePlot plot_against(const Variation& across, const Settings& settings,
                      const SweepSummary& summary, const Quantity& quantity) {
  LinePlot plot{quantity.title() + " against " + across.key, axis_of(across)};
  const auto position = &across - settings.variations().data();
  for (std::size_t i = 0; i < summary.settings.size(); ++i) {
    std::vector<std::string> words = settings.words(i);
    words.erase(words.begin() + position);
    const std::string name = join(words, " ");
    auto series = std::ranges::find(plot.series, name, &Series::name);
    if (series == plot.series.end()) {
      series = plot.series.insert(series, {name});
    }
    if (const Statistics* sample = summary.settings[i].find(quantity)) {
      const std::string value = settings.values(i)[static_cast<std::size_t>(position)];
      series->points.push_back({parse_real(value).value_or(0), sample->mean, sample->margin});
    }
  }
  for (Series& series : plot.series) {
    std::ranges::sort(series.points, {}, &Point::x);
  }
  // A count that is drawn from its least value would make a small change look large.
  plot.y.from_zero = quantity.kind != Quantity::Kind::kMetric;
  return plot;
}

BarChart bars_by_setting(const Settings& settings, const SweepSummary& summary,
                         const Quantity& quantity) {
  BarChart chart{.title = quantity.title() + " for each setting", .series = {{}}, .digits = 6};
  for (std::size_t i = 0; i < summary.settings.size(); ++i) {
    const Statistics* sample = summary.settings[i].find(quantity);
    chart.categories.push_back(join(settings.words(i), " "));
    chart.series[0].values.push_back(sample != nullptr ? sample->mean : NAN);
    chart.series[0].errors.push_back(sample != nullptr ? sample->margin : 0);
  }
  return chart;
}

LinePlot plot_by_seed(const Sweep& sweep, const SweepSummary& summary, const Quantity& quantity) {
  LinePlot plot{quantity.title() + " for each seed", {"seed"}};
  Series series{.stroke = Stroke::kNone};
  std::vector<std::uint64_t> runs = sweep.lines.runs();
  runs.resize(std::min(runs.size(), kMostSeedsDrawn));
  for (const std::uint64_t number : runs) {
    const SweepRun run = sweep.read_run(number);
    for (const auto& [measured, value] : measure(run.result)) {
      if (run.status == 0 && measured == quantity) {
        series.points.push_back(
            {static_cast<double>(sweep.plan.seed_of(number).value_or(0)), value});
      }
    }
  }
  plot.series = {series};
  plot.guides = {{summary.settings[0].statistics.at(quantity).mean, "mean"}};
  return plot;
}

void draw_quantity(Page& page, const Sweep& sweep, const SweepSummary& summary,
                   const Quantity& quantity) {
  const Settings& settings = sweep.plan.settings;
  const std::string caption =
      sweep.plan.seeds > 1 ? "Means over the seeds, with their 95% confidence intervals." : "";
  if (const Variation* across = choose_x_axis(settings)) {
    page.figure(plot_against(*across, settings, summary, quantity), caption);
  } else if (settings.count() == 1) {
    page.figure(plot_by_seed(sweep, summary, quantity),
                sweep.lines.size() > kMostSeedsDrawn
                    ? "The first " + counted(kMostSeedsDrawn, "seed") + ", and the mean of all."
                    : "");
  } else if (settings.count() <= kMostSweepBars) {
    page.figure(bars_by_setting(settings, summary, quantity), caption);
  }
}

}  // namespace

void add_sweep(Page& page, const Sweep& sweep, const SweepSummary& summary) {
  page.paragraph(sweep_heading(sweep) + ".");
  for (const std::string& note : summary.notes) {
    page.notice(note);
  }
  const bool has_settings = summary.settings.size() > 1;
  if (!has_settings && !summary.quantities.empty()) {
    page.table(sweep_table(sweep.plan, summary));
  }
  Facts constants;
  std::size_t plots = 0;
  for (const Quantity& quantity : summary.quantities) {
    if (summary.is_constant(quantity)) {
      constants.emplace_back(quantity.title(),
                             format_real(summary.settings.front().find(quantity)->mean, 12));
      continue;
    }
    if (has_settings) {
      page.subsection(quantity.title());
    }
    if (++plots <= kMostSweepPlots) {
      draw_quantity(page, sweep, summary, quantity);
    } else if (plots == kMostSweepPlots + 1) {
      page.paragraph("There are too many quantities to draw them all; the tables have the rest.");
    }
    if (has_settings) {
      page.table(quantity_table(sweep.plan, summary, quantity));
    }
  }
  if (has_settings && !constants.empty()) {
    page.subsection("The same in every run");
    page.facts(constants);
  }
  page.subsection(has_settings ? "Set-up, before anything is varied" : "Set-up");
  Facts origin = origin_facts(sweep.plan.setup);
  std::erase_if(origin, [](const auto& fact) { return fact.first == "seed"; });
  page.facts(origin);
}

}  // namespace srsim::cli
