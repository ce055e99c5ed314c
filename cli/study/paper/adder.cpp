#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "srsim/cli/batch/statistics.hpp"
#include "srsim/cli/study/paper/published.hpp"
#include "srsim/cli/study/paper/sections.hpp"
#include "srsim/cli/text/numbers.hpp"

namespace srsim::cli::study {
namespace {

constexpr unsigned kFullWidth = 32;
constexpr std::size_t kAt50Mhz = 0;
constexpr std::size_t kAt150Mhz = 2;
constexpr std::size_t kAt200Mhz = 3;

/// What an adder does with the residual's bits below it.
struct AdderKind {
  std::string_view name;
  bool is_option;
};

constexpr AdderKind kPlain{"plain", false};
constexpr AdderKind kCarryIn{"carry_in", true};
constexpr AdderKind kUnbiased{"unbiased", true};
constexpr AdderKind kAdderKinds[] = {kPlain, kCarryIn, kUnbiased};

/// The harmonic sum in one format, on adders of several widths.
struct AdderSweep {
  Lab& lab;
  std::string full_width_impl;
  std::string format;
  unsigned seeds;
  std::vector<unsigned> widths;
  unsigned terms = published::kTerms;

  Trial trial(unsigned width, AdderKind kind) const {
    Trial trial =
        harmonic_trial(format, "sr", width == kFullWidth ? full_width_impl : "accel", terms);
    if (width != kFullWidth) {
      trial.settings.push_back(fmt::format("adder_bits={}", width));
      if (kind.is_option) {
        trial.settings.push_back(fmt::format("{}=true", kind.name));
      }
    }
    return trial;
  }

  Readings runs(unsigned width, AdderKind kind) const {
    return lab.run(trial(width, kind).seeded(seeds));
  }

  /// Against the 32-bit adder, seed by seed: they draw the same words, so most noise cancels.
  Statistics bias(unsigned width, AdderKind kind, const std::string& metric = "sum") const {
    std::vector<double> shifts = metric_of_each(runs(width, kind), metric);
    const auto full = metric_of_each(runs(kFullWidth, kPlain), metric);
    std::ranges::transform(shifts, full, shifts.begin(), std::minus{});
    return summarize(shifts);
  }

