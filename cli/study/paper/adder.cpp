#include <fmt/core.h>

#include <cmath>

#include "srsim/cli/batch/statistics.hpp"
#include "srsim/cli/study/paper/published.hpp"
#include "srsim/cli/study/paper/sections.hpp"

namespace srsim::cli::study {
namespace {

constexpr unsigned kFullWidth = 32;
constexpr std::size_t kAt50Mhz = 0;
constexpr std::size_t kAt150Mhz = 2;

struct AdderAccuracy {
  /// Against the 32-bit adder, seed by seed: they draw the same words, so most noise cancels.
  Statistics bias;
  /// Root mean square, against binary64.
  double error;
};

/// The harmonic sum in one format, on adders of several widths.
struct AdderSweep {
  Lab& lab;
  const Plan& plan;
  std::string format;
  unsigned seeds;
  std::vector<unsigned> widths;

  Trial trial(unsigned width, bool carry_in) const {
    Trial trial = harmonic_trial(format, "sr", width == kFullWidth ? plan.impl : "accel");
    if (width != kFullWidth) {
      trial.settings.push_back(fmt::format("adder_bits={}", width));
      if (carry_in) {
        trial.settings.emplace_back("carry_in=true");
      }
    }
    return trial;
  }

  AdderAccuracy measure(unsigned width, bool carry_in) const {
    const auto sums = metric_of_each(lab.run(trial(width, carry_in).seeded(seeds)), "sum");
    const auto full = metric_of_each(lab.run(trial(kFullWidth, false).seeded(seeds)), "sum");
    const double reference = lab.run(harmonic_trial("binary64")).metric("sum");
    std::vector<double> shifts;
    std::vector<double> errors;
    for (std::size_t i = 0; i < sums.size(); ++i) {
      shifts.push_back(sums[i] - full[i]);
      errors.push_back(sums[i] - reference);
    }
    return {summarize(shifts), root_mean_square(errors)};
  }
};

Table adder_table(const AdderSweep& sweep) {
  Table table{{{"adder bits", Align::kRight}}};
  for (const char* group : {"no carry_in", "with carry_in"}) {
    table.columns.push_back({"bias", Align::kRight, group});
    table.columns.push_back({"error", Align::kRight, group});
  }
  table.columns.push_back({"50 MHz", Align::kRight, "paper's area"});
  table.columns.push_back({"150 MHz", Align::kRight, "paper's area"});
  table.columns.push_back({"150 MHz", Align::kRight, "its leakage"});

  for (const unsigned width : sweep.widths) {
    std::vector<std::string>& row = table.rows.emplace_back(1, std::to_string(width));
    for (const bool carry_in : {false, true}) {
      const auto [bias, error] = sweep.measure(width, carry_in);
      row.push_back(width == kFullWidth ? "reference"
                                        : fmt::format("{:+.4f} ± {:.4f}", bias.mean, bias.margin));
      row.push_back(fmt::format("{:.4f}", error));
    }
    for (const published::Synthesis& synthesis : published::kSyntheses) {
      if (synthesis.adder_bits == width) {
        row.push_back(fmt::format("{:.3f}", synthesis.area[kAt50Mhz]));
        row.push_back(fmt::format("{:.3f}", synthesis.area[kAt150Mhz]));
        row.push_back(fmt::format("{:.2f}", synthesis.leakage[kAt150Mhz]));
      }
    }
  }
  return table;
}

LinePlot adder_plot(const AdderSweep& sweep) {
  LinePlot plot{"Error and bias of the " + sweep.format + " sum against the adder's width",
                {"adder bits", Scale::kLog},
                {"magnitude", Scale::kLog}};
  for (const unsigned width : sweep.widths) {
    plot.x.ticks.push_back({static_cast<double>(width), std::to_string(width)});
  }
  for (const bool carry_in : {false, true}) {
    const std::string suffix = carry_in ? " with carry_in" : "";
    Series errors{.name = "error" + suffix, .colour = carry_in ? 1 : 0};
    Series biases{.name = "bias" + suffix, .stroke = Stroke::kDashed, .colour = errors.colour};
    for (const unsigned width : sweep.widths) {
      const auto [bias, error] = sweep.measure(width, carry_in);
      errors.points.push_back({static_cast<double>(width), error});
      if (std::abs(bias.mean) > bias.margin) {
        biases.points.push_back({static_cast<double>(width), std::abs(bias.mean)});
      }
    }
    plot.series.push_back(std::move(errors));
    plot.series.push_back(std::move(biases));
  }
  return plot;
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

void write_adder(Lab& lab, const Plan& plan, Report& report) {
  AdderSweep wide{lab, plan, "s16.15", plan.adder_seeds, plan.adder_widths};
  wide.widths.push_back(kFullWidth);
  // s8.7 rounds off 9 bits, so every wider adder does as the 32-bit one.
  AdderSweep narrow{lab, plan, "s8.7", plan.table_seeds, wide.widths};
  std::erase_if(narrow.widths, [](unsigned width) { return width > 8 && width != kFullWidth; });

  report.section("What a narrow adder costs");
  report.paragraph(
      "The paper builds adders of 8, 16 and 32 bits, and gives their area and leakage but not "
      "their accuracy. A narrow adder ignores the residual's low bits, so it rounds up too seldom. "
      "The option carry_in is ours, not the paper's: it feeds the first ignored bit into the "
      "adder.");
  report.paragraph(
      "Bias is the mean change of the harmonic sum from that of the 32-bit adder with the same "
      "seed, with its 95% confidence interval. Error is the root mean square distance from "
      "binary64. Area and leakage are the paper's, without carry_in, relative to 8 bits at 50 "
      "MHz.");
  report.table(adder_table(wide),
               fmt::format("The s16.15 sum against the adder's width, over {} seeds.", wide.seeds));
  report.figure(adder_plot(wide), "A bias is drawn only where its interval excludes zero.");
  report.table(adder_table(narrow),
               fmt::format("The s8.7 sum, over {} seeds. The 32-bit adder's error is that of the "
                           "u0.16 addends, which are too small, so an upward bias lessens it.",
                           narrow.seeds));
  report.figure(synthesis_plot("area", Scale::kLinear, &published::Synthesis::area));
  report.figure(synthesis_plot("leakage", Scale::kLog, &published::Synthesis::leakage));
  report.commands({wide.trial(8, true).seeded(1).front().command()});

  report.finding(
      fmt::format("The paper's cheapest adder, of 8 bits, biases the s16.15 harmonic sum by "
                  "{:+.3f}. With our carry_in the bias is {:+.3f}, and the error {:.3f} against "
                  "the 32-bit adder's {:.3f}. In s8.7, where the adder ignores a single bit, "
                  "carry_in only turns a bias of {:+.2f} into {:+.2f}.",
                  wide.measure(8, false).bias.mean, wide.measure(8, true).bias.mean,
                  wide.measure(8, true).error, wide.measure(kFullWidth, false).error,
                  narrow.measure(8, false).bias.mean, narrow.measure(8, true).bias.mean));
}

}  // namespace srsim::cli::study
