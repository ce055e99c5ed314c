#include <fmt/core.h>

#include "srsim/cli/study/comparison.hpp"
#include "srsim/cli/study/paper/sections.hpp"
#include "srsim/cli/text/numbers.hpp"

namespace srsim::cli::study {
namespace {

struct FilterWay {
  const char* name;
  const char* arguments;
  bool is_random;
  bool has_kernel;
};

constexpr FilterWay kSrOnUnit{"SR on the unit", "mode=sr impl=accel", true, true};
constexpr FilterWay kErrorFeedback{"error feedback", "mode=feedback", false, true};
constexpr FilterWay kFilterWays[] = {kSrOnUnit,
                                     {"SR, best software", "mode=sr impl=mwc", true, true},
                                     kErrorFeedback,
                                     {"RN in software", "mode=rn impl=soft", false, false},
                                     {"RD", "mode=rd", false, false}};

double filter_error(Lab& lab, const Plan& plan, const FilterWay& way) {
  const Trial trial{"filter", way.arguments};
  return root_mean_square(metric_of_each(
      lab.run(way.is_random ? trial.seeded(plan.small_seeds) : std::vector{trial}), "error_ulps"));
}

std::string filter_cycles(Lab& lab, const FilterWay& way, const std::string& code) {
  return format_cost(measure_filter(lab, way.arguments + (" code=" + code)).cycles);
}

}  // namespace

void write_filter(Lab& lab, const Plan& plan, Report& report) {
  Table table{{{"rounding"},
               {"error", Align::kRight},
               {"compiled", Align::kRight, "cycles"},
               {"by hand", Align::kRight, "cycles"}}};
  for (const FilterWay& way : kFilterWays) {
    table.rows.push_back({way.name, format_real(filter_error(lab, plan, way), 3),
                          filter_cycles(lab, way, "compiled"),
                          way.has_kernel ? filter_cycles(lab, way, "scheduled") : ""});
  }

  report.section("Error feedback in a filter");
  report.paragraph(
      "A one-pole low-pass filter with a gain of 1/512 follows a slow sine wave in 16-bit fixed "
      "point. Rounded to nearest, its output stands still until the input is 256 last places away. "
      "Error feedback needs no random words: it adds each sample's residual to the next. It must "
      "keep that residual, so it suits a state that stays in a register, and not a large array.");
  report.table(table, fmt::format("The filter's distance from the exact one, in last places: root "
                                  "mean square, for SR over {} seeds. Cycles are for one sample.",
                                  plan.small_seeds));
  report.commands({Trial{"filter", kErrorFeedback.arguments}.command()});
  report.finding(fmt::format(
      "In a low-pass filter, error feedback errs by {} last places and takes {} cycles a sample. "
      "Stochastic rounding on the unit errs by {} and takes {}.",
      format_real(filter_error(lab, plan, kErrorFeedback), 2),
      filter_cycles(lab, kErrorFeedback, "compiled"),
      format_real(filter_error(lab, plan, kSrOnUnit), 2),
      filter_cycles(lab, kSrOnUnit, "compiled")));
}

}  // namespace srsim::cli::study