  /// Root mean square, against binary64.
  double error(unsigned width, AdderKind kind) const {
    std::vector<double> errors = metric_of_each(runs(width, kind), "sum");
    const double reference = lab.run(harmonic_trial("binary64")).metric("sum");
    std::ranges::for_each(errors, [=](double& sum) { sum -= reference; });
    return root_mean_square(errors);
  }
};

/// The twin gives the 32-bit adder's sum, and simulates faster.
AdderSweep long_sweep(Lab& lab, const Plan& plan, unsigned terms) {
  return {lab, "soft", "s16.15", plan.long_seeds, {8}, terms};
}

void add_kind_columns(Table& table, const char* group) {
  for (const AdderKind& kind : kAdderKinds) {
    table.columns.push_back({std::string(kind.name), Align::kRight, group});
  }
}

Table adder_table(const AdderSweep& sweep) {
  Table table{{{"adder bits", Align::kRight}}};
  add_kind_columns(table, "bias");
  add_kind_columns(table, "error");
  for (const unsigned width : sweep.widths) {
    std::vector<std::string>& row = table.rows.emplace_back(1, std::to_string(width));
    for (const AdderKind& kind : kAdderKinds) {
      const Statistics bias = sweep.bias(width, kind);
      row.push_back(width == kFullWidth ? "reference"
                                        : fmt::format("{:+.4f} ± {:.4f}", bias.mean, bias.margin));
    }
    for (const AdderKind& kind : kAdderKinds) {
      row.push_back(fmt::format("{:.4f}", sweep.error(width, kind)));
    }
  }
  return table;
}

/// From the series of `bias_plot`.
Table length_table(const AdderSweep& sweep, const LinePlot& plot) {
  Table table{{{"terms", Align::kRight}}};
  add_kind_columns(table, "bias");
  for (const AdderKind& kind : {kCarryIn, kUnbiased}) {
    table.columns.push_back({std::string(kind.name), Align::kRight, "share removed"});
  }
  const std::vector<Point>& plain = plot.series.front().points;
  for (std::size_t i = 0; i < plain.size(); ++i) {
    std::vector<std::string>& row = table.rows.emplace_back(1, format_real(plain[i].x));
    for (const Series& series : plot.series) {
      row.push_back(fmt::format("{:+.3f}", series.points[i].y));
    }
    for (const Series& series : std::span(plot.series).subspan(1)) {
      row.push_back(fmt::format("{:.0f}%", 100 * (1 - std::abs(series.points[i].y / plain[i].y))));
    }
  }
  table.rows.emplace_back();
  std::vector<std::string>& row = table.rows.emplace_back(1, "stagnates at");
  for (const AdderKind& kind : kAdderKinds) {
    row.push_back(format_real(sweep.runs(8, kind).front()->metric("converged_at")));
  }
  return table;
}

Table synthesis_table() {
  Table table{{{"adder bits", Align::kRight}}};
  constexpr std::size_t kClocks[] = {kAt50Mhz, kAt150Mhz, kAt200Mhz};
  for (const char* quantity : {"area", "leakage"}) {
    for (const std::size_t clock : kClocks) {
      table.columns.push_back(
          {fmt::format("{:g} MHz", published::kClocksMhz[clock]), Align::kRight, quantity});
    }
  }
  for (const published::Synthesis& synthesis : published::kSyntheses) {
    std::vector<std::string>& row =
        table.rows.emplace_back(1, std::to_string(synthesis.adder_bits));
    for (const std::size_t clock : kClocks) {
      row.push_back(fmt::format("{:.3f}", synthesis.area[clock]));
    }
    for (const std::size_t clock : kClocks) {
      row.push_back(fmt::format("{:.2f}", synthesis.leakage[clock]));
    }
  }
  return table;
}

LinePlot synthesis_plot(const std::string& quantity, Scale scale,
                        std::array<double, 8> published::Synthesis::*values) {
  LinePlot plot{"The paper's " + quantity + ", in 22 nm",
                {"clock constraint, MHz"},
                {"relative " + quantity, scale}};
  for (const published::Synthesis& synthesis : published::kSyntheses) {
    Series series{fmt::format("{} bits", synthesis.adder_bits)};
    for (std::size_t i = 0; i < published::kClocksMhz.size(); ++i) {
      series.points.push_back({published::kClocksMhz[i], (synthesis.*values)[i]});
    }
    plot.series.push_back(std::move(series));
  }
  return plot;
}

}  // namespace

LinePlot bias_plot(Lab& lab, const Plan& plan) {
  constexpr double kShortest = 1'000'000;
  LinePlot plot{"Bias of the s16.15 harmonic sum with an 8-bit adder",
                {"terms, i", Scale::kLog},
                {"sum less that of the 32-bit adder"}};
  for (const AdderKind& kind : kAdderKinds) {
    std::map<double, double> biases;
    for (const unsigned length : plan.long_terms) {
      const AdderSweep sweep = long_sweep(lab, plan, length);
      biases[length] = sweep.bias(8, kind).mean;
      for (const auto& [terms, sum] : sweep.runs(8, kind).front()->curve("sum")) {
        biases[terms] = sweep.bias(8, kind, fmt::format("sum_at_{:.0f}", terms)).mean;
      }
    }
    Series series{std::string(kind.name)};
    for (const auto& [terms, bias] : biases) {
      if (terms >= kShortest) {
        series.points.push_back({terms, bias});
      }
    }
    plot.series.push_back(std::move(series));
  }
  return plot;
}

void write_adder(Lab& lab, const Plan& plan, Report& report) {
  AdderSweep wide{lab, plan.impl, "s16.15", plan.adder_seeds, plan.adder_widths};
  wide.widths.push_back(kFullWidth);
  // s8.7 rounds off 9 bits, so every wider adder does as the 32-bit one.
  AdderSweep narrow{lab, plan.impl, "s8.7", plan.table_seeds, wide.widths};
  std::erase_if(narrow.widths, [](unsigned width) { return width > 8 && width != kFullWidth; });
  const AdderSweep longest = long_sweep(lab, plan, plan.long_terms.back());
  const LinePlot by_length = bias_plot(lab, plan);

  report.section("What a narrow adder costs");
  report.paragraph(
      "The paper builds adders of 8, 16 and 32 bits, and gives their area and leakage but not "
      "their accuracy. Its plain adder cuts the residual off at its own width, so it rounds up too "
      "seldom. The option carry_in rounds the residual to that width with ties up, and the option "
      "unbiased with ties to even. The three are SRFF, SRF and SRC of Fitzgibbon and Felix, \"On "
      "Stochastic Rounding with Few Random Bits\" (arXiv:2504.20634), and StochasticFastest, "
      "StochasticFast and Stochastic in their library gfloat. The last is unbiased over evenly "
      "spread residuals. None of them can add a term that is below half of the adder's last bit.");
  report.paragraph(
      "Bias is the mean change of the harmonic sum from that of the 32-bit adder with the same "
      "seed, with its 95% confidence interval. Error is the root mean square distance from "
      "binary64.");
  report.figure(by_length);
  report.table(length_table(longest, by_length),
               fmt::format("The 8-bit adder's bias against the length of the s16.15 sum, over {}.",
                           counted(longest.seeds, "seed")));
  report.table(adder_table(wide),
               fmt::format("The s16.15 sum of {} terms against the adder's width, over {} seeds.",
                           format_count(wide.terms), wide.seeds));
  report.table(adder_table(narrow),
               fmt::format("The s8.7 sum, over {} seeds. The 32-bit adder's error is that of the "
                           "u0.16 addends, which are too small, so an upward bias lessens it.",
                           narrow.seeds));
  report.commands({longest.trial(8, kUnbiased).seeded(1).front().command()});

  report.subsection("What it saves, by the paper");
  report.paragraph(fmt::format(
      "The paper estimates the accelerator at {} µm² in 22 nm. Its 8-bit adder leaks a twelfth as "
      "much as the 32-bit one at 150 MHz, but nine tenths as much at 200 MHz.",
      published::kArea));
  report.table(synthesis_table(),
               "The paper's area and leakage, relative to the plain 8-bit adder at 50 MHz.");
  report.figure(synthesis_plot("area", Scale::kLinear, &published::Synthesis::area));
  report.figure(synthesis_plot("leakage", Scale::kLog, &published::Synthesis::leakage));

  report.finding(fmt::format(
      "The paper's cheapest adder, of 8 bits, biases the s16.15 harmonic sum of {} terms by "
      "{:+.3f}, and stagnates at {} terms. With carry_in that bias is {:+.3f}, but at {} terms the "
      "two are {:+.2f} and {:+.2f}. In s8.7, where the adder ignores a single bit, the bias is "
      "{:+.2f} plain, {:+.2f} with carry_in and {:+.2f} with unbiased.",
      format_count(wide.terms), wide.bias(8, kPlain).mean,
      format_real(longest.runs(8, kPlain).front()->metric("converged_at")),
      wide.bias(8, kCarryIn).mean, format_count(longest.terms), longest.bias(8, kPlain).mean,
      longest.bias(8, kCarryIn).mean, narrow.bias(8, kPlain).mean, narrow.bias(8, kCarryIn).mean,
      narrow.bias(8, kUnbiased).mean));
}

}  // namespace srsim::cli::study
