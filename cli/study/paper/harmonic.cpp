#include <fmt/core.h>

#include <cmath>

#include "srsim/cli/batch/statistics.hpp"
#include "srsim/cli/results/record.hpp"
#include "srsim/cli/study/paper/published.hpp"
#include "srsim/cli/study/paper/sections.hpp"
#include "srsim/cli/text/numbers.hpp"

namespace srsim::cli::study {
namespace {

/// From i = 65,537 the s8.7 addend is 0, so its many stochastic runs can stop early.
constexpr unsigned kS87StochasticTerms = 200'000;

Readings harmonic_runs(Lab& lab, const Plan& plan, const std::string& format,
                       const std::string& mode = {}) {
  const Trial trial = harmonic_trial(format, mode, plan.impl);
  return lab.run(mode == "sr" ? trial.seeded(plan.table_seeds) : std::vector{trial});
}

std::string arithmetic_name(const std::string& format, const std::string& mode) {
  return mode.empty() ? format : format + (mode == "sr" ? " SR" : mode == "rn" ? " RN" : " RD");
}

Statistics harmonic_sum(Lab& lab, const Plan& plan, const std::string& format,
                        const std::string& mode = {}) {
  return summarize(metric_of_each(harmonic_runs(lab, plan, format, mode), "sum"));
}

/// From i = `first` to `last`. Later series are drawn on top.
LinePlot sum_plot(Lab& lab, const Plan& plan, const std::string& fixed, const std::string& floating,
                  unsigned first, unsigned last) {
  LinePlot plot{"The harmonic sum in " + fixed +
                    ", rounded stochastically (SR), to nearest (RN) and down (RD)",
                {"terms, i", Scale::kLog},
                {"sum"}};
  const auto add = [&](const std::string& format, const std::string& mode, int colour) {
    Series series =
        mean_curve(arithmetic_name(format, mode), harmonic_runs(lab, plan, format, mode), "sum");
    std::erase_if(series.points, [=](const Point& at) { return at.x < first || at.x > last; });
    series.colour = colour;
    plot.series.push_back(std::move(series));
  };
  add(fixed, "rd", 2);
  add(fixed, "rn", 1);
  add(floating, "", 3);
  add(fixed, "sr", 0);
  add("binary64", "", 4);
  plot.series.back().stroke = Stroke::kDashed;
  return plot;
}

Table table_one(Lab& lab, const Plan& plan) {
  Table table{{{"arithmetic"},
               {"ours", Align::kRight, "sum"},
               {"paper", Align::kRight, "sum"},
               {"ours", Align::kRight, "deviation"},
               {"paper", Align::kRight, "deviation"},
               {"error", Align::kRight},
               {"ours", Align::kRight, "converges at"},
               {"paper", Align::kRight, "converges at"}}};
  const double reference = harmonic_sum(lab, plan, "binary64").mean;
  for (const published::HarmonicRow& row : published::kTableI) {
    const Statistics sum = harmonic_sum(lab, plan, row.format, row.mode);
    const auto converged_at =
        find_metric(harmonic_runs(lab, plan, row.format, row.mode).front()->result, "converged_at");
    table.rows.push_back({arithmetic_name(row.format, row.mode),
                          fmt::format("{:.{}f}", sum.mean, sum.count > 1 ? 4 : 7), row.sum,
                          sum.count > 1 ? fmt::format("{:.3f}", sum.deviation) : "", row.deviation,
                          fmt::format("{:.4f}", reference - sum.mean),
                          converged_at ? format_real(*converged_at) : "not yet", row.converges_at});
  }
  return table;
}

/// Unbiased rounding gives, on average, the exact sum of the truncated addends.
std::string against_expectation(Lab& lab, const Plan& plan, const std::string& format,
                                unsigned addend_bits) {
  const std::uint64_t one = std::uint64_t{1} << addend_bits;
  std::uint64_t exact = 0;
  for (unsigned i = 1; i <= published::kTerms; ++i) {
    exact += one / i;
  }
  const double expected = static_cast<double>(exact) / static_cast<double>(one);
  const Statistics sum = harmonic_sum(lab, plan, format, "sr");
  return fmt::format("the {} mean lies {:.1f} standard errors from its {:.4f}", format,
                     std::abs(sum.mean - expected) / sum.standard_error, expected);
}

}  // namespace

Trial harmonic_trial(const std::string& format, const std::string& mode, const std::string& impl,
                     unsigned terms) {
  if (format == "s8.7" && mode == "sr") {
    terms = kS87StochasticTerms;
  }
  const std::string rounding = mode.empty() ? "" : " mode=" + mode + " impl=" + impl;
  return {"harmonic", fmt::format("format={}{} terms={} curve=yes", format, rounding, terms)};
}

LinePlot harmonic_plot(Lab& lab, const Plan& plan) {
  LinePlot plot = sum_plot(lab, plan, "s16.15", "binary32", 20'000, published::kTerms);
  plot.series.back().stroke = Stroke::kNone;  // a line would hide the stochastic sum's
  return plot;
}

void write_harmonic(Lab& lab, const Plan& plan, Report& report) {
  // In one batch, so that no core waits for binary64, which is by far the longest.
  std::vector<Trial> trials;
  for (const published::HarmonicRow& row : published::kTableI) {
    const Trial trial = harmonic_trial(row.format, row.mode, plan.impl);
    const bool stochastic = std::string_view(row.mode) == "sr";
    for (const Trial& one : stochastic ? trial.seeded(plan.table_seeds) : std::vector{trial}) {
      trials.push_back(one);
    }
  }
  lab.run(trials);

  report.section("The paper's experiment: the harmonic sum");
  report.paragraph(
      "1 + 1/2 + 1/3 + ... has no limit, but its computed sum stops growing once the addends round "
      "to nothing. In fixed point each addend is a truncated u0.32 or u0.16 quotient, rounded to "
      "the sum's format: by the unit, stochastically (SR) or to nearest (RN), or by a shift, down "
      "(RD). A sum has converged at the first i from which it can no longer change.");
  report.table(table_one(lab, plan),
               fmt::format("Table I: the sum of {} terms, beside the paper's. SR is the mean of {} "
                           "seeds. The error is binary64's sum less ours.",
                           format_count(published::kTerms), plan.table_seeds));
  report.paragraph(
      fmt::format("Unbiased rounding gives the exact sum of the truncated addends on average: {}, "
                  "and {}. The stochastic s8.7 runs end at i = {}, after they have converged.",
                  against_expectation(lab, plan, "s16.15", 32),
                  against_expectation(lab, plan, "s8.7", 16), format_count(kS87StochasticTerms)));
  report.figure(harmonic_plot(lab, plan), "The stochastic sum coincides with that of binary64.");
  report.figure(sum_plot(lab, plan, "s8.7", "binary16", 100, kS87StochasticTerms),
                "The band is one standard deviation.");
  report.commands({trials.back().command()});
  report.finding(fmt::format(
      "Over {} terms the harmonic sum in s16.15 reaches {:.3f} with stochastic rounding, where "
      "binary64 gives {:.3f}, binary32 {:.3f} and rounding to nearest {:.3f}.",
      format_count(published::kTerms), harmonic_sum(lab, plan, "s16.15", "sr").mean,
      harmonic_sum(lab, plan, "binary64").mean, harmonic_sum(lab, plan, "binary32").mean,
      harmonic_sum(lab, plan, "s16.15", "rn").mean));
}

}  // namespace srsim::cli::study
