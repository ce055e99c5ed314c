#include <fmt/core.h>

#include "srsim/cli/study/paper/sections.hpp"
#include "srsim/cli/text/numbers.hpp"

// Two more sums of small terms: a dot product, and the weights of a model in training.

namespace srsim::cli::study {
namespace {

struct NamedArguments {
  const char* name;
  const char* arguments;
};

/// Each run has vectors of its own, and random words of its own.
std::vector<Trial> dot_trials(const Plan& plan, const std::string& arguments) {
  std::vector<Trial> trials = Trial{"dot", arguments}.seeded(plan.small_seeds);
  for (std::size_t i = 0; i < trials.size(); ++i) {
    trials[i] = trials[i].with(fmt::format("data_seed={}", i + 1));
  }
  return trials;
}

LinePlot dot_plot(Lab& lab, const Plan& plan, const std::string& inputs, const std::string& range) {
  constexpr NamedArguments kWays[] = {{"SR", "mode=sr"},
                                      {"RN", "mode=rn"},
                                      {"RD", "mode=rd"},
                                      {"64-bit sum, RN once", "mode=rn sum=wide"}};
  LinePlot plot{"Error of a dot product with factors in " + range,
                {"length", Scale::kLog},
                {"RMS error, last places", Scale::kLog}};
  for (const NamedArguments& way : kWays) {
    std::map<double, std::vector<double>> errors;
    for (const Reading* run : lab.run(dot_trials(plan, "inputs=" + inputs + " " + way.arguments))) {
      for (const auto& [length, error] : run->curve("error_ulps")) {
        errors[length].push_back(error);
      }
    }
    Series series{way.name};
    for (const auto& [length, values] : errors) {
      series.points.push_back({length, root_mean_square(values)});
    }
    plot.series.push_back(std::move(series));
  }
  return plot;
}

std::string last_value(const LinePlot& plot, std::size_t series) {
  return format_real(plot.series[series].points.back().y, 3);
}

}  // namespace

void write_dot(Lab& lab, const Plan& plan, Report& report) {
  const LinePlot uniform = dot_plot(lab, plan, "uniform", "[-1, 1)");
  const LinePlot small = dot_plot(lab, plan, "small", "[0, 1/256)");
  const std::string length = format_real(uniform.series[0].points.back().x);
  Table table{{{"rounding"},
               {"[-1, 1)", Align::kRight, "factors in"},
               {"[0, 1/256)", Align::kRight, "factors in"}}};
  for (std::size_t i = 0; i < uniform.series.size(); ++i) {
    table.rows.push_back({uniform.series[i].name, last_value(uniform, i), last_value(small, i)});
  }

  report.section("A long dot product");
  report.paragraph(
      "Each s16.15 product is rounded before it is added. With factors in [-1, 1) the residuals "
      "are spread evenly, and rounding to nearest is unbiased too. With factors in [0, 1/256) "
      "every product is below half of the last place, so that RN, like RD, discards them all. The "
      "processor can also keep a 64-bit sum, and round once.");
  report.table(table, fmt::format("The error of a dot product of length {}, in last places of "
                                  "s16.15: root mean square over {} pairs of vectors.",
                                  length, plan.small_seeds));
  report.figure(uniform);
  report.figure(small, "RN and RD coincide.");
  report.commands({dot_trials(plan, "inputs=small mode=sr").front().command()});
  report.finding(fmt::format(
      "In a dot product of length {}, stochastic rounding errs by {} last places and nearest by {} "
      "when the products are tiny, but by {} and {} when they are not. A 64-bit sum errs by {}.",
      length, last_value(small, 0), last_value(small, 1), last_value(uniform, 0),
      last_value(uniform, 1), last_value(uniform, 3)));
}

void write_training(Lab& lab, const Plan& plan, Report& report) {
  const Trial stochastic{"sgd", "mode=sr"};
  const std::pair<const char*, std::vector<Trial>> ways[] = {
      {"bfloat16 SR", stochastic.seeded(plan.small_seeds)},
      {"bfloat16 RN", {{"sgd", "mode=rn"}}},
      {"bfloat16 truncated", {{"sgd", "mode=rd"}}},
      {"binary32", {{"sgd", "format=binary32"}}}};
  LinePlot plot{"Training loss", {"epoch", Scale::kLog}, {"mean squared error", Scale::kLog}};
  Table table{{{"weights"}, {"runs", Align::kRight}, {"loss", Align::kRight}}};
  for (const auto& [name, trials] : ways) {
    plot.series.push_back(mean_curve(name, lab.run(trials), "loss"));
    table.rows.push_back(
        {name, std::to_string(trials.size()), last_value(plot, plot.series.size() - 1)});
  }
  for (const Point& point : plot.series[0].points) {
    plot.x.ticks.push_back({point.x, format_real(point.x)});
  }

  report.section("Training with bfloat16 weights");
  report.paragraph(
      "A linear model of 16 weights is fitted to 256 noisy samples by stochastic gradient descent. "
      "The arithmetic is binary32, and each weight is rounded when it is stored. Rounding to "
      "nearest discards an update that is below half of the weight's last place.");
  report.table(table, fmt::format("The mean squared error on the training samples after {} epochs.",
                                  plot.series[0].points.back().x));
  report.figure(plot, "The band is one standard deviation.");
  report.commands({stochastic.seeded(1).front().command()});
  report.finding(
      fmt::format("Training with bfloat16 weights ends at a loss of {} with stochastic rounding "
                  "and {} with nearest; binary32 weights reach {}.",
                  last_value(plot, 0), last_value(plot, 1), last_value(plot, 3)));
}

}  // namespace srsim::cli::study
